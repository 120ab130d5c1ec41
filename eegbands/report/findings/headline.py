"""The first screen of a recording's page: how far to trust it, and its few main values."""

from dataclasses import dataclass

from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.reasons import LOSSES, Reason
from eegbands.analysis.layout.regions import POSTERIOR, POSTERIOR_LEFT, POSTERIOR_RIGHT
from eegbands.analysis.measures.aperiodic import PEAK_HZ
from eegbands.analysis.result import Analysis
from eegbands.report.findings.finding import Finding, Line
from eegbands.report.numbers import amount, fixed, is_known
from eegbands.report.palette import CAUSES
from eegbands.report.selection import Focus, site_words
from eegbands.settings.bands import band_parts


@dataclass(frozen=True)
class Loss:
    """A cause's share of the recorded time."""

    words: str
    share: float
    colour: str


def losses(analysis: Analysis) -> list[Loss]:
    """In the average good channel, the largest first."""
    shares = analysis.seconds / analysis.seconds.sum()
    causes: list[Reason] = sorted((cause for cause in LOSSES if shares[cause] > 0), key=lambda cause: -shares[cause])
    return [Loss(cause.words, float(shares[cause]), CAUSES[cause]) for cause in causes]


def main_findings(focus: Focus) -> list[Finding]:
    """The alpha peak, its reactivity and the largest asymmetry."""
    return [_alpha_peak(focus), _reactivity(focus), _largest_asymmetry(focus)]


def _reason(focus: Focus, measure: str, site: str, condition: str = "all") -> str:
    rows = (row for row in focus.analysis.measures if row[:3] == (condition, measure, site))
    return next((row.reason for row in rows), "")


def _alpha_peak(focus: Focus) -> Finding:
    headline, measure = focus.headline, focus.analysis.measure
    title = "Posterior alpha peak" if headline.site == POSTERIOR else "Alpha peak"
    sides = []
    for name, site in (("Left", POSTERIOR_LEFT), ("Right", POSTERIOR_RIGHT)):
        if site in focus.groups:
            peak, size = (measure(key, site, headline.condition) for key in ("peak_alpha", "peak_alpha_amplitude"))
            missing = _reason(focus, "peak_alpha", site, headline.condition)
            sides.append(Line(name, f"{fixed(peak)} Hz, {amount(size, 0)} µV" if is_known(peak) else missing))
    when = "over the whole recording" if headline.condition == "all" else f"during “{headline.condition}”"
    note = f"Sought from {PEAK_HZ[0]:g} to {PEAK_HZ[1]:g} Hz, {when}"
    note += "." if headline.site == POSTERIOR else ", in all channels, as none is known to be posterior."
    if headline.peak_alpha is None:
        reason = _reason(focus, "peak_alpha", headline.site, headline.condition)
        return Finding(title, lead=reason.capitalize(), lines=tuple(sides), note=note)
    lead = f"amplitude {amount(headline.peak_alpha_amplitude, 0)} µV"
    note += " Amplitude is that of a sine of equal power; peak to peak is twice that."
    return Finding(title, fixed(headline.peak_alpha), "Hz", lead, tuple(sides), note)


def _reactivity(focus: Focus) -> Finding:
    title, value, power = "Alpha reactivity", focus.headline.alpha_reactivity, focus.power
    if value is None:
        if not band_parts(power.bands, "alpha"):
            return Finding(title, lead="Not measured", note="No alpha band was asked for.")
        if all(eyes_conditions(power.conditions, state) for state in ("open", "closed")):
            return Finding(title, lead="Not measured", note="Too little was clean with eyes open or with eyes closed.")
        return Finding(title, lead="Not known", note="It needs both eyes-open and eyes-closed time to be marked.")
    sides = [
        (name, focus.analysis.measure("alpha_reactivity", site))
        for name, site in (("Left", POSTERIOR_LEFT), ("Right", POSTERIOR_RIGHT))
    ]
    return Finding(
        title,
        fixed(value, 0),
        "%",
        f"{'less' if value >= 0 else 'negative: more'} alpha power with eyes open",
        tuple(Line(name, f"{fixed(own, 0)}%") for name, own in sides if is_known(own)),
        f"The fall from eyes closed to eyes open, over {site_words(focus.headline.site)}.",
    )


def _largest_asymmetry(focus: Focus) -> Finding:
    title, power = "Largest asymmetry", focus.power
    bands = {f"asymmetry_{power.bands[part]}": power.bands[part] for part in focus.lead_parts}
    pairs = [
        row
        for row in focus.analysis.measures
        if row.condition == "all" and row.measure in bands and row.site not in focus.groups
    ]
    known = [row for row in pairs if is_known(row.value)]
    if not known:
        note = (
            "No left and right pair was clean together." if pairs else "It needs a left and right pair, such as O1/O2."
        )
        return Finding(title, lead="Not measured", note=note)
    largest = max(known, key=lambda row: abs(row.value))
    posterior = {band: focus.analysis.measure(measure, POSTERIOR) for measure, band in bands.items()}
    first = next(iter(posterior))
    sides = [Line(largest.site, _which_side(largest.value))]
    if is_known(posterior[first]):
        sides.append(Line(f"Posterior {first}", _which_side(posterior[first])))
    count = len({row.site for row in known})
    among = f"the largest of {count} pairs" if count > 1 else "the only pair"
    return Finding(
        title,
        fixed(abs(largest.value), 0),
        "%",
        f"in {bands[largest.measure]} at {largest.site}",
        tuple(sides),
        f"The difference between the sides as a share of their sum: {among}, in "
        f"{' or '.join(lead.name for lead in focus.leads)}, over the whole recording.",
    )


def _which_side(asymmetry: float) -> str:
    """From 100 × (right − left) / (right + left)."""
    more, less = ("right", "left") if asymmetry > 0 else ("left", "right")
    factor = (100 + abs(asymmetry)) / max(100 - abs(asymmetry), 1e-9)
    return f"{more} {amount(factor, 1)} × {less}" if factor >= 1.05 else "left ≈ right"
