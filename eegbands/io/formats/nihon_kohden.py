"""Nihon Kohden's .EEG, with the electrode names, patient and log in the files beside it."""

from dataclasses import replace
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.contents import Contents
from eegbands.io.damage import first_bytes
from eegbands.io.folders import Folder
from eegbands.io.formats.edf.header import field_text
from eegbands.io.formats.registry import NIHON_KOHDEN, MneReader, format_by_content
from eegbands.io.formats.vendors import add_warnings, checked_contents, open_raw
from eegbands.io.recording import ReadOptions

_READER = MneReader("read_raw_nihon")
_PATIENT_FIELDS = ((0x604, 10), (0x62E, 20))  # the offset and size of the code and the name, in the .PNT


def read_nihon_kohden(path: Path, _options: ReadOptions) -> Contents:
    """The contents of a Nihon Kohden recording."""
    if not format_by_content(path):
        raise RecordingError(
            f"it is not a Nihon Kohden recording, and if it is BrainVision data, its header {path.stem}.vhdr is "
            "missing. Put the header beside it."
        )
    raw, warned = open_raw(path, _READER)
    # MNE misplaces samples when one read spans two of the file's data blocks.
    block_ends = raw.annotations.onset[raw.annotations.description == "EDGE boundary"]
    joins = [round(end * raw.info["sfreq"] + 0.5) for end in block_ends]
    contents = checked_contents(raw, NIHON_KOHDEN.name, _READER, joins=joins)
    # MNE goes by single letters in the name, and so takes FZ, CZ and PZ for something else.
    contents.signals = [replace(signal, stated_type="", not_eeg="") for signal in contents.signals]
    if patient := Folder(path.parent).find(f"{path.stem}.PNT"):
        contents.private += tuple(field_text(first_bytes(patient, size, at)) for at, size in _PATIENT_FIELDS)
    add_warnings(contents, warned)
    return contents
