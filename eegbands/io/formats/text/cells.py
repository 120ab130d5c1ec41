"""Turning the rows of a table into a column of numbers each."""

import csv
import io
import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.text.layout import CLOCK, Layout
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


def read_columns(text: str, layout: Layout) -> list[Column]:
    """Every column of the table in `text`."""
    import pandas as pd

    start = 0
    for _ in range(layout.first_line):
        start = text.index("\n", start) + 1
    end = len(text)
    last_line = text[text.rfind("\n") + 1 :]
    if layout.delimiter != " " and last_line.count(layout.delimiter) < len(layout.rows[0]) - 1:
        end -= len(last_line)  # cut off while being written, perhaps in the middle of a number
    body = text[start:end].encode("utf-8", "replace")
    if b"\n#" in body or b"\n%" in body:
        body = re.sub(rb"\n[#%](?![A-Z/0]+[!?]|N/A)[^\n]*", b"\n", body)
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
            )
    except pd.errors.ParserError as error:
        line = re.search(r"line (\d+)", str(error))  # only to be more exact, if pandas says where
        raise _ragged(f"line {int(line[1]) + layout.first_line:,}" if line else "a row", layout) from None
    columns = [_column(cells, layout.decimal) for _, cells in frame.items()]
    if any(np.isfinite(column.values).any() for column in columns[layout.width :]):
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
    if is_clock:
        known = np.isfinite(values)
        values[known] = np.unwrap(values[known], period=_DAY_S if np.nanmax(values) >= 3600 else 3600)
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
