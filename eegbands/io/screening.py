"""Whether a file met in a search is a recording. One that is, but is damaged, must fail later and not be skipped."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.bids.sidecars import bids_root, is_bids_name
from eegbands.io.damage import first_bytes, why_not_data
from eegbands.io.events.files import is_events_name
from eegbands.io.formats.brainvision.header import linked_files
from eegbands.io.formats.companions import header_of, later_parts
from eegbands.io.formats.edf.header import read_header
from eegbands.io.formats.registry import EDF, FIF, SHARED_SUFFIXES, SUFFIXES, TEXT_TABLE, format_by_content, split_name
from eegbands.io.formats.text.recognition import why_not_samples
from eegbands.io.formats.text.sources import zipped_table

_SIDECAR = re.compile(r"^participants$|^(sub|task)-.*_(channels|electrodes|scans|sessions|beh)$", re.IGNORECASE)
_OTHER_MODALITY = re.compile(r"sub-[^_]+(_[a-z]+-[^_]+)*_(emg|motion|nirs|physio|stim)", re.IGNORECASE)
_OTHER_FIF = re.compile(r"[-_](ave|cov|ica|trans|fwd|inv|src|bem|sol|proj|eve|annot|head|fiducials)$", re.IGNORECASE)


def why_not_recording(path: Path) -> str:
    """The reason to skip this file, or nothing."""
    try:
        return _reason(path)
    except (OSError, RecordingError):
        return ""


def _reason(path: Path) -> str:
    stem, suffix = split_name(path)
    if header := header_of(path):
        return f"part of {header.name}"
    if zipped_table(path):
        return why_not_samples(path, named_as_events=is_events_name(path))
    kind = SUFFIXES.get(suffix) or (format_by_content(path) if suffix in SHARED_SUFFIXES else None)
    if kind is None:
        orphan = suffix in (".fdt", ".vmrk")
        return "part of a recording whose header has another name or is missing" if orphan else "not an EEG format"
    if _OTHER_MODALITY.fullmatch(stem):
        return "a BIDS recording of something other than EEG"
    if kind is FIF and _OTHER_FIF.search(stem):
        return "a FIF file that holds no recording"
    if kind is EDF:
        is_hypnogram = "hypnogram" in stem.lower() if why_not_data(path) else _holds_only_annotations(path)
        return "a hypnogram or other annotations" if is_hypnogram else ""
    if kind is not TEXT_TABLE:
        return ""
    if _SIDECAR.search(stem) or (bids_root(path) and not is_bids_name(path)):
        return "a BIDS sidecar"
    if cause := why_not_data(path):
        stands_for_data = cause.stands_for_data and suffix != ".txt" and not is_events_name(path)
        return "" if stands_for_data else cause.what.removeprefix("is ")
    return "" if format_by_content(path) else why_not_samples(path, named_as_events=is_events_name(path))


def _holds_only_annotations(path: Path) -> bool:
    first_label = first_bytes(path, 16, 256)  # it settles nearly every file, and spares parsing the header
    return b"annotations" in first_label.lower() and all(signal.is_annotations for signal in read_header(path).signals)


def parts_of_others(paths: Sequence[Path]) -> dict[Path, Path]:
    """Those of these files that another one names as a part of itself, each with that other."""
    parts: dict[Path, Path] = {}
    loose_data = any(path.suffix.lower() == ".eeg" for path in paths)
    for path in paths:
        with suppress(OSError):
            if path.suffix.lower() == ".fif":
                parts |= {part: path for part in later_parts(path) if part not in parts}
            elif loose_data and path.suffix.lower() == ".vhdr" and path.is_file():
                parts |= {link.path: path for link in linked_files(path) if link.path and link.path != path}
    return {path: parts[path] for path in paths if path in parts}
