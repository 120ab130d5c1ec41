"""The sentences of the methods text about conditions, spectra, regions and the time course."""

import statistics
from collections.abc import Iterator, Sequence

import numpy as np

from eegbands.analysis.measures.peaks import PEAK_HZ
from eegbands.analysis.output.facts import Facts
from eegbands.analysis.output.phrases import hertz, in_some, spread
from eegbands.analysis.output.summary import Summary
from eegbands.analysis.time_course.average import STEP_SECONDS
from eegbands.analysis.time_course.resolution import HELD_SHARE
from eegbands.settings.conditions import EVERYTHING
from eegbands.settings.model import Settings
from eegbands.text import listed


def condition_sentences(facts: Sequence[Facts]) -> Iterator[str]:
    """The windows around events that some recording had, and the baseline."""
    windows = {name: window for own in facts for name, window in own.windows.items()}
    told = [
        f"{name} ({_signed(start)} {'s to its end' if end is None else f'to {_signed(end)} s'})"
        for name, (start, end) in windows.items()
    ]
    if told:
        yield f"Windows timed from each event's onset were taken from the filtered signal for {listed(told, 99)}."
    if baselines := [own.baseline for own in facts if own.baseline]:
        name = "the whole recording" if baselines[0] == EVERYTHING else f"the condition {baselines[0]}"
        yield (
            f"Change is 100 × (power − baseline) / baseline, with the same channel and band in {name} as the "
            f"baseline{in_some(len(baselines), len(facts))}."
        )


def time_course_sentences(settings: Settings, measured: Sequence[Summary], facts: Sequence[Facts]) -> Iterator[str]:
    """How the time course was averaged, if any recording has one."""
    courses = [summary.time_course for summary in measured if summary.time_course]
    trials = [count for own in facts for count in own.trials]
    if not settings.time_course or not any(trials):
        return
    start, end = map(_signed, settings.time_course)
    yield (
        f"Time courses{in_some(len(courses), len(measured))} are the instantaneous power of the filtered signal from "
        f"{start} to {end} s around each event, in steps of {1000 * STEP_SECONDS:g} ms, averaged over the trials that "
        f"touched no break and none of the channel's excluded time (a median of {statistics.median(trials):g} for "
        "each condition)."
    )
    worst = np.fmax.reduce(np.array([course.resolution for course in courses], float), axis=0)
    bands = [
        f"±{seconds:.2f} s for {band}" for band, seconds in zip(courses[0].bands, worst, strict=True) if seconds >= 0
    ]
    if bands:
        yield f"Their time resolution, the span holding {HELD_SHARE:.0%} of a kernel's energy, was {listed(bands, 99)}."


def spectrum_sentences(facts: Sequence[Facts]) -> Iterator[str]:
    """The spectrum, and the fit and peak that were taken from it."""
    lengths = [own.window_seconds for own in facts if own.window_seconds]
    if not lengths:
        return
    seconds = spread(lengths, ".2g")
    yield f"Spectra of the same time were estimated by Welch's method ({seconds} s Hann windows, 50% overlap)."
    if ranges := [span for own in facts for span in own.fit_ranges]:
        periodic = ", and periodic power is band power less the power under it"
        yield (
            f"The aperiodic fit is a straight line in log-log axes ({hertz(ranges)}), refitted without the frequencies "
            f"that rhythms lift{periodic if any(own.has_periodic_power for own in facts) else ''}."
        )
        yield f"The alpha peak was sought above the aperiodic part, within {hertz([PEAK_HZ])}."


def region_sentences(settings: Settings, measured: Sequence[Summary], facts: Sequence[Facts]) -> Iterator[str]:
    """The regions that are not the standard ones of standard names."""
    if placed := sum(own.regions_by_position for own in facts):
        yield (
            f"Channels without standard names were given the region of the 10-10 site nearest to their position"
            f"{in_some(placed, len(facts))}."
        )
    members = {
        name: dict.fromkeys(channel for summary in measured for channel in summary.regions.get(name, ()))
        for name in settings.regions
    }
    if chosen := [f"{name} ({', '.join(channels)})" for name, channels in members.items() if channels]:
        yield f"Means over channels were also taken for {listed(chosen, len(chosen))}."


def _signed(number: float) -> str:
    return f"{number:g}".replace("-", "−")
