"""An EEGLAB set, with the right data file found and checked against it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import mne

from eegbands.errors import RecordingError
from eegbands.io.contents import Contents, cut_short
from eegbands.io.damage import TEXT_MODE, first_bytes, grew_in_text_mode, require_data
from eegbands.io.events.privacy import hide_old_names, names_in_old_name
from eegbands.io.folders import Folder, last_part
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.eeglab.epoched import EPOCH_FIELDS, epoched_contents, wrong_size
from eegbands.io.formats.eeglab.fields import number_of, read_fields, text_of
from eegbands.io.formats.mne_objects import from_raw
from eegbands.io.formats.vendors import add_warnings
from eegbands.io.recording import Note, ReadOptions

_SAMPLE_BYTES = 4
_BOUNDARY_CODES = ("-99", "-99.0")  # where event types are numbers


def read_eeglab(path: Path, _options: ReadOptions) -> Contents:
    """The contents of an EEGLAB set."""
    if first_bytes(path, 128)[126:] not in (b"IM", b"MI"):
        raise RecordingError("it is not a MATLAB file, as an EEGLAB .set is. Copy or save it again.")
    fields = read_fields(path, [*EPOCH_FIELDS, "subject", "ref"])
    if "data" not in fields:
        raise RecordingError("it holds no EEGLAB data set. Save one set to a file of its own.")
    named = last_part(fields["data"]) if isinstance(fields["data"], str) else ""
    private = (text_of(fields.get("subject")), *names_in_old_name(named, path.stem))
    reference = _prior_reference(text_of(fields.get("ref")))
    with hide_old_names([named] if named else [], path):
        data, notes = _data_file(path, named) if named else (None, [])
        if number_of(fields.get("trials")) > 1:
            contents, warned = epoched_contents(fields, data), list[Note]()
        else:
            del fields  # it may hold the samples, which MNE is about to read again
            contents, warned = _continuous(path, data)
    contents.private += private
    contents.prior_reference = reference
    contents.notes += [*notes, Note("Values were read as µV, which is EEGLAB's convention.")]
    add_warnings(contents, warned)
    return contents


def _prior_reference(stated: str) -> str:
    """`common` is what a set has until it is re-referenced. Afterwards it has `average`, or the channels' names."""
    if stated.lower() in ("", "common", "n/a", "unknown"):
        return ""
    return "the average" if stated.lower() in ("average", "averef") else stated[:60]


def _data_file(path: Path, named: str) -> tuple[Path, list[Note]]:
    """The .fdt to read. A renamed set still names its old one, which may by now be another recording's."""
    folder = Folder(path.parent)
    own, other = folder.find(f"{path.stem}.fdt"), folder.find(named)
    if not (data := own or other):
        raise RecordingError(f"its data file {path.stem}.fdt is missing. Put it beside the .set.")
    require_data(data, f"its data file {data.name}")
    if own == other:
        return data, []
    text = (
        f"The set names another data file, as if it was renamed; {data.name}, which shares its name, was read."
        if own
        else "The set has no .fdt of its own name, so the one that it names was read. Check that those are not another "
        "recording's samples."
    )
    return data, [Note(text, warning=True)]


def _continuous(path: Path, data: Path | None) -> tuple[Contents, list[Note]]:
    """The contents of a continuous set, and MNE's warnings."""
    reader = mne.io.read_raw_eeglab
    try:
        with capture_warnings() as warned:
            raw = reader(path)
    except FileNotFoundError:
        raise RecordingError(f"its data file must be named exactly {path.stem}.fdt. Rename it.") from None
    notes: list[Note] = []
    n_samples = None
    if data:
        raw.filenames = [data.absolute()]
        n_samples = _count_samples(data, raw, notes)
    contents = from_raw(raw, "EEGLAB", microvolts=True, n_samples=n_samples)
    contents.annotations = [
        replace(mark, text="boundary") if mark.text in _BOUNDARY_CODES else mark for mark in contents.annotations
    ]
    contents.notes += notes
    return contents, warned


def _count_samples(data: Path, raw: Any, notes: list[Note]) -> int:
    held, spare = divmod(data.stat().st_size, _SAMPLE_BYTES * len(raw.ch_names))
    if held == raw.n_times and not spare:
        return held
    if grew_in_text_mode(data):
        raise RecordingError(f"its data file {data.name} {TEXT_MODE}")
    # A whole number of shorter rows means fewer channels rather than fewer samples.
    if not 0 < held < raw.n_times or data.stat().st_size % (_SAMPLE_BYTES * raw.n_times) == 0:
        raise wrong_size(data)
    notes.append(cut_short(held, raw.n_times, raw.info["sfreq"]))
    return held
