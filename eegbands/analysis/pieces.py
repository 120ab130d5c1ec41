"""Exact bookkeeping of time within a block."""

import numpy as np

from eegbands.analysis.grid import Block
from eegbands.arrays import Complexes, Floats
from eegbands.filters.subband import energy


class Pieces:
    """A block's body as slots, cut further where a condition, a BAD span or the stretch ends within one."""

    def __init__(self, block: Block, cuts: Floats) -> None:
        grid = block.grid
        start, stop = block.body
        slot_starts = np.arange(block.slots) * grid.epoch / grid.slots_per_epoch
        bounds = np.unique(np.clip(np.concatenate([slot_starts, cuts, [stop]]), start, stop))
        self._bounds, self._slot_bounds = bounds, np.append(slot_starts, block.epochs * grid.epoch)
        self.has_cuts = bool(((cuts >= start) & (cuts <= stop)).any())
        self.middles = (bounds[:-1] + bounds[1:]) / 2
        self.seconds = np.diff(bounds) / grid.sfreq
        self.slot = (self.middles // grid.slot).astype(int)
        self.epoch_starts = np.flatnonzero(np.diff(self.slot // grid.slots_per_epoch, prepend=-1))
        self._partial = np.flatnonzero(np.diff(bounds) < grid.slot * (1 - 1e-9))
        partial_slots = self.slot[self._partial]
        self._from = bounds[self._partial] / grid.slot - partial_slots
        self._to = bounds[self._partial + 1] / grid.slot - partial_slots
        self._grid = grid

    def from_slots(self, signal: Floats | Complexes) -> tuple[Floats, Floats]:
        """Each piece's energy in µV²·s and each slot's mean square, from rows × slots × samples."""
        power = energy(signal) / signal.shape[2]
        by_piece = power[:, self.slot].astype(np.float64)
        if len(self._partial):
            ticks = np.linspace(0, 1, signal.shape[2] + 1)
            shares = np.diff(np.clip(ticks, self._from[:, None], self._to[:, None]))
            squares = np.abs(signal[:, self.slot[self._partial]]) ** 2
            by_piece[:, self._partial] = np.einsum("rps,ps->rp", squares, shares)
        return by_piece * self._grid.slot_seconds, power

    def totals(self, values: Floats) -> Floats:
        """Rows × pieces: the sum of each piece's samples."""
        return _sums_between(values, self._bounds)

    def from_samples(self, signal: Floats) -> tuple[Floats, Floats]:
        """The same from rows × samples at the full rate, exact to the sample."""
        squares = np.square(signal)
        return self.totals(squares) / self._grid.sfreq, _sums_between(squares, self._slot_bounds) / self._grid.slot


def _sums_between(values: Floats, bounds: Floats) -> Floats:
    whole = np.round(bounds).astype(int)
    starts = np.minimum(whole[:-1], whole[-1] - 1)
    return np.add.reduceat(values[:, : whole[-1]], starts, axis=1, dtype=np.float64) * (np.diff(whole) > 0)
