"""Reading back the run that a result folder holds. Nothing here takes the lock or changes a file."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from eegbands.study.storage.cache import Entry, cache_folder, name_prefix, read_entry
from eegbands.study.storage.ledger import OUTPUT_MARK

PROVENANCE = "provenance.json"
UNFINISHED = f"{OUTPUT_MARK}/unfinished"  # an empty file, there from the start of a run until its results are in place


def read_provenance(folder: Path) -> dict[str, Any] | None:
    """The record of the folder's run, or None if it holds no finished run."""
    try:
        record = json.loads((folder / PROVENANCE).read_bytes())
        is_whole = all(isinstance(own["recording"], str) and "files" in own for own in record["recordings"])
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return record if is_whole else None


def entry_file(folder: Path, recording: Mapping[str, Any]) -> Path:
    """The cache entry behind one of the `recordings` of provenance.json."""
    name = recording.get("cache_entry") or f"{name_prefix(recording['recording'])}.zip"
    return cache_folder(folder) / Path(str(name)).name


def published_entries(folder: Path) -> Iterator[Entry]:
    """The entries behind the folder's tables, in their order. One that is missing or damaged is passed over."""
    for recording in (read_provenance(folder) or {}).get("recordings", ()):
        if entry := read_entry(entry_file(folder, recording), check_rows=False):
            yield entry
