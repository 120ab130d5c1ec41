"""The frame of a power spectrum, with the bands shaded."""

import math
from collections.abc import Mapping, Sequence

from eegbands.arrays import Bools, Floats
from eegbands.report.figures.canvas import HALF, SMALL, Canvas, Key, legend_height
from eegbands.report.figures.lettering import fitted, text_width
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.scales import extent, linear_ticks, log10, log_ticks
from eegbands.report.palette import band_colours
from eegbands.settings.bands import Edges
from eegbands.settings.model import Settings

PLOT_LEFT, PLOT_WIDTH = 0.72, 4.15
_HEIGHT = 2.4
_MOST_DECADES = 6  # a pure tone would otherwise stretch the axis down to rounding noise
_LETTERS = {"delta": "δ", "theta": "θ", "alpha": "α", "sigma": "σ", "beta": "β", "gamma": "γ"}


def shown_frequencies(settings: Settings, freqs: Floats) -> Bools:
    """Which of a spectrum's frequencies are drawn: from above 0 Hz to the top of the bands and of the total range."""
    top = max(edge for edges in (*settings.bands.values(), settings.total) for edge in edges if edge < math.inf)
    return (freqs > 0) & (freqs <= top + freqs[1] / 2)


def shade_bands(plot: Plot, bands: Mapping[str, Edges]) -> None:
    """Shade each band on a frequency axis, and name it above if there is room for its name or its Greek letter."""
    top = plot.x_range[1]
    taken: list[tuple[float, float]] = []
    for (name, edges), colour in zip(bands.items(), band_colours(list(bands)), strict=True):
        low, high = edges.low, min(edges.high, top)
        if low >= high or edges.obstacle:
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


def spectrum_plot(title: str, bands: Mapping[str, Edges], top_hz: float, density: Floats, keys: Sequence[Key]) -> Plot:
    """An empty plot on a canvas of its own that can hold these densities in µV²/Hz. Draw their logarithms on it."""
    canvas = Canvas(title, _HEIGHT + 0.72 + legend_height(keys, HALF - PLOT_LEFT))
    low, high = extent(log10(density), 1.0)
    low = max(low, high - _MOST_DECADES)
    low, high = low - 0.04 * (high - low), high + 0.14 * (high - low)
    plot = Plot(canvas, PLOT_LEFT, 0.24, PLOT_WIDTH, _HEIGHT, (0, top_hz), (low, high))
    plot.x_axis(linear_ticks(0, top_hz, 10), "Frequency (Hz)")
    plot.y_axis(log_ticks(low, high, 7), grid=True)
    canvas.axis_title("Power density (µV²/Hz)", 0.24 + _HEIGHT / 2)
    shade_bands(plot, bands)
    canvas.legend(keys, PLOT_LEFT, _HEIGHT + 0.7)
    return plot
