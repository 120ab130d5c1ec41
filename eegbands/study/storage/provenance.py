"""What a result was made from, and with what."""

import platform
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import metadata
from typing import Any

from eegbands.study.matching import Named
from eegbands.study.storage.cache import Entry
from eegbands.study.storage.checksums import fingerprints
from eegbands.text import printable
from eegbands.version import __version__

FORMAT_VERSION = 1
NAMED = "named_recordings"  # the key of `named_records`
_LIBRARIES = ("numpy", "scipy", "mne", "mne-bids", "pandas", "pymatreader", "pyxdf", "matplotlib")


@cache
def versions() -> Mapping[str, str]:
    """The version of everything that a number passes through."""
    return {"eegbands": __version__, **{name: metadata.version(name) for name in _LIBRARIES}}


def this_machine() -> dict[str, Any]:
    """The `versions` and `platform` of provenance.json, for recordings that were measured here."""
    return {
        "versions": {**versions(), "python": platform.python_version()},
        "platform": f"{platform.system()} {platform.machine()}",
    }


def named_records(named: Named) -> list[dict[str, Any]]:
    """Each table's fingerprint, with the recordings that its names fit. `merge` finds by it what has become unclear."""
    return [
        file | {"names": {printable(cell): sorted(cells[cell]) for cell in sorted(cells)}}
        for table, cells in named.items()
        for file in fingerprints([table])
    ]


def provenance(
    entries: Sequence[Entry], origin: Mapping[str, Any], skipped: Sequence[tuple[str, str]], notes: Sequence[str]
) -> dict[str, Any]:
    """The content of provenance.json. It holds no date and no path, so that a repeated run gives the same bytes.

    `origin` has the keys of `this_machine`, the fingerprints of the files that serve the whole study, what
    the names in them fit, and the decisions that fit no recording.
    """
    # Bands around each recording's own alpha peak share a name but not their cutoffs.
    kernels = {
        (kernel["sfreq_hz"], kernel["band"], kernel["is_total"], *kernel["design_cutoffs_hz"]): kernel
        for entry in entries
        for kernel in entry.summary.kernels
    }
    return {
        "format_version": FORMAT_VERSION,
        **origin,
        "recordings": list(map(_recording, entries)),
        "kernels": sorted(kernels.values(), key=lambda kernel: kernel["sfreq_hz"]),
        "skipped": [{"file": name, "reason": reason} for name, reason in skipped],
        "notes": list(notes),
    }


def _recording(entry: Entry) -> dict[str, Any]:
    return {
        "recording": entry.summary.name,
        "status": entry.summary.status,
        "files": entry.files,
        **({"decisions": entry.decisions} if entry.decisions else {}),
        "cache_entry": entry.file_name,
    }
