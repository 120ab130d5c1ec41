"""One forward FFT of a block gives its band energies, the signals the checks watch, and the spectrum's input."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eegbands.analysis.faults import find_faults
from eegbands.analysis.grid import Block, Pieces
from eegbands.analysis.plan import Plan
from eegbands.arrays import Complexes, Floats, Ints
from eegbands.filters.convolution import read_mirrored
from eegbands.filters.kernel import Kernel
from eegbands.filters.subband import Subband, energy, grouped_energy

MAINS_HZ = (50.0, 60.0)
_CHUNK_VALUES = 600_000  # rows are taken a few at a time, to stay within the processor's cache
_HEADROOM = 7  # samples per slot; keeps the error at a cut under 4 ms worth of signal
# A band is done at the full rate instead wherever the short cut could cost a visible share of the 0.1% it is allowed:
_FULL_RATE_SECONDS = 30.0  # in a stretch shorter than this,
_MISSED_SHARE = 2e-4  # where the bins left out may hold this much of its usual power,
_LOUD_END = 8.0  # and where a stretch ends at this many times its usual power, as it does when strong hum is mirrored


@dataclass(frozen=True)
class BlockSignals:
    """What is kept of a block. The first axis is the montage's channels; powers are mean squares in µV²."""

    block: Block
    pieces: Pieces
    band_energy: Floats  # × filters × pieces, in µV²·s
    band_power: Floats  # × filters × slots
    watch_power: Floats  # × (slow, middle, fast) × slots
    slow: Floats  # × slots × samples
    wide: Floats  # × slots × samples: everything up to the top of the spectrum, less `offset`
    offset: Floats
    faults: Ints  # × epochs, of Cause
    mains: Floats  # × MAINS_HZ


def extract_signals(plan: Plan, block: Block, offsets: Floats | None = None) -> BlockSignals:
    """`offsets` are removed from the channels; without them, the block's own means are."""
    grid, stretch = plan.grid, block.stretch
    size = block.epochs * grid.epoch
    recorded = read_mirrored(
        lambda start, stop: plan.group.read(stretch.start + start, stretch.start + stop),
        block.length,
        block.origin,
        block.origin + size,
    )
    pieces = Pieces(block, np.concatenate([[], *map(block.bounds, plan.cutting_spans)]))
    step = max(_CHUNK_VALUES // size // 4 * 4, 2)
    faults = np.zeros((len(recorded), block.epochs), np.uint8)
    if plan.settings.reject:
        for row in range(0, len(recorded), step):
            faults[row : row + step] = find_faults(recorded[row : row + step], grid, plan.settings.quality)
    derived = plan.montage.derive(recorded)
    chunks = [
        _from_rows(
            plan, block, pieces, derived[row : row + step], None if offsets is None else offsets[row : row + step]
        )
        for row in range(0, len(derived), step)
    ]
    band_energy, band_power, watch_power, slow, wide, offset, mains = map(np.concatenate, zip(*chunks, strict=True))
    return BlockSignals(
        block, pieces, band_energy, band_power, watch_power, slow, wide, offset, plan.montage.inherit(faults), mains
    )


def _from_rows(plan: Plan, block: Block, pieces: Pieces, samples: Floats, offsets: Floats | None) -> tuple[Floats, ...]:
    size = samples.shape[1]
    spectrum = np.fft.rfft(samples)
    offset = spectrum[:, 0].real / size if offsets is None else offsets
    spectrum[:, 0] -= offset * size
    watched = [_subband(kernel, size, block.slots, 1).signal(spectrum) for kernel in plan.watch_kernels]
    return (
        *_bands(plan, block, pieces, spectrum),
        np.stack([energy(signal) / signal.shape[2] for signal in watched], axis=1),
        watched[0],
        _subband(plan.wide_kernel, size, block.slots, 0).signal(spectrum),
        offset,
        np.column_stack([_line_power(spectrum, size, plan.grid.sfreq, line) for line in MAINS_HZ]),
    )


def _bands(plan: Plan, block: Block, pieces: Pieces, spectrum: Complexes) -> tuple[Floats, Floats]:
    size = block.epochs * plan.grid.epoch
    filters = plan.bank.filters
    energies = np.zeros((len(spectrum), len(filters), len(pieces.slot)))
    powers = np.zeros((len(spectrum), len(filters), block.slots))
    subbands = {
        index: _subband(band.kernel, size, block.slots, _HEADROOM) for index, band in enumerate(filters) if band.kernel
    }
    exact = np.ones(powers.shape[:2], bool)
    if block.length >= _FULL_RATE_SECONDS * plan.grid.sfreq:
        grouped = grouped_energy(spectrum)
        missed = np.zeros(exact.shape)
        for index, subband in subbands.items():
            energies[:, index], powers[:, index] = pieces.from_slots(subband.signal(spectrum))
            missed[:, index] = subband.missed_power(grouped)
        sample = np.sort(powers[:, :, :: max(block.slots // 32, 1)], axis=2)
        usual = sample[:, :, sample.shape[2] // 2]
        ends = block.sound_slots() & ~block.inner_slots(plan.grid.slot / 2)
        exact = (missed > _MISSED_SHARE * usual) | (powers[:, :, ends].max(axis=2, initial=0) > _LOUD_END * usual)
    for index, subband in subbands.items():
        if len(rows := np.flatnonzero(exact[:, index])):
            energies[rows, index], powers[rows, index] = pieces.from_samples(subband.full_rate(spectrum[rows]))
    return energies, powers


def _line_power(spectrum: Complexes, size: int, sfreq: float, line: float) -> Floats:
    """The power within 1 Hz of a line, over the level 1 to 3 Hz away. NaN near or past Nyquist."""
    low, inner, outer, high = (round((line + distance) * size / sfreq) for distance in (-3, -1, 1, 3))
    if high >= spectrum.shape[1]:
        return np.full(len(spectrum), np.nan)
    near = energy(spectrum[:, inner:outer].view(np.float64))
    around = energy(spectrum[:, low:high].view(np.float64)) - near
    return np.maximum(near - around * (outer - inner) / (high - low - outer + inner), 0) * 2 / size**2


@lru_cache(maxsize=96)
def _subband(kernel: Kernel, size: int, slots: int, headroom: int) -> Subband:
    return Subband(kernel.taps, size, slots, headroom)
