"""How the recordings of a study spread on each headline value."""

import math

import numpy as np

from eegbands.report.figures.canvas import SMALL, THIRD, Canvas, house_style
from eegbands.report.figures.scales import extent, linear_ticks, log_ticks
from eegbands.report.group.outliers import Distribution
from eegbands.report.pages import Picture
from eegbands.report.palette import ACCENT, ALERT, BAR, INK, MUTED
from eegbands.text import counted

_BINS = 30
_MOST_STACKED = 10


@house_style()
def distribution_picture(spread: Distribution) -> Picture:
    """A dot for each recording, or a histogram where there are too many."""
    metric, values = spread.metric, spread.scaled
    low, high = extent(values, 2 * metric.least_distance, margin=0.06)
    low, high = max(low, metric.limits[0]), min(high, metric.limits[1])
    edges = np.linspace(low, high, _BINS + 1)
    bins = np.clip(np.searchsorted(edges, values) - 1, 0, _BINS - 1)
    counts, apart = (np.bincount(chosen, minlength=_BINS) for chosen in (bins, bins[spread.apart]))
    dotted = counts.max() <= _MOST_STACKED
    canvas = Canvas(metric.title, 1.62, THIRD)
    axes = canvas.axes(0.15 if dotted else 0.52, 0.22, 3.05 if dotted else 2.68, 0.93)
    if dotted:
        heights = np.array([(bins[:index] == own).sum() for index, own in enumerate(bins)]) + 0.8
        colours = np.where(spread.apart, ALERT, ACCENT)
        axes.scatter(values, heights, s=42, c=colours, edgecolors="white", linewidths=0.5, clip_on=False, zorder=3)
        axes.set(ylim=(0, _MOST_STACKED + 0.5), yticks=[])
        axes.spines["left"].set_visible(False)
    else:
        axes.stairs(counts, edges, fill=True, color=BAR, linewidth=0)
        # A lone outlier among a thousand would be too low a bar to see.
        axes.stairs(
            np.where(apart, np.maximum(apart, counts.max() / 25), 0), edges, fill=True, color=ALERT, linewidth=0
        )
        axes.set_ylim(0, 1.05 * counts.max())
        axes.set_yticks(*linear_ticks(0, counts.max(), 3))
        canvas.axis_title("Recordings", 0.68, x=0.08)
    middle = math.log10(spread.median) if metric.is_log else spread.median
    axes.axvline(middle, color=INK, linewidth=0.7, linestyle=(0, (3, 2)))
    axes.text(middle, 1.05, "median", transform=axes.get_xaxis_transform(), ha="center", size=SMALL, color=MUTED)
    axes.set(xlim=(low, high), xlabel=metric.unit)
    axes.set_xticks(*(log_ticks if metric.is_log else linear_ticks)(low, high, 5))
    alt = f"{metric.title} in {counted(len(values), 'recording')}, from {spread.range_words}."
    return canvas.picture(f"spread-{metric.key}", alt)
