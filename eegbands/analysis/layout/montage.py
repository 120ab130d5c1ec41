"""Measured channels as sums and differences of recorded ones."""

from dataclasses import dataclass

import numpy as np

from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Bools, Floats, Ints

_FEW = 5  # in a reference of this many channels or fewer, a fault in any one is a fault in all
_HEAVY = 0.2  # a row with this weight in a rebuilt one passes its artefacts on


@dataclass(frozen=True, eq=False)
class Rebuilt:
    """Recorded rows that are replaced by a weighted sum of the good ones."""

    rows: tuple[int, ...]
    sources: tuple[int, ...]
    weights: Floats  # rows × sources

    def heavy_sources(self) -> dict[int, list[int]]:
        """For each rebuilt row, the sources that weigh much in it, the heaviest first. There is always one."""
        order = np.argsort(-np.abs(self.weights), axis=1)
        counts = np.maximum((np.abs(self.weights) >= _HEAVY).sum(axis=1), 1)
        return {
            row: [self.sources[index] for index in ranked[:count]]
            for row, ranked, count in zip(self.rows, order, counts, strict=True)
        }


@dataclass(frozen=True)
class Montage:
    """The measured channels in terms of the recorded ones.

    Any `rebuilt` rows are replaced first. Channel i is then row `rows[i]`, less row `minus[i]` (bipolar) or less the
    mean of the `common` rows.
    """

    names: tuple[str, ...]
    rows: tuple[int, ...]
    minus: tuple[int, ...] = ()
    common: tuple[int, ...] = ()
    rebuilt: Rebuilt | None = None
    zeros: int | None = None  # a row that is the recording's own reference, stored as zeros, and so no fault

    def leaves_unchanged(self, recorded: int) -> bool:
        """Whether the channels are just the `recorded` rows."""
        return not (self.minus or self.common or self.rebuilt) and self.rows == tuple(range(recorded))

    def derive(self, recorded: Floats) -> Floats:
        """Turn recorded rows × samples into channels × samples. May overwrite its input."""
        if self.rebuilt:
            recorded[list(self.rebuilt.rows)] = self.rebuilt.weights @ recorded[list(self.rebuilt.sources)]
        derived = recorded if self.rows == tuple(range(len(recorded))) else recorded[list(self.rows)]
        if self.minus:
            derived -= recorded[list(self.minus)]
        elif self.common:
            derived -= sum(recorded[row] for row in self.common) / len(self.common)
        return derived

    def inherit(self, reasons: Ints) -> Ints:
        """Give each channel the reasons of the recorded rows that weigh heavily in it. Both are … × epochs."""
        reasons = reasons.copy()
        if self.zeros is not None:
            reasons[self.zeros] = np.where(reasons[self.zeros] == Reason.FLAT, Reason.CLEAN, reasons[self.zeros])
        for row, sources in self.rebuilt.heavy_sources().items() if self.rebuilt else ():
            reasons[row] = first_reason(reasons[sources])
        own = reasons[list(self.rows)]
        if self.minus:
            return np.where(own > 0, own, reasons[list(self.minus)])
        if 0 < len(self.common) <= _FEW:
            own[(own == 0) & reasons[list(self.common)].any(axis=0)] = Reason.REFERENCE
        return own

    def reached_by(self, faulty: Bools) -> Bools:
        """Which channels a fault spoils, from which recorded rows have it."""
        return self.inherit(faulty.astype(np.uint8)[:, None])[:, 0] > 0

    @property
    def averaged(self) -> list[int]:
        """The channels that are themselves part of the common reference."""
        return [index for index, row in enumerate(self.rows) if row in self.common]

    def channels_with(self, rows: list[int]) -> list[int]:
        """The channels that have one of these recorded rows as their own electrode, or as one of their pair."""
        minus = self.minus or self.rows
        return [index for index, pair in enumerate(zip(self.rows, minus, strict=True)) if set(pair) & set(rows)]

    @property
    def interpolated(self) -> list[int]:
        """The channels that are made from a rebuilt row."""
        return self.channels_with(list(self.rebuilt.rows)) if self.rebuilt else []


def first_reason(reasons: Ints) -> Ints:
    """By column, the first of rows × columns of Reason that is not CLEAN."""
    return reasons[(reasons != Reason.CLEAN).argmax(axis=0), np.arange(reasons.shape[1])]
