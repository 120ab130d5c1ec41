"""A paragraph for a paper, made from what really ran."""

import statistics
from collections import Counter
from collections.abc import Iterator, Sequence

from eegbands.analysis.output.artefact_text import (
    correction_sentences,
    loss_sentences,
    rejection_sentences,
    review_sentences,
)
from eegbands.analysis.output.facts import Facts
from eegbands.analysis.output.measure_text import (
    condition_sentences,
    region_sentences,
    spectrum_sentences,
    time_course_sentences,
)
from eegbands.analysis.output.phrases import in_some, spread, were
from eegbands.analysis.output.summary import Summary
from eegbands.settings.bands import IndividualEdges
from eegbands.settings.model import AS_RECORDED, AVERAGE, BIPOLAR, Settings
from eegbands.text import counted, listed
from eegbands.version import __version__

_KINDS = {"bandpass": "band-pass", "lowpass": "low-pass", "highpass": "high-pass"}
_REFERENCES = {AVERAGE: "the average of the good channels", BIPOLAR: "the longitudinal bipolar montage"}


def methods_text(settings: Settings, summaries: Sequence[Summary]) -> str:
    """The methods as plain text. Figures that differ between recordings are given as ranges, or as the worst case.

    A step is told of only if it happened. Release 1.0 kept no record of that, so its recordings get fewer sentences.
    """
    attempted = [summary for summary in summaries if summary.status != "excluded"]
    measured = [summary for summary in attempted if summary.status != "failed"] or [s for s in attempted if s.kernels]
    left_out = len(summaries) - len(attempted)
    excluded = [f"{were(left_out, 'recording')} left out by a reader."] if left_out else []
    if not measured:
        return " ".join([f"No recording was measured with eegbands {__version__}.", *excluded])
    facts = [summary.facts for summary in measured if summary.facts]
    has_relative_power = any(own.has_relative_power for own in facts)
    relative = f"; relative power divides it by the power over {settings.total.describe()}" * has_relative_power
    sentences = [
        *_opening(measured, facts, failed=len(attempted) - len(measured)),
        *excluded,
        *_prior_reference(facts),
        *correction_sentences(settings, facts),
        *_reference(settings, facts),
        *_bands(settings, measured),
        *_kernels(settings, measured),
        "Band power is the mean square of the filtered signal over the time kept, in µV², with the offset "
        f"removed{relative}.",
        *(rejection_sentences(settings, facts) if facts else ()),
        *review_sentences(facts),
        *_time_kept(measured),
        *loss_sentences(facts),
        *_bad_channels(measured),
        *condition_sentences(facts),
        *time_course_sentences(settings, measured, facts),
        *spectrum_sentences(facts),
        *region_sentences(settings, measured, facts),
    ]
    differences = [value for summary in measured if (value := summary.row["spectrum_difference"]) is not None]
    if differences:
        sentences.append(f"Band power from the spectra differed by a median of {statistics.median(differences):.1%}.")
    return " ".join(sentences)


def _opening(measured: Sequence[Summary], facts: Sequence[Facts], failed: int) -> Iterator[str]:
    rates = [*(rate for own in facts for rate in own.rates), *(summary.row["sfreq_hz"] for summary in measured)]
    scope = f" in {counted(len(measured), 'recording')}" if len(measured) + failed > 1 else ""
    version = __version__ if facts else "1.0"
    yield f"Band power was measured{scope} with eegbands {version}, at the recorded rate of {spread(rates, 'g')} Hz."
    if failed:
        yield f"{failed:,} more could not be measured."
    if 0 < len(facts) < len(measured):
        yield f"Of those measured, {len(measured) - len(facts):,} came from eegbands 1.0, whose artefact rules differ."


def _prior_reference(facts: Sequence[Facts]) -> Iterator[str]:
    earlier = Counter(own.prior_reference for own in facts if own.prior_reference)
    for reference, count in earlier.most_common():
        yield f"Signals had been re-referenced to {reference} before they were saved{in_some(count, len(facts))}."


def _reference(settings: Settings, facts: Sequence[Facts]) -> Iterator[str]:
    if settings.reference != AS_RECORDED:
        named = f"{'the mean of ' * (len(settings.reference_channels) > 1)}{listed(settings.reference_channels, 99)}"
        among = f" among {listed(settings.channels, 99)}" if settings.reference == AVERAGE and settings.channels else ""
        yield f"Signals were re-referenced to {_REFERENCES.get(settings.reference, named)}{among}."
        if counts := [own.other_reference for own in facts if own.other_reference]:
            left_out = f"{were(sum(counts), 'channel')} left out{in_some(len(counts), len(facts))}"
            yield f"{left_out} for having been recorded against another reference."
        return
    labelled = sorted({reference for own in facts for reference in own.labelled_references})
    stated = f" (channel labels state {listed(labelled)})" if labelled else ""
    yield f"The reference was left as it is in the file{stated}."


def _bands(settings: Settings, measured: Sequence[Summary]) -> Iterator[str]:
    """Where individual bands lay, and which bands some recordings could not have."""
    peaks = [(summary.iaf, summary.facts.iaf_source) for summary in measured if summary.iaf and summary.facts]
    if peaks:
        sources = Counter(source for _, source in peaks).most_common()
        origin = listed(f"{source}{in_some(count, len(peaks))}" for source, count in sources)
        yield f"The individual alpha frequency (IAF; {spread((hz for hz, _ in peaks), 'g')} Hz) came from {origin}."
    missing: dict[tuple[int, str], list[str]] = {}  # bands, by how many recordings lack them and why
    for name, edges in settings.bands.items():
        lacking = sum(all(own["band"] != name or own["is_total"] for own in summary.kernels) for summary in measured)
        if lacking:
            cause = "a usable alpha peak" if isinstance(edges, IndividualEdges) else "a high enough sampling rate"
            missing.setdefault((lacking, cause), []).append(name)
    for (lacking, cause), names in missing.items():
        bands = f"{listed(names, len(names))} {'bands were' if names[1:] else 'band was'}"
        yield f"The {bands} not measured{in_some(lacking, len(measured))}, for lack of {cause}."


def _kernels(settings: Settings, measured: Sequence[Summary]) -> Iterator[str]:
    kernels = [kernel for summary in measured for kernel in summary.kernels if not kernel["is_total"]]
    if not kernels:
        return

    def known(key: str) -> list[float]:
        return [kernel[key] for kernel in kernels if kernel[key] is not None]

    used = {kernel["band"] for kernel in kernels}
    bands = [
        f"{name} ({edges.rule() if isinstance(edges, IndividualEdges) else edges.describe()})"
        for name, edges in settings.bands.items()
        if name in used
    ]
    kinds = listed(dict.fromkeys(_KINDS[kernel["kind"]] for kernel in kernels))
    passes = "one pass" if settings.passes == 1 else f"{settings.passes} passes convolved into one kernel"
    yield (
        f"Each channel was filtered into {listed(bands, len(bands))} with linear-phase windowed-sinc FIR {kinds} "
        f"filters ({settings.window.capitalize()} window, {spread(known('taps'), ',')} taps, {passes})."
    )
    if settings.edges == "half-power":
        cutoffs = (zip(own["half_amplitude_hz"], own["half_power_hz"], strict=False) for own in kernels)
        distance = spread((abs(outer - inner) for pairs in cutoffs for outer, inner in pairs), ".2f")
        yield (
            "Band edges were half-power (−3 dB) points; the half-amplitude (−6 dB) cutoffs lay "
            f"{distance} Hz outside them."
        )
    else:
        yield f"Band edges were half-amplitude (−6 dB) cutoffs{' of each pass' if settings.passes > 1 else ''}."

    figures = []
    if len(known("transition_hz")) == len(kernels):
        figures.append(f"a 99%-to-1% transition width of {spread(known('transition_hz'), '.2f')} Hz")
    if known("ripple"):
        figures.append(f"passband ripple of at most {100 * max(known('ripple')):.2g}%")
    if known("attenuation_db"):
        figures.append(f"stopband attenuation of at least {int(min(known('attenuation_db')))} dB")
    if figures:
        yield f"Measured from their taps, the filters had {listed(figures)}."
    yield (
        f"Their delay ({spread(known('delay_s'), '.3g')} s) was removed, and each unbroken segment was filtered by "
        "itself, mirrored at its ends."
    )


def _time_kept(measured: Sequence[Summary]) -> Iterator[str]:
    shares = [100 * summary.row["kept_share"] for summary in measured]
    seconds = statistics.median(summary.row["seconds_used"] for summary in measured)
    if len(measured) == 1:
        yield f"The average channel kept {shares[0]:.0f}% of its time ({seconds:,.0f} s)."
        return
    extent = f", range {spread(shares, '.0f')}%" if round(min(shares)) < round(max(shares)) else ""
    yield f"Recordings kept a median of {statistics.median(shares):.0f}% of their time ({seconds:,.0f} s{extent})."


def _bad_channels(measured: Sequence[Summary]) -> Iterator[str]:
    """The channels that really got no values, and why."""
    counts = [summary.row["channels_bad"] for summary in measured if summary.row["channels_bad"]]
    if not counts:
        yield "No channel was left out as bad."
        return
    reasons = sum((Counter(summary.facts.bad_channels) for summary in measured if summary.facts), Counter[str]())
    told = [f"{reason}: {count:,}" if len(reasons) > 1 else reason for reason, count in reasons.most_common(5)]
    why = f" ({'; '.join(told)}{'; and others' * (len(reasons) > len(told))})" if told else ""
    yield f"{were(sum(counts), 'channel')} left out as bad{in_some(len(counts), len(measured))}{why}."
