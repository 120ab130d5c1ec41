"""The effect at every site, as a scalp map or as bars for each band."""

from itertools import compress

import numpy as np

from eegbands.arrays import Floats
from eegbands.report.comparison import wording
from eegbands.report.comparison.record import Comparison
from eegbands.report.figures.by_channel import band_file_name, channel_picture
from eegbands.report.figures.panels import Panel, Scalp
from eegbands.report.figures.scales import Scale, difference_scale, round_up
from eegbands.report.pages import Picture
from eegbands.report.palette import ACCENT
from eegbands.report.selection import MOST_BANDS, band_order
from eegbands.text import listed


def shares_scale(comparison: Comparison) -> bool:
    """Tell whether one scale suits all bands. In µV², the slow bands would leave the fast ones blank."""
    return comparison.design.is_correlation or comparison.unit != "uV^2"


def effect_pictures(comparison: Comparison) -> tuple[Scalp, list[Picture]]:
    """Draw each band that has an effect to show."""
    contrast, clear = comparison.contrast, comparison.clear
    positions = {} if comparison.by_region else comparison.positions
    scalp = Scalp(comparison.sites, positions, measured=comparison.tested.sum(axis=1) > 0)
    intervals = np.array([contrast.low, contrast.high])
    # What a scale must hold, with the bands first.
    drawn = scalp.shown(contrast.effect.T) if scalp.mappable else np.array([contrast.effect, *intervals]).T
    unit = wording.effect_unit(comparison).replace("percentage points", "% points")
    label = "Spearman’s ρ" if comparison.design.is_correlation else f"Difference ({unit})" if unit else "Difference"
    pictures = []
    for band in [band for band in band_order(comparison.bands) if np.isfinite(drawn[band]).any()][:MOST_BANDS]:
        title = wording.panel_title(comparison, band)
        panel = Panel(
            title=title,
            unit=label,
            values=contrast.effect[None, :, band],
            scale=_scale(comparison, drawn if shares_scale(comparison) else drawn[band]),
            colour=ACCENT,
            marked=clear[:, band],
            interval=intervals[:, :, band],
        )
        names = listed(compress(scalp.names, clear[:, band])) or f"no {wording.site_word(comparison)}"
        name = f"comparison-{band_file_name(comparison.bands, band)}"
        pictures.append(channel_picture(name, title, scalp, [panel], f"Clear at {names}.", alone=True))
    return scalp, pictures


def _scale(comparison: Comparison, effects: Floats) -> Scale:
    if comparison.design.is_correlation:
        reach = 1.0
    elif comparison.unit == "dB":
        return difference_scale(effects)
    else:
        reach = round_up(float(np.nanmax(np.abs(effects))) or 1.0)
    return Scale(-reach, reach, "RdBu_r", steps=21)
