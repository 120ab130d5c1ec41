"""Power spectra, with the bands shaded and the alpha peak marked."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from eegbands.analysis.layout.regions import POSTERIOR_LEFT, POSTERIOR_RIGHT
from eegbands.arrays import Bools, Floats
from eegbands.report.figures.by_channel import condition_key, condition_labels
from eegbands.report.figures.canvas import SMALL, Canvas, Key, house_style, line_key
from eegbands.report.figures.lettering import fitted_names, stand_in_key
from eegbands.report.figures.plot import Plot
from eegbands.report.figures.scales import log10
from eegbands.report.figures.spectrum_plot import shown_frequencies, spectrum_plot
from eegbands.report.numbers import fixed, is_known
from eegbands.report.pages import Picture
from eegbands.report.palette import CHANNELS, INK, LEFT, MUTED, RIGHT, RULE, SERIES
from eegbands.report.selection import Focus, site_words, starred

_DASHED = (0, (3, 2))


@house_style()
def spectrum_pictures(focus: Focus) -> list[Picture]:
    """The mean spectrum by condition, and each channel's. Empty where no spectrum could be taken."""
    if not np.isfinite(log10(focus.power.density[0][:, _shown(focus)])).any():
        return []
    return [_by_condition(focus), *([_by_channel(focus)] if focus.good.sum() > 1 else [])]


def _by_condition(focus: Focus) -> Picture:
    power, labels = focus.power, condition_labels(focus, 2)
    curves = np.array([focus.mean_over(focus.site, power.density[index]) for index in focus.conditions])
    colours = SERIES[: len(curves)] if len(curves) > 1 else (INK,)
    keys = [(label, line_key(colour)) for label, colour in zip(labels, colours, strict=True)] * (len(curves) > 1)
    spectra = focus.analysis.spectra
    site = spectra.sites.index(focus.site) if focus.site not in power.channels else None
    fits = np.full_like(curves, np.nan) if site is None else spectra.aperiodic[focus.conditions, site]
    has_fit = bool(np.isfinite(fits).any())
    keys += [("aperiodic (1/f) fit", line_key(MUTED, linewidth=0.9, linestyle=_DASHED))] * has_fit
    canvas, plot = _plot(f"Mean spectrum of {site_words(focus.site)}", focus, curves, keys)
    for curve, fit, colour in zip(curves, fits, colours, strict=True):
        _draw(plot, focus, fit, color=colour, width=0.9, linestyle=_DASHED)
        _draw(plot, focus, curve, color=colour)
    caption = "From the time that was kept."
    if site is not None and is_known(exponent := spectra.exponent[0, site]):
        caption += f" The aperiodic fit is dashed, and its exponent over the whole recording is {fixed(exponent, 2)}."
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
        labels = [starred(label, focus.interpolated[row]) for label, row in zip(labels, rows, strict=True)]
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


def _draw(plot: Plot, focus: Focus, density: Floats, color: str, width: float = 1.4, **style: Any) -> None:
    shown = _shown(focus)
    plot.line(focus.power.freqs[shown], log10(density[..., shown]), color=color, linewidth=width, **style)


def _plot(title: str, focus: Focus, curves: Floats, keys: Sequence[Key]) -> tuple[Canvas, Plot]:
    shown = _shown(focus)
    top_hz = float(focus.power.freqs[shown][-1])
    plot = spectrum_plot(title, focus.analysis.settings.bands, top_hz, curves[:, shown], keys)
    return plot.canvas, plot


def _shown(focus: Focus) -> Bools:
    return shown_frequencies(focus.analysis.settings, focus.power.freqs)
