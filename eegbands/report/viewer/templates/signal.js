// The samples that the page carries. packing.py describes their form.

const CACHED_CHUNKS = 48;

/** Packed text as one Float32Array of `length` µV for each of `count` traces, and the step each was rounded to. */
function unpack(text, count, length, lowBits) {
  const binary = atob(text);
  const bit = (place) => (binary.charCodeAt(place >> 3) >> (7 - (place & 7))) & 1;
  let lowPlace = 8 * count;
  let runPlace = lowPlace + 8 * Math.ceil((count * length * lowBits) / 8);
  const traces = [],
    steps = [];
  for (let index = 0; index < count; index++) {
    const step = 2 ** (((binary.charCodeAt(index) << 24) >> 24) / 4);
    const trace = new Float32Array(length);
    for (let sample = 0, level = 0; sample < length; sample++) {
      let unsigned = 0;
      while (!bit(runPlace++) && runPlace < 8 * binary.length) unsigned++;
      for (let taken = 0; taken < lowBits; taken++) unsigned = 2 * unsigned + bit(lowPlace++);
      level += (unsigned >> 1) ^ -(unsigned & 1);
      trace[sample] = level * step;
    }
    traces.push(trace);
    steps.push(step);
  }
  return { traces, steps };
}

/** Channels that share a sampling rate and their breaks. Each of its `pieces` is an unbroken run of samples. */
class Group {
  constructor({ pieces, channelCount }, { rate, chunkLength, bandTaps }, lowBits) {
    Object.assign(this, { pieces, channelCount, rate, chunkLength, bandTaps, lowBits, cache: new Map() });
    for (const piece of pieces) piece.end = piece.onset + piece.count / rate;
  }

  piecesIn(start, end) {
    return this.pieces.filter((piece) => piece.onset < end && piece.end > start);
  }

  /** One chunk, decoded. `removed` holds the weights of the traces that eye correction took out of the channels. */
  chunk(piece, index) {
    const packed = piece.chunks[index];
    if (!this.cache.has(packed)) {
      if (this.cache.size >= CACHED_CHUNKS) this.cache.delete(this.cache.keys().next().value);
      const removed = packed.removed ?? [];
      const length = Math.min(this.chunkLength, piece.count - index * this.chunkLength);
      this.cache.set(packed, {
        removed,
        ...unpack(packed.text, this.channelCount + removed.length, length, this.lowBits),
      });
    }
    return this.cache.get(packed);
  }

  /**
   * Samples `first` up to `last` of one row of a piece, in µV. Past an end of the recording's own segment they are
   * mirrored, and past an end of what the page carries they are NaN.
   */
  read(piece, row, first, last, uncorrected) {
    const values = new Float32Array(last - first).fill(NaN);
    const period = 2 * (piece.count - 1) || 1;
    let held = -1,
      chunk;
    for (let place = first; place < last; place++) {
      let sample = place;
      if (sample < 0 || sample >= piece.count) {
        if (!piece.mirrored[sample < 0 ? 0 : 1]) continue;
        sample = Math.abs(sample) % period;
        sample = Math.min(sample, period - sample);
      }
      const index = Math.floor(sample / this.chunkLength),
        within = sample - index * this.chunkLength;
      if (index !== held) chunk = this.chunk(piece, (held = index));
      let value = chunk.traces[row][within];
      for (let source = 0; uncorrected && source < chunk.removed.length; source++) {
        value += chunk.removed[source][row] * chunk.traces[this.channelCount + source][within];
      }
      values[place - first] = value;
    }
    return values;
  }

  /** The coarsest step to which a row was rounded between two times. */
  coarsestStep(row, start, end) {
    let step = 0;
    for (const piece of this.piecesIn(start, end)) {
      const chunkAt = (time) =>
        clamp(Math.floor(((time - piece.onset) * this.rate) / this.chunkLength), 0, piece.chunks.length - 1);
      for (let index = chunkAt(start); index <= chunkAt(end); index++)
        step = Math.max(step, this.chunk(piece, index).steps[row]);
    }
    return step;
  }
}
