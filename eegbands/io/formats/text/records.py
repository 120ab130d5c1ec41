"""Small tables with named columns, such as events, channels and participants. Every cell stays text."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.damage import require_data
from eegbands.io.formats.text.decoding import guessed_encoding_note, read_text
from eegbands.io.formats.text.workbooks import Row, is_workbook, read_sheets
from eegbands.text import printable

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
    notes: tuple[str, ...] = ()  # a sentence for each guess that was made in reading it


def column_key(name: str) -> str:
    """A column's name in lower case, with `_` between its words."""
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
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
    """The rows of a text table or an .xlsx workbook, under the row whose column keys `is_header` accepts.

    `wanted` describes that row to the user. Of a workbook, the first sheet that has such a row is read.
    """
    if is_workbook(path):
        return _from_workbook(path, is_header, wanted)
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
        raise _no_header(wanted)
    # A title can hold the same words, so the row with the most columns wins, and spaces are the last resort.
    delimiter, header_line, names = max(headers, key=lambda h: (h[0] != " " and len(h[2]) > 1, h[0] != " ", len(h[2])))
    if delimiter == "\t" and _quotes_are_text(text, header_line, len(names)):
        rows = _unquoted_rows(text)
    elif text.count('"') % 2 and re.search(rf'(?m)(^|{re.escape(delimiter)})"[^"]*\Z', text):
        raise RecordingError("a quotation mark is never closed. Close or remove it.")
    else:
        rows = _rows(text, delimiter)
    names[0] = names[0].lstrip("# ")
    notes = (guessed_encoding_note(path.name, guessed),) if guessed else ()
    return Records(names, list(map(column_key, names)), _body(rows, header_line, names), delimiter, guessed, notes)


def _no_header(wanted: str) -> RecordingError:
    return RecordingError(f"no header row was found. Give a table with {wanted}.")


def _quotes_are_text(text: str, header_line: int, width: int) -> bool:
    """Whether the quotation marks in a TSV are mere characters: taken as quoting, they would swallow whole rows."""
    lines = text.split("\n")[header_line:]
    unbalanced = [line for line in lines if line.count('"') % 2]
    return bool(text.count('"') % 2 or (unbalanced and all(line.count("\t") == width - 1 for line in unbalanced)))


def _unquoted_rows(text: str) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n"), 1):
        yield number, [re.sub(r'^"(.*)"$', r"\1", _cleaned(cell)) for cell in line.split("\t")]


def _from_workbook(path: Path, is_header: Callable[[list[str]], bool], wanted: str) -> Records:
    sheets = read_sheets(path)
    for title, written in sheets.items():
        rows = [(line, list(map(_cleaned, cells))) for line, cells in written]
        headers = [row for row in rows[:_LINES_ABOVE_HEADER] if is_header(list(map(column_key, row[1])))]
        if not headers:
            continue
        header_line, names = max(headers, key=lambda row: len(row[1]))
        # Unlike a separator too many, a remark beside the table shifts nothing.
        body = _body(((line, cells[: len(names)]) for line, cells in rows), header_line, names)
        notes = (printable(f"Of the sheets in {path.name}, '{title}' was read."),) if len(sheets) > 1 else ()
        return Records(names, list(map(column_key, names)), body, "\t", None, notes)
    raise _no_header(wanted)


def _body(rows: Iterable[Row], header_line: int, names: list[str]) -> list[Row]:
    """The rows below the header, each as wide as it, without blank rows, comments and repeats of the header."""
    body = []
    for line, cells in rows:
        if line <= header_line or not any(cells) or cells == names:
            continue
        if cells[0].startswith(("#", "```")) and len(cells) != len(names):
            continue
        if any(cells[len(names) :]):
            raise RecordingError(
                f"line {line} has {len(cells)} cells, and the header has {len(names)}. Put quotation marks around "
                "any value that holds the separator."
            )
        body.append((line, (cells + [""] * len(names))[: len(names)]))
    return body
