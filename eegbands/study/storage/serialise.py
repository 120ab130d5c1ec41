"""Text from users and files stays text in each format that is written."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

from eegbands.text import printable

_BATCH_ROWS = 1024
_FORMULA = re.compile(r"\s*[=+\-@]\s*\S")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_FORMULA_AFTER_SEPARATOR = re.compile(r"(?<=[;,])(?=[=@+])")  # a spreadsheet in another locale splits at ;
_TAG_START = re.compile(r"<(?=[A-Za-z/!?])")  # some viewers and spreadsheets render markup in cells


def text_cell(text: str) -> str:
    """Text made safe for a table: a formula gets a leading apostrophe, and a < that would open a tag becomes ‹."""
    safe = _FORMULA_AFTER_SEPARATOR.sub(" ", _TAG_START.sub("‹", printable(text)))
    return f"'{safe}" if _FORMULA.match(safe) and not _NUMBER.fullmatch(safe) else safe


def without_guard(cell: str) -> str:
    """A cell without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


def write_rows(file: TextIO, rows: Iterable[Iterable[Any]]) -> None:
    """Write rows of one length as CSV, with seven significant digits. None and NaN become empty cells."""
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH_ROWS)):
        columns = [_written_column(cells) for cells in zip(*batch, strict=True)]
        lines = map(",".join, zip(*columns, strict=True))
        file.write("".join([(line or '""') + "\n" for line in lines]))


def _written_column(cells: Sequence[Any]) -> Iterable[str]:
    """A column's cells as they stand in the file. Most columns hold one type, which spares a test of each cell."""
    types = set(map(type, cells))
    if types == {str}:
        return map(_written_text, cells)
    if types == {float}:
        numbers = ("%.7g," * len(cells)) % tuple(cells)  # one call is far quicker than one for each
        return numbers.replace("nan", "").replace("-inf", "").replace("inf", "").split(",")[:-1]
    return map(_written_cell, cells)


def _written_cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.7g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        return _written_text(value)
    return "" if value is None else _quoted(str(value))


@lru_cache(maxsize=4096)
def _written_text(text: str) -> str:
    return _quoted(text_cell(text))


def _quoted(text: str) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow([text])
    return line.getvalue()[:-1] if text else ""


def csv_bytes(rows: Iterable[Iterable[Any]]) -> bytes:
    """A small table as the content of a CSV file."""
    text = io.StringIO()
    write_rows(text, rows)
    return text.getvalue().encode()


def read_rows(path: Path) -> Iterator[dict[str, str]]:
    """The rows of a table that `write_rows` wrote."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        yield from csv.DictReader(file, restval="")


def json_bytes(value: object) -> bytes:
    """The content of a JSON file, with markup escaped, which changes nothing for a JSON reader."""
    text = json.dumps(value, indent=1, allow_nan=False)
    return (text.replace("<", r"\u003c").replace(">", r"\u003e") + "\n").encode()


def markdown_text(text: str) -> str:
    """Plain text that Markdown will show as it is."""
    return re.sub(r"[\\`*_\[\]<>$]", r"\\\g<0>", text)


def methods_markdown(text: str) -> str:
    """The content of methods.md, from plain text."""
    return f"# Methods\n\n{markdown_text(text)}\n"
