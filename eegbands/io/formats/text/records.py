"""Small tables with named columns, such as events, channels and participants. Every cell stays text."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.damage import require_data
from eegbands.io.formats.text.decoding import read_text

DELIMITERS = "\t;,| "
_MAX_BYTES = 64 << 20
_LINES_ABOVE_HEADER = 50


@dataclass(frozen=True)
class Records:
    """A small table's header and rows."""

    names: list[str]  # as written
    keys: list[str]  # to look up: `Trial Type` is `trial_type`
    rows: list[tuple[int, list[str]]]  # the line's number, and a cell for each name
    delimiter: str
    guessed_encoding: str | None


def column_key(name: str) -> str:
    """A column's name in lower case, with `_` between its words."""
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def _rows(text: str, delimiter: str, *, quoted: bool = True) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    quote = '"' if quoted else None
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, quotechar=quote)
    try:
        for cells in reader:
            yield reader.line_num, [_cleaned(cell) for cell in cells]
    except csv.Error:
        raise RecordingError(f"line {reader.line_num} is not a row of a table. Save the file as CSV or TSV.") from None


def _cleaned(cell: str) -> str:
    """Without what cannot be seen, and without the `="007"` that tells a spreadsheet to keep the zeros."""
    cell = unicodedata.normalize("NFC", re.sub("[\0\u200b]", "", cell)).replace("\xa0", " ").strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def read_records(path: Path, is_header: Callable[[list[str]], bool], wanted: str) -> Records:
    """The rows under the line whose column keys `is_header` accepts. `wanted` describes that line to the user."""
    require_data(path)
    text, guessed = read_text(path, _MAX_BYTES)
    head = "\n".join(text[: 1 << 16].split("\n")[:_LINES_ABOVE_HEADER])
    headers = [
        (delimiter, line, cells)
        for delimiter in DELIMITERS
        for line, cells in _rows(head, delimiter)
        if is_header([column_key(cell) for cell in cells])
    ]
    if not headers:
        raise RecordingError(f"no header row was found. Give a table with {wanted}.")
    # A title can hold the same words, so the row with the most columns wins, and spaces are the last resort.
    delimiter, header_line, names = max(headers, key=lambda h: (h[0] != " " and len(h[2]) > 1, h[0] != " ", len(h[2])))
    names[0] = names[0].lstrip("# ")
    # In a TSV a lone quotation mark is just a character; taken as quoting, it would swallow the rows after it.
    quoted = text.count('"') % 2 == 0
    if not quoted and delimiter != "\t" and re.search(rf'(?m)(^|{re.escape(delimiter)})"[^"]*\Z', text):
        raise RecordingError("a quotation mark is never closed. Close or remove it.")
    rows = []
    for line, cells in _rows(text, delimiter, quoted=quoted or delimiter != "\t"):
        if line <= header_line or not any(cells) or cells == names:
            continue
        if cells[0].startswith(("#", "```")) and len(cells) != len(names):
            continue
        if any(cells[len(names) :]):
            raise RecordingError(
                f"line {line} has {len(cells)} cells, and the header has {len(names)}. Put quotation marks around "
                "any value that holds the separator."
            )
        rows.append((line, (cells + [""] * len(names))[: len(names)]))
    return Records(names, [column_key(name) for name in names], rows, delimiter, guessed)
