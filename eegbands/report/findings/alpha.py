"""The alpha rhythm: its peak, and how it reacts when the eyes open."""

import numpy as np

from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.regions import POSTERIOR, POSTERIOR_LEFT, POSTERIOR_RIGHT
from eegbands.analysis.measures.peaks import PEAK_HZ
from eegbands.analysis.output.overview import alpha_during
from eegbands.arrays import known_mean
from eegbands.report.findings.finding import MUCH_POINTS, UNREJECTED, Finding, Line, Link
from eegbands.report.numbers import amount, fixed, is_known
from eegbands.report.peak_strength import WEAK_WORDS
from eegbands.report.selection import Focus, site_words
from eegbands.settings.bands import band_parts
from eegbands.text import listed

_MOST_NAMED = 8
_APART_HZ = 0.5  # the occipital peak is given too where it lies this far from the posterior one


def _reason(focus: Focus, measure: str, site: str, condition: str = "all") -> str:
    rows = (row for row in focus.analysis.measures if row[:3] == (condition, measure, site))
    return next((row.reason for row in rows), "")


def alpha_peak(focus: Focus) -> Finding:
    """The peak's frequency and amplitude, on each side too."""
    headline, measure = focus.headline, focus.analysis.measure
    title = "Posterior alpha peak" if headline.site == POSTERIOR else "Alpha peak"
    sides = []
    for name, site in (("Left", POSTERIOR_LEFT), ("Right", POSTERIOR_RIGHT)):
        if site in focus.groups:
            peak, size = (measure(key, site, headline.condition) for key in ("peak_alpha", "peak_alpha_amplitude"))
            missing = _reason(focus, "peak_alpha", site, headline.condition)
            sides.append(Line(name, f"{fixed(peak)} Hz, {amount(size, 0)} µV" if is_known(peak) else missing))
    occipital = focus.analysis.measure("peak_alpha", "occipital", headline.condition)
    if abs(occipital - (headline.peak_alpha or np.nan)) >= _APART_HZ:
        sides.append(Line("Occipital alone", f"{fixed(occipital)} Hz"))
    when = "over the whole recording" if headline.condition == "all" else f"during “{headline.condition}”"
    if is_known(theta := measure("peak_theta", headline.site, headline.condition)):
        sides.append(Line("Theta peak", f"{fixed(theta)} Hz"))
    note = f"Sought from {PEAK_HZ[0]:g} to {PEAK_HZ[1]:g} Hz, {when}"
    note += f", in {_channel_words(focus)}."
    if headline.peak_alpha is None:
        reason = _reason(focus, "peak_alpha", headline.site, headline.condition)
        return Finding(title, lead=reason.capitalize(), lines=tuple(sides), note=note)
    lead = f"amplitude {amount(headline.peak_alpha_amplitude, 0)} µV"
    if is_weak := focus.is_weak(headline.peak_alpha):
        lead = f"a weak peak, {lead}"
        note += f" The peak is {WEAK_WORDS}, so its frequency is uncertain."
    if focus.sole_condition and eyes_conditions([focus.sole_condition], "open"):
        lead += ", with eyes open"
    note += " Amplitude is that of a sine of equal power; peak to peak is twice that."
    return Finding(title, fixed(headline.peak_alpha), "Hz", lead, tuple(sides), note, is_uncertain=is_weak)


def _channel_words(focus: Focus) -> str:
    """The channels whose mean spectrum the peak is sought in."""
    if focus.headline.site != POSTERIOR:
        return "all channels, as none is known to be posterior"
    rows = focus.groups[POSTERIOR]
    names = [focus.names[row] for row in rows if focus.good[row]] or [focus.names[row] for row in rows]
    if len(names) > _MOST_NAMED:
        return f"the mean of the {len(names)} channels from the parietal row backwards"
    return "the mean of " * (len(names) > 1) + listed(names, _MOST_NAMED)


def alpha_reactivity(focus: Focus, index_link: str | None = None) -> Finding:
    """The fall in alpha power from eyes closed to eyes open, where the recording marks both.

    A recording's page is made without the study's metadata, so it can link only to the study's list of subjects.
    """
    title, value, power = "Alpha reactivity", focus.headline.alpha_reactivity, focus.power
    if value is None:
        if not band_parts(power.bands, "alpha"):
            return Finding(title, lead="Not measured", note="No alpha band was asked for.")
        if all(eyes_conditions(power.conditions, state) for state in ("open", "closed")):
            return Finding(title, lead="Not measured", note="Too little was clean with eyes open or with eyes closed.")
        note, link = "It needs both eyes-open and eyes-closed time to be marked.", None
        if index_link:
            note += " Where those are separate recordings of one subject, that subject's page gives it."
            link = Link("Look for it on the study page.", f"{index_link}#subjects")
        return Finding(title, lead="Not known from this recording", note=note, link=link)
    sides = {"Left": POSTERIOR_LEFT, "Right": POSTERIOR_RIGHT}
    falls = {name: focus.analysis.measure("alpha_reactivity", site) for name, site in sides.items()}
    lines = [Line(name, f"{fixed(own, 0)}%") for name, own in falls.items() if is_known(own)]
    if abs((unrejected := _unrejected_reactivity(focus)) - value) > MUCH_POINTS:
        lines.append(Line(UNREJECTED, f"{fixed(unrejected, 0)}%"))
    note = f"The fall from eyes closed to eyes open, over {site_words(focus.headline.site)}."
    return Finding(title, fixed(value, 0), "%", reactivity_words(value), tuple(lines), note)


def reactivity_words(percent: float) -> str:
    """What follows the number."""
    return f"{'less' if percent >= 0 else 'negative: more'} alpha power with eyes open"


def _unrejected_reactivity(focus: Focus) -> float:
    """Over the channels that the cleaned value is from. Conditions of one state are pooled by their length."""
    power, spans = focus.power, focus.analysis.timeline.conditions
    counts = np.isfinite(alpha_during(focus.analysis, "open") + alpha_during(focus.analysis, "closed"))
    rows = [row for row in focus.groups[focus.headline.site] if counts[row]]
    by_condition = known_mean(power.unrejected[:, rows][:, :, band_parts(power.bands, "alpha")].sum(axis=2).T)

    def pooled(state: str) -> float:
        chosen = [index for index in eyes_conditions(power.conditions, state) if is_known(by_condition[index])]
        lengths = [np.diff(spans[power.conditions[index]]).sum() for index in chosen]
        return float(np.average(by_condition[chosen], weights=lengths)) if chosen else np.nan

    return 100 * (1 - pooled("open") / pooled("closed"))
