"""The order of a subject's recordings in time, as far as their metadata and names tell it."""

import re
from collections.abc import Mapping, Sequence

from eegbands.report.stated_eyes import differing_columns

_PIECE = re.compile(r"(\d+(?:\.\d+)?)|([^\W\d_]+)")
# By how a word begins, so that `pretest` and `postop` count. All else has the rank 0.
_RANKS = {"baseline": -2, "pre": -1, "before": -1, "post": 1, "after": 1, "follow": 2}
_TIME_COLUMNS = ("session", "visit", "time", "timepoint", "day", "week", "month")

Piece = tuple[int, str, float]  # its rank, its letters and its number


def in_time_order(names: Sequence[str], metadata: Mapping[str, Mapping[str, str]]) -> list[str]:
    """Sort recordings by the metadata that tells of time, and then by name."""
    rows = [metadata[name] for name in names]
    columns = [
        column
        for column in differing_columns(rows)
        if all(row.get(column) for row in rows)
        and (column.lower() in _TIME_COLUMNS or any(_is_time_word(row[column]) for row in rows))
    ]
    return sorted(names, key=lambda name: [*(_pieces(metadata[name][column]) for column in columns), _pieces(name)])


def _pieces(text: str) -> list[Piece]:
    """Numbers sort by their value, and `pre` comes ahead of `post`."""
    return [(_rank(word), word, float(number or 0)) for number, word in _PIECE.findall(text.casefold())]


def _rank(word: str) -> int:
    return next((rank for start, rank in _RANKS.items() if word.startswith(start)), 0)


def _is_time_word(cell: str) -> bool:
    return cell.casefold() in _RANKS
