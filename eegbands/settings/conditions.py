"""The syntax of `--condition`."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eegbands.errors import SettingsError
from eegbands.text import folded, listed, suggestion

EVERYTHING = "all"
_SECONDS = r"(\d+(?:\.\d*)?|\.\d+)?"
_TIME_RANGE = re.compile(rf"{_SECONDS}\s*s?\s*[:\-–]\s*{_SECONDS}\s*s?")
_SIGNED_SECONDS = r"([-+−]?(?:\d+(?:\.\d*)?|\.\d+))?"
_WINDOW = re.compile(rf"{_SIGNED_SECONDS}\s*s?\s*(?::|(?<=[\ds])[\-–])\s*{_SIGNED_SECONDS}\s*s?")
_TIME_OF_DAY = re.compile(r"\d\d?:[0-5]\d")


class Window(NamedTuple):
    """Seconds from an event's onset. An infinite `end` stands for the event's own end."""

    start: float
    end: float

    def __str__(self) -> str:
        return f"{self.start:g}:{self.end:g}".removesuffix("inf")


@dataclass(frozen=True)
class Selection:
    """A run of a rule's items that share a window, or have none. `T1,T2@0.5:3.5` has two patterns and a window."""

    typed: str  # with its window, since an annotation's own text may hold `@`
    text: str  # without it, but whole, since an annotation's own text may hold commas
    patterns: tuple[str, ...]
    ranges: tuple[tuple[float, float], ...]  # seconds from the start of the recording
    window: Window | None


@dataclass(frozen=True)
class ConditionRule:
    """`closed=EC,Eyes closed,0:60` has the name `closed`, and one selection with two patterns and a range."""

    name: str | None  # None: each matching annotation keeps its own text as its name
    typed: str  # all that follows the name
    selections: tuple[Selection, ...]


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
    """Read `TEXT`, `NAME=TEXT,TEXT`, `NAME=START:END` or `NAME=TEXT,TEXT@START:END`."""
    name, equals, selection = (part.strip() for part in text.partition("="))
    if not equals:
        name, selection = "", name
    if not selection.replace(",", "").strip() or (equals and not name):
        raise SettingsError(f"The condition {text!r} is incomplete. Write T1, task=T1,T2, rest=0:60 or move=T1@0:3.")
    if name.casefold() == EVERYTHING:
        raise SettingsError(f"'{EVERYTHING}' is the whole recording. Give the condition {text!r} another name.")
    selections = []
    items: list[str] = []
    for item in selection.split(","):
        before, _, after = item.rpartition("@")
        window = parse_window(after) if before.strip() else None
        if window and window.start >= window.end:
            if not _TIME_OF_DAY.fullmatch(after.strip()):  # `dose@10:05` can only be an annotation's own text
                raise SettingsError(f"The condition {text!r} ends before it starts. Write @START:END in seconds.")
            window = None
        if window:
            selections.append(_parse_selection(text, ",".join([*items, item]), ",".join([*items, before]), window))
            items = []
        else:
            items.append(item)
    if rest := ",".join(items).strip():
        selections.append(_parse_selection(text, rest, rest, None))
    return ConditionRule(name or None, selection, tuple(selections))


def parse_window(text: str) -> Window | None:
    """Read `0.5:3.5`, `-2:0` or `2:`; None for any other text."""
    found = _WINDOW.fullmatch(text.strip())
    if not found or not any(found.groups()):
        return None
    start, end = (part and part.replace("−", "-") for part in found.groups())
    return Window(float(start or 0), float(end or math.inf))


def check_baseline(baseline: str | None, texts: Sequence[str]) -> None:
    """Refuse a baseline that no recording can have, since every condition is named and none is called so."""
    names = [parse_condition(text).name or "" for text in texts]
    if baseline and names and all(names) and folded(baseline) not in map(folded, [EVERYTHING, *names, *texts]):
        raise SettingsError(
            f"The baseline {baseline!r} is not one of the conditions, which are {listed(dict.fromkeys(names))}."
            f"{suggestion(baseline, names)} Define it with --condition, as in rest=T0 or rest=T1,T2@-2:-0.5."
        )


def _parse_selection(condition: str, typed: str, text: str, window: Window | None) -> Selection:
    patterns, ranges = [], []
    for part in filter(None, map(str.strip, text.split(","))):
        found = _TIME_RANGE.fullmatch(part)
        if window or not found or not any(found.groups()):
            patterns.append(part)
            continue
        start, end = float(found[1] or 0), float(found[2] or math.inf)
        if start >= end:
            raise SettingsError(f"The condition {condition!r} ends before it starts. Write START:END in seconds.")
        ranges.append((start, end))
    return Selection(typed.strip(), text.strip(), tuple(patterns), tuple(ranges), window)
