"""FIF and the vendors' formats that MNE reads with no help beyond checks on what it returns."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import mne

from eegbands.errors import RecordingError
from eegbands.io.contents import Contents
from eegbands.io.damage import first_bytes, require_data
from eegbands.io.events.privacy import without_paths, without_private
from eegbands.io.folders import Folder
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.companions import later_parts
from eegbands.io.formats.edf.header import field_text
from eegbands.io.formats.mne_objects import from_epochs, from_raw, readable_length
from eegbands.io.formats.registry import format_by_content, split_name
from eegbands.io.recording import Note

_READERS = {
    "ANT": "read_raw_ant",
    "Blackrock": "read_raw_nsx",
    "CTF": "read_raw_ctf",
    "Curry": "read_raw_curry",
    "EGI": "read_raw_egi",
    "eXimia": "read_raw_eximia",
    "FIF": "read_raw_fif",
    "KIT": "read_raw_kit",
    "MEF": "read_raw_mef",
    "NEDF": "read_raw_nedf",
    "Neuroscan": "read_raw_cnt",
    "Nicolet": "read_raw_nicolet",
    "Nihon Kohden": "read_raw_nihon",
    "Persyst": "read_raw_persyst",
}
_ARGUMENTS: dict[str, dict[str, Any]] = {"FIF": {"allow_maxshield": "yes"}, "Nicolet": {"ch_type": "eeg"}}
_EXTRAS = {"ANT": ("antio", '".[ant]"'), "Curry": ("curryreader", '".[curry]"'), "MEF": ("pymef", "pymef")}
_IN_VOLTS = ("FIF", "CTF", "KIT")
_ONLY_INTEGERS = ("ANT", "Nihon Kohden", "Neuroscan", "Persyst", "Nicolet", "NEDF", "eXimia", "Blackrock", "KIT", "CTF")
_PATIENT_FIELDS = ((0x604, 10), (0x62E, 20))  # code and name, in Nihon Kohden's .PNT


def read_with_mne(path: Path, kind: str) -> Contents:
    _check_before(path, kind)
    reader = getattr(mne.io, _READERS[kind])
    try:
        with capture_warnings() as notes:
            raw = reader(path, **_ARGUMENTS.get(kind, {}))
    except FileNotFoundError as error:
        name = Path(error.filename).name if error.filename else without_paths(str(error))
        raise RecordingError(f"a companion file is missing ({name}). Put it beside this one.") from None
    except ValueError as error:
        if kind == "FIF" and "No raw data" in str(error):
            return _fif_epochs(path)
        raise
    n_samples, about_length = readable_length(raw)
    joins = []
    if kind == "Nihon Kohden":  # MNE misplaces samples when one read spans two of its data blocks
        ends = raw.annotations.onset[raw.annotations.description == "EDGE boundary"]
        joins = [round(end * raw.info["sfreq"] + 0.5) for end in ends]
    contents = from_raw(
        raw,
        kind,
        microvolts=kind not in _IN_VOLTS,
        holds_floats=kind not in _ONLY_INTEGERS,
        n_samples=n_samples,
        joins=joins,
    )
    if kind == "Nihon Kohden":
        # MNE goes by single letters in the name, and so takes FZ, CZ and PZ for something else.
        contents.signals = [replace(signal, not_eeg="") for signal in contents.signals]
        if patient := Folder(path.parent).find(f"{path.stem}.PNT"):
            contents.private += tuple(field_text(first_bytes(patient, size, at)) for at, size in _PATIENT_FIELDS)
    contents.notes += [Note(without_private(note.text, contents.private), True) for note in notes] + about_length
    return contents


def _check_before(path: Path, kind: str) -> None:
    if kind == "BCI2000":
        raise RecordingError("MNE reads BCI2000 files without their gains, so not in µV. Convert it to EDF first.")
    suffix = split_name(path)[1]
    module, target = ("mffpy", '".[egi]"') if suffix == ".mff" else _EXTRAS.get(kind, ("", ""))
    if module and not find_spec(module):
        raise RecordingError(f"{kind} files need the package {module}. In the eegbands folder: pip install {target}")
    if kind == "Nihon Kohden" and not format_by_content(path):
        raise RecordingError(
            f"it is not a Nihon Kohden recording, and if it is BrainVision data, its header {path.stem}.vhdr is "
            "missing. Put the header beside it."
        )
    if kind == "FIF" and suffix == ".fif":
        if not format_by_content(path):
            raise RecordingError("it does not start as a FIF file does. Copy or download it again.")
        for part in later_parts(path):
            require_data(part, f"it goes on in {part.name}, which")


def _fif_epochs(path: Path) -> Contents:
    reader = mne.read_epochs
    try:
        with capture_warnings() as notes:
            epochs = reader(path, proj=False)
    except ValueError:
        raise RecordingError("it holds neither continuous data nor epochs. Give the raw or -epo FIF file.") from None
    contents = from_epochs(epochs, "FIF epochs")
    contents.notes += notes
    return contents
