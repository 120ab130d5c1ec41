"""Band power over the channels: maps where there can be maps, and otherwise bars."""

from collections.abc import Sequence

import numpy as np

from eegbands.arrays import Floats
from eegbands.report.figures.bars import bar_key, draw_bars
from eegbands.report.figures.canvas import SMALL, house_style
from eegbands.report.figures.lettering import fitted_names, stand_in_key
from eegbands.report.figures.maps import draw_maps, series_room
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.scales import power_scale, share_scale
from eegbands.report.numbers import amount
from eegbands.report.pages import Picture
from eegbands.report.palette import band_colours
from eegbands.report.selection import WHOLE, Focus

_FILE_NAMES = ("delta", "theta", "alpha", "sigma", "beta", "gamma", "alpha1", "alpha2", "beta1", "beta2", "beta3")


def band_file_name(bands: Sequence[str], band: int) -> str:
    """A usual band's name, or else its number."""
    return bands[band] if bands[band] in _FILE_NAMES else f"band{band + 1}"


@house_style()
def channel_picture(
    name: str, title: str, scalp: Scalp, panels: Sequence[Panel], caption: str, *, alone: bool = False
) -> Picture:
    """Of one or two panels; or of one `alone`, which is smaller and has no title of its own."""
    if scalp.mappable:
        canvas = draw_maps(title, scalp, panels, alone=alone)
    else:
        canvas = draw_bars(title, scalp.names, panels, alone=alone)
        caption += bar_key(scalp.names)
    kind = "Scalp maps" if scalp.mappable else "Bars for each channel"
    return canvas.picture(name, f"{kind}: {title}. {caption}".strip(), caption)


def extremes(scalp: Scalp, values: Floats, names: Sequence[str] = ()) -> str:
    """`From 9.10 µV² at T8 to 120 µV² at O1`, among the channels that are shown."""
    values = np.where(scalp.placed, values, np.nan) if scalp.mappable else values
    low, high = (
        f"{amount(values[row])} µV² at {(names or scalp.names)[int(row)]}"
        for row in (np.nanargmin(values), np.nanargmax(values))
    )
    return f"From {low} to {high}" if np.isfinite(values).sum() > 1 else high


def condition_labels(focus: Focus, inches: float) -> list[str]:
    """For the conditions that are shown side by side."""
    labels = fitted_names(focus.power.conditions[1:], inches, "condition ", points=SMALL)
    return [labels[index - 1] if index else WHOLE for index in focus.conditions]


def condition_key(focus: Focus, labels: Sequence[str]) -> str:
    """For the caption, where a name had to be changed."""
    return stand_in_key([focus.power.conditions[index] for index in focus.conditions[1:]], labels[1:])


def band_pictures(focus: Focus, scalp: Scalp) -> list[Picture]:
    """One for each band that has values."""
    power, settings = focus.power, focus.analysis.settings
    series = condition_labels(focus, series_room(len(focus.conditions)) if scalp.mappable else 2)
    pictures: list[Picture] = []
    for band in focus.bands:
        colour = band_colours(power.bands)[band]
        absolute, shares = power.absolute[focus.conditions, :, band], 100 * power.relative[focus.conditions, :, band]
        if not np.isfinite(scalp.shown(absolute[0])).any():
            continue
        quantities = [("Power", "µV²", absolute, power_scale)]
        if np.isfinite(shares).any():
            quantities.append((f"Share of {settings.total.describe()}", "%", shares, share_scale))
        panels = [
            Panel(
                title=title,
                unit=unit,
                values=values,
                scale=scale(scalp.shown(values)),
                colour=colour,
                series=series,
                interpolated=focus.interpolated,
            )
            for title, unit, values, scale in quantities
        ]
        scope = ", in the whole recording" * (len(series) > 1)
        caption = f"{extremes(scalp, absolute[0], focus.names)}{scope}."
        caption += "" if pictures else condition_key(focus, series)
        name = f"power-{band_file_name(power.bands, band)}"
        pictures.append(channel_picture(name, focus.band_words(band), scalp, panels, caption))
    return pictures
