"""The ways in which an events table writes its times. Some cells, such as `01:30`, can be read in several."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from functools import partial

from eegbands.io.formats.text.numbers import parse_number

DAY_S = 86400
_MISTAKEN = "minutes and seconds that a spreadsheet took for hours and minutes"
_YEAR_1970 = datetime(1970, 1, 1)
_SERIAL_1970 = 25569  # spreadsheets count days from the end of 1899
_SECONDS = r"(\d\d(?:[.,]\d+)?)"
_AFTER_HOURS = r"(?::(?!\d\d\.)|\.(?=\d\d\.))"  # 1:30.25 and 1.30 are no times of day, but 1.30.25 is
_CLOCK = re.compile(rf"(\d{{1,2}}){_AFTER_HOURS}(\d\d)(?:[:.]{_SECONDS})? ?(?:([ap])\.?m\.?)?", re.IGNORECASE)
_DATED = re.compile(r"(\d{1,4})[-./](\d{1,2})[-./](\d{1,4}),?[ T]+(.+?)(?: ?(Z|UTC|[+-]\d\d:?\d\d))?")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(MONTHS)})[a-z]*\.?"
_NAMED_MONTH = [
    re.compile(rf"{order},?[ ./-](?P<year>\d{{4}}|\d\d)(?P<time>,? .+)", re.IGNORECASE)
    for order in (rf"(?P<day>\d\d?)\.?[ ./-]{_MONTH}", rf"{_MONTH}[ ./-](?P<day>\d\d?)")
]


class Origin(Enum):
    """What the onsets of events count from."""

    FIRST_SAMPLE = auto()
    MIDNIGHT = auto()
    YEAR_1970 = auto()
    FIRST_EPOCH = auto()  # they count scored epochs, and not seconds


@dataclass(frozen=True)
class Notation:
    """One way to write a time. `parse` gives seconds from the origin, or NaN for a cell that is written otherwise."""

    words: str  # for the user; nothing for plain numbers
    origin: Origin
    parse: Callable[[str], float]
    is_last_resort: bool = False  # it also reads the durations, and holds only where nothing else fits


def notations(decimal: str) -> list[Notation]:
    """Every notation, the likeliest first. `decimal` is the table's decimal mark."""
    return [
        Notation("", Origin.FIRST_SAMPLE, partial(parse_number, decimal=decimal)),
        Notation("time since the start", Origin.FIRST_SAMPLE, partial(elapsed, decimal=decimal)),
        Notation("times of day", Origin.MIDNIGHT, time_of_day),
        Notation("dates and times", Origin.YEAR_1970, partial(_dated, month_first=False)),
        Notation("dates, month first, and times", Origin.YEAR_1970, partial(_dated, month_first=True)),
        Notation("dates and times, in UTC", Origin.YEAR_1970, partial(_dated, month_first=False, in_utc=True)),
        Notation("a spreadsheet's dates", Origin.YEAR_1970, partial(_serial_date, decimal=decimal)),
        Notation(_MISTAKEN, Origin.FIRST_SAMPLE, partial(_mistaken_for_hours, decimal=decimal), is_last_resort=True),
    ]


def elapsed(cell: str, decimal: str = ".") -> float:
    """The seconds in `h:mm:ss`, `m:ss` or a plain number. MNE's CSV puts the first day of 1970 before such a time."""
    found = re.fullmatch(rf"(?:1970-01-01[ T])?(?:(\d{{1,3}}):)?(\d{{1,4}}):{_SECONDS}", cell)
    if not found:
        return parse_number(cell, decimal)
    return int(found[1] or 0) * 3600 + int(found[2]) * 60 + float(found[3].replace(",", "."))


def _mistaken_for_hours(cell: str, decimal: str) -> float:
    """The seconds in `1:30:00`, which is what a spreadsheet stores when one types `1:30`."""
    if ":" not in cell:
        return parse_number(cell, decimal)
    return elapsed(cell.removesuffix(":00")) if re.fullmatch(r"\d+:\d\d:00", cell) else math.nan


def time_of_day(cell: str) -> float:
    """The seconds since midnight in `23:58`, `23:58:30.5`, `23.58.30` or `11:58:30 PM`."""
    if not (found := _CLOCK.fullmatch(cell)) or int(found[1]) > 24 or int(found[2]) > 59:
        return math.nan
    hours = int(found[1]) % 12 + 12 * (found[4].lower() == "p") if found[4] else int(found[1])
    return hours * 3600 + int(found[2]) * 60 + float((found[3] or "0").replace(",", "."))


def since_1970(moment: datetime) -> float:
    """The seconds from 1970 to a moment, both by the same clock."""
    return (moment - _YEAR_1970).total_seconds()


def _serial_date(cell: str, decimal: str) -> float:
    """The seconds since 1970 in a count of days such as 44634.4167, as a date cell is saved once it lost its format."""
    days = parse_number(cell, decimal) - _SERIAL_1970
    return round(days * DAY_S, 3) if 0 < days < 130 * 365 else math.nan


def _dated(cell: str, *, month_first: bool, in_utc: bool = False) -> float:
    if named := next(filter(None, (pattern.fullmatch(cell) for pattern in _NAMED_MONTH)), None):
        month = MONTHS.index(named["month"].lower()) + 1
        cell, month_first = f"{named['day']}/{month}/{named['year']}{named['time']}", False
    if not (found := _DATED.fullmatch(cell)):
        return math.nan
    first, second, third = map(int, found.groups()[:3])
    if len(found[1]) == 4:
        year, month, day = first, second, third
    else:
        year = third if third > 99 else third + (1900 if third >= 85 else 2000)
        month, day = (first, second) if month_first else (second, first)
    zone = re.fullmatch(r"([+-]\d\d):?(\d\d)", found[5] or "") if in_utc else None
    ahead = int(zone[1]) * 3600 + int(zone[1][0] + zone[2]) * 60 if zone else 0
    try:
        return since_1970(datetime(year, month, day)) + time_of_day(found[4]) - ahead
    except ValueError:
        return math.nan
