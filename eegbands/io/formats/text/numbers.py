"""Numbers as spreadsheets write them, in any locale."""

import math
import re
import unicodedata
from collections.abc import Iterable

_BLANKS = {"", "n/a", "na", "nan", "#n/a", "null", "none", "-", "--", "–", "—", "."}
_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_NUMBER = {
    ".": re.compile(r"[+-]?(?:(?:[1-9]\d{0,2}(?:,\d\d\d?)*,\d{3}|\d+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(?:(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d*)?|,\d+)(?:[eE][+-]?\d+)?"),
}


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or says that it is."""
    return cell.strip().lower() in _BLANKS


def _plain(cell: str) -> str:
    """Without the dress a spreadsheet can give it: grouping spaces, other minus signs, a guard against formulas."""
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    text = _GROUPING.sub("", cell.strip().lstrip("'=").strip('"').replace("−", "-").replace("–", "-"))
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text


def parse_number(cell: str, decimal: str = ".") -> float:
    """The cell's value, or NaN. `decimal` settles a cell such as 1,234 that could have either mark."""
    text = _plain(cell)
    for mark, grouping in (".,", ",.") if decimal == "." else (",.", ".,"):
        if _NUMBER[mark].fullmatch(text):
            return float(text.replace(grouping, "").replace(",", "."))
    return math.nan


def decimal_mark(cells: Iterable[str], otherwise: str | None = None) -> tuple[str, bool]:
    """The mark that these cells use, and whether that is sure: 1,234 alone could have either."""
    only_dot = only_comma = either_with_comma = 0
    for text in map(_plain, cells):
        dot, comma = (bool(_NUMBER[mark].fullmatch(text)) for mark in ".,")
        only_dot += dot and not comma
        only_comma += comma and not dot
        either_with_comma += dot and comma and "," in text
    if only_dot or only_comma:
        return ("." if only_dot >= only_comma else ","), True
    return otherwise or ("," if either_with_comma else "."), not either_with_comma
