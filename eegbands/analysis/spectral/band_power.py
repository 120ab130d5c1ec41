"""Each filter's energy in a block: from low-rate signals where that is exact enough, and else at the full rate."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from eegbands.analysis.layout.blocks import Block
from eegbands.analysis.layout.packs import Pack
from eegbands.analysis.layout.time_bins import BinParts
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Bools, Complexes, Floats, Ints
from eegbands.filters.kernel import Kernel
from eegbands.filters.subband import Subband

# A low-rate sum is off only where it is cut, by about this much of the signal: 5 ms, or 15 ms with little headroom.
# Over ten minutes even that is far within 0.1%, so long segments take it wherever no condition starts or ends.
_HEADROOM, _LITTLE_HEADROOM, _LONG_SECONDS = 7, 2, 600.0
# A pack is done at the full rate, in float32 if that is exact enough. Any other block's band is done at the full
# rate in float64 wherever the short cuts could cost much of that 0.1%:
_FULL_RATE_SECONDS = 45.0  # in a segment shorter than this,
_MISSED_SHARE = 2e-4  # where the frequencies left out may hold this much of its usual power,
_LOUD_END = 8.0  # and where a segment ends at this many times its usual power, as it does when strong hum is mirrored


@lru_cache(maxsize=128)
def subband(kernel: Kernel, size: int, bins: int, headroom: int) -> Subband:
    """A kernel set up for blocks of `size` samples and `bins` time bins. Sizes are few, so these are kept."""
    return Subband(kernel.taps, size, bins, headroom)


class BandMeter:
    """The filters of a plan, set up for one block."""

    def __init__(self, plan: Plan, block: Block, parts: BinParts) -> None:
        seconds = block.length / plan.grid.sfreq
        cut = plan.settings.per_epoch or parts.has_cuts
        headroom = _HEADROOM if cut or seconds < _LONG_SECONDS else _LITTLE_HEADROOM
        filters = plan.bank.filters
        self._subbands = {
            index: subband(band.kernel, block.samples, block.bins, headroom)
            for index, band in enumerate(filters)
            if band.kernel
        }
        self._parts, self._filters, self._bins = parts, len(filters), block.bins
        self._is_short = seconds < _FULL_RATE_SECONDS
        self._packed_bins = np.flatnonzero(block.inner_bins(0)) if isinstance(block, Pack) else None
        self._ends = np.flatnonzero(block.sound_bins & ~block.inner_bins(plan.grid.bin_samples / 2))

    def measure(
        self, spectrum: Complexes, grouped: Floats, precise: Callable[[Ints], Complexes]
    ) -> tuple[Floats, Floats]:
        """Rows × filters × parts of energy in µV²·s, and rows × filters × bins of power in µV².

        `spectrum` is the block's FFT in single precision, `grouped` its `grouped_energy`, and `precise` gives the FFT
        of some rows in float64.
        """
        energies = np.zeros((len(spectrum), self._filters, len(self._parts.time_bin)))
        powers = np.zeros((*energies.shape[:2], self._bins), np.float32)
        missed = np.zeros(energies.shape[:2])  # µV² that the short cuts may have cost
        for index, band in self._subbands.items():
            if self._packed_bins is not None:
                energies[:, index], powers[:, index] = self._parts.from_samples(band.full_rate(spectrum))
                missed[:, index] = band.rounding_power(grouped)
            elif self._is_short:
                missed[:, index] = np.inf
            else:
                energies[:, index], powers[:, index] = self._parts.from_bins(band.signal(spectrum))
                missed[:, index] = band.missed_power(grouped)
        doubtful = self._doubtful(powers, missed)
        if len(rows := np.flatnonzero(doubtful.any(axis=1))):
            exact = precise(rows)
            for index in np.flatnonzero(doubtful.any(axis=0)).tolist():
                chosen = doubtful[rows, index]
                redone = self._parts.from_samples(self._subbands[index].full_rate(exact[chosen]))
                energies[rows[chosen], index], powers[rows[chosen], index] = redone
        return energies, powers

    def _doubtful(self, powers: Floats, missed: Floats) -> Bools:
        """The rows × filters that must be done again, at the full rate and in float64."""
        if self._packed_bins is not None:  # one segment may be far quieter than the others
            return missed > _MISSED_SHARE * powers[:, :, self._packed_bins].min(axis=2, initial=np.inf)
        sample = np.sort(powers[:, :, :: max(self._bins // 32, 1)], axis=2)
        usual = sample[:, :, sample.shape[2] // 2]
        loud_end = powers[:, :, self._ends].max(axis=2, initial=0) > _LOUD_END * usual
        return (missed > _MISSED_SHARE * usual) | loud_end
