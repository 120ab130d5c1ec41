"""Maps or bars that stand for many recordings: a study's mean, and the difference between two levels."""

from collections.abc import Mapping, Sequence

import numpy as np

from eegbands.analysis.comparison import Comparison
from eegbands.arrays import Bools
from eegbands.report.choices import MOST_BANDS, band_order, band_title
from eegbands.report.figures.by_channel import channel_picture, extremes
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.scales import difference_scale, power_scale
from eegbands.report.group_mean import GroupMean
from eegbands.report.pages import Picture
from eegbands.report.palette import ACCENT, band_colours
from eegbands.settings.bands import Edges
from eegbands.text import counted


def mean_pictures(mean: GroupMean, bands: Mapping[str, Edges]) -> tuple[Scalp, list[Picture]]:
    """Each band on its own scale."""
    scalp, names = Scalp(mean.channels, mean.positions, np.isfinite(mean.power).any(axis=1)), list(bands)
    pictures = []
    for number, pair in enumerate(_in_pairs(names, np.isfinite(scalp.shown(mean.power.T)).any(axis=1)), 1):
        panels = [
            Panel(
                title=f"{band_title(names[band])}, {bands[names[band]].describe()}",
                unit="µV²",
                values=mean.power[None, :, band],
                scale=power_scale(scalp.shown(mean.power[:, band])),
                colour=band_colours(names)[band],
            )
            for band in pair
        ]
        caption = " ".join(f"{band_title(names[band])} is {extremes(scalp, mean.power[:, band])}." for band in pair)
        title = f"Mean {' and '.join(names[band] for band in pair)} power"
        pictures.append(channel_picture(f"mean-power-{number}", title, scalp, panels, caption))
    return scalp, pictures


def difference_pictures(comparison: Comparison, survives: Bools) -> tuple[Scalp, list[Picture]]:
    """Every band on one scale."""
    contrast, names = comparison.contrast, comparison.bands
    scalp = Scalp(comparison.channels, comparison.positions, np.isfinite(contrast.effect).any(axis=1))
    intervals = np.array([contrast.low, contrast.high])
    scale = difference_scale(scalp.shown(contrast.effect.T) if scalp.mappable else intervals)
    pictures = []
    for number, pair in enumerate(_in_pairs(names, np.isfinite(contrast.effect).any(axis=0)), 1):
        panels = [
            Panel(
                title=band_title(names[band]),
                unit="Difference (dB)",
                values=contrast.effect[None, :, band],
                scale=scale,
                colour=ACCENT,
                marked=survives[:, band],
                interval=intervals[:, :, band],
            )
            for band in pair
        ]
        marked = "; ".join(f"{counted(int(survives[:, band].sum()), 'channel')} in {names[band]}" for band in pair)
        first, second = comparison.levels
        title = f"{band_title(' and '.join(names[band] for band in pair))}: {second} minus {first}"
        pictures.append(
            channel_picture(f"comparison-{number}", title, scalp, panels, f"Clear after correction: {marked}.")
        )
    return scalp, pictures


def _in_pairs(bands: Sequence[str], known: Bools) -> list[list[int]]:
    shown = [band for band in band_order(bands) if known[band]][:MOST_BANDS]
    return [shown[start : start + 2] for start in range(0, len(shown), 2)]
