"""Finding the table in a text file of samples: its separator, header, decimal mark and first row."""

import csv
import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from eegbands.errors import RecordingError
from eegbands.reading.contents import MAX_CHANNELS
from eegbands.reading.tables.numbers import decimal_mark, is_blank, parse_number
from eegbands.reading.tables.records import DELIMITERS
from eegbands.reading.units import parse_unit

HEAD_CHARACTERS = 1 << 18
CLOCK = r"(?:(\d{1,3}):)?(\d{1,2}):(\d\d)(?:[.,:](\d+))?"
_HEAD_LINES = 400
_TIME_UNITS = {"s", "sec", "seconds", "ms", "msec", "us", "µs"}
_UNIT_AFTER_NAME = re.compile(r"(.*?\S)\s*(?:[(\[]\s*(?:in )?([^()\[\]]+)[)\]]|(?:[_/]| in | )\s*(\S+))")


@dataclass(frozen=True)
class Layout:
    delimiter: str  # a space stands for any run of white space
    decimal: str
    decimal_is_sure: bool
    preamble: list[str]  # the lines above the header
    names: list[str]  # empty where there is no header
    units: list[str]  # for each name
    first_line: int  # of the samples, from 0
    width: int
    rows: list[list[str]]  # the first rows of samples


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = " ".join(line.split())
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _values(cells: list[str]) -> int:
    """How many of the first cells are numbers or clock times."""
    return sum(
        not math.isnan(parse_number(cell)) or bool(re.fullmatch(rf"\S* ?{CLOCK}[\w +:]*", cell)) for cell in cells[:24]
    )


def _choose_delimiter(lines: list[str]) -> str:
    """The separator that cuts the last lines into the same number of cells, with the most values among them."""
    filled = [line for line in lines if line.strip()]
    sample = filled[len(filled) // 2 :][-24:]
    scores = {}
    for delimiter in DELIMITERS:
        rows = [_split(line, delimiter) for line in sample]
        width, count = Counter(map(len, rows)).most_common(1)[0]
        values = sum(_values(row) for row in rows) / len(rows)
        if width > 1 and values >= 0.5:
            scores[delimiter] = (count >= 0.6 * len(rows), delimiter not in ", ", values / min(width, 24) > 0.4)
    best = max(scores, key=lambda delimiter: scores[delimiter], default="\t")
    if best == ",":
        # Decimal commas, in one column or between spaces, also cut lines evenly. The header then has no comma.
        cells = [cell for line in sample for cell in line.split()]
        header = next((line for line in reversed(filled) if re.search("[A-DF-Za-df-z]", line)), "")
        if all(re.fullmatch(r"[+-]?\d+(,\d+)?([eE][+-]?\d+)?", cell) for cell in cells) and (
            len(cells) > len(sample) or (header and "," not in header)
        ):
            return " " if len(cells) > len(sample) else "\t"
    return best


def find_layout(text: str) -> Layout:
    lines = text[:HEAD_CHARACTERS].split("\n")
    lines = lines[: -1 if len(text) > HEAD_CHARACTERS and len(lines) > 1 else None][:_HEAD_LINES]
    if "\0" in text[:4096] or not any(map(str.strip, lines)):
        raise _no_table()
    delimiter = _choose_delimiter(lines)
    rows = [_split(line, delimiter) for line in lines]
    filled = [index for index, row in enumerate(rows) if any(row)]
    later = filled[len(filled) // 2 :][-24:]
    usual = sorted(_values(rows[index]) for index in later)[len(later) // 2] if later else 0
    if not usual:
        raise _no_table()
    width = Counter(len(rows[index]) for index in later).most_common(1)[0][0]
    if width > MAX_CHANNELS or (width > 64 and len(text) <= HEAD_CHARACTERS and width > 2 * len(filled)):
        raise RecordingError("it has far more columns than rows. Save it with a column for each channel.")
    words = sorted(_words(rows[index]) for index in later)[len(later) // 2]

    def is_samples(index: int) -> bool:
        row = rows[index]
        return _values(row) > 0 and _words(row) <= words + (_values(row) > 2) and len(row) >= min(width, usual)

    starts = (index for n, index in enumerate(filled) if all(map(is_samples, filled[n : n + 3])))
    first = next(starts, None)
    if first is None:
        raise _no_table()
    above = [index for index in filled if index < first]
    while above and _is_ragged_start(rows[above[-1]]):
        first = above.pop()
    if _counts_columns(rows[first]):
        above.append(first)
        first += 1
    header, names, units = _header(rows, above, width)
    samples = [rows[index] for index in filled if index >= first]
    decimal, sure = decimal_mark(islice((cell for row in samples for cell in row), 4000))
    width = max(width, len(names))
    return Layout(
        delimiter, decimal, sure, lines[: first if header is None else header], names, units, first, width, samples
    )


def _no_table() -> RecordingError:
    return RecordingError("it holds no table of numbers. Give a row for each sample and a column for each channel.")


def _words(cells: list[str]) -> int:
    return sum(not is_blank(cell) for cell in cells[:24]) - _values(cells)


def _is_ragged_start(cells: list[str]) -> bool:
    """A row of samples with a remark or a stray cell in it, among the first."""
    return _values(cells) > 1 and _values(cells) >= _words(cells) and not math.isnan(parse_number(cells[0]))


def _counts_columns(cells: list[str]) -> bool:
    """A header of channel numbers: 0, 1, 2 or 1, 2, 3, perhaps after a first column with a name."""
    numbers = cells[1:] if math.isnan(parse_number(cells[0])) else cells
    return len(numbers) > 1 and any(numbers == [str(n + base) for n in range(len(numbers))] for base in (0, 1))


def _header(rows: list[list[str]], above: list[int], width: int) -> tuple[int | None, list[str], list[str]]:
    """The header's line, and each column's name and unit."""
    fitting = [index for index in above if width - 1 <= len(rows[index]) <= width + 8]
    fitting = [index for index in fitting if not all(re.fullmatch(r"[-=_:]*", cell) for cell in rows[index])]
    fitting = [index for index in fitting if width == 1 or sum(map(bool, rows[index])) > (width > 2)]
    fitting = [index for index in fitting if not re.match(r"(?i)%|sep=|.*\w ?[=:] ", rows[index][0])]
    if not fitting:
        return None, [], []
    unit_row: list[str] = []
    if len(fitting) > 1 and any(parse_unit(cell) or cell.strip("()[]") in _TIME_UNITS for cell in rows[fitting[-1]]):
        unit_row = [cell.strip("()[]") for cell in rows[fitting.pop()]]
    cells = list(rows[fitting[-1]])
    cells[0] = cells[0].lstrip("# ")
    if len(cells) > width and not cells[0]:  # the comment sign stood apart
        cells.pop(0)
    if len(cells) == width - 1:  # either R left out the header of its row names, or rows end in a separator
        ends_open = not any(row[-1] for row in rows[above[-1] + 1 :] if len(row) == width)
        cells = [*cells, ""] if ends_open else ["", *cells]
    pairs = [_name_and_unit(cell) for cell in cells]
    unit_row += [""] * len(cells)
    return fitting[-1], [name for name, _ in pairs], [unit or unit_row[n] for n, (_, unit) in enumerate(pairs)]


def _name_and_unit(cell: str) -> tuple[str, str]:
    found = _UNIT_AFTER_NAME.fullmatch(cell[:200])
    unit = (found[2] or found[3]) if found else ""
    if found and (parse_unit(unit) or (found[2] and unit.lower() in ("g", "%", "bpm", "deg/s", "°c", "counts"))):
        return found[1], unit
    return cell, ""
