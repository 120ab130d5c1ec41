"""What is kept of each measured recording, so that it need not be measured again.

An entry is a ZIP file that holds `entry.json` and the recording's rows of each table, without their header.
"""

import io
import json
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

from pydantic import TypeAdapter

from eegbands.analysis.output.summary import Summary
from eegbands.settings.model import Settings
from eegbands.study.storage.checksums import sha256_of
from eegbands.study.storage.ledger import OUTPUT_MARK
from eegbands.study.storage.paths import digest
from eegbands.study.storage.serialise import write_rows

FORMAT_VERSION = 1
_STORED_NAMES = {"cache_key": "recipe"}  # the fields of an Entry that have another name in entry.json
# These choose recordings or add to the results. Events and review files count for each recording that they touch.
BESIDE_THE_NUMBERS = ("inputs", "subjects", "tasks", "metadata", "name_pattern", "events", "review", "report")
_DAMAGE = (OSError, EOFError, ValueError, LookupError, TypeError, AttributeError, RuntimeError)


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One recording's outcome."""

    summary: Summary
    cache_key: str = ""  # see `cache_key_of`; empty if the recording is to be tried again
    files: list[dict[str, Any]] = field(default_factory=list)  # see `fingerprints`; the recording's own file is first
    pages: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each of its report's files, by name
    decisions: list[dict[str, Any]] = field(default_factory=list)  # a reader's, each with what it did

    @property
    def file_name(self) -> str:
        """Its name in the cache. Another outcome for the same recording has another, so both can be kept."""
        origin = json.dumps([self.cache_key, self.files, self.summary.row])
        return f"{name_prefix(self.summary.name)}-{digest(origin)[:16]}.zip"


def cache_folder(result_folder: Path) -> Path:
    """Where a result folder keeps its entries."""
    return result_folder / OUTPUT_MARK / "cache"


def name_prefix(recording: str) -> str:
    """How the file names of a recording's entries begin. In release 1.0 this was the whole stem."""
    return digest(recording)[:32]


def cache_key_of(settings: Settings, versions: Mapping[str, str]) -> str:
    """A text that is equal whenever the same files would give the same results."""
    deciding = {key: value for key, value in settings.stored().items() if key not in BESIDE_THE_NUMBERS}
    if settings.montage_file:
        deciding["montage"] = sha256_of(settings.montage_file)
    return digest(json.dumps([deciding, versions]))  # the order of the bands matters, so keys are not sorted


def write_entry(path: Path, entry: Entry, tables: Mapping[str, Iterable[Iterable[Any]]]) -> None:
    """Save an entry with its rows, by table. They are streamed, since a per-epoch table can be very large."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, rows in tables.items():
            with io.TextIOWrapper(archive.open(name, "w", force_zip64=True), "utf-8", newline="") as file:
                write_rows(file, rows)
        stored = {_STORED_NAMES.get(name, name): value for name, value in asdict(entry).items()}
        with archive.open("entry.json", "w") as content:  # unlike `writestr`, this stamps no date
            content.write(json.dumps({"format_version": FORMAT_VERSION, **stored}, allow_nan=False).encode())


def read_entry(path: Path, *, check_rows: bool = True) -> Entry | None:
    """The entry, or None if it is absent, damaged or in another format: the recording is then measured again."""
    try:
        with zipfile.ZipFile(path) as archive:
            stored = json.loads(archive.read("entry.json"))
            if stored.pop("format_version") != FORMAT_VERSION or (check_rows and archive.testzip()):
                return None
        stored |= {name: stored.pop(key) for name, key in _STORED_NAMES.items()}
        return _entry_reader().validate_python(stored)
    except (*_DAMAGE, zipfile.BadZipFile, zlib.error):
        return None


def copy_rows(path: Path, table: str, target: BinaryIO) -> None:
    """Append the entry's rows of one table, if it has any."""
    with zipfile.ZipFile(path) as archive:
        if table in archive.namelist():
            with archive.open(table) as rows:
                shutil.copyfileobj(rows, target)


@cache
def _entry_reader() -> TypeAdapter[Entry]:
    return TypeAdapter(Entry)
