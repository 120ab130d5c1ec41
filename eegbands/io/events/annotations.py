"""A recording's annotations: its own, tidied, with those of an events file or a trigger channel."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.channels.labels import standard_name
from eegbands.io.contents import Contents
from eegbands.io.damage import ignored_file
from eegbands.io.events.breaks import is_break, is_skip
from eegbands.io.events.files import TimedEvents, read_timed_events
from eegbands.io.events.privacy import struck_texts
from eegbands.io.events.readings import best_reading
from eegbands.io.events.times import DAY_S, Origin
from eegbands.io.events.triggers import trigger_events
from eegbands.io.recording import Annotation, Channel, Note
from eegbands.text import counted, folded, listed, printable, spoken_duration

_SAME_WITHIN_S = 0.011  # tables often round to hundredths


def gather_annotations(
    contents: Contents,
    channels: Sequence[Channel],
    named: Sequence[str],
    path: Path | None,
    is_beside: Callable[[Path], bool],
) -> tuple[list[Annotation], list[Note]]:
    """The recording's own annotations, those of its events file, and its trigger codes.

    Parameters
    ----------
    named
        The texts that the user's conditions ask for.
    is_beside
        Whether an events file merely lies beside the recording, and so must not fail it.
    """
    try:
        events, notes = events_of_file(path, contents, channels) if path else ([], [])
    except RecordingError as error:
        if not (path and is_beside(path)):
            raise
        events, notes = [], [ignored_file(path, error)]
    users_own = [*named, *(event.text for event in events)]
    own, about_identity = without_identity(tidied(contents.annotations, channels), contents.private, users_own)
    annotations = united(own, events)
    # Other events are usually the same as the codes, and the two would cut each other short.
    has_markers = events or any(not (mark.duration or mark.is_bad or is_break(mark)) for mark in own)
    lacks_code = {text for text in named if text.isdecimal()} - {_last_part(mark.text) for mark in annotations}
    triggers, about_triggers = trigger_events(contents, channels) if lacks_code or not has_markers else ([], [])
    if has_markers and lacks_code.isdisjoint(trigger.text for trigger in triggers):
        triggers, about_triggers = [], []
    return united(annotations, triggers), notes + about_identity + about_triggers


def _last_part(text: str) -> str:
    """A marker's text as a condition may name it: without the type that BrainVision puts before it."""
    return folded(text.rpartition("/")[2])


def tidied(annotations: Iterable[Annotation], channels: Sequence[Channel]) -> list[Annotation]:
    """The annotations with harmless texts, real times, and channels under their standard names."""
    names = {channel.name.lower(): channel.name for channel in channels}
    names |= {channel.label.strip().lower(): channel.name for channel in reversed(channels)}

    def known(label: str) -> list[str]:
        """The channel of this label, or the several in `O1 O2`."""
        whole = names.get(label.lower()) or names.get(standard_name(label).lower())
        parts = [names.get(standard_name(part).lower(), "") for part in label.split()]
        return [whole] if whole else parts if all(parts) else []

    texts: dict[str, str] = {}
    kept = []
    for annotation in annotations:
        if annotation.text not in texts:
            # BrainVision stores free text as a marker of the type Comment, which would hide a leading BAD.
            texts[annotation.text] = printable(annotation.text).strip().removeprefix("Comment/")
        if not texts[annotation.text] or not math.isfinite(annotation.onset):
            continue
        found = list(map(known, annotation.channels))
        # A channel that is not known could be any, so the annotation then holds for all.
        own = tuple(name for group in found for name in group) if all(found) else ()
        duration = annotation.duration if 0 < annotation.duration < math.inf else 0.0
        kept.append(Annotation(float(annotation.onset), float(duration), texts[annotation.text], own, annotation.lead))
    return kept


def without_identity(
    own: Sequence[Annotation], private: Sequence[str], users_own: Iterable[str]
) -> tuple[list[Annotation], list[Note]]:
    """The recording's own annotations with the patient struck out, bar any text that the user has also typed."""
    kept = set(map(folded, users_own))
    texts = {mark.text for mark in own if not is_break(mark) and not is_skip(mark)}
    texts = {text for text in texts if folded(text) not in kept}
    struck = struck_texts(texts, private)
    notes = []
    if conditions := sorted(
        {struck[mark.text] for mark in own if mark.duration and not mark.is_bad and mark.text in struck}
    ):
        finding = (
            f"Words that the header gives as the patient's were struck from the annotations {listed(conditions, 4)}."
        )
        notes.append(Note(finding, warning=True, remedy="If they are conditions, name them with --condition."))

    def shown(mark: Annotation) -> Annotation:
        plain = replace(mark, text=struck[mark.text])
        return replace(plain, text=f"BAD_{plain.text}") if mark.is_bad and not plain.is_bad else plain

    return [shown(mark) if mark.text in struck else mark for mark in own], notes


def events_of_file(path: Path, contents: Contents, channels: Sequence[Channel]) -> tuple[list[Annotation], list[Note]]:
    """The events of a file that lie within the recording, in seconds from its first sample."""
    timed = read_timed_events(path)
    tracks = {signal.track for signal in contents.signals if signal.track.sfreq}
    end = max(track.segments[-1].time_of(track.n_samples, track.sfreq) for track in tracks)
    reading, notes = best_reading(timed.readings, path.name, contents.start or contents.wall_clock, end)
    shift, about_shift = _lined_up(timed, contents, path.name) if reading.origin is Origin.FIRST_SAMPLE else (0.0, [])
    shifted = tidied((replace(event, onset=event.onset + shift) for event in reading.events), channels)
    inside = [event for event in shifted if event.onset <= end and event.onset + event.duration >= 0]
    notes += [*about_shift, *map(Note, timed.notes), Note(f"Read {counted(len(shifted), 'event')} from {path.name}.")]
    if outside := len(shifted) - len(inside):
        text = f"Left out {counted(outside, 'event')} of {path.name} outside the recording's {spoken_duration(end)}."
        remedy = "Check that the file belongs to this recording, and that its times are in seconds."
        notes.append(Note(text, warning=True, remedy=remedy) if outside >= len(inside) else Note(text))
    return sorted(inside, key=lambda event: event.onset), notes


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
    if abs(shift) < DAY_S:
        text = f"{name} starts at another time than the recording; its events were moved {shift:+g} s."
        if zoned := abs(shift) >= 3599 and abs(math.remainder(shift, 1800)) < 1:
            text += " Check that both give the time in the same zone."
        return shift, [Note(text, warning=zoned)]
    shift = (shift + DAY_S / 2) % DAY_S - DAY_S / 2
    text = f"{name} has another date than the recording; going by the time of day, its events were moved {shift:+g} s."
    return shift, [Note(f"{text} Check that the two belong together.", warning=True)]


def united(own: Sequence[Annotation], events: Sequence[Annotation]) -> list[Annotation]:
    """The recording's annotations and an events file's together. An event that both hold counts once."""
    every = sorted(own, key=lambda annotation: annotation.onset)
    onsets = [annotation.onset for annotation in every]
    for event in events:
        nearby = range(*(bisect_left(onsets, event.onset + side * _SAME_WITHIN_S) for side in (-1, 1)))
        twins = [index for index in nearby if every[index].text == event.text and _share_channels(every[index], event)]
        if not twins:
            every.append(event)
        for index in twins:
            # Either copy may have lost its channels on export, so the one that names any is right.
            twin = every[index] = replace(every[index], channels=every[index].channels or event.channels)
            if abs(event.duration - twin.duration) > _SAME_WITHIN_S and event.duration:
                longer = replace(event, channels=twin.channels)
                if event.is_bad:
                    every.append(longer)
                else:
                    every[index] = longer
    return every


def _share_channels(one: Annotation, other: Annotation) -> bool:
    return not one.channels or not other.channels or set(one.channels) == set(other.channels)
