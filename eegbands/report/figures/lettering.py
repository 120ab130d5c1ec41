"""Text from files, made fit to draw in the one font that Matplotlib always has."""

import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font, LoadFlags

from eegbands.text import printable

FONT = "DejaVu Sans"
POINTS = 9.0


@cache
def _font() -> FT2Font:
    return FT2Font(str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")))


@lru_cache(maxsize=4096)
def _advance(character: str) -> float | None:
    """In ems. None if the font lacks it, or if it runs right to left, which not every Matplotlib can set."""
    if unicodedata.bidirectional(character) in ("R", "AL") or not _font().get_char_index(ord(character)):
        return None
    return _font().load_char(ord(character), LoadFlags.NO_SCALE).horiAdvance / _font().units_per_EM


def text_width(text: str, points: float = POINTS) -> float:
    """In inches."""
    return sum(_advance(character) or 0 for character in text) * points / 72


def fitted(text: str, inches: float, stand_in: str, points: float = POINTS) -> str:
    """Shortened in the middle to fit, or `stand_in` where the font cannot set it."""
    whole = shown = printable(text)
    if not whole.strip() or any(_advance(character) is None for character in whole):
        return stand_in
    keep = min(len(whole), 200)
    while keep > 2 and text_width(shown, points) > inches:
        keep -= 1
        shown = f"{whole[: keep - keep // 3].rstrip()}…{whole[len(whole) - keep // 3 :].lstrip()}"
    return shown


def fitted_names(names: Sequence[str], inches: float, prefix: str, first: int = 1, points: float = POINTS) -> list[str]:
    """A name that cannot be set, or that shortens to look like another, becomes its number in the page's table."""
    numbered = [f"{prefix}{number}" for number in range(first, first + len(names))]
    shown = [fitted(name, inches, number, points) for name, number in zip(names, numbered, strict=True)]
    return [text if shown.count(text) == 1 else number for text, number in zip(shown, numbered, strict=True)]


def stand_in_key(names: Sequence[str], shown: Sequence[str], most: int = 12) -> str:
    """A sentence for the caption that says what the numbers stand for; empty if there are none."""
    changed = [
        f"{text} is “{name}”" for name, text in zip(names, shown, strict=True) if text != name and "…" not in text
    ]
    return f" In the figure, {'; '.join(changed[:most])}{'; and so on' * (len(changed) > most)}." if changed else ""
