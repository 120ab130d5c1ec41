"""Turning the rows of a table into a column of numbers each."""

import csv
import io
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.text.layout import CLOCK, Layout, no_table
from eegbands.io.formats.text.numbers import decimal_mark, is_blank, parse_number

_DAY_S = 86400
_CLOCK = re.compile(rf"(?:.*[\sT_])?{CLOCK}\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT|[+-]\d\d:?\d\d)?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """One column of a table, as numbers."""

    values: Floats  # NaN where a cell is empty or not a number
    is_clock: bool = False  # the values are seconds, from times such as 12:00:53.329
    words: int = 0  # cells that hold something other than a number
    has_word: NDArray[np.bool_] | None = None  # which cells those are, if there are any

    def at(self, rows: NDArray[np.bool_] | slice) -> "Column":
        """The column with only these rows."""
        return replace(self, values=self.values[rows], has_word=None if self.has_word is None else self.has_word[rows])

    @property
    def is_text(self) -> bool:
        return self.words > np.isfinite(self.values).sum()


def read_columns(parts: Iterable[str], layout: Layout, most_rows: int) -> list[Column]:
    """Every column of a table whose text comes in parts of whole lines, so that only its numbers are held whole."""
    builders = [_ColumnBuilder(most_rows) for _ in range(layout.width)]
    lines_before = 0
    for part in parts:
        skipped = max(layout.first_line - lines_before, 0)
        rows = part.split("\n", skipped)[-1] if skipped <= part.count("\n") else ""
        last_line = rows[rows.rfind("\n") + 1 :]
        if layout.delimiter != " " and last_line.count(layout.delimiter) < len(layout.rows[0]) - 1:
            rows = rows.removesuffix(last_line)  # cut off while being written, perhaps in the middle of a number
        for builder, column in zip(builders, _parsed(rows, layout, lines_before + skipped), strict=False):
            builder.add(column)
        lines_before += part.count("\n")
    if not builders[0].count:
        raise no_table()
    return [builder.column() for builder in builders]


class _ColumnBuilder:
    """Gathers the parts of one column."""

    def __init__(self, most_rows: int) -> None:
        # Memory that is never written to costs nothing.
        self._values, self._has_word = np.empty(most_rows), np.zeros(most_rows, bool)
        self.count = self._words = self._clock_times = 0

    def add(self, part: Column) -> None:
        rows = slice(self.count, self.count + len(part.values))
        self._values[rows], self.count = part.values, rows.stop
        if part.words:
            self._has_word[rows], self._words = part.has_word, self._words + part.words
        if part.is_clock:
            self._clock_times += int(np.isfinite(part.values).sum())

    def column(self) -> Column:
        """The whole column. Clock times run on past midnight."""
        values = self._values[: self.count]
        known = np.isfinite(values)
        if is_clock := bool(self._clock_times > known.sum() / 2):
            values[known] = np.unwrap(values[known], period=_DAY_S if np.nanmax(values) >= 3600 else 3600)
        return Column(values, is_clock, self._words, self._has_word[: self.count] if self._words else None)


def _parsed(rows: str, layout: Layout, lines_before: int) -> list[Column]:
    """The columns of some whole rows of a table; none if they are all blank."""
    import pandas as pd

    body = rows.encode("utf-8", "replace")
    if b"#" in body or b"%" in body:
        body = re.sub(rb"(?m)^[#%](?![A-Z/0]+[!?]|N/A)[^\n]*", b"", body)
    if not body.strip():
        return []
    width = max(layout.width, *map(len, layout.rows))
    try:
        with capture_warnings("pandas"):
            frame = pd.read_csv(
                io.BytesIO(body),
                sep=r"\s+" if layout.delimiter == " " else layout.delimiter,
                decimal=layout.decimal,
                header=None,
                names=range(width + 1),
                skipinitialspace=True,
                skip_blank_lines=True,
                quoting=csv.QUOTE_NONE if body.count(b'"') % 2 else csv.QUOTE_MINIMAL,
                dtype=dict.fromkeys(_grouped_columns(layout), str),
                low_memory=False,
            )
    except pd.errors.ParserError as error:
        line = re.search(r"line (\d+)", str(error))  # only to be more exact, if pandas says where
        raise _ragged(f"line {int(line[1]) + lines_before:,}" if line else "a row", layout) from None
    columns = [_column(cells, layout.decimal) for _, cells in frame.items()]
    # Where the first row is too long, pandas takes its first cells for an index.
    is_shifted = not isinstance(frame.index, pd.RangeIndex)
    if is_shifted or any(np.isfinite(column.values).any() for column in columns[layout.width :]):
        raise _ragged("a row", layout)
    return columns[: layout.width]


def _grouped_columns(layout: Layout) -> list[int]:
    """The columns with points among decimal commas, where pandas would still read 1.234 as a decimal."""
    if layout.decimal == ".":
        return []
    return sorted({number for row in layout.rows for number, cell in enumerate(row) if "." in cell})


def _ragged(where: str, layout: Layout) -> RecordingError:
    return RecordingError(
        f"{where} has more cells than the table's {layout.width} columns, so values would land in the wrong channel. "
        "Mend the row, or save the table with tabs or semicolons if its numbers hold commas."
    )


def _column(cells: Any, decimal: str) -> Column:
    """A pandas Series of cells, as numbers."""
    import pandas as pd

    if cells.dtype.kind in "fiub":
        return Column(cells.to_numpy(dtype=np.float64))
    codes, distinct = pd.factorize(cells)
    texts = [cell if isinstance(cell, str) else repr(float(cell)).replace(".", decimal) for cell in distinct]
    decimal = decimal_mark(texts[:2000], otherwise=decimal)[0]
    is_clock = sum(bool(_CLOCK.fullmatch(text.strip()[:60])) for text in texts[:20]) > len(texts[:20]) / 2
    parsed = [_clock_seconds(text) if is_clock else parse_number(text, decimal) for text in texts]
    values = np.array([*parsed, math.nan])[codes]  # an empty cell has the code -1
    wordy = [math.isnan(value) and not is_blank(text) for value, text in zip(parsed, texts, strict=True)]
    has_word = np.array([*wordy, False])[codes]
    return Column(values, is_clock, int(has_word.sum()), has_word)


def _clock_seconds(text: str) -> float:
    """The time of day. Dates are passed over: their order is ambiguous, and midnight shows by itself."""
    if not (found := _CLOCK.fullmatch(text.strip()[:60])):
        return math.nan
    hours = int(found[1] or 0)
    if found[5]:
        hours = hours % 12 + 12 * (found[5].lower() == "p")
    return hours * 3600 + int(found[2]) * 60 + float(f"{found[3]}.{found[4] or 0}")
