"""Turning the rows of a table into numbers."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.text.layout import CLOCK, Layout
from eegbands.io.formats.text.numbers import decimal_mark, is_blank, parse_number

_CLOCK = re.compile(rf"(?:.*[\sT_])?{CLOCK}\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT|[+-]\d\d:?\d\d)?", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    """Some rows of a table, as numbers."""

    cells: Floats  # columns × rows; NaN where a cell is empty, and infinity where it holds a word
    is_clock: tuple[bool, ...]  # by column: the values are seconds, from times such as 12:00:53.329


def read_blocks(parts: Iterable[str], layout: Layout) -> Iterator[Block]:
    """The rows of a table whose text comes in parts of whole lines."""
    lines_before = 0
    for part in parts:
        lines, skipped = part.count("\n"), max(layout.first_line - lines_before, 0)
        rows = part.split("\n", skipped)[-1] if skipped <= lines else ""
        last_line = rows[rows.rfind("\n") + 1 :]
        if layout.delimiter != " " and last_line.count(layout.delimiter) < len(layout.rows[0]) - 1:
            rows = rows.removesuffix(last_line)  # cut off while being written, perhaps in the middle of a number
        if block := _parsed(rows, layout, lines_before + skipped):
            yield block
        lines_before += lines


def _parsed(rows: str, layout: Layout, lines_before: int) -> Block | None:
    """Some whole rows of a table, or None if they are all blank."""
    import pandas as pd

    body = rows.encode("utf-8", "replace")
    if b"#" in body or b"%" in body:
        body = re.sub(rb"(?m)^[#%](?![A-Z/0]+[!?]|N/A)[^\n]*", b"", body)
    if not body.strip():
        return None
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
    columns, is_clock = zip(*(_column(cells, layout.decimal) for _, cells in frame.items()), strict=True)
    # Where the first row is too long, pandas takes its first cells for an index.
    is_shifted = not isinstance(frame.index, pd.RangeIndex)
    if is_shifted or any(np.isfinite(column).any() for column in columns[layout.width :]):
        raise _ragged("a row", layout)
    return Block(np.array(columns[: layout.width]), is_clock[: layout.width])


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


def _column(cells: Any, decimal: str) -> tuple[Floats, bool]:
    """A pandas Series of cells as a Block holds them, and whether they are clock times."""
    import pandas as pd

    if cells.dtype.kind in "fiub":
        values = cells.to_numpy(dtype=np.float64)
        return np.where(np.isinf(values), np.nan, values), False
    codes, distinct = pd.factorize(cells)
    texts = [cell if isinstance(cell, str) else repr(float(cell)).replace(".", decimal) for cell in distinct]
    decimal = decimal_mark(texts[:2000], otherwise=decimal)[0]
    is_clock = sum(bool(_CLOCK.fullmatch(text.strip()[:60])) for text in texts[:20]) > len(texts[:20]) / 2
    parsed = [_clock_seconds(text) if is_clock else parse_number(text, decimal) for text in texts]
    is_word = [math.isnan(value) and not is_blank(text) for value, text in zip(parsed, texts, strict=True)]
    return np.append(np.where(is_word, np.inf, parsed), np.nan)[codes], is_clock  # an empty cell has the code -1


def _clock_seconds(text: str) -> float:
    """The time of day. Dates are passed over: their order is ambiguous, and midnight shows by itself."""
    if not (found := _CLOCK.fullmatch(text.strip()[:60])):
        return math.nan
    hours = int(found[1] or 0)
    if found[5]:
        hours = hours % 12 + 12 * (found[5].lower() == "p")
    return hours * 3600 + int(found[2]) * 60 + float(f"{found[3]}.{found[4] or 0}")
