"""The ways to read an events file's times, and choosing the one that fits the recording."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from eegbands.errors import RecordingError
from eegbands.io.events.times import DAY_S, Origin, since_1970
from eegbands.io.recording import Annotation, Note
from eegbands.text import counted, spoken_duration

_USUAL_EPOCH_S = 30
_OTHER_EPOCHS_S = (20, 15, 10, 5, 4, 2, 1, 60)
_EXACT_S = 1.0
_GIVE_SECONDS = "To be sure, give seconds from the recording's start."


@dataclass(frozen=True)
class Reading:
    """A file's events under one reading of its times."""

    events: tuple[Annotation, ...]
    origin: Origin = Origin.FIRST_SAMPLE
    words: str = ""  # how the times were read, where that is not plain
    is_last_resort: bool = False  # see Notation


def best_reading(
    readings: Sequence[Reading], name: str, start: datetime | None, duration: float
) -> tuple[Reading, list[Note]]:
    """The reading that puts most events within a recording, in seconds from its first sample, and notes on it.

    Parameters
    ----------
    name
        The events file's name.
    start, duration
        When the recording began, if known, and how many seconds it lasts.
    """
    if readings[0].origin is Origin.FIRST_EPOCH:
        stages = min(readings, key=lambda reading: abs(_count_stages(reading) * _USUAL_EPOCH_S - duration))
        return _in_seconds(stages, name, duration)
    usable = [r for r in readings if (start or r.origin is Origin.FIRST_SAMPLE) and not r.is_last_resort]
    if not usable:
        raise RecordingError(
            f"{name}: it gives {readings[0].words}, and the recording does not say when it began. Give seconds from "
            "the recording's start."
        )
    timed = [_from_first_sample(reading, start, duration) for reading in usable]

    def inside(reading: Reading) -> int:
        return sum(event.onset < duration and event.onset + event.duration >= 0 for event in reading.events)

    def starts_with_it(reading: Reading) -> bool:
        return any(abs(event.onset) < _EXACT_S for event in reading.events)

    best = max(timed, key=lambda reading: (inside(reading), starts_with_it(reading)))
    for other in readings:
        if other.is_last_resort and inside(best) <= 1 < inside(other) == len(other.events):
            return other, [Note(f"The times in {name} fit only as {other.words}.", warning=True, remedy=_GIVE_SECONDS)]
    notes = [Note(f"The times in {name} were read as {best.words}.")] if best.words else []
    if best.origin is Origin.YEAR_1970 and not inside(best):  # as when only the recording's date was anonymised
        by_clock = _from_first_sample(replace(usable[timed.index(best)], origin=Origin.MIDNIGHT), start, duration)
        if inside(by_clock):
            finding = f"{name} has another date than the recording, so its events were placed by the time of day."
            return by_clock, [Note(finding, warning=True, remedy="Check that the two belong together.")]
    rivals = [other for other in timed if inside(other) == inside(best) > 0 and other.events != best.events]
    if rivals and not starts_with_it(best):
        finding = f"The times in {name} were read as {best.words}, but also fit as {rivals[0].words}."
        notes = [Note(finding, warning=True, remedy=_GIVE_SECONDS)]
    return best, notes


def _from_first_sample(reading: Reading, start: datetime | None, duration: float) -> Reading:
    if reading.origin is Origin.FIRST_SAMPLE or start is None:
        return reading
    onsets = [event.onset - since_1970(start) for event in reading.events]
    if reading.origin is Origin.MIDNIGHT:
        # The first is on the day that is nearest to the recording; each later one within half a day of the last.
        previous = min(duration, DAY_S) / 2
        for index, onset in enumerate(onsets):
            previous = onsets[index] = onset + DAY_S * round((previous - onset) / DAY_S)
    events = (replace(event, onset=round(onset, 6)) for event, onset in zip(reading.events, onsets, strict=True))
    return replace(reading, events=tuple(events))


def _count_stages(stages: Reading) -> int:
    return round(max(event.onset + event.duration for event in stages.events))


def _in_seconds(stages: Reading, name: str, duration: float) -> tuple[Reading, list[Note]]:
    """A list of stages, at the length of epoch that fits the recording: 30 s unless only another does."""
    count = _count_stages(stages)
    fitting = (length for length in (_USUAL_EPOCH_S, *_OTHER_EPOCHS_S) if abs(count * length - duration) <= length)
    length = next(fitting, _USUAL_EPOCH_S)
    events = (replace(event, onset=event.onset * length, duration=event.duration * length) for event in stages.events)
    finding = f"{name} was read as {counted(count, 'stage')} of {length} s each, from the first sample on."
    if is_unequal := abs(count * length - duration) > length:
        finding += (
            f" That makes {spoken_duration(count * length)}, and the recording lasts {spoken_duration(duration)}."
        )
    is_doubtful = is_unequal or length != _USUAL_EPOCH_S
    remedy = "If that is wrong, give a table with each stage's onset and duration." if is_doubtful else ""
    return Reading(tuple(events)), [Note(finding, warning=is_doubtful, remedy=remedy)]
