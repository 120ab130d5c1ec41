"""Measured channels as differences of recorded ones."""

from dataclasses import dataclass

import numpy as np

from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Floats, Ints

_FEW = 5  # in a reference of this many channels or fewer, a fault in any one is a fault in all


@dataclass(frozen=True)
class Montage:
    """The measured channels in terms of the recorded ones.

    Channel i is recorded row `rows[i]`, less row `minus[i]` (bipolar) or less the mean of the `common` rows.
    """

    names: tuple[str, ...]
    rows: tuple[int, ...]
    minus: tuple[int, ...] = ()
    common: tuple[int, ...] = ()

    def leaves_unchanged(self, recorded: int) -> bool:
        """Whether the channels are just the `recorded` rows."""
        return not (self.minus or self.common) and self.rows == tuple(range(recorded))

    def derive(self, recorded: Floats) -> Floats:
        """Turn recorded rows × samples into channels × samples. May overwrite its input."""
        derived = recorded if self.rows == tuple(range(len(recorded))) else recorded[list(self.rows)]
        if self.minus:
            derived -= recorded[list(self.minus)]
        elif self.common:
            derived -= sum(recorded[row] for row in self.common) / len(self.common)
        return derived

    def inherit(self, reasons: Ints) -> Ints:
        """Each channel takes on the reasons of the recorded rows that weigh heavily in it."""
        own = reasons[list(self.rows)]
        if self.minus:
            return np.where(own > 0, own, reasons[list(self.minus)])
        if 0 < len(self.common) <= _FEW:
            own[(own == 0) & reasons[list(self.common)].any(axis=0)] = Reason.REFERENCE
        return own

    @property
    def averaged(self) -> list[int]:
        """The channels that are themselves part of the common reference."""
        return [index for index, row in enumerate(self.rows) if row in self.common]
