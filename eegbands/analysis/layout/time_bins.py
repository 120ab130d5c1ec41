"""A block's body as parts of time bins, so that every second is counted exactly once."""

import numpy as np

from eegbands.analysis.layout.blocks import Block
from eegbands.analysis.layout.spans import within
from eegbands.arrays import Complexes, Floats
from eegbands.filters.subband import energy


class BinParts:
    """The time bins of a block's body, cut further where a condition, a marked span or the segment ends within one.

    So a part is wholly inside each condition or wholly outside it. Most parts are whole bins. In a pack, all that lies
    between two segments is one part, which has no seconds and no energy.

    Attributes
    ----------
    bounds : parts + 1 positions in the block
    middles : each part's middle position
    seconds : each part's length
    counted : which parts are time of the recording
    time_bin : the block's time bin that each part lies in
    epoch_starts : the first part of each epoch of the body
    has_cuts : whether a condition or a marked span starts or ends in the body
    """

    def __init__(self, block: Block, cuts: Floats) -> None:
        self._grid = grid = block.grid
        start, stop = block.body
        bin_starts = np.arange(block.bins) * grid.epoch / grid.bins_per_epoch
        self._bin_bounds = np.append(bin_starts, block.samples)
        ends, divisions = block.body_bounds, np.concatenate([bin_starts, cuts])
        self.bounds = bounds = np.unique(np.concatenate([ends, divisions[within(ends, divisions)]]))
        self.has_cuts = bool(((cuts >= start) & (cuts <= stop)).any())
        self.middles = (bounds[:-1] + bounds[1:]) / 2
        self.counted = within(ends, self.middles)
        self.seconds = np.diff(bounds) / grid.sfreq * self.counted
        self.time_bin = (self.middles // grid.bin_samples).astype(int)
        opens_epoch = np.diff(self.time_bin // grid.bins_per_epoch, prepend=-1) > 0
        self.epoch_starts = np.flatnonzero(opens_epoch & self.counted)

        # The parts that are less than a bin, and where in their bin they start and stop, from 0 to 1.
        self._partial = np.flatnonzero(np.diff(bounds) < grid.bin_samples * (1 - 1e-9))
        partial_bins = self.time_bin[self._partial]
        self._from = bounds[self._partial] / grid.bin_samples - partial_bins
        self._to = bounds[self._partial + 1] / grid.bin_samples - partial_bins

    def from_bins(self, signal: Floats | Complexes) -> tuple[Floats, Floats]:
        """Rows × parts of energy in µV²·s, and rows × bins of power in µV², from a low-rate signal.

        `signal` is rows × bins × samples in µV. A sample that a cut falls in is shared between the two parts.
        """
        power = energy(signal) / signal.shape[2]
        by_part = power[:, self.time_bin].astype(np.float64)
        if len(self._partial):
            sample_bounds = np.linspace(0, 1, signal.shape[2] + 1)
            shares = np.diff(np.clip(sample_bounds, self._from[:, None], self._to[:, None]))
            squares = np.abs(signal[:, self.time_bin[self._partial]]) ** 2
            by_part[:, self._partial] = np.einsum("rps,ps->rp", squares, shares)
        return by_part * (self._grid.bin_seconds * self.counted), power

    def from_samples(self, signal: Floats) -> tuple[Floats, Floats]:
        """The same as `from_bins`, exact to the sample, from rows × samples at the full rate."""
        by_bin = _energy_between(signal, self._bin_bounds)
        by_part = by_bin[:, self.time_bin]
        if len(self._partial):
            first, stop = (np.round(self.bounds[self._partial + side]).astype(int)[:, None] for side in (0, 1))
            places = first + np.arange((stop - first).max())
            by_part[:, self._partial] = energy(signal.take(places, axis=1, mode="clip") * (places < stop))
        return by_part * (self.counted / self._grid.sfreq), by_bin / self._grid.bin_samples

    def totals(self, values: Floats) -> Floats:
        """Rows × parts: the sum of each part's samples, from rows × samples."""
        return _sums_between(values, self.bounds) * self.counted


def _energy_between(signal: Floats, bounds: Floats) -> Floats:
    """Rows × spans: the sum of squares between evenly spaced bounds, which are rounded to whole samples."""
    spans = len(bounds) - 1
    if signal.shape[1] % spans == 0:  # several times quicker
        return energy(signal.reshape(len(signal), spans, -1)).astype(np.float64)
    return _sums_between(np.square(signal), bounds)


def _sums_between(values: Floats, bounds: Floats) -> Floats:
    whole = np.round(bounds).astype(int)
    starts = np.minimum(whole[:-1], whole[-1] - 1)
    has_samples = np.diff(whole) > 0  # for an empty range, reduceat gives a sample and not 0
    return np.add.reduceat(values[:, : whole[-1]], starts, axis=1, dtype=np.float64) * has_samples
