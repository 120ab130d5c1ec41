"""A study's means: maps or bars of its power, and its curves around events."""

from collections.abc import Mapping, Sequence

import numpy as np

from eegbands.arrays import Bools, Floats
from eegbands.report.figures.by_channel import band_file_name, channel_picture, extremes
from eegbands.report.figures.curves import Curves, curve_picture
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.scales import power_scale
from eegbands.report.group.course import GroupCourse
from eegbands.report.group.mean import GroupMean
from eegbands.report.pages import Picture
from eegbands.report.palette import band_colours
from eegbands.report.selection import MOST_BANDS, band_order, band_title
from eegbands.settings.bands import Edges


def mean_pictures(mean: GroupMean, bands: Mapping[str, Edges]) -> tuple[Scalp, list[Picture]]:
    """A picture of each band's mean power, on its own scale."""
    scalp, names = Scalp(mean.channels, mean.positions, _has_values(mean.power)), list(bands)
    pictures = []
    for band in _shown_bands(names, scalp, mean.power):
        values, title = mean.power[:, band], f"{band_title(names[band])}, {bands[names[band]].describe()}"
        scale, colour = power_scale(scalp.shown(values)), band_colours(names)[band]
        panel = Panel(title=title, unit="Mean power (µV²)", values=values[None], scale=scale, colour=colour)
        name = f"mean-{band_file_name(names, band)}"
        pictures.append(channel_picture(name, title, scalp, [panel], f"{extremes(scalp, values)}.", alone=True))
    return scalp, pictures


def mean_course_pictures(course: GroupCourse, bands: Mapping[str, Edges]) -> list[Picture]:
    """For each band, the mean of the recordings' curves at the channels that change most."""
    channels = slice(len(course.regions), None)
    pictures = []
    for band in band_order(course.bands)[:MOST_BANDS]:
        name = course.bands[band]
        curves = Curves(
            title=f"{band_title(name)}, {bands[name].describe()}",
            times=course.times,
            conditions=course.conditions,
            sites=course.sites[channels],
            mean=course.mean[:, channels, band],
            error=course.standard_error[:, channels, band],
            counts=course.recordings[:, channels, band],
            counted="recordings",
            is_change=course.unit == "%",
            baseline=course.baseline,
            resolution=float(course.resolution[band]),
            windows=course.windows,
        )
        pictures.append(curve_picture(f"events-{band_file_name(course.bands, band)}", curves))
    return [picture for picture in pictures if picture]


def _has_values(by_channel: Floats) -> Bools:
    return np.isfinite(by_channel).sum(axis=1) > 0


def _shown_bands(bands: Sequence[str], scalp: Scalp, values: Floats) -> list[int]:
    return [band for band in band_order(bands) if np.isfinite(scalp.shown(values[:, band])).any()][:MOST_BANDS]
