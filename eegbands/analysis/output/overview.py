"""What the study's page and a subject's page show of a recording, beyond its headline values and band power."""

import math
from dataclasses import dataclass, field

import numpy as np

from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.regions import GLOBAL, POSTERIOR
from eegbands.analysis.result import Analysis
from eegbands.arrays import Floats, known_mean, ratio
from eegbands.settings.bands import band_parts

Values = list[float | None]  # None where there is no value

_HIGHEST_HZ = 100.0


@dataclass(frozen=True, kw_only=True)
class Overview:
    """Plain data that is valid JSON. Lists by channel follow the Summary's channels. Release 1.0 stored none of it."""

    warnings: list[str] = field(default_factory=list)  # without their remedies
    interpolated: list[str] = field(default_factory=list)
    freqs: list[float] = field(default_factory=list)  # Hz
    density: Values = field(default_factory=list)  # µV²/Hz at the headline's site, over all clean time
    slow_wave_share: Values = field(default_factory=list)  # by channel
    # Alpha power by channel in µV², under `open` and `closed`, where the recording marks that state of the eyes.
    alpha_by_eyes: dict[str, Values] = field(default_factory=dict)


def overview(analysis: Analysis) -> Overview:
    """Gather it from an Analysis."""
    power = analysis.power
    site_rows = analysis.regions.get(POSTERIOR, analysis.regions[GLOBAL])
    shown = power.freqs <= _HIGHEST_HZ
    return Overview(
        warnings=[note.finding for note in analysis.notes if note.warning],
        interpolated=[record.name for record in analysis.channels if record.status == "interpolated"],
        freqs=power.freqs[shown].tolist(),
        density=_values(known_mean(power.density[0, site_rows])[shown]),
        slow_wave_share=_values(power.slow_wave_share[0]),
        alpha_by_eyes={
            state: _values(alpha_during(analysis, state))
            for state in ("open", "closed")
            if eyes_conditions(power.conditions, state)
        },
    )


def alpha_during(analysis: Analysis, state: str) -> Floats:
    """Alpha power by channel in µV² with the eyes `open` or `closed`, pooled by time over such conditions."""
    power = analysis.power
    chosen, parts = eyes_conditions(power.conditions, state), band_parts(power.bands, "alpha")
    alpha = power.absolute[chosen][:, :, parts].sum(axis=2)
    seconds = power.seconds[chosen] * (alpha > 0)
    return ratio(np.nansum(alpha * seconds, axis=0), seconds.sum(axis=0))


def _values(array: Floats) -> Values:
    return [value if math.isfinite(value) else None for value in array.tolist()]
