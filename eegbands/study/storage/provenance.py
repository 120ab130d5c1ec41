"""What a result was made from, and with what."""

import platform
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import metadata
from typing import Any

from eegbands.settings.model import Settings
from eegbands.study.discovery import Found
from eegbands.study.storage.cache import Entry, fingerprints
from eegbands.version import __version__

FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "scipy", "mne", "mne-bids", "pandas", "pymatreader", "pyxdf", "matplotlib")


@cache
def versions() -> Mapping[str, str]:
    """Of everything that a number passes through."""
    return {"eegbands": __version__, **{name: metadata.version(name) for name in _LIBRARIES}}


def provenance(settings: Settings, found: Found, entries: Sequence[Entry], notes: Sequence[str]) -> dict[str, Any]:
    """Holds no date and no path, so that a repeated run gives the same bytes."""
    kernels = {
        (kernel["sfreq_hz"], kernel["band"], kernel["is_total"]): kernel
        for entry in entries
        for kernel in entry.summary.kernels
    }
    participants = (root / "participants.tsv" for root in found.bids_roots)
    return {
        "format_version": FORMAT_VERSION,
        "versions": {**versions(), "python": platform.python_version()},
        "platform": f"{platform.system()} {platform.machine()}",
        "recordings": [
            {"recording": entry.summary.name, "status": entry.summary.status, "files": entry.files} for entry in entries
        ],
        "metadata_files": fingerprints([*participants, *filter(None, [settings.metadata])]),
        "kernels": sorted(kernels.values(), key=lambda kernel: kernel["sfreq_hz"]),
        "skipped": [{"file": name, "reason": reason} for name, reason in found.skipped],
        "notes": list(notes),
    }


def dataset_description() -> dict[str, Any]:
    """Marks the result folder as a BIDS derivative."""
    return {
        "Name": "eegbands band power",
        "BIDSVersion": "1.9.0",
        "DatasetType": "derivative",
        "GeneratedBy": [
            {
                "Name": "eegbands",
                "Version": __version__,
                "Description": "EEG band power from windowed-sinc filters. settings.toml repeats the run.",
            }
        ],
    }
