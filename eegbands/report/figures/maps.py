"""Scalp maps, seen from above with the nose up."""

from collections.abc import Sequence

import numpy as np

from eegbands.arrays import Bools, Floats
from eegbands.report.figures.canvas import DPI, FIFTH, HALF, SMALL, WIDE, Canvas, house_style, marker_key
from eegbands.report.figures.lettering import fitted_names, text_width
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.scales import Scale
from eegbands.report.pages import Picture
from eegbands.report.palette import ALERT, INK, MUTED
from eegbands.report.selection import starred

_BAR = 0.09  # a colour bar's thickness, in inches
_BAR_ROOM = 0.68
_MOST_NAMED = 80
_LEFT_OUT = marker_key("X", ALERT, 6, markeredgecolor="white", markeredgewidth=0.5)
_INTERPOLATED = marker_key("o", "white", markeredgecolor=INK, markeredgewidth=0.8)
_MARKED = marker_key("o", INK, 5.5, markeredgecolor="white", markeredgewidth=0.9)


def series_room(count: int) -> float:
    """The inches that each of so many heads in a row has for its name."""
    return (_row_width(count) - _BAR_ROOM) / max(count, 2) - 0.04


def _row_width(count: int) -> float:
    return HALF if count <= 4 else WIDE


def draw_maps(title: str, scalp: Scalp, panels: Sequence[Panel], *, alone: bool) -> Canvas:
    """Side by side if each panel has one head, and otherwise a row each. A panel `alone` gets a small canvas."""
    count = len(panels[0].series)
    if count == 1:
        size, cell, top = (FIFTH, FIFTH, 0.0) if alone else (2.3, HALF / len(panels), 0.22)
        canvas = Canvas(title, top + size + 0.52, FIFTH if alone else HALF)
        for index, panel in enumerate(panels):
            middle = (index + 0.5) * cell
            if not alone:
                canvas.text(middle, 0.11, panel.title, ha="center")
            _head(canvas, scalp, panel, 0, middle - size / 2, top, size)
            _level_bar(canvas, panel, middle - 0.4 * size, top + size, 0.8 * size)
        return canvas
    width = _row_width(count)
    cell = (width - _BAR_ROOM) / count
    size = min(cell, 1.7)
    row = size + 0.5
    canvas = Canvas(title, len(panels) * row, width)
    for index, panel in enumerate(panels):
        top = index * row
        canvas.text(0.05, top + 0.13, panel.title)
        for series, name in enumerate(panel.series):
            _head(canvas, scalp, panel, series, (series + 0.5) * cell - size / 2, top + 0.24, size)
            canvas.text((series + 0.5) * cell, top + size + 0.3, name, ha="center", size=SMALL, color=MUTED)
        upright_bar(canvas, panel.scale, panel.unit, width - _BAR_ROOM + 0.08, top + 0.34, size - 0.16)
    return canvas


@house_style()
def electrode_key(scalp: Scalp, good: Bools, interpolated: Bools) -> Picture | None:
    """A head with each electrode's name in its place. None where there are too many names to read."""
    if scalp.placed.sum() > _MOST_NAMED:
        return None
    size = 3.05 if scalp.placed.sum() <= 32 else 3.6
    canvas = Canvas("Where the electrodes are", size)
    x, y = _outline(canvas, scalp, (HALF - size) / 2, 0, size).T
    points = SMALL if scalp.placed.sum() <= 32 else 6.5
    names = fitted_names(scalp.names, 0.36, "#", points=points)
    for row in np.flatnonzero(scalp.placed):
        style = {"color": INK} if good[row] else {"color": ALERT, "weight": "bold"}
        name = starred(names[row], interpolated[row])
        # A white strip breaks the outline where it would run through the name.
        ends = x[row] + np.array([-1, 1]) * (text_width(name, points) / 2 + 0.02)
        canvas.line(ends, [y[row]] * 2, color="white", linewidth=1.3 * points, solid_capstyle="butt")
        canvas.text(x[row], y[row], name, ha="center", size=points, **style)
    caption = "Names in bold orange are bad channels." if (scalp.placed & ~good).any() else ""
    caption += " A star marks an interpolated channel." * bool(interpolated.any())
    return canvas.picture("electrodes", "A head from above, with each electrode's name in its place.", caption)


def upright_bar(canvas: Canvas, scale: Scale, unit: str, left: float, top: float, height: float) -> None:
    """A colour bar with its unit above."""
    rows = round(height * DPI)
    canvas.paste(left, top, scale.colours(np.tile(1 - (np.arange(rows)[:, None] + 0.5) / rows, round(_BAR * DPI))))
    canvas.text(left, top - 0.16, unit, size=SMALL, color=MUTED)
    for place, words in zip(*scale.ticks(), strict=True):
        y = top + (1 - place) * height
        canvas.line([left + _BAR, left + _BAR + 0.03], [y, y], color=MUTED, linewidth=0.6)
        canvas.text(left + _BAR + 0.05, y, words, size=SMALL, color=MUTED)


def _level_bar(canvas: Canvas, panel: Panel, left: float, top: float, width: float) -> None:
    columns = round(width * DPI)
    canvas.paste(left, top, panel.scale.colours(np.tile((np.arange(columns) + 0.5) / columns, (round(_BAR * DPI), 1))))
    for place, words in zip(*panel.scale.ticks(), strict=True):
        x = left + place * width
        canvas.line([x, x], [top + _BAR, top + _BAR + 0.03], color=MUTED, linewidth=0.6)
        canvas.text(x, top + _BAR + 0.13, words, ha="center", size=SMALL, color=MUTED)
    canvas.text(left + width / 2, top + _BAR + 0.32, panel.unit, ha="center", size=SMALL, color=MUTED)


def _head(canvas: Canvas, scalp: Scalp, panel: Panel, series: int, left: float, top: float, size: float) -> None:
    positions = panel.scale.position(panel.values[series])
    known = scalp.placed & np.isfinite(positions)
    x, y = _outline(canvas, scalp, left, top, size).T
    surface = scalp.surface(known, round(size * DPI))
    if surface is None:
        words = "too few\nvalues" if known.any() else "not\nmeasured"
        canvas.text(left + size / 2, top + size / 2, words, ha="center", size=SMALL, color=MUTED)
        return
    pixels = panel.scale.colours(surface.through(positions[known]))
    pixels[:, :, 3] = 255 * surface.opacity
    canvas.paste(left, top, pixels)
    dot = float(np.clip(8 * size / np.sqrt(known.sum()), 1.1, 3.0))
    canvas.line(x[known], y[known], **marker_key("o", INK, dot, markeredgecolor="white", markeredgewidth=dot / 7))
    canvas.line(x[~known], y[~known], **{**_LEFT_OUT, "markersize": 2 + 2 * dot})
    if panel.interpolated is not None:
        rebuilt = known & np.broadcast_to(panel.interpolated, panel.values.shape)[series]
        canvas.line(x[rebuilt], y[rebuilt], **{**_INTERPOLATED, "markersize": 2 + dot})
    if panel.marked is not None:
        canvas.line(x[panel.marked], y[panel.marked], **{**_MARKED, "markersize": 2 + 2 * dot})


def _outline(canvas: Canvas, scalp: Scalp, left: float, top: float, size: float) -> Floats:
    """Draws the head, and returns where the electrodes fall on the canvas."""

    def on_sheet(points: Floats) -> Floats:
        return (points * [1, -1] / scalp.radius + 1) * size / 2 + [left, top]

    turn, half = np.linspace(0, 2 * np.pi, 91), np.linspace(-np.pi / 2, np.pi / 2, 15)
    ear = np.column_stack([0.99 + 0.07 * np.cos(half), 0.15 * np.sin(half)])
    nose = np.array([[-0.11, 0.994], [0, 1.1], [0.11, 0.994]])
    gap = np.full((1, 2), np.nan)
    strokes = np.vstack([np.column_stack([np.cos(turn), np.sin(turn)]), gap, nose, gap, ear, gap, ear * [-1, 1]])
    outline = on_sheet(scalp.head_radius * strokes).T
    if scalp.overhangs:
        canvas.line(*outline, color="white", linewidth=1.7)
    canvas.line(*outline, color=MUTED, linewidth=0.7)
    for words, (x, y) in zip("LR", on_sheet(scalp.radius * np.array([[-0.77, 0.77], [0.77, 0.77]])), strict=True):
        canvas.text(x, y, words, ha="center", size=7, color=MUTED)
    return on_sheet(scalp.points)
