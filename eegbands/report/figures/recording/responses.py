"""What the band filters really pass, measured from their taps."""

from functools import lru_cache

import numpy as np

from eegbands.analysis.spectral.filterbank import FilterBank
from eegbands.arrays import Floats, Ints
from eegbands.filters.response import gain_curve
from eegbands.report.figures.canvas import Canvas, house_style
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.scales import linear_ticks
from eegbands.report.figures.spectrum_plot import PLOT_LEFT, PLOT_WIDTH, shade_bands
from eegbands.report.pages import Picture
from eegbands.report.palette import MUTED, band_colours
from eegbands.report.selection import Focus

_MOST_POINTS = 4000


def decibels(gain: Floats) -> Floats:
    """Of an amplitude gain; a null becomes the least that float64 resolves."""
    return 20 * np.log10(np.maximum(np.abs(gain), 1e-16))


def depth_for(attenuation: float | None) -> float:
    """How far down an axis in dB must reach to show a stopband."""
    return -20.0 * np.ceil((attenuation or 20) / 20 + 1.25)


def outline_of(values: Floats) -> Ints:
    """Indices that draw like the whole curve: the lowest and highest point of each of many short runs."""
    run = -(-2 * len(values) // _MOST_POINTS)
    if run <= 2:
        return np.arange(len(values))
    runs = np.pad(values, (0, -len(values) % run), mode="edge").reshape(-1, run)
    ends = np.column_stack([runs.argmin(axis=1), runs.argmax(axis=1)]) + run * np.arange(len(runs))[:, None]
    return np.unique([0, *np.minimum(ends.ravel(), len(values) - 1), len(values) - 1])


def filter_picture(focus: Focus) -> Picture:
    """The band filters' responses, at the rate that most channels have."""
    return _bank_picture(focus.analysis.banks[0], focus.analysis.settings.transition)


@lru_cache(maxsize=8)
@house_style()
def _bank_picture(bank: FilterBank, transition: float) -> Picture:
    """Drawn once for all the recordings of a study that share their kernels."""
    bands = {band.name: band.edges for band in bank.bands}
    kernels = [
        (band.kernel, hue) for band, hue in zip(bank.bands, band_colours(list(bands)), strict=True) if band.kernel
    ]
    highest = max((max(kernel.cutoffs) for kernel, _ in kernels), default=bank.sfreq)
    top = min(max(1.15 * highest, highest + 3 * transition), bank.sfreq / 2)
    depth = depth_for(max((kernel.response.attenuation or 0 for kernel, _ in kernels), default=None))
    canvas = Canvas("What the filters pass", 3.3)
    linear = Plot(canvas, PLOT_LEFT, 0.24, PLOT_WIDTH, 1.1, (0, top), (0, 1.07))
    logarithmic = Plot(canvas, PLOT_LEFT, 1.5, PLOT_WIDTH, 1.33, (0, top), (depth, 6))
    for kernel, colour in kernels:
        freqs, gain = gain_curve(kernel.taps, kernel.sfreq)
        gain = np.abs(gain[: np.searchsorted(freqs, top) + 1])
        drawn = outline_of(gain)
        linear.line(freqs[drawn], gain[drawn] ** 2, color=colour, linewidth=1.2)
        logarithmic.line(freqs[drawn], decibels(gain[drawn]), color=colour, linewidth=0.7)
    shade_bands(linear, bands)
    linear.level(0.5, color=MUTED, linewidth=0.5, linestyle=(0, (3, 3)))
    linear.x_axis()
    linear.y_axis(([0, 0.5, 1], ["0", "50%", "100%"]))
    logarithmic.x_axis(linear_ticks(0, top, 10), "Frequency (Hz)")
    logarithmic.y_axis(linear_ticks(depth, 0, 6), grid=True)
    canvas.axis_title("Power passed", 0.79)
    canvas.axis_title("Gain (dB)", 2.16)
    caption = f"As used at {bank.sfreq:g} Hz. The lower plot shows what leaks in from outside each band."
    return canvas.picture("filters", "The frequency response of each band's filter, as a share and in dB.", caption)
