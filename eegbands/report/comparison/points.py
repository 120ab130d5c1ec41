"""Each subject's value at the strongest tests: two columns of points, pairs joined by lines, or a scatter plot."""

import numpy as np
from matplotlib.axes import Axes

from eegbands.arrays import Floats
from eegbands.report.comparison import wording
from eegbands.report.comparison.record import Comparison
from eegbands.report.figures.canvas import SMALL, THIRD, Canvas, house_style
from eegbands.report.figures.lettering import fitted, fitted_names, stand_in_key, text_width
from eegbands.report.figures.scales import extent, linear_ticks
from eegbands.report.numbers import probability
from eegbands.report.pages import Picture
from eegbands.report.palette import ACCENT, INK, MUTED, RULE
from eegbands.report.selection import MOST_BANDS, band_order

COLOURS = ("#7b8794", ACCENT)  # of the first level, and of the second or only one
_SITES_OF_ONE_BAND = 3
_PLOT_HEIGHT = 1.85  # inches
_SWARM_ROWS = 26  # about so many points fit above one another


def shown_tests(comparison: Comparison) -> list[tuple[int, int]]:
    """Choose the (site, band) of each figure: every band's strongest site, or a few sites if there is one band."""
    bands = [band for band in band_order(comparison.bands) if comparison.tested[:, band].any()][:MOST_BANDS]
    each = _SITES_OF_ONE_BAND if len(bands) == 1 else 1
    return [(site, band) for band in bands for site in comparison.strongest_sites(band)[:each]]


def place_title(comparison: Comparison, site: int, band: int) -> str:
    """`Alpha at O1`, `Alpha, occipital`."""
    return f"{wording.panel_title(comparison, band)}{',' if comparison.by_region else ' at'} {comparison.sites[site]}"


@house_style()
def points_picture(comparison: Comparison, site: int, band: int, number: int) -> Picture:
    """Draw one test. `number` tells the files apart."""
    design, values = comparison.design, comparison.points(site, band)
    title = place_title(comparison, site, band)
    low, high = _limits(np.concatenate([*values, [0.0] * bool(design.change)]))
    ticks, labels = linear_ticks(low, high)
    left = 0.35 + max(text_width(label, SMALL) for label in labels)
    canvas = Canvas(title, _PLOT_HEIGHT + (0.55 if design.is_correlation else 0.4), THIRD)
    axes = canvas.axes(left, 0.08, THIRD - left - 0.2, _PLOT_HEIGHT)
    axes.set_yticks(ticks, labels)
    axes.set_ylim(low, high)
    axes.grid(axis="y")
    unit = wording.value_unit(comparison).replace("percentage points", "% points")
    axis_title = unit or wording.measure_words(comparison.measure, comparison.bands[band])
    if design.change:
        axis_title = f"Change ({unit})" if unit else "Change"
        axes.axhline(0, color=MUTED, linewidth=0.7)
    canvas.axis_title(fitted(axis_title, _PLOT_HEIGHT, "Value"), 0.08 + _PLOT_HEIGHT / 2)

    if (covariate := comparison.samples[0].covariate) is not None:
        key = _draw_scatter(axes, covariate, values[0], design.by.column)
    else:
        key = _draw_levels(axes, values, design.by.labels, paired=design.paired)
    contrast, (effect, _) = comparison.contrast, wording.effect_texts(comparison, site, band)
    caption = (
        f"{effect}, corrected p = {probability(contrast.p_adjusted[site, band])}, n = {contrast.n[site, band]:.0f}."
    )
    alt = f"A point for each {design.person}: {title}. {caption}"
    return canvas.picture(f"comparison-points-{number}", alt, caption + key)


def _draw_scatter(axes: Axes, covariate: Floats, values: Floats, column: str) -> str:
    """Return a sentence for the caption if the column's name could not be drawn."""
    _dots(axes, covariate, values, COLOURS[1])
    low, high = _limits(covariate)
    label = fitted(column, 2.5, "x")
    axes.set_xticks(*linear_ticks(low, high, 5 if high < 1e4 else 3))
    axes.set(xlim=(low, high), xlabel=label)
    return stand_in_key([column], [label])


def _draw_levels(axes: Axes, values: list[Floats], levels: tuple[str, ...], *, paired: bool) -> str:
    """Return a sentence for the caption if a level's name could not be drawn."""
    if paired:
        axes.plot([0, 1], np.array(values), color=RULE, linewidth=0.8 if len(values[0]) <= 40 else 0.4, zorder=2)
    for place, own in enumerate(values):
        known = own[np.isfinite(own)]
        offsets = np.zeros(len(known)) if paired else _swarm(known, *axes.get_ylim())
        _dots(axes, place + offsets, known, COLOURS[place])
        reach = max(0.16, np.abs(offsets).max() + 0.06)
        axes.plot([place - reach, place + reach], [known.mean()] * 2, color=INK, linewidth=1.4, zorder=4)
    labels = fitted_names(levels, 1.2, "level ")
    axes.set_xticks([0, 1], labels)
    axes.tick_params(axis="x", length=0, pad=6, labelcolor=INK, labelsize=9)
    axes.set_xlim(-0.5, 1.5)
    return stand_in_key(levels, labels)


def _dots(axes: Axes, x: Floats, y: Floats, colour: str) -> None:
    area = 30 if len(y) <= 40 else 14 if len(y) <= 200 else 6
    axes.scatter(x, y, s=area, color=colour, edgecolors="white", linewidths=0.4, clip_on=False, zorder=3)


def _swarm(values: Floats, low: float, high: float) -> Floats:
    """Return sideways offsets that set points of about one height next to each other."""
    rows = ((values - low) / (high - low) * _SWARM_ROWS).astype(int)
    offsets = np.zeros(len(values))
    for row in np.unique(rows):
        together = rows == row
        offsets[together] = np.arange(together.sum()) - (together.sum() - 1) / 2
    return offsets * min(0.065, 0.36 / max(np.abs(offsets).max(), 1))


def _limits(values: Floats) -> tuple[float, float]:
    """Return an axis's range, with some room even where all values are equal."""
    return extent(values, least=float(np.nanmax(np.abs(values))) / 100 or 1.0, margin=0.07)
