"""What each column of a table holds, gathered block by block, and what that makes it: a signal, a clock or a label."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from eegbands.arrays import Floats
from eegbands.io.channels.labels import is_electrode, standard_name
from eegbands.io.formats.text.timing import is_time_name

Role = Literal["signal", "time", "count", "codes", "text"]

_HEAD_VALUES = 4096
_MOST_CODES = 12


@dataclass
class Column:
    """A summary of one column, whose size does not depend on the table's."""

    numbers: int = 0  # cells that hold one
    words: int = 0  # cells that hold something else
    clock_times: int = 0  # those of the numbers that are seconds, from times such as 12:00:53.329
    largest: float = -math.inf
    is_whole: bool = True  # no number has a fraction
    distinct: set[float] = field(default_factory=set)  # its numbers, for as long as they are few and whole
    head: Floats = field(default_factory=lambda: np.empty(0))  # its first numbers

    @property
    def is_clock(self) -> bool:
        """Whether it is written as times of day."""
        return self.clock_times > self.numbers / 2

    def add(self, cells: Floats, *, is_clock: bool) -> None:
        """Take in the next cells. NaN is an empty one, and infinity a word."""
        values = cells[np.isfinite(cells)]
        self.numbers += len(values)
        self.words += int(np.isinf(cells).sum())
        self.clock_times += len(values) * is_clock
        self.largest = float(values.max(initial=self.largest))
        self.is_whole = self.is_whole and bool((values == np.round(values)).all())
        if self.is_whole and len(self.distinct) <= _MOST_CODES:
            self.distinct.update(np.unique(values)[: _MOST_CODES + 1].tolist())
        self.head = np.concatenate([self.head, values[: _HEAD_VALUES - len(self.head)]])

    def role(self, label: str) -> Role:
        """What the column is, under this label."""
        names_electrode = is_electrode(standard_name(label))
        if self.words > self.numbers and not names_electrode:
            return "text"
        if self.is_clock or is_time_name(label):
            return "time"
        if names_electrode or not self.numbers:
            return "signal"
        with np.errstate(all="ignore"):
            if _counts_rows(self.head):
                return "count"
            if self.is_whole and len(self.distinct) <= _MOST_CODES:
                return "codes"
            return "time" if _only_rises(self.head) else "signal"


def _counts_rows(values: Floats) -> bool:
    """Whether a column counts rows, perhaps wrapping round. A clipped or coarse signal never climbs so evenly."""
    steps = np.diff(values)
    return len(steps) > 8 and any(np.mean(steps == size) > 0.9 for size in (1, 2))


def _only_rises(values: Floats) -> bool:
    """Whether a column climbs evenly, as a clock does and no drifting electrode."""
    steps = np.diff(values)
    if len(steps) < 16 or not values[-1] > values[0]:
        return False
    if 9e8 < values.min() < values.max() < 1.01 * values.min():
        return True  # Unix time, which may jitter
    usual = np.median(steps)
    return bool(usual > 0 and np.mean(steps > 0) > 0.99 and np.mean(np.abs(steps - usual) <= 0.51 * usual) > 0.95)
