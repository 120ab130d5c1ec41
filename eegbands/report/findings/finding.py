"""One main value, as a page shows it."""

from dataclasses import dataclass
from typing import NamedTuple

from eegbands.report.numbers import is_known

MUCH = 0.2  # a value with the rejected time in it is given too, where it differs by more than this share
MUCH_POINTS = 10.0  # the same for a percentage that may lie near zero
ENOUGH_SECONDS = 20.0  # of clean time; in less, finding nothing says little
UNREJECTED = "Without rejection"


class Line(NamedTuple):
    """A label and its words. With a `time` in seconds, the words lead to that place in the EEG viewer."""

    label: str
    words: str
    time: float | None = None
    channel: str = ""


class Link(NamedTuple):
    """Words that lead to another page."""

    words: str
    url: str


@dataclass(frozen=True)
class Finding:
    """A main value and the lines under it. Without a `value`, the `lead` says why there is none."""

    title: str
    value: str = ""
    unit: str = ""
    lead: str = ""
    lines: tuple[Line, ...] = ()
    note: str = ""
    link: Link | None = None  # follows the note
    is_uncertain: bool = False  # the value is then set quietly


def differs_much(cleaned: float, unrejected: float) -> bool:
    """Whether rejection changed a power by so much that a reader should see both values."""
    return is_known(cleaned) and is_known(unrejected) and abs(unrejected - cleaned) > MUCH * cleaned
