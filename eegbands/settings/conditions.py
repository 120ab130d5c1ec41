"""The syntax of `--condition`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from eegbands.errors import SettingsError

EVERYTHING = "all"
_SECONDS = r"(\d+(?:\.\d*)?|\.\d+)?"
_TIME_RANGE = re.compile(rf"{_SECONDS}\s*s?\s*[:\-–]\s*{_SECONDS}\s*s?")


@dataclass(frozen=True)
class ConditionRule:
    """`closed=EC,Eyes closed,0:60` has the name `closed`, two patterns and one range."""

    name: str | None  # None: each matching annotation keeps its own text as its name
    selection: str  # as typed, since an annotation's text may itself hold commas
    patterns: tuple[str, ...]
    ranges: tuple[tuple[float, float], ...]


def condition_texts(value: object) -> object:
    """Bring a single text, or a mapping of names to selections, into the flag's form."""
    if isinstance(value, Mapping):
        return [f"{name}={_selection(parts)}" for name, parts in value.items()]
    return [value] if isinstance(value, str) else value


def _selection(parts: object) -> str:
    """A tuple of two numbers is a range of seconds, as it is a range of Hz for a band."""
    if isinstance(parts, tuple) and len(parts) == 2 and all(isinstance(part, int | float) for part in parts):
        return f"{parts[0]:.15g}:{parts[1]:.15g}"
    return ",".join(map(_selection, parts)) if isinstance(parts, list | tuple) else str(parts)


def parse_condition(text: str) -> ConditionRule:
    """Read `TEXT`, `NAME=TEXT,TEXT` or `NAME=START:END`."""
    name, equals, selection = (part.strip() for part in text.partition("="))
    if not equals:
        name, selection = "", name
    parts = [part.strip() for part in selection.split(",") if part.strip()]
    if not parts or (equals and not name):
        raise SettingsError(f"The condition {text!r} is incomplete. Write T1, task=T1,T2 or rest=0:60.")
    if name.casefold() == EVERYTHING:
        raise SettingsError(f"'{EVERYTHING}' is the whole recording. Give the condition {text!r} another name.")
    patterns, ranges = [], []
    for part in parts:
        found = _TIME_RANGE.fullmatch(part)
        if not found or not any(found.groups()):
            patterns.append(part)
            continue
        start, end = float(found[1] or 0), float(found[2] or math.inf)
        if start >= end:
            raise SettingsError(f"The condition {text!r} ends before it starts. Write START:END in seconds.")
        ranges.append((start, end))
    return ConditionRule(name or None, selection, tuple(patterns), tuple(ranges))
