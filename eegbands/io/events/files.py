"""Events kept in a file of their own: a BIDS-style table, or an EDF+ hypnogram."""

import math
import re
import string
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.bids.sidecars import is_bids_name, sidecars
from eegbands.io.damage import first_bytes, require_data
from eegbands.io.events.breaks import is_break
from eegbands.io.events.privacy import without_private
from eegbands.io.folders import Folder
from eegbands.io.foreign import explain_errors
from eegbands.io.formats.edf.header import read_header
from eegbands.io.formats.edf.timing import read_timing
from eegbands.io.formats.registry import EDF, SUFFIXES, format_of, split_name
from eegbands.io.formats.text.numbers import decimal_mark, is_blank, parse_number
from eegbands.io.formats.text.records import Records, read_records
from eegbands.io.recording import Annotation
from eegbands.text import printable

_WORDS = ("events", "annotations", "hypnogram", "sleepscoring")
_ENDINGS = [joint + word + suffix for word in _WORDS for joint in "_-. " for suffix in (".tsv", ".csv", ".txt", ".edf")]
_TIME = r"(?:{})(?:_time)?(?:_in)?(?:_(s|secs?|seconds|ms|msec|milliseconds|min|minutes))?"
_ONSET, _DURATION, _END = (re.compile(_TIME.format(n)) for n in ("onset|start", "duration", "end|stop|offset"))
_IN_SAMPLES = re.compile(r"(onset|start)(_in)?_samples?")
_TEXTS = ("trial_type", "description", "condition", "label", "annotation", "stage", "sleep_stage", "event")
_TEXTS_OF_LAST_RESORT = ("event_type", "stim_type", "type", "name", "value")
_SECONDS = {"ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3, "min": 60.0, "minutes": 60.0}


@dataclass(frozen=True)
class TimedEvents:
    events: tuple[Annotation, ...]
    start: datetime | None  # the moment they count from, where the file states one
    by_mne: bool  # saved by `Annotations.save`
    is_edf: bool


def is_events_name(path: Path) -> bool:
    return bool(re.search(rf"(^|[_. -])({'|'.join(_WORDS)})$", split_name(path)[0], re.IGNORECASE))


def find_events(recording_path: Path) -> Path | None:
    """The events file or hypnogram that belongs to this recording, if there is one."""
    if is_bids_name(recording_path) and (inherited := sidecars(recording_path, "events.tsv")):
        return inherited[0]
    folder = Folder(recording_path.parent)
    stem = split_name(recording_path)[0]
    stems = [recording_path.name, stem]
    short = re.sub(r"[_-](raw|eeg|psg)$", "", stem, flags=re.IGNORECASE)
    if not folder.find(*(short + suffix for suffix in SUFFIXES)):  # or the events would be that recording's
        stems.append(short)
    names = [name + ending for name in stems for ending in _ENDINGS]
    # Sleep-EDF: the eighth letter is 0 in the recording's name, and stands for the scorer in the hypnogram's.
    if night := re.fullmatch(r"(S[CT]\d{4}[A-Z])0-PSG", stem, re.IGNORECASE):
        names += [f"{night[1]}{scorer}-Hypnogram.edf" for scorer in string.ascii_uppercase]
    return folder.find(*names)


def read_events(path: Path) -> tuple[Annotation, ...]:
    """The events in a table or hypnogram, by onset."""
    return read_timed_events(path).events


def read_timed_events(path: Path) -> TimedEvents:
    with explain_errors(path.name):
        require_data(path)
        is_edf, head = format_of(path) is EDF, first_bytes(path, 256)
        events, start = _from_edf(path) if is_edf else (_from_table(path), _orig_time(head))
    harmless = (replace(event, text=printable(event.text)) for event in events)
    by_mne = head.startswith(b"# MNE-Annotations") or b"\n1970-01-01 " in head
    return TimedEvents(tuple(sorted(harmless, key=lambda event: event.onset)), start, by_mne, is_edf)


def _orig_time(head: bytes) -> datetime | None:
    stated = re.search(rb"(?m)^# orig_time : (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?)", head)
    return datetime.fromisoformat(stated[1].decode()) if stated else None


def _from_edf(path: Path) -> tuple[list[Annotation], datetime | None]:
    header = read_header(path)
    if not any(signal.is_annotations for signal in header.signals):
        raise RecordingError("this EDF holds no annotations. Give an EDF+ hypnogram or an events table.")
    n_records = (path.stat().st_size - header.size) // header.record_bytes
    if n_records < header.n_records:
        raise RecordingError("the file is cut short, so events are missing. Copy or download it again.")
    timing = read_timing(path, header, n_records)
    events = [replace(event, text=without_private(event.text, header.private)) for event in timing.annotations]
    return events, timing.start(header)


def _time_column(records: Records, pattern: re.Pattern[str]) -> tuple[int, float] | None:
    """Its place, and the seconds in its unit."""
    matches = ((index, pattern.fullmatch(key)) for index, key in enumerate(records.keys))
    return next(((index, _SECONDS.get(match[1], 1.0)) for index, match in matches if match), None)


def _from_table(path: Path) -> list[Annotation]:
    wanted = "the columns `onset`, `duration` and `trial_type`"
    records = read_records(
        path, lambda keys: any(_ONSET.fullmatch(k) or _IN_SAMPLES.fullmatch(k) for k in keys), wanted
    )
    if not any(map(_ONSET.fullmatch, records.keys)):
        raise RecordingError("its onsets are in samples. Give them in seconds, under the header `onset`.")
    columns = [_time_column(records, pattern) for pattern in (_ONSET, _DURATION, _END)]
    if columns[1]:
        columns[2] = None
    _check_time_units(records, columns)
    decimal, sure = decimal_mark([cells[column[0]] for _, cells in records.rows for column in columns if column])
    if not sure and records.delimiter != ";":
        raise RecordingError("times such as 1,500 could be decimals or thousands. Write them as 1.5 or 1500.")
    texts = [records.keys.index(key) for key in _TEXTS + _TEXTS_OF_LAST_RESORT if key in records.keys]
    if not texts and len(others := set(range(len(records.keys))) - {c[0] for c in columns if c}) == 1:
        texts = list(others)
    texts = [index for index in texts if not all(_is_unnamed(cells[index]) for _, cells in records.rows)]
    channels = [index for index, key in enumerate(records.keys) if key in ("channel", "channels", "ch_names")]

    events = []
    for line, cells in records.rows:
        onset, duration, end = (_seconds(cells[c[0]], decimal, line) * c[1] if c else math.nan for c in columns)
        duration = end - onset if columns[2] else duration
        if duration < 0:
            raise RecordingError(f"line {line}: the event ends before it starts. Correct its times.")
        text = cells[texts[0]] if texts else "event"
        # EEGLAB's export puts `boundary` under `value`, whatever the trial type.
        text = next((cells[index] for index in texts[1:] if is_break(Annotation(0, 0, cells[index]))), text)
        if columns[0] and not cells[columns[0][0]] and not is_blank(text):
            raise RecordingError(f"line {line}: the event has no onset. Give one, or write n/a to leave it out.")
        if math.isnan(onset) or _is_unnamed(text):  # BIDS allows n/a for either
            continue
        names = [name for index in channels if not is_blank(cells[index]) for name in re.split("[,;|:]", cells[index])]
        events.append(Annotation(onset, 0.0 if math.isnan(duration) else duration, text, tuple(map(str.strip, names))))
    return events


def _check_time_units(records: Records, columns: list[tuple[int, float] | None]) -> None:
    named = [(records.names[index], records.keys[index], unit) for index, unit in filter(None, columns)]
    bare = [name for name, key, _ in named if not re.search(r"_(s|secs?|seconds|ms\w*|milliseconds|min\w*)$", key)]
    if bare and (scaled := [name for name, _, unit in named if unit != 1]):
        raise RecordingError(f"'{scaled[0]}' is not in seconds, and '{bare[0]}' has no unit. Give both a unit.")


def _is_unnamed(text: str) -> bool:
    """`none` and `null` are common names of conditions."""
    return is_blank(text) and text.lower() not in ("none", "null")


def _seconds(cell: str, decimal: str, line: int) -> float:
    if is_blank(cell):
        return math.nan
    # Elapsed time as hours, minutes and seconds; MNE's CSV puts the first day of 1970 before it.
    if clock := re.fullmatch(r"(?:1970-01-01[ T])?(\d{1,3}):(\d\d):(\d\d(?:[.,]\d+)?)", cell):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
    seconds = parse_number(cell, decimal)
    if not math.isfinite(seconds):
        raise RecordingError(f"line {line}: '{cell[:40]}' is not a time. Give seconds from the recording's start.")
    return seconds
