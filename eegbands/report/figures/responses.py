"""What the band filters really pass, measured from their taps."""

import numpy as np

from eegbands.arrays import Floats, Ints
from eegbands.filters.response import gain_curve
from eegbands.report.figures.canvas import Canvas, house_style
from eegbands.report.figures.scales import linear_ticks
from eegbands.report.figures.spectra import PLOT_LEFT, PLOT_WIDTH, shade_bands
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


@house_style()
def filter_picture(focus: Focus) -> Picture:
    """At the rate that most channels have."""
    bank, bands = focus.analysis.banks[0], focus.analysis.settings.bands
    kernels = [
        (band.kernel, hue) for band, hue in zip(bank.bands, band_colours(list(bands)), strict=True) if band.kernel
    ]
    highest = max((max(kernel.cutoffs) for kernel, _ in kernels), default=bank.sfreq)
    top = min(max(1.15 * highest, highest + 3 * focus.analysis.settings.transition), bank.sfreq / 2)
    depth = depth_for(max((kernel.response.attenuation or 0 for kernel, _ in kernels), default=None))
    canvas = Canvas("What the filters pass", 3.3)
    linear, logarithmic = canvas.axes(PLOT_LEFT, 0.24, PLOT_WIDTH, 1.1), canvas.axes(PLOT_LEFT, 1.5, PLOT_WIDTH, 1.33)
    for kernel, colour in kernels:
        freqs, gain = gain_curve(kernel.taps, kernel.sfreq)
        gain = np.abs(gain[: np.searchsorted(freqs, top) + 1])
        drawn = outline_of(gain)
        linear.plot(freqs[drawn], gain[drawn] ** 2, color=colour, linewidth=1.2)
        logarithmic.plot(freqs[drawn], decibels(gain[drawn]), color=colour, linewidth=0.7)
    shade_bands(linear, bands, top)
    linear.axhline(0.5, color=MUTED, linewidth=0.5, linestyle=(0, (3, 3)))
    linear.set(xlim=(0, top), ylim=(0, None), xticks=[])
    linear.set_yticks([0, 0.5, 1], ["0", "50%", "100%"])
    logarithmic.set(xlim=(0, top), ylim=(depth, 6), xlabel="Frequency (Hz)")
    logarithmic.set_xticks(*linear_ticks(0, top, 10))
    logarithmic.set_yticks(*linear_ticks(depth, 0, 6))
    logarithmic.grid(axis="y")
    canvas.axis_title("Power passed", 0.79)
    canvas.axis_title("Gain (dB)", 2.16)
    caption = f"As used at {bank.sfreq:g} Hz. The lower plot shows what leaks in from outside each band."
    return canvas.picture("filters", "The frequency response of each band's filter, as a share and in dB.", caption)
