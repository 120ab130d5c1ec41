"""Band power around events, with its spread, at the sites where it changes most."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from eegbands.arrays import Floats, Ints, known_mean
from eegbands.report.figures.canvas import SMALL, WIDE, Canvas, Key, house_style, legend_height, line_key, patch_key
from eegbands.report.figures.lettering import fitted_names, stand_in_key
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.scales import extent, linear_ticks, log10
from eegbands.report.numbers import amount, is_known, signed
from eegbands.report.pages import Picture
from eegbands.report.palette import GRID, MUTED, RULE, SERIES
from eegbands.text import listed

MOST_SITES = 3
MOST_CURVES = len(SERIES) - 1  # beside the baseline's, which is grey
_LEFT, _GAP, _HEIGHT = 0.8, 0.2, 1.75  # inches
_WINDOW: dict[str, Any] = {"linewidth": 1.2, "linestyle": (0, (3, 1.5))}


@dataclass(frozen=True, kw_only=True)
class Curves:
    """One band's curves. The first two axes of the arrays are conditions and sites."""

    title: str
    times: Floats  # seconds from the event
    conditions: Sequence[str]
    sites: Sequence[str]
    mean: Floats  # × times: the change from the baseline in percent, or else power in µV²
    error: Floats  # × times: its standard error
    counts: Ints  # how many each mean is over
    counted: str  # what those are: `trials` or `recordings`
    is_change: bool
    baseline: str | None
    resolution: float  # the seconds by which the filter shows a change early or late
    windows: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    tabled: Floats | None = None  # what bandpower.csv has for each condition and site, in the unit of `mean`

    @property
    def drawn(self) -> list[int]:
        """The conditions with a curve. The baseline is among them only if there is no other."""
        known = np.flatnonzero(np.isfinite(self.mean).any(axis=(1, 2))).tolist()
        return ([index for index in known if self.conditions[index] != self.baseline] or known)[:MOST_CURVES]

    def after_event(self, condition: int) -> Floats:
        """By site, the mean over the condition's own window, or else over the time after the event."""
        start, end = self.windows.get(self.conditions[condition], (0, np.inf))
        inside = (self.times >= start) & (self.times <= end)
        return known_mean(self.mean[condition].T[inside if inside.any() else slice(None)])


def changing_most(curves: Curves) -> list[int]:
    """The sites whose power changes by the largest factor in any condition, the largest first.

    A mean of few is far out by chance, so a site needs half as many trials or recordings as the best one has.
    """
    sizes = np.full((len(curves.conditions), len(curves.sites)), np.nan)
    for index in curves.drawn:
        if curves.is_change:
            size = np.abs(log10(1 + curves.after_event(index) / 100))
        else:
            levels = log10(curves.mean[index].T)
            size = known_mean(np.abs(levels - known_mean(levels)))
        sizes[index] = np.where(curves.counts[index] >= curves.counts[index].max() / 2, size, np.nan)
    largest = np.fmax.reduce(sizes, axis=0)
    return [site for site in np.argsort(-largest, kind="stable").tolist() if is_known(largest[site])][:MOST_SITES]


@house_style()
def curve_picture(name: str, curves: Curves) -> Picture | None:
    """A plot for each of the sites that change most, on one scale. None if there is no curve."""
    sites, drawn = changing_most(curves), curves.drawn
    if not sites or len(curves.times) < 2:
        return None
    names, site_names = [curves.conditions[index] for index in drawn], [curves.sites[site] for site in sites]
    labels = fitted_names(names, 2, "condition ", points=SMALL)
    site_labels = fitted_names(site_names, 1.5, "site ")
    keys: list[Key] = [(label, line_key(colour)) for label, colour in zip(labels, SERIES[1:], strict=False)]
    if curves.windows.keys() & set(names):
        keys.append(("mean over the condition's window", line_key(MUTED, **_WINDOW)))
    if is_known(curves.resolution):
        keys.append((f"the filter's blur, ±{amount(curves.resolution, 2)} s", patch_key(GRID)))
    canvas = Canvas(curves.title, _HEIGHT + 0.76 + legend_height(keys, WIDE - _LEFT), WIDE)

    mean, error = (own[np.ix_(drawn, sites)] for own in (curves.mean, np.nan_to_num(curves.error)))
    reach = np.concatenate([(mean - error).ravel(), (mean + error).ravel(), [0]])
    low, high = extent(reach, 20 if curves.is_change else 1e-9, margin=0.04)
    y_range = (max(low, -100 if curves.is_change else 0), high)
    x_range, cell = (float(curves.times[0]), float(curves.times[-1])), (WIDE - _LEFT) / MOST_SITES
    places, texts = linear_ticks(*y_range)
    for column, (site, label) in enumerate(zip(sites, site_labels, strict=True)):
        plot = Plot(canvas, _LEFT + column * cell, 0.28, cell - _GAP, _HEIGHT, x_range, y_range)
        _frame(plot, curves)
        plot.y_axis((places, [""] * len(texts) if column else texts), grid=True)
        for own, spread, colour in zip(mean[:, column], error[:, column], SERIES[1:], strict=False):
            plot.between(curves.times, own - spread, own + spread, colour=colour, alpha=0.18)
            plot.line(curves.times, own, color=colour)
        for index, colour in zip(drawn, SERIES[1:], strict=False):
            if window := curves.windows.get(curves.conditions[index]):
                plot.line(window, [curves.after_event(index)[site]] * 2, color=colour, **_WINDOW)
        canvas.text(plot.left, 0.14, label, weight="bold")
        counts = f"{curves.counted}: {', '.join(map(str, curves.counts[drawn, site]))}"
        canvas.text(plot.left + plot.width, 0.14, counts, ha="right", size=SMALL, color=MUTED)
    canvas.axis_title("Change (%)" if curves.is_change else "Power (µV²)", 0.28 + _HEIGHT / 2, x=0.15)
    canvas.legend(keys, _LEFT, _HEIGHT + 0.74)
    caption = _caption(curves, sites[0]) + stand_in_key([*names, *site_names], [*labels, *site_labels])
    return canvas.picture(name, f"{curves.title}, against the time from each event, at {listed(site_names)}.", caption)


def _frame(plot: Plot, curves: Curves) -> None:
    plot.x_axis(linear_ticks(*plot.x_range, 8), "Seconds from the event")
    if is_known(curves.resolution):
        plot.boxes([-curves.resolution, curves.resolution], colour=GRID, alpha=0.7)
    plot.upright(0, color=MUTED, linewidth=0.7)
    if curves.is_change:
        plot.level(0, color=RULE, linewidth=0.9)


def _caption(curves: Curves, site: int) -> str:
    def worded(value: float) -> str:
        return f"{signed(value, 0)}%" if curves.is_change else f"{amount(value)} µV²"

    def described(condition: int) -> str:
        value, name = float(curves.after_event(condition)[site]), curves.conditions[condition]
        when = " from {:g} to {:g} s".format(*curves.windows[name]) if name in curves.windows else ""
        return f"{worded(value)} for “{name}”{when}"

    known = [index for index in curves.drawn if is_known(curves.after_event(index)[site])]
    caption = f"The mean after the event at {curves.sites[site]} is {listed(map(described, known))}."
    if curves.tabled is not None:
        tabled = [worded(curves.tabled[index, site]) for index in known]
        if tabled != [worded(curves.after_event(index)[site]) for index in known]:
            caption += (
                " That is from the trials that are clean throughout the plot. "
                f"From all clean time in the condition, bandpower.csv has {listed(tabled)}."
            )
    return caption
