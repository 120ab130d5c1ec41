"""Events kept in a file of their own: finding the file, and telling which kind it is."""

import codecs
import re
import string
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.bids.sidecars import is_bids_name, sidecars
from eegbands.io.damage import first_bytes, require_data
from eegbands.io.events.privacy import struck_texts
from eegbands.io.events.readings import Reading
from eegbands.io.events.scoring import scored_xml, stage_list
from eegbands.io.events.tables import table_readings
from eegbands.io.folders import Folder
from eegbands.io.foreign import explain_errors
from eegbands.io.formats.edf.header import read_header
from eegbands.io.formats.edf.timing import read_timing
from eegbands.io.formats.registry import EDF, SUFFIXES, format_of, split_name
from eegbands.io.formats.text.decoding import guessed_encoding_note, read_text
from eegbands.io.formats.text.workbooks import is_workbook
from eegbands.io.recording import Annotation

_WORDS = ("events", "annotations", "hypnogram", "sleepscoring")
_SUFFIXES = (".tsv", ".csv", ".txt", ".edf", ".xlsx", ".xml")
_ENDINGS = [joint + word + suffix for word in _WORDS for joint in "_-. " for suffix in _SUFFIXES]
_ENDINGS += ["-nsrr.xml", "-profusion.xml"]
_MOST_BYTES = 64 << 20


@dataclass(frozen=True)
class TimedEvents:
    """What an events file holds, before it is lined up with a recording."""

    readings: list[Reading]  # at least one, the likeliest first
    notes: tuple[str, ...] = ()
    start: datetime | None = None  # the moment that the events count from, where the file states one
    by_mne: bool = False  # saved by `Annotations.save`
    is_edf: bool = False


def is_events_name(path: Path) -> bool:
    """Whether a file is named as the events beside a recording are."""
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
    """The events in a file by onset, under the likeliest reading of its times. A recording may show another to fit."""
    return tuple(sorted(read_timed_events(path).readings[0].events, key=lambda event: event.onset))


def read_timed_events(path: Path) -> TimedEvents:
    """The events in a table, a workbook, a list of stages, an XML scoring or an EDF+ hypnogram."""
    with explain_errors(path.name):
        if is_workbook(path):
            return TimedEvents(*table_readings(path))
        require_data(path)
        if format_of(path) is EDF:
            events, start = _from_edf(path)
            return TimedEvents([Reading(tuple(events))], start=start, is_edf=True)
        head = first_bytes(path, 256)
        if path.suffix.lower() == ".xml" or head.removeprefix(codecs.BOM_UTF8).startswith(b"<?xml"):
            return TimedEvents([scored_xml(path)])
        text, guessed = read_text(path, _MOST_BYTES)
        if stages := stage_list(text):
            notes = (guessed_encoding_note(path.name, guessed),) if guessed else ()
            return TimedEvents(stages, notes)
        by_mne = head.startswith(b"# MNE-Annotations") or b"\n1970-01-01 " in head
        return TimedEvents(*table_readings(path), start=_orig_time(head), by_mne=by_mne)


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
    struck = struck_texts((event.text for event in timing.annotations), header.private)
    events = [replace(event, text=struck.get(event.text, event.text)) for event in timing.annotations]
    return events, timing.start(header)
