"""Notes and warnings about the baseline and the time course."""

from collections.abc import Iterator, Sequence

import numpy as np

from eegbands.analysis.layout.conditions import Conditions, shared_seconds
from eegbands.analysis.layout.spans import merged_spans
from eegbands.analysis.result import Power, TimeCourse
from eegbands.analysis.spectral.filterbank import FilterBank
from eegbands.analysis.time_course.resolution import band_resolutions
from eegbands.arrays import Floats
from eegbands.io.recording import Note
from eegbands.settings.conditions import EVERYTHING
from eegbands.text import listed, suggestion

_SMEARED_SHARE = 0.1  # of the baseline's time; less than this moves it by under about 2% of the change
_FEW_TRIALS, _FEW_SHARE = 5, 0.3
_MANY_CHANNELS = 0.25  # blinks often leave the frontal poles without a trial
_MORE_TRIALS = "All of a trial must be clean and unbroken, so a shorter --time-course or --eyes correct may keep more."


def baseline_notes(
    typed: str | None, power: Power, conditions: Conditions, banks: Sequence[FilterBank]
) -> Iterator[Note]:
    """A baseline that the recording lacks, or that lies so near the events that the kernels smear them into it."""
    if typed is not None and power.baseline is None:
        present = f"Its conditions are {listed(conditions.spans)}." if conditions.spans else "It has no conditions."
        text = f"The recording has no condition '{typed}' to serve as the baseline, so no change is given."
        hint = suggestion(typed, conditions.spans)
        yield Note(f"{text}{hint} {present}", warning=True, remedy="Define it with --condition.")
    if power.baseline in (None, EVERYTHING):
        return
    spans = conditions.spans[power.baseline]
    onsets = [onset for name, own in conditions.onsets.items() if name != power.baseline for onset in own.tolist()]
    smeared = {
        band: seconds
        for band, seconds in zip(power.bands, band_resolutions(banks).tolist(), strict=True)
        if seconds > 0 and _share_near(spans, onsets, seconds) > _SMEARED_SHARE
    }
    if smeared:
        bands = listed(f"{band} ({seconds:.2f} s)" for band, seconds in smeared.items())
        yield Note(
            f"The baseline '{power.baseline}' lies within the time resolution of {bands} from the events. A filter "
            "smears a change backwards in time, so the baseline holds part of it, and the change reads too small.",
            warning=True,
            remedy=f"End the baseline at least {max(smeared.values()):.2f} s before each event.",
        )


def time_course_notes(course: TimeCourse | None, power: Power) -> Iterator[Note]:
    """The time resolution of a time course that was asked for, and the conditions with few clean trials."""
    if course is None:
        remedy = "Name events with --condition, as in move=T1,T2@0:3."
        yield Note("No condition has events, so there is no time course.", warning=True, remedy=remedy)
        return
    known = [(band, seconds) for band, seconds in zip(power.bands, course.resolution, strict=True) if seconds >= 0]
    if known:
        bands = listed((f"{seconds:.2f} s for {band}" for band, seconds in known), len(known))
        yield Note(f"The time resolution of the time course, before and after a change, is {bands}.")
    good = power.seconds[0] > 0
    if good.any():
        usual = np.median(course.trials[:, good], axis=1)
        scarce = [
            f"{name} ({kept:.0f} of {events})"
            for name, kept, events in zip(course.conditions, usual, course.events, strict=True)
            if kept < max(_FEW_TRIALS, _FEW_SHARE * events)
        ]
        if scarce:
            yield Note(
                f"Few trials are left in the time course of {listed(scarce)}, at the median channel.",
                warning=True,
                remedy=_MORE_TRIALS if (usual < course.events).any() else "",
            )
        elif len(rows := np.flatnonzero(good & (course.trials == 0).any(axis=0))):
            channels = listed(power.channels[row] for row in rows)
            finding = f"At {channels}, a condition has no clean trial, and so no time course."
            yield Note(finding, warning=bool(len(rows) > _MANY_CHANNELS * good.sum()), remedy=_MORE_TRIALS)


def _share_near(spans: Floats, onsets: Sequence[float], seconds: float) -> float:
    """The share of the time in n × 2 `spans` that lies within `seconds` of an onset."""
    if not len(spans):
        return 0.0
    near = merged_spans((onset - seconds, onset + seconds) for onset in onsets)
    return shared_seconds(spans, near) / float(np.diff(spans).sum())
