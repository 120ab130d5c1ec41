"""Band power over the channels: maps where there can be maps, and otherwise bars."""

from collections.abc import Sequence

import numpy as np

from eegbands.arrays import Floats
from eegbands.report.choices import WHOLE, Focus, band_title
from eegbands.report.figures.bars import draw_bars
from eegbands.report.figures.lettering import fitted_names, stand_in_key
from eegbands.report.figures.maps import draw_maps, series_room
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.scales import power_scale, share_scale
from eegbands.report.figures.sheet import SMALL, house_style
from eegbands.report.numbers import amount
from eegbands.report.pages import Picture
from eegbands.report.palette import band_colours

_FILE_NAMES = ("delta", "theta", "alpha", "sigma", "beta", "gamma", "alpha1", "alpha2", "beta1", "beta2", "beta3")


@house_style()
def channel_picture(name: str, title: str, scalp: Scalp, panels: Sequence[Panel], caption: str) -> Picture:
    """Of one or two panels."""
    sheet = draw_maps(title, scalp, panels) if scalp.mappable else draw_bars(title, scalp.names, panels)
    kind = "Scalp maps" if scalp.mappable else "Bars for each channel"
    return sheet.picture(name, f"{kind}: {title}. {caption}".strip(), caption)


def extremes(scalp: Scalp, values: Floats) -> str:
    """`highest at O1 (120 µV²), lowest at T8 (9.10 µV²)`, among the channels that are shown."""
    values = np.where(scalp.placed, values, np.nan) if scalp.mappable else values
    high, low = (f"at {scalp.names[row]} ({amount(values[row])} µV²)" for row in _ends(values))
    return f"highest {high}, lowest {low}" if np.isfinite(values).sum() > 1 else f"measured only {high}"


def _ends(values: Floats) -> tuple[int, int]:
    return int(np.nanargmax(values)), int(np.nanargmin(values))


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
    pictures = []
    for band in focus.bands:
        name, colour = power.bands[band], band_colours(power.bands)[band]
        absolute, shares = power.absolute[focus.conditions, :, band], 100 * power.relative[focus.conditions, :, band]
        if not np.isfinite(scalp.shown(absolute[0])).any():
            continue
        quantities = [("Power", "µV²", absolute, power_scale)]
        if np.isfinite(shares).any():
            quantities.append((f"Share of {settings.total.describe()}", "%", shares, share_scale))
        panels = [
            Panel(title=title, unit=unit, values=values, scale=scale(scalp.shown(values)), colour=colour, series=series)
            for title, unit, values, scale in quantities
        ]
        scope = "Over the whole recording, power" if len(series) > 1 else "Power"
        pictures.append(
            channel_picture(
                f"power-{name if name in _FILE_NAMES else f'band{band + 1}'}",
                f"{band_title(name)}, {settings.bands[name].describe()}",
                scalp,
                panels,
                f"{scope} is {extremes(scalp, absolute[0])}.{'' if pictures else condition_key(focus, series)}",
            )
        )
    return pictures
