"""One kernel in four views: its taps, its step response, and its frequency response as a gain and in dB."""

import numpy as np
from matplotlib.axes import Axes

from eegbands.arrays import Floats
from eegbands.filters.kernel import Kernel
from eegbands.filters.response import gain_curve
from eegbands.report.figures.canvas import WIDE, Canvas, house_style, marker_key
from eegbands.report.figures.recording.responses import decibels, depth_for, outline_of
from eegbands.report.figures.scales import linear_ticks, tick_text
from eegbands.report.numbers import fixed
from eegbands.report.palette import ACCENT, ALERT
from eegbands.text import counted, listed

_MOST_DOTS = 129


def frequency_window(kernel: Kernel) -> tuple[float, float]:
    """The part of the spectrum where the gain changes, which may be a sliver of the whole."""
    nyquist = kernel.sfreq / 2
    transition = 4 * kernel.sfreq * kernel.passes / len(kernel)
    low, high = min(kernel.cutoffs), max(kernel.cutoffs)
    margin = max(5 * transition, (high - low) / 2)
    start, stop = max(low - margin, 0), min(high + margin, nyquist)
    return (0, nyquist) if stop - start > nyquist / 2 else (0 if start < stop / 4 else start, stop)


@house_style()
def render_kernel(kernel: Kernel) -> bytes:
    """A PNG."""
    kind = kernel.kind.replace("pass", "-pass").replace("stop", "-stop").capitalize()
    passes = f", {counted(kernel.passes, 'pass', 'passes')}" * (kernel.passes > 1)
    canvas = Canvas(
        f"{kind} at {listed(map(tick_text, kernel.cutoffs))} Hz, sampled at {tick_text(kernel.sfreq)} Hz: "
        f"{len(kernel):,} taps, {kernel.window.capitalize()} window{passes}",
        6.3,
        WIDE,
    )
    start, stop = frequency_window(kernel)
    detail = f" (part of 0–{tick_text(kernel.sfreq / 2)} Hz)" * (stop - start < kernel.sfreq / 2)
    titles = ("Taps", "Step response", f"Frequency response{detail}", f"Frequency response in dB{detail}")
    plots = []
    for index, title in enumerate(titles):
        left, top = 0.85 + 5.15 * (index % 2), 0.35 + 3.1 * (index // 2)
        canvas.text(left, top - 0.17, title)
        plots.append(canvas.axes(left, top, 4.1, 2.3))
    taps, step, linear, logarithmic = plots

    for axes, values in ((taps, kernel.taps), (step, kernel.taps.cumsum())):
        _curve(axes, np.arange(len(kernel), dtype=float), values, "Sample", dotted=len(kernel) <= _MOST_DOTS)
    freqs, gain = gain_curve(kernel.taps, kernel.sfreq)
    inside = slice(max(np.searchsorted(freqs, start) - 1, 0), np.searchsorted(freqs, stop) + 1)
    _curve(linear, freqs[inside], np.abs(gain[inside]), "Frequency (Hz)")
    _curve(logarithmic, freqs[inside], decibels(gain[inside]), "Frequency (Hz)")
    _mark_response(linear, logarithmic, kernel)
    for axes in plots:
        axes.set_yticks(*linear_ticks(*axes.get_ylim(), 7))
    return canvas.png()


def _curve(axes: Axes, x: Floats, y: Floats, label: str, *, dotted: bool = False) -> None:
    drawn = outline_of(y)
    axes.plot(x[drawn], y[drawn], color=ACCENT, linewidth=0.7 if dotted else 1)
    if dotted:
        axes.plot(x, y, **marker_key("o", ACCENT, 2.6, clip_on=False))
    axes.set(xlim=(x[0], x[-1]), xlabel=label)
    axes.set_xticks(*linear_ticks(x[0], x[-1], min(6, len(x) - 1)))
    axes.grid()


def _mark_response(linear: Axes, logarithmic: Axes, kernel: Kernel) -> None:
    response = kernel.response
    linear.set_ylim(0, max(linear.get_ylim()[1], 1.05))
    linear.plot(response.cutoffs, [0.5] * len(response.cutoffs), **marker_key("o", ALERT, 4), scalex=False)
    linear.set_ylabel("Gain (dots: half amplitude)" if response.cutoffs else "Gain")
    depth = depth_for(response.attenuation)
    logarithmic.set(ylim=(depth, -0.06 * depth), ylabel="Gain (dB)")
    if response.attenuation is not None:
        logarithmic.axhline(-response.attenuation, color=ALERT, linewidth=0.7, linestyle=(0, (4, 3)))
        logarithmic.set_ylabel(f"Gain in dB (dashed: {fixed(-response.attenuation)})")
