"""Tidying a recording's annotations, and adding those of an events file."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from eegbands.io.channels.labels import standard_name
from eegbands.io.contents import Contents
from eegbands.io.events.files import TimedEvents, read_timed_events
from eegbands.io.events.privacy import without_private
from eegbands.io.recording import Annotation, Channel, Note
from eegbands.text import counted, printable, spoken_duration

_SAME_WITHIN_S = 0.011  # tables often round to hundredths
_DAY_S = 86400


def tidied(annotations: Iterable[Annotation], channels: Sequence[Channel], private: Sequence[str]) -> list[Annotation]:
    """The annotations with harmless texts, real times, and channels under their standard names."""
    names = {channel.name.lower(): channel.name for channel in channels}
    names |= {channel.label.strip().lower(): channel.name for channel in reversed(channels)}
    texts: dict[str, str] = {}
    kept = []
    for annotation in annotations:
        if annotation.text not in texts:
            # BrainVision stores free text as a marker of the type Comment, which would hide a leading BAD.
            plain = printable(annotation.text).strip().removeprefix("Comment/")
            texts[annotation.text] = without_private(plain, private)
        if not texts[annotation.text] or not math.isfinite(annotation.onset):
            continue
        found = [names.get(label.lower()) or names.get(standard_name(label).lower()) for label in annotation.channels]
        # A channel that is not known could be any, so the annotation then holds for all.
        own = tuple(name for name in found if name) if all(found) else ()
        duration = annotation.duration if 0 < annotation.duration < math.inf else 0.0
        kept.append(Annotation(float(annotation.onset), float(duration), texts[annotation.text], own))
    return kept


def with_events(
    own: Sequence[Annotation], path: Path, contents: Contents, channels: Sequence[Channel]
) -> tuple[list[Annotation], list[Note]]:
    """The recording's annotations and the events file's together. An event that both hold counts once."""
    timed = read_timed_events(path)
    shift, notes = _lined_up(timed, contents, path.name)
    shifted = tidied((replace(event, onset=event.onset + shift) for event in timed.events), channels, contents.private)
    tracks = {signal.track for signal in contents.signals if signal.track.sfreq}
    end = max(track.segments[-1].time_of(track.n_samples, track.sfreq) for track in tracks)
    inside = [event for event in shifted if event.onset <= end and event.onset + event.duration >= 0]
    notes.append(Note(f"Read {counted(len(shifted), 'event')} from {path.name}."))
    if outside := len(shifted) - len(inside):
        text = f"Left out {counted(outside, 'event')} of {path.name} outside the recording's {spoken_duration(end)}."
        if doubtful := outside >= len(inside):
            text += " Check that the file belongs to this recording, and that its times are in seconds."
        notes.append(Note(text, warning=doubtful))
    return _united(own, inside), notes


def _lined_up(timed: TimedEvents, contents: Contents, name: str) -> tuple[float, list[Note]]:
    """The seconds to add to the events' onsets."""
    if timed.start and contents.start:
        # MNE counts an EDF+ file's annotations from its first sample, whatever fraction of a second that is at.
        same = timed.by_mne and not contents.first_time and abs((timed.start - contents.start).total_seconds()) < 1
        return (0.0, []) if same else _shift(timed.start, contents.start, name)
    if not contents.first_time:
        return 0.0, []
    text = (
        f"The first sample is {contents.first_time:g} s into MNE's clock, as after cropping, and the times in {name} "
        "were counted from that sample. If they count from the clock's start, subtract as much."
    )
    return 0.0, [Note(text, warning=timed.by_mne or timed.is_edf)]


def _shift(events_start: datetime, start: datetime, name: str) -> tuple[float, list[Note]]:
    if not (shift := (events_start - start).total_seconds()):
        return 0.0, []
    if abs(shift) < _DAY_S:
        text = f"{name} starts at another time than the recording; its events were moved {shift:+g} s."
        if zoned := abs(shift) >= 3599 and abs(math.remainder(shift, 1800)) < 1:
            text += " Check that both give the time in the same zone."
        return shift, [Note(text, warning=zoned)]
    shift = (shift + _DAY_S / 2) % _DAY_S - _DAY_S / 2
    text = f"{name} has another date than the recording; going by the time of day, its events were moved {shift:+g} s."
    return shift, [Note(f"{text} Check that the two belong together.", warning=True)]


def _united(own: Sequence[Annotation], events: Sequence[Annotation]) -> list[Annotation]:
    united = sorted(own, key=lambda annotation: annotation.onset)
    onsets = [annotation.onset for annotation in united]
    for event in events:
        nearby = range(*(bisect_left(onsets, event.onset + side * _SAME_WITHIN_S) for side in (-1, 1)))
        twin = next((index for index in nearby if united[index].text == event.text), None)
        if twin is None:
            united.append(event)
        elif abs(event.duration - united[twin].duration) > _SAME_WITHIN_S and event.duration:
            if event.is_bad:
                united.append(event)
            else:
                united[twin] = event
    return united
