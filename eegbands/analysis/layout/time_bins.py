"""Exact bookkeeping of time within a block."""

import numpy as np

from eegbands.analysis.layout.blocks import Block
from eegbands.arrays import Complexes, Floats
from eegbands.filters.subband import energy


class BinParts:
    """A block's body as bins, cut further where a condition, a BAD span or the segment ends within one."""

    def __init__(self, block: Block, cuts: Floats) -> None:
        grid = block.grid
        start, stop = block.body
        bin_starts = np.arange(block.bins) * grid.epoch / grid.bins_per_epoch
        bounds = np.unique(np.clip(np.concatenate([bin_starts, cuts, [stop]]), start, stop))
        self._bounds, self._bin_bounds = bounds, np.append(bin_starts, block.epochs * grid.epoch)
        self.has_cuts = bool(((cuts >= start) & (cuts <= stop)).any())
        self.middles = (bounds[:-1] + bounds[1:]) / 2
        self.seconds = np.diff(bounds) / grid.sfreq
        self.time_bin = (self.middles // grid.bin_samples).astype(int)
        self.epoch_starts = np.flatnonzero(np.diff(self.time_bin // grid.bins_per_epoch, prepend=-1))
        self._partial = np.flatnonzero(np.diff(bounds) < grid.bin_samples * (1 - 1e-9))
        partial_bins = self.time_bin[self._partial]
        self._from = bounds[self._partial] / grid.bin_samples - partial_bins
        self._to = bounds[self._partial + 1] / grid.bin_samples - partial_bins
        self._grid = grid

    def from_bins(self, signal: Floats | Complexes) -> tuple[Floats, Floats]:
        """Each part's energy in µV²·s and each time_bin's mean square, from rows × bins × samples."""
        power = energy(signal) / signal.shape[2]
        by_part = power[:, self.time_bin].astype(np.float64)
        if len(self._partial):
            ticks = np.linspace(0, 1, signal.shape[2] + 1)
            shares = np.diff(np.clip(ticks, self._from[:, None], self._to[:, None]))
            squares = np.abs(signal[:, self.time_bin[self._partial]]) ** 2
            by_part[:, self._partial] = np.einsum("rps,ps->rp", squares, shares)
        return by_part * self._grid.bin_seconds, power

    def totals(self, values: Floats) -> Floats:
        """Rows × parts: the sum of each part's samples."""
        return _sums_between(values, self._bounds)

    def from_samples(self, signal: Floats) -> tuple[Floats, Floats]:
        """The same from rows × samples at the full rate, exact to the sample."""
        squares = np.square(signal)
        return self.totals(squares) / self._grid.sfreq, _sums_between(
            squares, self._bin_bounds
        ) / self._grid.bin_samples


def _sums_between(values: Floats, bounds: Floats) -> Floats:
    whole = np.round(bounds).astype(int)
    starts = np.minimum(whole[:-1], whole[-1] - 1)
    return np.add.reduceat(values[:, : whole[-1]], starts, axis=1, dtype=np.float64) * (np.diff(whole) > 0)
