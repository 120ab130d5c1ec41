"""A figure laid out in inches from its top left, in one style whatever the user's Matplotlib settings are."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform
from numpy.typing import ArrayLike

from eegbands.arrays import Floats
from eegbands.report.figures.encoding import Pixels, palette_png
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

Frame = tuple[float, float, float, float]  # left, top, width and height, in inches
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
_LOCK = threading.Lock()
_THREAD = threading.local()


@contextmanager
def house_style() -> Iterator[None]:
    """Decorates whatever draws. Matplotlib's settings are global, so threads take turns."""
    if getattr(_THREAD, "is_drawing", False):
        yield
        return
    with _LOCK, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        _THREAD.is_drawing = True
        try:
            yield
        finally:
            _THREAD.is_drawing = False


@lru_cache(maxsize=1)
def _renderer(rows: int) -> RendererAgg:
    """Shared, since a figure's own would stay in memory until the garbage collector's next full pass."""
    return RendererAgg(round(WIDE * DPI), rows, DPI)


@cache
def _blank_figure() -> Figure:
    """Text needs a figure to tell it the resolution."""
    return Figure(dpi=DPI)


class _Label(NamedTuple):
    """Text as pixels, and how many pixels right of and above its anchor their lower left corner lies."""

    pixels: Pixels
    right: int
    up: int


@lru_cache(maxsize=1024)
@house_style()
def _label(words: str, **style: Any) -> _Label:
    """Matplotlib sets each text once, since ticks, units and channel names recur in every figure and report."""
    text = Text(0, 0, words, transform=IdentityTransform(), figure=_blank_figure(), **style)
    box = text.get_window_extent(RendererAgg(1, 1, DPI)).padded(4)
    right, up = math.floor(box.x0), math.floor(box.y0)
    renderer = RendererAgg(math.ceil(box.x1) - right, math.ceil(box.y1) - up, DPI)
    text.set_position((-right, -up))
    text.draw(renderer)
    return _Label(np.array(renderer.buffer_rgba()), right, up)


def line_key(colour: str, **more: Any) -> dict[str, Any]:
    """The style of a line in a legend."""
    return {"color": colour, "linewidth": 1.8, **more}


def patch_key(colour: Any) -> dict[str, Any]:
    """The style of a filled area in a legend."""
    return {"color": colour, "linewidth": 7, "solid_capstyle": "butt"}


def marker_key(marker: str, colour: str, size: float = 5, **more: Any) -> dict[str, Any]:
    """The style of markers, in a figure and in its legend."""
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
    """The inches that a legend of this width takes."""
    return legend_places(keys, width)[-1][1] + LEGEND_LINE if keys else 0.0


class Canvas:
    """One figure. No layout engine runs, which is what keeps a report quick. Use it within `house_style`.

    From the back to the front it holds pasted images, Matplotlib's axes, fills and lines by `zorder`, and text.
    """

    def __init__(self, title: str, height: float, width: float = HALF) -> None:
        self.title, self.width = title, width
        self._height = round(height * DPI) / DPI
        self._size = round(width * DPI), round((self._height + _STRIP) * DPI)
        self._to_pixels = Affine2D().translate(0, -self._height).scale(DPI, -DPI)
        # Images come with the pixel of their lower left corner, counted from the canvas's.
        self._pasted: list[tuple[Pixels, int, int]] = []
        self._labels: list[tuple[Pixels, int, int]] = []
        self._marks: list[Artist] = []
        self._has_axes = False
        self.text(0.05, -_STRIP / 2, fitted(title, 0.85 * width, "eegbands"), weight="bold")

    @cached_property
    def _figure(self) -> Figure:
        return Figure(figsize=(self.width, self._height + _STRIP), dpi=DPI, frameon=False)

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        """Matplotlib's own axes with their frame at this place. A `Plot` can do less, and is far quicker."""
        self._has_axes = True
        full = self._height + _STRIP
        bottom = self._height - top - height
        return self._figure.add_axes((left / self.width, bottom / full, width / self.width, height / full))

    def text(self, x: float, y: float, words: str, **style: Any) -> None:
        """Write words centred on `y`, in the style of a Matplotlib Text."""
        if words:
            pixels, right, up = _label(words, **{"va": "center", **style})
            self._labels.append((pixels, round(x * DPI) + right, round((self._height - y) * DPI) + up))

    def axis_title(self, words: str, middle: float, x: float = 0.1) -> None:
        """Write words upright at the canvas's edge, where long tick labels cannot push them out of sight."""
        self.text(x, middle, words, rotation=90, ha="center", color=MUTED)

    def line(self, x: ArrayLike, y: ArrayLike, *, within: Frame | None = None, **style: Any) -> None:
        """Draw a line or markers in the style of a Matplotlib Line2D, cut off at the frame `within`."""
        if np.size(x):
            self._add(Line2D(np.asarray(x), np.asarray(y), **style), within)

    def fill(self, x: Floats, y: Floats, colour: str, *, alpha: float = 1.0, within: Frame | None = None) -> None:
        """Fill shapes, given as shapes × corners, behind the lines."""
        if x.size:
            shapes = Path.make_compound_path_from_polys(np.stack([x, y], axis=2))
            self._add(PathPatch(shapes, facecolor=colour, alpha=alpha, linewidth=0), within)

    def _add(self, mark: Artist, within: Frame | None) -> None:
        mark.set_transform(self._to_pixels)
        if within:
            left, top, width, height = within
            mark.set_clip_box(Bbox(self._to_pixels.transform([(left, top + height), (left + width, top)])))
        self._marks.append(mark)

    def paste(self, left: float, top: float, pixels: Pixels) -> None:
        """Lay an RGB or RGBA image on the paper, pixel for pixel."""
        if pixels.shape[2] == 3:
            pixels = np.dstack([pixels, np.full(pixels.shape[:2], 255, np.uint8)])
        self._pasted.append((pixels, round(left * DPI), round((self._height - top) * DPI) - len(pixels)))

    def legend(self, keys: Sequence[Key], left: float, top: float) -> None:
        """Draw a legend in the width that remains to its right, as tall as `legend_height` says."""
        for (words, style), (x, y) in zip(keys, legend_places(keys, self.width - left), strict=True):
            along = np.array([0.1] if "marker" in style else [0, 0.19]) + left + x
            middle = top + y + LEGEND_LINE / 2
            self.line(along, np.full(len(along), middle), **style)
            self.text(left + x + 0.26, middle, words, size=SMALL)

    def png(self) -> bytes:
        """The finished figure."""
        width, height = self._size
        renderer = _renderer(max(height, _USUAL_MOST_ROWS))
        corner_in_use = np.asarray(renderer.buffer_rgba())[-height:, :width]
        corner_in_use[:] = 255
        _draw_images(renderer, self._pasted)
        if self._has_axes:
            self._figure.draw(renderer)
        for mark in sorted(self._marks, key=Artist.get_zorder):
            mark.draw(renderer)
        _draw_images(renderer, self._labels)
        return palette_png(corner_in_use, DPI, (pixels for pixels, _, _ in self._pasted))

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


def _draw_images(renderer: RendererAgg, images: Sequence[tuple[Pixels, int, int]]) -> None:
    context = renderer.new_gc()
    for pixels, left, bottom in images:
        renderer.draw_image(context, left, bottom, pixels[::-1])
