"""Templates and pictures become the files of a page."""

import base64
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from eegbands.report import numbers
from eegbands.report.peak_strength import WEAK_WORDS
from eegbands.report.selection import band_title, without_flags
from eegbands.text import counted, listed, printable, spoken_duration
from eegbands.version import __version__


@dataclass(frozen=True, kw_only=True)
class TimeAxis:
    """Where a picture shows the recording's time, so that a click on it can lead to the EEG there."""

    start: float  # seconds
    end: float
    left: float  # as shares of the picture's width
    right: float


@dataclass(frozen=True, kw_only=True)
class Picture:
    """A PNG and its words. The PNG has a strip with the title, which a page hides in favour of real text."""

    name: str  # of the file, never made from a user's text
    title: str
    alt: str
    caption: str
    png: bytes
    size: tuple[int, int]  # in pixels
    strip: int
    span: str  # of the page's width: wide, half, third or fifth
    time_axis: TimeAxis | None = None

    @property
    def data_uri(self) -> Markup:
        """For embedding."""
        return Markup("data:image/png;base64," + base64.b64encode(self.png).decode())


def page_files(name: str, template: str, shown: Iterable[Picture], folder: str = "", **values: Any) -> dict[str, bytes]:
    """The page under `name`, and each of its pictures in `folder`."""
    page = _environment().get_template(template).render(values)
    return {name: page.encode(), **{folder + picture.name: picture.png for picture in shown}}


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("eegbands.report"),
        autoescape=True,
        finalize=_inert,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(version=__version__, weak_words=WEAK_WORDS)
    environment.filters.update(
        amount=numbers.amount, percent=numbers.percent, counted=counted, listed=listed, duration=spoken_duration
    )
    environment.filters.update(band_title=band_title, without_flags=without_flags, css_string=_css_string)
    environment.tests["lengthy"] = _is_lengthy
    return environment


def _is_lengthy(text: str) -> bool:
    """Whether a table cell must be free to break anywhere, which would mangle ordinary words."""
    return len(text) > 32 or any(len(word) > 16 for word in text.split())


def _css_string(text: str) -> str:
    """Every character by its number, so that none can end the string."""
    return "'" + "".join(f"\\{ord(character):06x}" for character in printable(text)) + "'"


def _inert(value: object) -> object:
    """Escape `=` as well, so that a label cannot pass for a formula when a spreadsheet opens the page as text."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return Markup(str(escape(printable(value))).replace("=", "&#61;"))
    return value
