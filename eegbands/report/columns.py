"""Tables for the pages, built a column at a time. The first column heads the rows."""

import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

from eegbands.report.numbers import amount, decimals_for, is_known


@dataclass(frozen=True)
class Cell:
    """One cell. `key` is the number it sorts by, and `bar` the share of the column's width to fill behind it."""

    text: str
    key: float | None = None
    detail: str = ""
    link: str | None = None
    tone: str = ""  # a CSS class
    bar: float | None = None
    time: float | None = None  # the seconds at which a click opens the EEG viewer


@dataclass(frozen=True)
class Column:
    """One column. `kind` is a CSS class: `number` and `rank` sort by key, `name` and `prose` by text."""

    title: str
    cells: list[Cell]
    unit: str = ""
    kind: str = "name"
    colour: str = ""  # of its bars

    def toned(self, tones: Iterable[str]) -> "Column":
        """A copy with a CSS class for each cell."""
        return replace(self, cells=[replace(cell, tone=tone) for cell, tone in zip(self.cells, tones, strict=True)])

    def with_bars(self, colour: str) -> "Column":
        """Bars from zero, the longest for the largest value; none where there is nothing to compare."""
        if len(self.cells) < 2:
            return self
        top = max((cell.key or 0 for cell in self.cells), default=0)
        cells = [replace(cell, bar=cell.key / top) if cell.key else cell for cell in self.cells]
        return replace(self, cells=cells, colour=colour)


def text_column(title: str, texts: Iterable[str], kind: str = "name") -> Column:
    """A column that sorts as text."""
    return Column(title, [Cell(text) for text in texts], kind=kind)


def number_column(
    title: str, unit: str, values: Iterable[float | None], style: Callable[[float | None], str] | None = None
) -> Column:
    """A column of numbers. Without a `style` they share the decimals that suit their median, so that they line up."""
    known = [float(value) if is_known(value) else None for value in values]
    if style is None:
        typical = statistics.median([value for value in known if value] or [1])
        style = partial(amount, decimals=min(decimals_for(typical), 2))
    return Column(title, [Cell(style(value), value) for value in known], unit, "number")


def filled(columns: Iterable[Column]) -> list[Column]:
    """The columns that hold something."""
    return [
        column
        for column in columns
        if any(cell.key is not None if column.kind == "number" else cell.text for cell in column.cells)
    ]
