"""Power spectra, with the bands shaded and the alpha peak marked."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from eegbands.analysis.layout.regions import POSTERIOR_LEFT, POSTERIOR_RIGHT
from eegbands.arrays import Bools, Floats
from eegbands.report.figures.by_channel import condition_key, condition_labels
from eegbands.report.figures.canvas import HALF, SMALL, Canvas, Key, house_style, legend_height, line_key
from eegbands.report.figures.lettering import fitted, fitted_names, stand_in_key, text_width
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.scales import extent, linear_ticks, log10, log_ticks
from eegbands.report.numbers import fixed
from eegbands.report.pages import Picture
from eegbands.report.palette import CHANNELS, INK, LEFT, RIGHT, RULE, SERIES, band_colours
from eegbands.report.selection import Focus, site_words
from eegbands.settings.bands import Edges

PLOT_LEFT, PLOT_WIDTH = 0.72, 4.15
_HEIGHT = 2.4
_MOST_DECADES = 6  # a pure tone would otherwise stretch the axis down to rounding noise
_LETTERS = {"delta": "δ", "theta": "θ", "alpha": "α", "sigma": "σ", "beta": "β", "gamma": "γ"}


def shown_frequencies(focus: Focus) -> Bools:
    """From above 0 Hz to the top of the bands and of the total range, as far as the spectrum goes."""
    settings, freqs = focus.analysis.settings, focus.power.freqs
    top = max(edge for edges in (*settings.bands.values(), settings.total) for edge in edges if edge < math.inf)
    return (freqs > 0) & (freqs <= top + freqs[1] / 2)


def shade_bands(plot: Plot, bands: Mapping[str, Edges]) -> None:
    """Shade each band on a frequency axis, and name it above if there is room for its name or its Greek letter."""
    top = plot.x_range[1]
    taken: list[tuple[float, float]] = []
    for (name, (low, high)), colour in zip(bands.items(), band_colours(list(bands)), strict=True):
        high = min(high, top)
        if low >= high:
            continue
        plot.boxes([low, high], colour=colour, alpha=0.09)
        stem = name.rstrip("0123456789")
        for words in (fitted(name, 1.5, ""), _LETTERS[stem] + name[len(stem) :] if stem in _LETTERS else ""):
            middle, half = (low + high) / 2, text_width(words, SMALL) / PLOT_WIDTH * top / 2
            free = all(middle + half < start or middle - half > end for start, end in taken)
            if words and free and 2 * half < 1.05 * (high - low):
                x = float(plot.across(middle))
                plot.canvas.text(x, plot.top - 0.09, words, ha="center", size=SMALL, color=colour)
                taken.append((middle - half, middle + half))
                break


@house_style()
def spectrum_pictures(focus: Focus) -> list[Picture]:
    """None where no spectrum could be taken."""
    if not np.isfinite(log10(focus.power.density[0][:, shown_frequencies(focus)])).any():
        return []
    return [_by_condition(focus), *([_by_channel(focus)] if focus.good.sum() > 1 else [])]


def _by_condition(focus: Focus) -> Picture:
    power, labels = focus.power, condition_labels(focus, 2)
    curves = np.array([focus.mean_over(focus.site, power.density[index]) for index in focus.conditions])
    colours = SERIES[: len(curves)] if len(curves) > 1 else (INK,)
    keys = [(label, line_key(colour)) for label, colour in zip(labels, colours, strict=True)] * (len(curves) > 1)
    canvas, plot = _plot(f"Mean spectrum of {site_words(focus.site)}", focus, curves, keys)
    for curve, colour in zip(curves, colours, strict=True):
        _draw(plot, focus, curve, color=colour)
    caption = "From the time that was kept."
    peak, condition = focus.headline.peak_alpha, power.conditions.index(focus.headline.condition)
    if peak is not None:
        curve = curves[focus.conditions.index(condition) if condition in focus.conditions else 0]
        level = np.nanmax(log10(curve)[np.abs(power.freqs - peak) <= power.freqs[1]])
        x, y = float(plot.across(peak)), float(plot.down(level))
        canvas.line([x + 0.03, x + 0.19], [y - 0.015, y - 0.09], color=INK, linewidth=0.7)
        canvas.text(x + 0.22, y - 0.1, f"{fixed(peak)} Hz")
        during = f" during “{focus.headline.condition}”" * bool(condition)
        caption += f" The alpha peak{during} is marked at {fixed(peak)} Hz."
    alt = f"Power against frequency for {site_words(focus.site)}, with the bands shaded. {caption}"
    return canvas.picture("spectrum", alt, caption + condition_key(focus, labels))


def _by_channel(focus: Focus) -> Picture:
    power = focus.power
    density = power.density[power.conditions.index(focus.headline.condition)]
    rows = np.flatnonzero(focus.good)
    key = ""
    if len(rows) <= len(CHANNELS):
        labels = [fitted_names(power.channels, 1.6, "#", points=SMALL)[row] for row in rows]
        key = stand_in_key([power.channels[row] for row in rows], labels)
        curves = list(zip(labels, CHANNELS, density[rows], strict=False))
    else:
        sides = (("left posterior", LEFT, POSTERIOR_LEFT), ("right posterior", RIGHT, POSTERIOR_RIGHT))
        curves = [(name, hue, focus.mean_over(site, density)) for name, hue, site in sides if site in focus.groups]
    crowd = len(rows) > len(CHANNELS)
    keys = [("each good channel", line_key(RULE, linewidth=0.8))] * crowd
    keys += [(name, line_key(colour)) for name, colour, curve in curves if np.isfinite(curve).any()]
    canvas, plot = _plot("Spectrum of each channel", focus, density[rows], keys)
    if crowd:
        _draw(plot, focus, density[rows], color=RULE, width=0.5)
    for _, colour, curve in curves:
        _draw(plot, focus, curve, color=colour, width=1.4 if crowd else 1)
    when = f"During “{focus.headline.condition}”." if focus.headline.condition != "all" else "Over the whole recording."
    return canvas.picture("spectrum-channels", f"Power against frequency for each good channel. {when}", when + key)


def _draw(plot: Plot, focus: Focus, density: Floats, color: str, width: float = 1.4) -> None:
    shown = shown_frequencies(focus)
    plot.line(focus.power.freqs[shown], log10(density[..., shown]), color=color, linewidth=width)


def _plot(title: str, focus: Focus, curves: Floats, keys: Sequence[Key]) -> tuple[Canvas, Plot]:
    shown = shown_frequencies(focus)
    canvas = Canvas(title, _HEIGHT + 0.72 + legend_height(keys, HALF - PLOT_LEFT))
    low, high = extent(log10(curves[:, shown]), 1.0)
    low = max(low, high - _MOST_DECADES)
    low, high = low - 0.04 * (high - low), high + 0.14 * (high - low)
    top = float(focus.power.freqs[shown][-1])
    plot = Plot(canvas, PLOT_LEFT, 0.24, PLOT_WIDTH, _HEIGHT, (0, top), (low, high))
    plot.x_axis(linear_ticks(0, top, 10), "Frequency (Hz)")
    plot.y_axis(log_ticks(low, high, 7), grid=True)
    canvas.axis_title("Power density (µV²/Hz)", 0.24 + _HEIGHT / 2)
    shade_bands(plot, focus.analysis.settings.bands)
    canvas.legend(keys, PLOT_LEFT, _HEIGHT + 0.7)
    return canvas, plot
