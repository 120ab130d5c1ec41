"""Maps or bars that stand for many recordings: a study's mean, and the difference between two levels."""

from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np

from eegbands.arrays import Bools, Floats
from eegbands.report.figures.by_channel import band_file_name, channel_picture, extremes
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.scales import difference_scale, power_scale
from eegbands.report.group_mean import GroupMean
from eegbands.report.pages import Picture
from eegbands.report.palette import ACCENT, band_colours
from eegbands.report.selection import MOST_BANDS, band_order, band_title
from eegbands.settings.bands import Edges
from eegbands.stats.permutation import Comparison
from eegbands.text import listed


def mean_pictures(mean: GroupMean, bands: Mapping[str, Edges]) -> tuple[Scalp, list[Picture]]:
    """Each band on its own scale."""
    scalp, names = Scalp(mean.channels, mean.positions, _has_values(mean.power)), list(bands)
    pictures = []
    for band in _shown_bands(names, scalp, mean.power):
        values, title = mean.power[:, band], f"{band_title(names[band])}, {bands[names[band]].describe()}"
        scale, colour = power_scale(scalp.shown(values)), band_colours(names)[band]
        panel = Panel(title=title, unit="Mean power (µV²)", values=values[None], scale=scale, colour=colour)
        name = f"mean-{band_file_name(names, band)}"
        pictures.append(channel_picture(name, title, scalp, [panel], f"{extremes(scalp, values)}.", alone=True))
    return scalp, pictures


def difference_pictures(comparison: Comparison, survives: Bools) -> tuple[Scalp, list[Picture]]:
    """Every band on one scale."""
    contrast, names = comparison.contrast, comparison.bands
    scalp = Scalp(comparison.channels, comparison.positions, _has_values(contrast.effect))
    intervals = np.array([contrast.low, contrast.high])
    scale = difference_scale(scalp.shown(contrast.effect.T) if scalp.mappable else intervals)
    pictures = []
    for band in _shown_bands(names, scalp, contrast.effect):
        title = band_title(names[band])
        panel = Panel(
            title=title,
            unit="Difference (dB)",
            values=contrast.effect[None, :, band],
            scale=scale,
            colour=ACCENT,
            marked=survives[:, band],
            interval=intervals[:, :, band],
        )
        clear = list(compress(scalp.names, survives[:, band]))
        caption = f"Clear at {listed(clear)}." if clear else "Clear at no channel."
        name = f"comparison-{band_file_name(names, band)}"
        pictures.append(channel_picture(name, title, scalp, [panel], caption, alone=True))
    return scalp, pictures


def _has_values(by_channel: Floats) -> Bools:
    return np.isfinite(by_channel).sum(axis=1) > 0


def _shown_bands(bands: Sequence[str], scalp: Scalp, values: Floats) -> list[int]:
    return [band for band in band_order(bands) if np.isfinite(scalp.shown(values[:, band])).any()][:MOST_BANDS]
