"""Filtering a block. One FFT gives its band energies, the signals that the checks watch, and the spectrum's input."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from eegbands.analysis.layout.blocks import Block
from eegbands.analysis.layout.time_bins import BinParts
from eegbands.analysis.spectral.band_power import BandMeter, subband
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Complexes, Floats, Ints
from eegbands.filters.kernel import Kernel
from eegbands.filters.subband import energy, grouped_energy
from eegbands.io.recording import Auxiliary

MAINS_HZ = (50.0, 60.0)
_CHUNK_VALUES = 1_000_000
_LANES = 4  # NumPy's FFT takes this many rows at once, and each row left over at three times the cost
_SINGLE_PRECISION_UV = 1e4  # RMS; up to here, a float32 FFT adds under 0.002 µV of noise

# From recorded rows × samples without their offset, to rows × epochs of Reason.
FaultFinder = Callable[[Floats], Ints]


@dataclass(frozen=True, kw_only=True)
class BlockSignals:
    """All that is kept of a block once its samples are gone. Powers are mean squares in µV²."""

    block: Block
    parts: BinParts
    faults: Ints  # channels × epochs of Reason: what the recorded samples showed
    band_energy: Floats  # channels × (the bands, then the total) × parts, in µV²·s
    band_power: Floats  # channels × filters × bins
    broad_power: Floats  # channels × bins, over BROAD_HZ
    fast_power: Floats  # channels × bins, over FAST_HZ
    slow: Floats  # channels × bins × samples in µV, over SLOW_HZ
    slow_peaks: Floats  # channels × bins: the largest size of `slow`
    eog: Floats  # the plan's EOG channels × bins × samples, like `slow`
    wide: Floats  # channels × bins × samples in µV, from above the drift to the top of the spectrum
    mains: Floats  # channels × MAINS_HZ of power


def extract_signals(
    plan: Plan, block: Block, find_faults: FaultFinder | None, offsets: Floats | None = None
) -> BlockSignals:
    """Read, preprocess and filter a block.

    `offsets`, in µV by channel, are removed from the channels. Without them, the block's own means are.
    """
    margin = plan.source.margin
    start = block.origin - margin
    recorded = block.read(plan.group.read, margin)
    parts = BinParts(block, np.concatenate([[], *map(block.bounds, plan.cutting_spans)]))
    meter = BandMeter(plan, block, parts)

    # Faults are sought in the samples as recorded. Where those are also what is measured, one centring serves both.
    faults = np.zeros((len(recorded), block.epochs), np.uint8)
    as_recorded = plan.montage.leaves_unchanged(len(recorded)) and not plan.source.corrections
    if find_faults and not as_recorded:
        for rows in row_chunks(len(recorded), block.samples):
            faults[rows] = find_faults(centred(recorded[rows, margin : margin + block.samples]))
    channels = plan.source.derive(recorded, block.segment, start)
    chunks = []
    for rows in row_chunks(len(channels), block.samples):
        levelled = centred(channels[rows])
        if find_faults and as_recorded:
            faults[rows] = find_faults(levelled)
        own_offsets = None if offsets is None else offsets[rows]
        chunks.append(_filter_rows(plan, block, meter, channels[rows], levelled, own_offsets))
    joined = {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
    eog = auxiliary_signals(plan.eog, block, plan.slow_kernel, headroom=1)
    return BlockSignals(block=block, parts=parts, faults=plan.montage.inherit(faults), eog=eog, **joined)


def auxiliary_signals(signals: Sequence[Auxiliary], block: Block, kernel: Kernel, headroom: int = 0) -> Floats:
    """EOG or ECG channels × bins × samples, through a kernel and at the low rate that it leaves the EEG at."""
    rows = [block.read(own.read) for own in signals]
    if not rows:
        return np.zeros((0, block.bins, 1), np.float32)
    spectrum = np.fft.rfft(centred(np.concatenate(rows)), norm="forward")
    return subband(kernel, block.samples, block.bins, headroom).signal(spectrum).real


def bin_peaks(signal: Floats) -> Floats:
    """The largest size in each time bin of … × bins × samples."""
    # NumPy is slow to reduce a short last axis, so the few samples are taken in turn.
    return reduce(np.maximum, np.moveaxis(np.abs(signal), -1, 0))


def row_chunks(rows: int, samples: int) -> list[slice]:
    """The rows a few at a time: as many as the processor's cache holds of this many samples."""
    size = max(_CHUNK_VALUES // samples // _LANES, 1) * _LANES
    return [slice(first, first + size) for first in range(0, rows, size)]


def centred(samples: Floats, size: int | None = None) -> Floats:
    """The rows less a rough median, in float32: twice as quick, and precise enough once the offset is gone.

    Zeros follow, up to `size` samples.
    """
    length = samples.shape[1]
    probes = np.sort(samples[:, :: length // 7])
    levelled = np.empty((len(samples), size or length), np.float32)
    np.subtract(samples, probes[:, 3:4], out=levelled[:, :length], casting="same_kind")
    levelled[:, length:] = 0
    return levelled


def quick_spectrum(levelled: Floats) -> Complexes:
    """The real FFT of rows × samples in float32, with `norm="forward"`."""
    lanes = np.concatenate([levelled, levelled[:1]]) if len(levelled) % _LANES == _LANES - 1 else levelled
    return np.fft.rfft(lanes, norm="forward")[: len(levelled)]  # without a `norm`, NumPy would go back to float64


def _filter_rows(
    plan: Plan, block: Block, meter: BandMeter, samples: Floats, levelled: Floats, offsets: Floats | None
) -> dict[str, Floats]:
    """The filtered fields of BlockSignals for some of the channels, from their rows × samples."""

    def precise_spectrum(rows: Ints) -> Complexes:
        precise = np.fft.rfft(samples[rows].astype(np.float64, copy=False), norm="forward")
        precise[:, 0] -= precise[:, 0] if offsets is None else offsets[rows]
        return precise

    spectrum = quick_spectrum(levelled)
    spectrum[:, 0] = 0 if offsets is None else samples.mean(axis=1, dtype=np.float64) - offsets
    grouped = grouped_energy(spectrum)
    if len(loud := np.flatnonzero(2 * grouped.sum(axis=1) > _SINGLE_PRECISION_UV**2)):
        spectrum[loud] = precise_spectrum(loud)

    energies, powers = meter.measure(spectrum, grouped, precise_spectrum)

    def signal(kernel: Kernel, headroom: int = 0) -> Floats | Complexes:
        return subband(kernel, block.samples, block.bins, headroom).signal(spectrum)

    def bin_power(kernel: Kernel) -> Floats:
        values = signal(kernel)
        return energy(values) / values.shape[2]

    total = energies[:, plan.total_rows].sum(axis=1, keepdims=True)
    slow = signal(plan.slow_kernel, headroom=1).real
    seconds = block.samples / plan.grid.sfreq
    return {
        "band_energy": np.concatenate([energies[:, : len(plan.bank.bands)], total], axis=1),
        "band_power": powers,
        "broad_power": bin_power(plan.broad_kernel) if plan.broad_kernel else powers[:, plan.total_rows].sum(axis=1),
        "fast_power": bin_power(plan.fast_kernel),
        "slow": slow,
        "slow_peaks": bin_peaks(slow),
        "wide": signal(plan.wide_kernel).real,
        "mains": np.column_stack([_line_power(spectrum, seconds, line) for line in MAINS_HZ]),
    }


def _line_power(spectrum: Complexes, seconds: float, line: float) -> Floats:
    """By row, the power within 1 Hz of a line, over the level 1 to 3 Hz away. NaN near or past Nyquist."""
    low, inner, outer, high = (round((line + distance) * seconds) for distance in (-3, -1, 1, 3))
    if high >= spectrum.shape[1]:
        return np.full(len(spectrum), np.nan)
    around = energy(spectrum[:, low:inner]) + energy(spectrum[:, outer:high])
    background = around * (outer - inner) / (high - low - outer + inner)
    return 2 * np.maximum(energy(spectrum[:, inner:outer]) - background, 0, dtype=float)
