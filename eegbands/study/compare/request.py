"""What a user asks to compare, checked as far as it can be without the result folder."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from eegbands.errors import SettingsError
from eegbands.report.comparison.record import Factor
from eegbands.settings.conditions import EVERYTHING
from eegbands.study.compare.measures import DEFAULT_MEASURE
from eegbands.text import folded

Levels = str | Sequence[object]  # "rest,task" or ("rest", "task")
Rules = str | Sequence[str] | Mapping[str, object]  # "state=rest", several of those, or {"state": "rest"}

_NAME = re.compile(r"\w[\w-]*")
_LONGEST_NAME = 50


@dataclass(frozen=True, kw_only=True)
class Request:
    """Names are as the user typed them."""

    by: Factor
    pair: str | None
    condition: str
    measure: str
    sites: str | None
    where: tuple[Factor, ...]  # a value may still be a list with commas
    change: Factor | None
    name: str


def parse_request(
    by: str,
    levels: Levels | None = None,
    *,
    pair: str | None = None,
    condition: str = EVERYTHING,
    measure: str = DEFAULT_MEASURE,
    sites: str | None = None,
    where: Rules | None = None,
    change: Rules | None = None,
    name: str | None = None,
) -> Request:
    """Take the flags of `eegbands compare`, or the same as Python values. Raises SettingsError."""
    if name is not None and not (_NAME.fullmatch(name) and len(name) <= _LONGEST_NAME):
        raise SettingsError(
            f"--name is {name!r}, and it becomes part of a file name. Use up to {_LONGEST_NAME} letters, digits, "
            "_ and -, as in --name alpha-by-age."
        )
    changes = [
        Factor(column, _two(values, "--change", "time=pre,post"))
        for column, values in _rules(change, "--change", "time=pre,post")
    ]
    if len(changes) > 1:
        raise SettingsError("--change takes one column, as in --change time=pre,post.")
    return Request(
        by=Factor(by.strip(), () if levels is None else _two(levels, "--levels", "rest,task")),
        pair=pair,
        condition=condition,
        measure=measure.strip(),
        sites=sites and folded(sites),
        where=tuple(Factor(column, _texts(values)) for column, values in _rules(where, "--where", "state=rest")),
        change=changes[0] if changes else None,
        name=name or "",
    )


def _rules(given: Rules | None, flag: str, example: str) -> list[tuple[str, object]]:
    if isinstance(given, Mapping):
        return [(str(column), values) for column, values in given.items()]
    rules: list[tuple[str, object]] = []
    for rule in [given] if isinstance(given, str) else given or []:
        column, _, values = (part.strip() for part in str(rule).partition("="))
        if not column or not values or column.endswith(("<", ">", "!")):
            raise SettingsError(f"{flag} is {rule!r}. Give a column, = and its values, as in {flag} {example}.")
        rules.append((column, values))
    return rules


def _texts(values: object) -> tuple[str, ...]:
    several = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return tuple(str(value).strip() for value in several)


def _two(given: object, flag: str, example: str) -> tuple[str, ...]:
    values = _texts(given.split(",") if isinstance(given, str) else given)
    if len(values) != 2 or not all(values):
        raise SettingsError(f"{flag} has {given!r}. Give exactly two values, as in {flag} {example}.")
    return values
