"""One forward FFT of a block gives its band energies, the signals the checks watch, and the spectrum's input."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eegbands.analysis.faults import find_faults
from eegbands.analysis.grid import Block
from eegbands.analysis.pieces import Pieces
from eegbands.analysis.plan import Plan
from eegbands.arrays import Bools, Complexes, Floats, Ints
from eegbands.filters.kernel import Kernel
from eegbands.filters.subband import Subband, energy, grouped_energy

MAINS_HZ = (50.0, 60.0)
_CHUNK_VALUES = 800_000  # rows are taken a few at a time, to stay within the processor's cache
_HEADROOM = 7  # keeps the error at a cut to about 5 ms worth of signal
_SINGLE_PRECISION_UV = 1e4  # RMS; up to here, a float32 FFT adds under 0.002 µV of noise
# A band is done at the full rate in float64 wherever the short cuts could cost much of the 0.1% that it is allowed:
_FULL_RATE_SECONDS = 45.0  # in a stretch shorter than this,
_MISSED_SHARE = 2e-4  # where the bins left out may hold this much of its usual power,
_LOUD_END = 8.0  # and where a stretch ends at this many times its usual power, as it does when strong hum is mirrored


@dataclass(frozen=True)
class BlockSignals:
    """What is kept of a block. The first axis is the montage's channels; powers are mean squares in µV²."""

    block: Block
    pieces: Pieces
    faults: Ints  # × epochs, of Cause
    band_energy: Floats  # × filters × pieces, in µV²·s
    band_power: Floats  # × filters × slots
    watch_power: Floats  # × (broad, fast) × slots
    slow: Floats  # × slots × samples
    wide: Floats  # × slots × samples: everything from the drift up to the top of the spectrum
    mains: Floats  # × MAINS_HZ


def extract_signals(plan: Plan, block: Block, offsets: Floats | None = None) -> BlockSignals:
    """`offsets` are removed from the channels; without them, the block's own means are."""
    recorded = block.read(plan.group)
    pieces = Pieces(block, np.concatenate([[], *map(block.bounds, plan.cutting_spans)]))
    step = max(_CHUNK_VALUES // recorded.shape[1] // 4 * 4, 4)  # the FFT takes four rows at once
    faults = np.zeros((len(recorded), block.epochs), np.uint8)

    def look_for_faults(rows: slice, centred: Floats) -> None:
        if plan.settings.reject:
            faults[rows] = find_faults(centred, plan.grid, plan.settings.quality)

    unchanged = plan.montage.leaves_unchanged(len(recorded))
    if not unchanged:
        for rows in _chunks(len(recorded), step):
            look_for_faults(rows, _centred(recorded[rows]))
    derived = plan.montage.derive(recorded)
    parts = []
    for rows in _chunks(len(derived), step):
        centred = _centred(derived[rows])
        if unchanged:
            look_for_faults(rows, centred)
        parts.append(
            _from_rows(plan, block, pieces, derived[rows], centred, None if offsets is None else offsets[rows])
        )
    return BlockSignals(block, pieces, plan.montage.inherit(faults), *map(np.concatenate, zip(*parts, strict=True)))


def _chunks(count: int, step: int) -> list[slice]:
    return [slice(first, first + step) for first in range(0, count, step)]


def _centred(samples: Floats) -> Floats:
    """In float32, which is twice as quick, and precise enough once the offset is gone."""
    probes = np.sort(samples[:, :: samples.shape[1] // 7])
    return np.subtract(samples, probes[:, 3:4], out=np.empty(samples.shape, np.float32), casting="same_kind")


def _from_rows(
    plan: Plan, block: Block, pieces: Pieces, samples: Floats, centred: Floats, offsets: Floats | None
) -> tuple[Floats, ...]:
    size = samples.shape[1]

    def subband(kernel: Kernel, headroom: int) -> Subband:
        return _subband(kernel, size, block.slots, headroom)

    def precise_spectrum(rows: Ints) -> Complexes:
        precise = np.fft.rfft(samples[rows], norm="forward")
        precise[:, 0] -= precise[:, 0] if offsets is None else offsets[rows]
        return precise

    spectrum = np.fft.rfft(centred, norm="forward")  # without a `norm`, NumPy would go back to float64
    spectrum[:, 0] = 0 if offsets is None else samples.mean(axis=1) - offsets
    grouped = grouped_energy(spectrum)
    if len(loud := np.flatnonzero(2 * grouped.sum(axis=1) > _SINGLE_PRECISION_UV**2)):
        spectrum[loud] = precise_spectrum(loud)

    # The total's energy lies far below its top, so it has headroom enough without any being added.
    filters = {
        index: subband(band.kernel, 0 if band.is_total else _HEADROOM)
        for index, band in enumerate(plan.bank.filters)
        if band.kernel
    }
    energies = np.zeros((len(samples), len(plan.bank.filters), len(pieces.slot)))
    powers = np.zeros((*energies.shape[:2], block.slots), np.float32)
    missed = np.zeros(energies.shape[:2])
    exact = np.zeros(missed.shape, bool)
    exact[:, list(filters)] = True
    if block.length >= _FULL_RATE_SECONDS * plan.grid.sfreq:
        for index, band in filters.items():
            energies[:, index], powers[:, index] = pieces.from_slots(band.signal(spectrum))
            missed[:, index] = band.missed_power(grouped)
        exact = _needs_full_rate(block, powers, missed)
    if len(rows := np.flatnonzero(exact.any(axis=1))):
        precise = precise_spectrum(rows)
        for index in np.flatnonzero(exact.any(axis=0)).tolist():
            chosen = exact[rows, index]
            redone = pieces.from_samples(filters[index].full_rate(precise[chosen]))
            energies[rows[chosen], index], powers[rows[chosen], index] = redone

    def slot_power(kernel: Kernel) -> Floats:
        if kernel is plan.bank.total.kernel:
            return powers[:, -1]
        signal = subband(kernel, 0).signal(spectrum)
        return energy(signal) / signal.shape[2]

    return (
        energies,
        powers,
        np.stack([slot_power(plan.broad_kernel), slot_power(plan.fast_kernel)], axis=1),
        subband(plan.slow_kernel, 1).signal(spectrum).real,
        subband(plan.wide_kernel, 0).signal(spectrum).real,
        np.column_stack([_line_power(spectrum, size / plan.grid.sfreq, line) for line in MAINS_HZ]),
    )


def _needs_full_rate(block: Block, powers: Floats, missed: Floats) -> Bools:
    sample = np.sort(powers[:, :, :: max(block.slots // 32, 1)], axis=2)
    usual = sample[:, :, sample.shape[2] // 2]
    ends = block.sound_slots & ~block.inner_slots(block.grid.slot / 2)
    return (missed > _MISSED_SHARE * usual) | (powers[:, :, ends].max(axis=2, initial=0) > _LOUD_END * usual)


def _line_power(spectrum: Complexes, seconds: float, line: float) -> Floats:
    """The power within 1 Hz of a line, over the level 1 to 3 Hz away. NaN near or past Nyquist."""
    low, inner, outer, high = (round((line + distance) * seconds) for distance in (-3, -1, 1, 3))
    if high >= spectrum.shape[1]:
        return np.full(len(spectrum), np.nan)
    around = energy(spectrum[:, low:inner]) + energy(spectrum[:, outer:high])
    background = around * (outer - inner) / (high - low - outer + inner)
    return 2 * np.maximum(energy(spectrum[:, inner:outer]) - background, 0, dtype=float)


@lru_cache(maxsize=96)
def _subband(kernel: Kernel, size: int, slots: int, headroom: int) -> Subband:
    return Subband(kernel.taps, size, slots, headroom)
