"""EEGLAB data sets: continuous or epoched, in one file or with a .fdt."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne

from eegbands.errors import RecordingError
from eegbands.io.contents import Contents, cut_short
from eegbands.io.damage import TEXT_MODE, first_bytes, grew_in_text_mode, require_data
from eegbands.io.folders import Folder
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.companions import eeglab_samples
from eegbands.io.formats.mne_objects import from_epochs, from_raw
from eegbands.io.recording import Note, ReadOptions

_SAMPLE_BYTES = 4
_BOUNDARY_CODES = ("-99", "-99.0")  # where event types are numbers


def read_eeglab(path: Path, _options: ReadOptions) -> Contents:
    """The contents of an EEGLAB set."""
    if first_bytes(path, 128)[126:] not in (b"IM", b"MI"):
        raise RecordingError("it is not a MATLAB file, as an EEGLAB .set is. Copy or save it again.")
    own = Folder(path.parent).find(f"{path.stem}.fdt")
    try:
        contents = _continuous(path, own) or _epoched(path, own)
    except FileNotFoundError:
        if own:
            require_data(own, f"its data file {own.name}")
        raise RecordingError(f"its data file {path.stem}.fdt is missing. Put it beside the .set.") from None
    contents.notes.append(Note("Values were read as µV, which is EEGLAB's convention."))
    return contents


def _continuous(path: Path, own: Path | None) -> Contents | None:
    reader = mne.io.read_raw_eeglab
    try:
        with capture_warnings() as notes:
            raw = reader(path)
    except TypeError as error:  # only MNE's wording tells; the test of epoched sets fails if it changes
        if "number of trials" in str(error):
            return None
        raise
    data, n_samples = Path(raw.filenames[0]), None
    if not data.samefile(path):
        # A renamed set still names its old .fdt, which may by now be another recording's.
        if own and own.exists() and not data.samefile(own):
            text = f"The set names {data.name}, as if it was renamed; {own.name}, which shares its name, was read."
            notes.append(Note(text, warning=True))
            raw.filenames = [data := own.absolute()]
        elif not own:
            notes.append(_borrowed(data))
        n_samples = _count_samples(data, raw, notes)
    contents = from_raw(raw, "EEGLAB", microvolts=True, n_samples=n_samples)
    contents.annotations = [
        replace(mark, text="boundary") if mark.text in _BOUNDARY_CODES else mark for mark in contents.annotations
    ]
    contents.notes += notes
    return contents


def _borrowed(data: Path) -> Note:
    text = f"The set has no .fdt of its own name, so {data.name}, which it names, was read."
    return Note(f"{text} Check that those are not another recording's samples.", warning=True)


def _count_samples(data: Path, raw: Any, notes: list[Note]) -> int:
    require_data(data, f"its data file {data.name}")
    held, spare = divmod(data.stat().st_size, _SAMPLE_BYTES * len(raw.ch_names))
    if held == raw.n_times and not spare:
        return held
    if grew_in_text_mode(data):
        raise RecordingError(f"its data file {data.name} {TEXT_MODE}")
    # A whole number of shorter rows means fewer channels rather than fewer samples.
    if not 0 < held < raw.n_times or data.stat().st_size % (_SAMPLE_BYTES * raw.n_times) == 0:
        raise _wrong_size(data)
    notes.append(cut_short(held, raw.n_times, raw.info["sfreq"]))
    return held


def _wrong_size(data: Path) -> RecordingError:
    return RecordingError(
        f"its data file {data.name} is not the size that the set describes: it is cut short, or another "
        "recording's. Copy the pair again."
    )


def _epoched(path: Path, own: Path | None) -> Contents:
    reader = mne.read_epochs_eeglab
    data = own or eeglab_samples(path)
    with tempfile.TemporaryDirectory() as folder:
        if own:  # away from any file that has the old name, MNE takes the one that shares the set's
            require_data(own, f"its data file {own.name}")
            shutil.copyfile(own, Path(folder, f"{path.stem}.fdt"))
            path = Path(shutil.copyfile(path, Path(folder, path.name)))
        try:
            with capture_warnings() as notes:
                epochs = reader(path)
        except ValueError as error:
            if data and "reshape" in str(error):  # NumPy's wording, which a test holds it to
                raise _wrong_size(data) from None
            raise
    contents = from_epochs(epochs, "EEGLAB epochs", microvolts=True)
    contents.notes += [*notes, _borrowed(data)] if data and not own else notes
    return contents
