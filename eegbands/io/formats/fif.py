"""MNE's own FIF files: continuous, split over several files, or epochs."""

from pathlib import Path
from typing import Any

import mne

from eegbands.errors import RecordingError
from eegbands.io.contents import Contents
from eegbands.io.damage import require_data
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.companions import later_parts
from eegbands.io.formats.mne_objects import from_epochs
from eegbands.io.formats.registry import MneReader, format_by_content, split_name
from eegbands.io.formats.vendors import add_warnings, checked_contents, open_raw
from eegbands.io.recording import Note, ReadOptions

_READER = MneReader("read_raw_fif", {"allow_maxshield": "yes"}, in_volts=True, holds_floats=True)


def read_fif(path: Path, _options: ReadOptions) -> Contents:
    """The contents of a FIF file that holds continuous data or epochs."""
    if split_name(path)[1] == ".fif":
        if not format_by_content(path):
            raise RecordingError("it does not start as a FIF file does. Copy or download it again.")
        for part in later_parts(path):
            require_data(part, f"it goes on in {part.name}, which")
    try:
        raw, warned = open_raw(path, _READER)
    except ValueError:
        epochs, warned = _open_epochs(path)
        contents = from_epochs(epochs, "FIF epochs")
    else:
        contents = checked_contents(raw, "FIF", _READER, dated=True)
    add_warnings(contents, warned)
    return contents


def _open_epochs(path: Path) -> tuple[Any, list[Note]]:
    reader = mne.read_epochs
    try:
        with capture_warnings() as warned:
            epochs = reader(path, proj=False)
    except ValueError:
        raise RecordingError(
            "it holds neither continuous data nor epochs, or is damaged. Give the raw or -epo FIF file."
        ) from None
    return epochs, warned
