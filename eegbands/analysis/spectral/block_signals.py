"""One forward FFT of a block gives its band energies, the signals the checks watch, and the spectrum's input."""

from dataclasses import dataclass

import numpy as np

from eegbands.analysis.artefacts.sample_faults import find_faults
from eegbands.analysis.layout.blocks import Block
from eegbands.analysis.layout.time_bins import BinParts
from eegbands.analysis.spectral.band_power import BandMeter, subband
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Complexes, Floats, Ints
from eegbands.filters.kernel import Kernel
from eegbands.filters.subband import energy, grouped_energy

MAINS_HZ = (50.0, 60.0)
_CHUNK_VALUES = 1_000_000  # rows are taken a few at a time, to stay within the processor's cache
_LANES = 4  # NumPy's FFT takes this many rows at once, and each row left over at three times the cost
_SINGLE_PRECISION_UV = 1e4  # RMS; up to here, a float32 FFT adds under 0.002 µV of noise


@dataclass(frozen=True)
class BlockSignals:
    """What is kept of a block. The first axis is the montage's channels; powers are mean squares in µV²."""

    block: Block
    parts: BinParts
    faults: Ints  # × epochs, of Reason
    band_energy: Floats  # × (the bands, then the total) × parts, in µV²·s
    band_power: Floats  # × filters × bins
    watch_power: Floats  # × (broad, fast) × bins
    slow: Floats  # × bins × samples
    wide: Floats  # × bins × samples: everything from the drift up to the top of the spectrum
    mains: Floats  # × MAINS_HZ


def extract_signals(plan: Plan, block: Block, offsets: Floats | None = None) -> BlockSignals:
    """`offsets` are removed from the channels; without them, the block's own means are."""
    recorded = block.read(plan.group)
    parts = BinParts(block, np.concatenate([[], *map(block.bounds, plan.cutting_spans)]))
    meter = BandMeter(plan, block, parts)
    step = max(_CHUNK_VALUES // recorded.shape[1] // _LANES, 1) * _LANES
    faults = np.zeros((len(recorded), block.epochs), np.uint8)

    def look_for_faults(rows: slice, centred: Floats) -> None:
        if plan.settings.reject:
            faults[rows] = find_faults(centred, plan.grid, plan.settings.quality)

    unchanged = plan.montage.leaves_unchanged(len(recorded))
    if not unchanged:
        for rows in _chunks(len(recorded), step):
            look_for_faults(rows, _centred(recorded[rows]))
    derived = plan.montage.derive(recorded)
    chunks = []
    for rows in _chunks(len(derived), step):
        centred = _centred(derived[rows])
        if unchanged:
            look_for_faults(rows, centred)
        chunks.append(
            _from_rows(plan, block, meter, derived[rows], centred, None if offsets is None else offsets[rows])
        )
    return BlockSignals(block, parts, plan.montage.inherit(faults), *map(np.concatenate, zip(*chunks, strict=True)))


def _chunks(count: int, step: int) -> list[slice]:
    return [slice(first, first + step) for first in range(0, count, step)]


def _centred(samples: Floats) -> Floats:
    """In float32, which is twice as quick, and precise enough once the offset is gone."""
    probes = np.sort(samples[:, :: samples.shape[1] // 7])
    return np.subtract(samples, probes[:, 3:4], out=np.empty(samples.shape, np.float32), casting="same_kind")


def _from_rows(
    plan: Plan, block: Block, meter: BandMeter, samples: Floats, centred: Floats, offsets: Floats | None
) -> tuple[Floats, ...]:
    size = samples.shape[1]

    def precise_spectrum(rows: Ints) -> Complexes:
        precise = np.fft.rfft(samples[rows].astype(np.float64, copy=False), norm="forward")
        precise[:, 0] -= precise[:, 0] if offsets is None else offsets[rows]
        return precise

    lanes = np.concatenate([centred, centred[:1]]) if len(centred) % _LANES == _LANES - 1 else centred
    spectrum = np.fft.rfft(lanes, norm="forward")[: len(centred)]  # without a `norm`, NumPy would go back to float64
    spectrum[:, 0] = 0 if offsets is None else samples.mean(axis=1, dtype=np.float64) - offsets
    grouped = grouped_energy(spectrum)
    if len(loud := np.flatnonzero(2 * grouped.sum(axis=1) > _SINGLE_PRECISION_UV**2)):
        spectrum[loud] = precise_spectrum(loud)

    energies, powers = meter.measure(spectrum, grouped, precise_spectrum)

    def signal(kernel: Kernel, headroom: int = 0) -> Floats | Complexes:
        return subband(kernel, size, block.bins, headroom).signal(spectrum)

    def bin_power(kernel: Kernel | None) -> Floats:
        if kernel is None:
            return powers[:, plan.total_rows].sum(axis=1)
        values = signal(kernel)
        return energy(values) / values.shape[2]

    total = energies[:, plan.total_rows].sum(axis=1, keepdims=True)
    return (
        np.concatenate([energies[:, : len(plan.bank.bands)], total], axis=1),
        powers,
        np.stack([bin_power(plan.broad_kernel), bin_power(plan.fast_kernel)], axis=1),
        signal(plan.slow_kernel, 1).real,
        signal(plan.wide_kernel).real,
        np.column_stack([_line_power(spectrum, size / plan.grid.sfreq, line) for line in MAINS_HZ]),
    )


def _line_power(spectrum: Complexes, seconds: float, line: float) -> Floats:
    """The power within 1 Hz of a line, over the level 1 to 3 Hz away. NaN near or past Nyquist."""
    low, inner, outer, high = (round((line + distance) * seconds) for distance in (-3, -1, 1, 3))
    if high >= spectrum.shape[1]:
        return np.full(len(spectrum), np.nan)
    around = energy(spectrum[:, low:inner]) + energy(spectrum[:, outer:high])
    background = around * (outer - inner) / (high - low - outer + inner)
    return 2 * np.maximum(energy(spectrum[:, inner:outer]) - background, 0, dtype=float)
