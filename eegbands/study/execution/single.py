"""One source, from opening to Analysis."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eegbands.analysis.pipeline import analyze_recording
from eegbands.analysis.result import Analysis
from eegbands.errors import SettingsError
from eegbands.io.events.files import find_events
from eegbands.io.formats.registry import FOLDER_SUFFIXES
from eegbands.io.opening import open_recording
from eegbands.io.recording import Recording
from eegbands.settings.model import Settings


def events_file(source: Any, settings: Settings) -> Path | None:
    """The one that was given, or else the recording's own, found beside it."""
    return settings.events or (find_events(Path(source)) if isinstance(source, str | os.PathLike) else None)


def open_source(source: Any, settings: Settings, ch_names: Sequence[str] | None = None) -> Recording:
    """With its events."""
    return open_recording(source, settings.read_options, events=events_file(source, settings), ch_names=ch_names)


def open_named_file(path: Path, settings: Settings) -> Recording:
    """A path that names no recording is a wrong call, not a recording that failed."""
    if not os.path.lexists(path):
        raise SettingsError(f"{path} does not exist. Check the path.")
    if path.is_dir() and path.suffix.lower() not in FOLDER_SUFFIXES:
        raise SettingsError(f"{path} is a folder. Give one recording in it.")
    return open_source(path, settings)


def analyze_source(
    source: Any, settings: Settings, *, threads: int = 1, name: str | None = None, ch_names: Sequence[str] | None = None
) -> Analysis:
    """Open and measure."""
    return analyze_recording(open_source(source, settings, ch_names), settings, threads=threads, name=name)
