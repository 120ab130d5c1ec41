"""A figure laid out in inches from its top left, in one style whatever the user's Matplotlib settings are."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from eegbands.report.figures.encoding import palette_png
from eegbands.report.figures.lettering import FONT, POINTS, fitted, text_width
from eegbands.report.pages import Picture
from eegbands.report.palette import GRID, INK, MUTED, RULE

DPI = 160
FIFTH, THIRD, HALF, WIDE = 2.2, 3.4, 5.0, 10.4  # inches, for these shares of the page's width
SMALL = 8.0  # points
LEGEND_LINE = 0.2
_STRIP = 0.35
_SPANS = {FIFTH: "fifth", THIRD: "third", HALF: "half", WIDE: "wide"}
_USUAL_MOST_ROWS = 9 * DPI

Key = tuple[str, dict[str, Any]]  # a legend's words, and the properties of its line

_STYLE: dict[Any, Any] = {
    "font.family": FONT,
    "font.size": POINTS,
    "text.color": INK,
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "axes.edgecolor": RULE,
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": GRID,
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.4,
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in (("color", RULE), ("labelcolor", MUTED))},
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in (("labelsize", SMALL), ("major.size", 2.5))},
}
_LOCK = threading.RLock()


@contextmanager
def house_style() -> Iterator[None]:
    """Decorates whatever draws. Matplotlib's settings are global, so threads take turns."""
    with _LOCK, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield


@lru_cache(maxsize=1)
def _renderer(rows: int) -> RendererAgg:
    """Shared, since a figure's own would stay in memory until the garbage collector's next full pass."""
    return RendererAgg(round(WIDE * DPI), rows, DPI)


def line_key(colour: str, **more: Any) -> dict[str, Any]:
    """For a legend."""
    return {"color": colour, "linewidth": 1.8, **more}


def patch_key(colour: Any) -> dict[str, Any]:
    """For a legend."""
    return {"color": colour, "linewidth": 7, "solid_capstyle": "butt"}


def marker_key(marker: str, colour: str, size: float = 5, **more: Any) -> dict[str, Any]:
    """For a legend, and for the markers that it explains."""
    return {"marker": marker, "color": colour, "markersize": size, "linestyle": "", **more}


def legend_places(keys: Sequence[Key], width: float) -> list[tuple[float, float]]:
    """How far right and down each entry starts, flowing like words."""
    places, x, y = [], 0.0, 0.0
    for words, _ in keys:
        needed = 0.26 + text_width(words, SMALL)
        if x and x + needed > width:
            x, y = 0.0, y + LEGEND_LINE
        places.append((x, y))
        x += needed + 0.18
    return places


def legend_height(keys: Sequence[Key], width: float) -> float:
    """In inches."""
    return legend_places(keys, width)[-1][1] + LEGEND_LINE if keys else 0.0


class Canvas:
    """No layout engine runs, which is what keeps a report quick. Use it within `house_style`."""

    def __init__(self, title: str, height: float, width: float = HALF) -> None:
        self.title, self.width = title, width
        self._height = round(height * DPI) / DPI
        self._size = round(width * DPI), round((self._height + _STRIP) * DPI)
        self._pasted: list[tuple[Image.Image, tuple[int, int]]] = []
        self.figure = Figure(figsize=(width, self._height + _STRIP), dpi=DPI, frameon=False)
        self.text(0.05, -_STRIP / 2, fitted(title, 0.85 * width, "eegbands"), weight="bold")

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        """A plot with its frame at this place."""
        full = self._height + _STRIP
        bottom = self._height - top - height
        return self.figure.add_axes((left / self.width, bottom / full, width / self.width, height / full))

    def text(self, x: float, y: float, words: str, **style: Any) -> None:
        """Centred on `y`."""
        self.figure.text(x, self._height - y, words, transform=self.figure.dpi_scale_trans, **{"va": "center", **style})

    def axis_title(self, words: str, middle: float, x: float = 0.1) -> None:
        """Upright at the canvas's edge, where long tick labels cannot push it out of sight."""
        self.text(x, middle, words, rotation=90, ha="center", color=MUTED)

    def line(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        """Or markers."""
        flipped = self._height - np.asarray(y)
        self.figure.add_artist(Line2D(np.asarray(x), flipped, transform=self.figure.dpi_scale_trans, **style))

    def paste(self, left: float, top: float, pixels: NDArray[np.uint8]) -> None:
        """RGB or RGBA, pixel for pixel, under everything else."""
        self._pasted.append((Image.fromarray(pixels).convert("RGBA"), (round(left * DPI), round((top + _STRIP) * DPI))))

    def legend(self, keys: Sequence[Key], left: float, top: float) -> None:
        """It takes `legend_height` of the width that remains to its right."""
        for (words, style), (x, y) in zip(keys, legend_places(keys, self.width - left), strict=True):
            along = np.array([0.1] if "marker" in style else [0, 0.19]) + left + x
            middle = top + y + LEGEND_LINE / 2
            self.line(along, np.full(len(along), middle), **style)
            self.text(left + x + 0.26, middle, words, size=SMALL)

    def png(self) -> bytes:
        """The finished figure."""
        width, height = self._size
        paper = Image.new("RGBA", self._size, "white")
        for image, corner in self._pasted:
            paper.alpha_composite(image, corner)
        renderer = _renderer(max(height, _USUAL_MOST_ROWS))
        corner_in_use = np.asarray(renderer.buffer_rgba())[-height:, :width]
        corner_in_use[:] = paper
        self.figure.draw(renderer)
        return palette_png(Image.fromarray(corner_in_use), DPI, (image for image, _ in self._pasted))

    def picture(self, name: str, alt: str, caption: str = "") -> Picture:
        """The finished figure, with its words."""
        return Picture(
            name=f"{name}.png",
            title=self.title,
            alt=alt,
            caption=caption.strip(),
            png=self.png(),
            size=self._size,
            strip=round(_STRIP * DPI),
            span=_SPANS[self.width],
        )
