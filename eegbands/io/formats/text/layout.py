"""Finding the table in a text file of samples: its separator, header, decimal mark and first row."""

import csv
import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, pairwise
from statistics import median_high, mode

from eegbands.errors import RecordingError
from eegbands.io.channels.labels import is_electrode, standard_name
from eegbands.io.channels.units import parse_unit
from eegbands.io.contents import MAX_CHANNELS
from eegbands.io.formats.text.numbers import decimal_mark, is_blank, parse_number
from eegbands.io.formats.text.records import DELIMITERS

HEAD_CHARACTERS = 1 << 18
CLOCK = r"(?:(\d{1,3}):)?(\d{1,2}):(\d\d)(?:[.,:](\d+))?"
_HEAD_LINES = 600
_OTHER_UNITS = {"g", "%", "bpm", "deg/s", "°c", "counts", "a.u."}
_TIME_UNITS = {"s", "sec", "seconds", "ms", "msec", "us", "µs"}
_UNIT_AFTER_NAME = re.compile(r"(.*?\S)\s*(?:[(\[]\s*(?:in )?([^()\[\]]+)[)\]]|(?:[_/]| in | )\s*(\S+))")


class TransposedError(RecordingError):
    """A table has more columns than rows."""

    def __init__(self) -> None:
        super().__init__(
            "it has more columns than rows, so its rows may be channels. If so, put each channel's name in the first "
            "cell of its row, or transpose it to a column for each channel."
        )


@dataclass(frozen=True)
class Layout:
    """Where the table lies in a text file, and how it is written."""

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


def find_layout(text: str, n_lines: float) -> Layout:
    """The layout of a table of `n_lines` lines, from the start of its text."""
    lines = text[:HEAD_CHARACTERS].split("\n")
    is_whole = len(text) <= HEAD_CHARACTERS and n_lines <= len(lines)
    lines = (lines if is_whole else lines[:-1] or lines)[:_HEAD_LINES]
    if text[:4096].count("\0") > 40 or not any(map(str.strip, lines)):
        raise no_table()
    delimiter = _choose_delimiter(lines)
    rows = [_split(line, delimiter) for line in lines]
    filled = [index for index, row in enumerate(rows) if any(row)]
    first, width = _first_even_row(rows, filled)
    if width > MAX_CHANNELS or (width > 64 and width > n_lines):
        raise TransposedError
    first += _counts_columns(rows[first])
    header = _header_line(rows[:first], width)
    names: list[str] = []
    units: list[str] = []
    if header is None and any(_names_signals(row) for row in rows[max(first - 2, 0) : first]):
        raise RecordingError(
            f"its rows have {width} cells, and its header has another number, so values would land in the wrong "
            "channel. Mend the header, or save the table with tabs or semicolons if its numbers hold commas."
        )
    if header is not None:
        below = [index for index in filled if header < index < first]
        first = next((index for index in below if _values(rows[index])), first)  # a first row with an odd cell
        unit_rows = [rows[index] for index in below if index < first and any(map(_is_unit, rows[index]))]
        names, units = _names_and_units(rows[header], unit_rows[0] if unit_rows else [], rows[first:], width)
    samples = [rows[index] for index in filled if index >= first]
    if not samples:
        raise no_table()
    decimal, sure = decimal_mark(islice((cell for row in samples for cell in row), 4000))
    preamble = lines[: first if header is None else header]
    return Layout(delimiter, decimal, sure, preamble, names, units, first, max(width, len(names)), samples)


def no_table() -> RecordingError:
    """The error for a text that holds no samples."""
    return RecordingError("it holds no table of numbers. Give a row for each sample and a column for each channel.")


def _words(cells: list[str]) -> int:
    return sum(not is_blank(cell) for cell in cells[:24]) - _values(cells)


def _first_even_row(rows: list[list[str]], filled: list[int]) -> tuple[int, int]:
    """Where rows begin to look like the later ones, and how many cells those have."""
    later = [rows[index] for index in filled[len(filled) // 2 :][-24:]]
    if not later or not (values := median_high(map(_values, later))):
        raise no_table()
    width, words = mode(map(len, later)), median_high(map(_words, later))

    def is_samples(index: int) -> bool:
        row = rows[index]
        return _values(row) > 0 and _words(row) <= words + (_values(row) > 2) and len(row) >= min(width, values)

    for place, index in enumerate(filled):
        if all(map(is_samples, filled[place : place + 3])):
            return index, width
    raise no_table()


def _counts_columns(cells: list[str]) -> bool:
    """A header of channel numbers: 0, 1, 2 or 1, 2, 3, perhaps after a first column with a name."""
    numbers = cells[1:] if math.isnan(parse_number(cells[0])) else cells
    return len(numbers) > 1 and any(numbers == [str(n + base) for n in range(len(numbers))] for base in (0, 1))


def _names_signals(cells: list[str]) -> bool:
    names = [standard_name(_name_and_unit(cell)[0]) for cell in cells if cell]
    return bool(names) and (names[0].lower() == "time" or sum(map(is_electrode, names)) >= len(names) / 2)


def _is_unit(cell: str) -> bool:
    return bool(parse_unit(cell)) or cell.strip("()[]") in _TIME_UNITS


def _header_line(above: list[list[str]], width: int) -> int | None:
    """Of the rows that could name the columns, the one with the most electrodes, and then the last."""

    def could_be_header(cells: list[str]) -> bool:
        numbers = [cell for cell in cells if _values([cell])]
        return (
            width - 1 <= len(cells) <= width + 8
            and sum(bool(re.search(r"\w", cell)) for cell in cells) > (width > 2)
            and all(number.isdecimal() and int(number[:9]) <= max(width, 256) for number in numbers)
            and not all(_is_unit(cell) for cell in cells if cell)
            and not re.match(r"(?i)%|sep=|title:|```|.*\w ?[=:]( |$)", cells[0][:200])
        )

    def rank(index: int) -> tuple[int, bool, int]:
        names = [_name_and_unit(cell)[0] for cell in above[index]]
        is_units = sum(map(_is_unit, names)) > len(names) / 2
        return sum(is_electrode(standard_name(name)) for name in names), not is_units, index

    return max((index for index, cells in enumerate(above) if could_be_header(cells)), key=rank, default=None)


def _names_and_units(
    header: list[str], unit_row: list[str], samples: list[list[str]], width: int
) -> tuple[list[str], list[str]]:
    cells = [header[0].lstrip("# "), *header[1:]]
    if len(cells) > width and header[0] == "#":  # the comment sign stood apart
        cells.pop(0)
    if len(cells) == width - 1:  # R leaves out the header of its row names; otherwise it is the last column's
        firsts = [parse_number(row[0]) for row in samples[:50] if len(row) == width]
        ends_open = not any(row[-1] for row in samples if len(row) == width)
        has_row_names = not ends_open and not any(later <= earlier for earlier, later in pairwise(firsts))
        cells = ["", *cells] if has_row_names else [*cells, ""]
    pairs = [_name_and_unit(cell) for cell in cells]
    below = [cell.strip("()[]") for cell in unit_row] + [""] * len(cells)
    # A unit of time stays with its column's name, where the sampling rate is worked out.
    names = [f"{name} ({unit})" if unit in _TIME_UNITS else name for (name, _), unit in zip(pairs, below, strict=False)]
    return names, [own or unit for (_, own), unit in zip(pairs, below, strict=False)]


def _name_and_unit(cell: str) -> tuple[str, str]:
    found = _UNIT_AFTER_NAME.fullmatch(cell[:200].replace("（", "(").replace("）", ")"))
    unit = (found[2] or found[3]) if found else ""
    if found and (parse_unit(unit) or (found[2] and unit.lower() in _OTHER_UNITS)):
        return found[1], unit
    return cell, ""
