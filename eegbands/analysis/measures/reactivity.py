"""How much of the alpha power opening the eyes takes away."""

from collections.abc import Iterator, Mapping

import numpy as np

from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.measures.sites import Sites, measure_rows, summed_power, why_no_power
from eegbands.analysis.result import Measure, Power
from eegbands.settings.bands import band_parts
from eegbands.settings.conditions import EVERYTHING


def reactivity_rows(power: Power, sites: Sites, obstacles: Mapping[str, str]) -> Iterator[Measure]:
    """Alpha reactivity by site, if both eye states are marked. Conditions that name one state are pooled by time."""
    states = [eyes_conditions(power.conditions, state) for state in ("open", "closed")]
    if not all(states) or not band_parts(power.bands, "alpha"):
        return
    alpha = summed_power(power.absolute, power.bands, ["alpha"])
    seconds = np.where(np.isnan(alpha), 0, power.seconds)
    # These are (open, closed) × channels. A channel counts only if it has both.
    energy = np.array([np.nansum(alpha[chosen] * seconds[chosen], axis=0) for chosen in states])
    time = np.array([seconds[chosen].sum(axis=0) for chosen in states])
    opened, closed = sites.means(energy / np.where(time.all(axis=0), time, np.nan))
    reason = why_no_power(obstacles, ["alpha"])
    yield from measure_rows(EVERYTHING, "alpha_reactivity", sites.names, 100 * (closed - opened) / closed, "%", reason)
