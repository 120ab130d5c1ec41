"""How band power changes from a baseline: over the scalp, and around events."""

import numpy as np

from eegbands.report.figures.by_channel import band_file_name, channel_picture
from eegbands.report.figures.canvas import SMALL
from eegbands.report.figures.curves import Curves, curve_picture
from eegbands.report.figures.lettering import fitted_names, stand_in_key
from eegbands.report.figures.maps import series_room
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.scales import change_scale
from eegbands.report.numbers import signed
from eegbands.report.pages import Picture
from eegbands.report.palette import band_colours
from eegbands.report.selection import Focus

_MOST_MAPS = 4  # for one band


def course_pictures(focus: Focus) -> list[Picture]:
    """For each band, the curves around events at the channels that change most."""
    course, power = focus.analysis.time_course, focus.power
    if course is None:
        return []
    is_change = power.baseline is not None
    mean, error = (course.change_percent, course.change_error) if is_change else (course.power, course.standard_error)
    rows = [power.conditions.index(name) for name in course.conditions]
    tabled = (power.change_percent if is_change else power.absolute)[rows]
    pictures = []
    for band in focus.bands:
        curves = Curves(
            title=focus.band_words(band),
            times=course.times,
            conditions=course.conditions,
            sites=focus.names,
            mean=mean[:, :, band],
            error=error[:, :, band],
            counts=course.trials,
            counted="trials",
            is_change=is_change,
            baseline=power.baseline,
            resolution=float(course.resolution[band]),
            windows=course.windows,
            tabled=tabled[:, :, band],
        )
        pictures.append(curve_picture(f"events-{band_file_name(power.bands, band)}", curves))
    return [picture for picture in pictures if picture]


def change_pictures(focus: Focus, scalp: Scalp) -> list[Picture]:
    """For each band, a map of each condition's change from the baseline."""
    power = focus.power
    changed = [
        index
        for index, name in enumerate(power.conditions)
        if index and name != power.baseline and np.isfinite(power.change_percent[index]).any()
    ][:_MOST_MAPS]
    if not changed:
        return []
    names = [power.conditions[index] for index in changed]
    series = fitted_names(names, series_room(len(names)) if scalp.mappable else 2, "condition ", points=SMALL)
    alone = len(changed) == 1
    pictures: list[Picture] = []
    for band in focus.bands:
        values = power.change_percent[changed, :, band]
        if not np.isfinite(scalp.shown(values)).any():
            continue
        panel = Panel(
            title="Change from the baseline",
            unit="Change (%)" if alone else "%",
            values=values,
            scale=change_scale(scalp.shown(values)),
            colour=band_colours(power.bands)[band],
            series=series,
            interpolated=focus.interpolated,
        )
        low, high = (np.unravel_index(find(values), values.shape) for find in (np.nanargmin, np.nanargmax))
        ends = (f"{signed(values[at], 0)}% at {focus.names[at[1]]}" for at in (low, high))
        caption = "From {} to {}".format(*ends) + f", in “{names[0]}”" * alone + "."
        caption += "" if pictures or alone else stand_in_key(names, series)
        name = f"change-{band_file_name(power.bands, band)}"
        pictures.append(channel_picture(name, focus.band_words(band), scalp, [panel], caption, alone=alone))
    return pictures
