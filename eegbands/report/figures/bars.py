"""A bar for each channel, where a map would have to be invented."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from eegbands.report.figures.canvas import HALF, SMALL, THIRD, Canvas, Key, legend_height, marker_key, patch_key
from eegbands.report.figures.lettering import fitted_names, stand_in_key, text_width
from eegbands.report.figures.panels import Panel
from eegbands.report.figures.scales import linear_ticks
from eegbands.report.palette import INK, LOST, MUTED, RULE, SERIES
from eegbands.report.selection import starred

_MARKERS = ("", "o", "D", "s", "^", "v", "P", "X")
_MOST_LABELS = 36
_LABEL_ROOM = 1.2  # inches


def channel_ticks(names: Sequence[str], inches: float, most: int) -> tuple[list[int], list[str]]:
    """Every channel's name, or every so many where they would not fit."""
    rows = list(range(0, len(names), -(-len(names) // most)))
    shown = fitted_names(names, inches, "#", points=SMALL)
    return rows, [shown[row] for row in rows]


def bar_key(names: Sequence[str]) -> str:
    """For the caption, where a channel's name could not be drawn."""
    rows, labels = channel_ticks(names, _LABEL_ROOM, _MOST_LABELS)
    return stand_in_key([names[row] for row in rows], labels)


def draw_bars(title: str, names: Sequence[str], panels: Sequence[Panel], *, alone: bool) -> Canvas:
    """The first series is the bar, and the others are marks along it. A panel `alone` gets a narrow canvas."""
    rows, labels = channel_ticks(names, _LABEL_ROOM, _MOST_LABELS)
    if panels[0].interpolated is not None:
        rebuilt = np.asarray(np.atleast_2d(panels[0].interpolated).any(axis=0))
        labels = [starred(label, rebuilt[row]) for row, label in zip(rows, labels, strict=True)]
    left = max(text_width(label, SMALL) for label in labels) + 0.15
    height = max(len(rows) * (0.26 if len(rows) <= 8 else 0.16), 0.4)
    series = panels[0].series
    keys: list[Key] = [(series[0], patch_key(LOST))] if len(series) > 1 else []
    keys += [(name, marker_key(_MARKERS[index], SERIES[index])) for index, name in enumerate(series) if index]
    top = 0.05 if alone else 0.3
    canvas = Canvas(title, top + height + 0.48 + legend_height(keys, HALF - 0.05), THIRD if alone else HALF)
    cell = (canvas.width - left) / len(panels)
    for index, panel in enumerate(panels):
        axes = canvas.axes(left + index * cell, top, cell - 0.25, height)
        if not alone:
            canvas.text(left + index * cell, 0.13, panel.title)
        _bars(axes, panel)
        axes.set_yticks(*(([], []) if index else (rows, labels)))
        axes.tick_params(axis="y", length=0, labelcolor=INK)
    canvas.legend(keys, 0.05, top + height + 0.46)
    return canvas


def _bars(axes: Axes, panel: Panel) -> None:
    values = panel.values[0]
    rows = np.arange(len(values))
    known = np.isfinite(values)
    colours = np.full(len(values), panel.colour if len(panel.values) == 1 else LOST)
    if panel.marked is not None:
        colours[~panel.marked] = LOST
    corners = [
        [(0, y - 0.34), (x, y - 0.34), (x, y + 0.34), (0, y + 0.34)]
        for x, y in zip(values[known], rows[known], strict=True)
    ]
    axes.add_collection(PolyCollection(corners, facecolors=colours[known], alpha=0.75, linewidths=0), autolim=False)
    size = 4.5 if len(rows) <= _MOST_LABELS else 2
    for index, others in enumerate(panel.values[1:], 1):
        axes.plot(others, rows, **marker_key(_MARKERS[index], SERIES[index], size, markeredgewidth=0, clip_on=False))
    if panel.interval is None:
        low, high = (1.05 * float(find(panel.values, initial=0)) for find in (np.nanmin, np.nanmax))
        high = high if high > low else 1.0
        if low < 0:
            axes.axvline(0, color=RULE, linewidth=0.8)
    else:
        axes.hlines(rows[known], *panel.interval[:, known], color=INK, linewidth=0.8)
        axes.axvline(0, color=RULE, linewidth=0.8)
        axes.spines["left"].set_visible(False)
        low, high = panel.scale.low, panel.scale.high
    if len(rows) <= _MOST_LABELS:
        for row in rows[~known]:
            axes.text(0, row, " no value", va="center", size=7, color=MUTED)
    axes.set(xlim=(low, high), ylim=(len(rows) - 0.4, -0.6))
    axes.set_xticks(*(linear_ticks(low, high, 5 if 1 <= high < 1000 else 3) if known.any() else ([], [])))
    axes.set_xlabel(panel.unit, size=SMALL)
    axes.grid(axis="x")
