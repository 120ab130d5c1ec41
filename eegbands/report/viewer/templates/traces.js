// From carried samples to the line of one row: its montage, a band's filter, and the curve between samples.

const SINC_REACH = 8; // samples on each side that shape the curve between two of them

/** The lines of the rows of one montage between two times. */
class Tracer {
  constructor(montage, start, end) {
    Object.assign(this, { montage, start, end, averages: new Map() });
  }

  /** A row's unbroken runs, each as `values` in µV at `rate` from `onset`, with at least `pointsPerSecond`. */
  runs(row, { uncorrected = false, band = null, pointsPerSecond = 0 } = {}) {
    const group = channels[row.channels[0]].group;
    const taps = band === null ? [1] : group.bandTaps[band];
    if (!taps) return [];
    const factor = clamp(Math.round(pointsPerSecond / group.rate), 1, 8);
    const margin = taps.length - 1 + SINC_REACH;
    return group.piecesIn(this.start, this.end).map((piece) => {
      const first = Math.max(Math.floor((this.start - piece.onset) * group.rate), 0);
      const last = Math.min(Math.ceil((this.end - piece.onset) * group.rate) + 1, piece.count);
      const samples = this.derived(row, piece, first - margin, last + margin, uncorrected);
      const values = upsampled(filtered(samples, taps), factor);
      return { onset: piece.onset + first / group.rate, rate: group.rate * factor, values };
    });
  }

  derived(row, piece, first, last, uncorrected) {
    const [plus, minus] = rowChannels(row);
    const values = plus.group.read(piece, plus.row, first, last, uncorrected);
    const onGrid = (channel) => alignedSamples(channel, plus.group, piece, first, last, uncorrected);
    const subtracted = minus
      ? onGrid(minus)
      : this.average(onGrid, values.length, [piece.onset, first, last, uncorrected]);
    return subtracted ? values.map((value, index) => value - subtracted[index]) : values;
  }

  average(onGrid, length, place) {
    const common = this.montage.common,
      key = String(place);
    if (common && !this.averages.has(key)) {
      const mean = new Float32Array(length);
      for (const number of common)
        onGrid(channels[number]).forEach((value, index) => (mean[index] += value / common.length));
      this.averages.set(key, mean);
    }
    return this.averages.get(key);
  }
}

/** A channel's values at the times of a piece's samples, though it may belong to a group with other breaks. */
function alignedSamples(channel, group, piece, first, last, uncorrected) {
  if (channel.group === group) return group.read(piece, channel.row, first, last, uncorrected);
  const values = new Float32Array(last - first).fill(NaN);
  for (const own of channel.group.piecesIn(piece.onset + first / group.rate, piece.onset + last / group.rate)) {
    const shift = (piece.onset - own.onset) * group.rate,
      whole = Math.floor(shift + 1e-6);
    const from = Math.max(first + whole, 0),
      to = Math.min(last + whole, own.count);
    if (to <= from) continue;
    const near = channel.group.read(own, channel.row, from - SINC_REACH, to + SINC_REACH, uncorrected);
    const weights = sincWeights(shift - whole);
    for (let index = 0; index < to - from; index++)
      values[from - whole - first + index] = between(near, index, weights);
  }
  return values;
}

/** Convolution with a symmetric kernel, given from its centre on. The result is shorter by the kernel's reach. */
function filtered(samples, taps) {
  const reach = taps.length - 1;
  return samples.slice(reach, samples.length - reach).map((middle, index) => {
    let sum = taps[0] * middle;
    for (let lag = 1; lag <= reach; lag++)
      sum += taps[lag] * (samples[index + reach - lag] + samples[index + reach + lag]);
    return sum;
  });
}

/** Lanczos weights for the point that lies `fraction` of the way from one sample to the next. */
function sincWeights(fraction) {
  const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
  return Float32Array.from({ length: 2 * SINC_REACH }, (_, index) => {
    const distance = index + 1 - SINC_REACH - fraction;
    return sinc(distance) * sinc(distance / SINC_REACH);
  });
}

function between(samples, index, weights) {
  let sum = 0;
  for (let tap = 0; tap < weights.length; tap++) sum += weights[tap] * samples[index + 1 + tap];
  return sum;
}

/** `factor` points a sample, since straight lines would cut the peaks of fast waves. Drops SINC_REACH at each end. */
function upsampled(samples, factor) {
  const values = new Float32Array(Math.max((samples.length - 2 * SINC_REACH - 1) * factor + 1, 0));
  const weights = Array.from({ length: factor }, (_, phase) => sincWeights(phase / factor));
  for (let point = 0; point < values.length; point++) {
    const index = Math.floor(point / factor),
      phase = point % factor;
    values[point] = phase ? between(samples, index, weights[phase]) : samples[index + SINC_REACH];
  }
  return values;
}
