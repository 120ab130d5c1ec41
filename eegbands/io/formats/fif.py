"""MNE's own FIF files: continuous, split over several files, or epochs."""

import html
import re
from dataclasses import replace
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

_ESCAPED_LETTER = re.compile(r"&#\d{3,6};")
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
        contents = from_epochs(epochs, "FIF epochs", stay_in_file=not epochs.preload)
    else:
        contents = checked_contents(raw, "FIF", _READER, dated=True)
    contents.annotations = [replace(mark, text=_unescaped(mark.text)) for mark in contents.annotations]
    add_warnings(contents, warned)
    return contents


def _unescaped(text: str) -> str:
    """FIF holds Latin-1, so MNE saves any other letter as `&#1075;`, and reads that back as it stands."""
    return _ESCAPED_LETTER.sub(lambda found: html.unescape(found[0]), text)


def _open_epochs(path: Path) -> tuple[Any, list[Note]]:
    reader = mne.read_epochs
    try:
        with capture_warnings() as warned:
            epochs = reader(path, proj=False, preload=False)
            # MNE would apply the projectors again to each epoch that it reads later, and an archive is slow to seek in.
            if epochs.info["projs"] or path.suffix.lower() == ".gz":
                epochs = reader(path, proj=False)
    except ValueError:
        raise RecordingError(
            "it holds neither continuous data nor epochs, or is damaged. Give the raw or -epo FIF file."
        ) from None
    return epochs, warned
