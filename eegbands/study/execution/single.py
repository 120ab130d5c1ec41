"""One source, from opening to Analysis."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from eegbands.analysis.layout.review import Decision, is_named
from eegbands.analysis.pipeline import analyze_recording
from eegbands.analysis.result import Analysis
from eegbands.errors import SettingsError
from eegbands.io.events.files import find_events
from eegbands.io.formats.registry import FOLDER_SUFFIXES
from eegbands.io.opening import open_recording
from eegbands.io.recording import Note, Recording
from eegbands.settings.conditions import parse_condition
from eegbands.settings.model import AS_RECORDED, Settings
from eegbands.study.discovery import Source
from eegbands.study.review import exclusion, is_exclusion, read_review


def events_file(source: Any, settings: Settings) -> Path | None:
    """The events file that was given, or else the recording's own, found beside it."""
    return settings.events or (find_events(Path(source)) if isinstance(source, str | os.PathLike) else None)


def open_source(source: Any, settings: Settings, ch_names: Sequence[str] | None = None) -> Recording:
    """Open a path, an MNE object or an array, with its events."""
    selections = [selection for text in settings.conditions for selection in parse_condition(text).selections]
    named = tuple(text for selection in selections for text in (selection.text, *selection.patterns))
    options = replace(settings.read_options, named_events=named, is_rereferenced=settings.reference != AS_RECORDED)
    return open_recording(source, options, events=events_file(source, settings), ch_names=ch_names)


def open_named_file(path: Path, settings: Settings) -> Recording:
    """Open a file. A path that names no recording is a wrong call, not a recording that failed."""
    if not os.path.lexists(path):
        raise SettingsError(f"{path} does not exist. Check the path.")
    if path.is_dir() and path.suffix.lower() not in FOLDER_SUFFIXES:
        raise SettingsError(f"{path} is a folder. Give one recording in it.")
    return open_source(path, settings)


def analyze_source(
    source: Any, settings: Settings, *, threads: int = 1, name: str | None = None, ch_names: Sequence[str] | None = None
) -> Analysis:
    """Open and measure a source outside a study, with those rows of the review files that name it or no recording."""
    recording = open_source(source, settings, ch_names)
    review = read_review(settings.review, [Source(name or recording.name, _path_of(source) or Path(recording.name))])
    decisions = next(iter(review.decisions.values()), [])
    # A study's review file has rows for other recordings too. That none fits, though, may be a misspelt name.
    notes = [Note(text, warning=not decisions) for text in review.notes]
    if left_out := exclusion(decisions):
        reason = f" Their note: {left_out.note}" if left_out.note else ""
        notes.append(Note(f"A reader left this recording out of the study.{reason}", warning=True))
    analysis = analyze_reviewed(recording, settings, decisions, threads=threads, name=name)
    return replace(analysis, notes=(*notes, *analysis.notes))


def analyze_reviewed(
    recording: Recording,
    settings: Settings,
    decisions: Sequence[Decision],
    *,
    threads: int,
    name: str | None,
    iaf: float | None = None,
) -> Analysis:
    """Measure with a reader's decisions. One that leaves the recording out is for the caller to act on."""
    on_signal = [
        own for decision in decisions if not is_exclusion(decision) for own in _by_channel(decision, recording)
    ]
    return analyze_recording(recording, settings, threads=threads, name=name, decisions=on_signal, iaf=iaf)


def _by_channel(decision: Decision, recording: Recording) -> Iterator[Decision]:
    """A decision for each channel of a list such as `T7; T8`, unless the recording has a channel of that very name."""
    names = [name.strip() for name in re.split("[,;]", decision.channel) if name.strip()]
    is_one_name = any(is_named(decision.channel, channel.name, channel.label) for channel in recording.channels)
    if is_one_name or not names:
        yield decision
    else:
        yield from (replace(decision, channel=name) for name in names)


def _path_of(source: Any) -> Path | None:
    """The file that a source is, or that MNE read it from."""
    if not isinstance(source, str | os.PathLike):
        source = getattr(source, "filename", None) or next(iter(getattr(source, "filenames", ())), None)
    return Path(os.path.abspath(source)) if source else None  # noqa: PTH100 (as in a search, links are not followed)
