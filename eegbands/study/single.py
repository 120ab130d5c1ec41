"""One source, from opening to Analysis."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eegbands.analysis.pipeline import analyze_recording
from eegbands.analysis.result import Analysis
from eegbands.reading.events import find_events
from eegbands.reading.opening import open_recording
from eegbands.reading.recording import Recording
from eegbands.settings.model import Settings


def events_file(source: Any, settings: Settings) -> Path | None:
    """The one that was given, or else the recording's own, found beside it."""
    return settings.events or (find_events(Path(source)) if isinstance(source, str | os.PathLike) else None)


def open_source(source: Any, settings: Settings, ch_names: Sequence[str] | None = None) -> Recording:
    """With its events."""
    return open_recording(source, settings.read_options, events=events_file(source, settings), ch_names=ch_names)


def analyze_source(
    source: Any, settings: Settings, *, threads: int = 1, name: str | None = None, ch_names: Sequence[str] | None = None
) -> Analysis:
    """Open and measure."""
    return analyze_recording(open_source(source, settings, ch_names), settings, threads=threads, name=name)
