"""The kinds of value that settings take, read from the forms in which people type them."""

import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer

from eegbands.errors import SettingsError
from eegbands.settings.bands import Edges
from eegbands.text import listed, printable, suggestion

_LONGEST_TIME_COURSE_SECONDS = 600
_SHORTEST_TIME_COURSE_SECONDS = 0.1
_SIGNED_SECONDS = r"\s*([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+))\s*s?\s*"
_TIME_RANGE = re.compile(f"{_SIGNED_SECONDS}:{_SIGNED_SECONDS}")


def split_names(value: object) -> object:
    """A list of names from `O1,O2`, or from a list whose items may hold commas too."""
    items = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(item, str | int) for item in items):
        return value
    return [name.strip() for item in items for name in str(item).split(",") if name.strip()]


def keyword(value: object) -> object:
    """A fixed word in its standard spelling: `half-power` for `Half power`."""
    return value.strip().lower().replace("_", "-").replace(" ", "-") if isinstance(value, str) else value


def parse_time_course(value: Any) -> tuple[float, float] | None:
    """Seconds around an event, from `-2:5` or from a pair of numbers."""
    if value is None:
        return None
    pair = value
    if isinstance(value, str):
        found = _TIME_RANGE.fullmatch(value.replace("−", "-").replace("–", "-"))
        pair = found and [part.replace(",", ".") for part in found.groups()]
    try:
        start, end = map(float, pair)
    except (TypeError, ValueError):
        start = end = math.nan
    if not math.isfinite(end - start):
        raise SettingsError(f"time_course is {value!r}. Write START:END in seconds around the event, such as -2:5.")
    if start >= end:
        raise SettingsError(f"time_course ({value!r}) must end after it starts. Write START:END, such as -2:5.")
    if not _SHORTEST_TIME_COURSE_SECONDS <= round(end - start, 9) <= _LONGEST_TIME_COURSE_SECONDS:
        raise SettingsError(
            f"time_course ({value!r}) lasts {end - start:g} s. Give seconds, not milliseconds, and a length from "
            f"{_SHORTEST_TIME_COURSE_SECONDS:g} to {_LONGEST_TIME_COURSE_SECONDS} s, such as -2:5."
        )
    return start, end


def parse_regions(value: object) -> dict[str, tuple[str, ...]]:
    """Channels by region, from a mapping or from `NAME=C3,Cz` texts."""
    pairs: list[tuple[Any, Any]] = []
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        for text in value if isinstance(value, list | tuple) else [value]:
            if not isinstance(text, str) or "=" not in text:
                raise SettingsError(f"The region {text!r} is incomplete. Write NAME=LIST, as in motor=C3,C4.")
            pairs.append(text.partition("=")[::2])
    regions: dict[str, tuple[str, ...]] = {}
    for typed, members in pairs:
        name, channels = printable(str(typed)).strip(), split_names(members)
        if not 0 < len(name) <= 40:
            raise SettingsError(f"The region {members!r} needs a name of 1 to 40 characters, as in motor=C3,C4.")
        if name.casefold() in map(str.casefold, regions):
            raise SettingsError(f"The region {name!r} is given twice. List all its channels at once, as in C3,C4.")
        if not isinstance(channels, list) or not channels or not all(isinstance(item, str) for item in channels):
            raise SettingsError(f"The region {name!r} has {members!r} for channels. List their names, as in C3,C4.")
        regions[name] = tuple(dict.fromkeys(channels))
    return regions


def montage_file(montage: str) -> Path | None:
    """The path in a `montage` setting, or None for a cap's name, which has no slash and no suffix.

    A version at the end, as in GSN-HydroCel-65_1.0, is no suffix.
    """
    return Path(montage) if re.search(r"[/\\]|\.(?!\d+$)", montage) else None


def parse_montage(value: object) -> str | None:
    """A cap's name as MNE spells it, or the absolute path of a file."""
    if value is None:
        return None
    if isinstance(value, os.PathLike):
        return str(Path(value).absolute())
    if not isinstance(value, str):
        raise SettingsError(f"montage is {value!r}. Give a cap's name, such as biosemi64, or the path of a file.")
    if path := montage_file(value.strip()):
        return str(path.absolute())

    from mne.channels import get_builtin_montages

    caps = {keyword(name): name for name in get_builtin_montages()}
    if keyword(value) not in caps:
        raise SettingsError(
            f"There is no cap {value!r}.{suggestion(value, caps.values())} Give a file of positions, "
            f"or one of {listed(caps.values(), len(caps))}."
        )
    return str(caps[keyword(value)])


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it should be a number")
    return value


def _one_or_many(value: object) -> object:
    return [value] if isinstance(value, str | os.PathLike) else value


Names = Annotated[tuple[str, ...], BeforeValidator(split_names)]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_not_a_switch)]
Count = Annotated[int, BeforeValidator(_not_a_switch)]
StoredEdges = Annotated[Edges, PlainSerializer(str)]
StoredPath = Annotated[Path, PlainSerializer(lambda path: printable(str(path.absolute())))]
Paths = Annotated[tuple[StoredPath, ...], BeforeValidator(_one_or_many)]
