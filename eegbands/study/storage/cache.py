"""What is kept of each measured recording, so that it need not be measured again.

An entry is a ZIP file that holds `entry.json` and the recording's rows of each table, without their header.
"""

import io
import json
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from functools import cache, cached_property
from pathlib import Path
from typing import Any, BinaryIO

from pydantic import TypeAdapter

from eegbands.analysis.layout.review import Decision
from eegbands.analysis.output.summary import Summary
from eegbands.analysis.output.tables import PER_RECORDING
from eegbands.settings.model import Settings
from eegbands.study.storage.checksums import sha256_of
from eegbands.study.storage.ledger import OUTPUT_MARK
from eegbands.study.storage.paths import digest
from eegbands.study.storage.serialise import csv_bytes, write_rows

FORMAT_VERSION = 1
_FACTS = "entry.json"
_CHUNK_BYTES = 1 << 20
_STORED_NAMES = {"cache_key": "recipe"}  # the fields of an Entry that have another name in entry.json
# These choose recordings or add to the results. Events and review files count for each recording that they touch.
BESIDE_THE_NUMBERS = ("inputs", "subjects", "tasks", "metadata", "name_pattern", "events", "review", "report")
_ASKED_FOR_BY = {"epochs.csv": "per_epoch", "spectra.csv": "spectra", "time_course.csv": "time_course"}
_DAMAGE = (OSError, EOFError, ValueError, LookupError, TypeError, AttributeError, RuntimeError)


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One recording's outcome."""

    summary: Summary
    cache_key: str = ""  # see `own_cache_key`; empty if the recording is to be tried again
    files: list[dict[str, Any]] = field(default_factory=list)  # see `fingerprints`; the recording's own file is first
    pages: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each of its report's files, by name
    decisions: list[dict[str, Any]] = field(default_factory=list)  # a reader's, each with what it did

    @cached_property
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


def asked_tables(settings: Settings) -> list[str]:
    """The file names of those tables of each recording's rows that these settings ask for."""
    return [name for name in PER_RECORDING if name not in _ASKED_FOR_BY or getattr(settings, _ASKED_FOR_BY[name])]


def cache_key_of(settings: Settings, versions: Mapping[str, str]) -> str:
    """A text that is equal whenever the same files would give the same results."""
    deciding = {key: value for key, value in settings.stored().items() if key not in BESIDE_THE_NUMBERS}
    if settings.montage_file:
        deciding["montage"] = sha256_of(settings.montage_file)
    return digest(json.dumps([deciding, versions]))  # the order of the bands matters, so keys are not sorted


def own_cache_key(study_key: str, decisions: Sequence[Decision], iaf: float | None) -> str:
    """One recording's key. A decision or an alpha peak changes the key of no other recording."""
    return digest(json.dumps([study_key, list(map(asdict, decisions)), iaf]))


def write_entry(path: Path, entry: Entry, tables: Mapping[str, Iterable[Iterable[Any]]]) -> None:
    """Save an entry with its rows, by table. They are streamed, since a per-epoch table can be very large."""
    with _new_archive(path, tables) as archive:
        for name, rows in tables.items():
            with io.TextIOWrapper(archive.open(name, "w", force_zip64=True), "utf-8", newline="") as file:
                write_rows(file, rows)
        _write_facts(archive, entry)


def copy_entry(source: Path, path: Path, entry: Entry, *, earlier_name: str) -> None:
    """Save an entry with the rows of the one at `source`, where its recording was called `earlier_name`."""
    # Each row is one line that opens with the recording's cell, so no number needs to be read and written again.
    earlier_cell, cell = (csv_bytes([[name]]).removesuffix(b"\n") for name in (earlier_name, entry.summary.name))
    with zipfile.ZipFile(source) as earlier, _new_archive(path, earlier.namelist()) as archive:
        for table in (name for name in earlier.namelist() if name != _FACTS):
            with earlier.open(table) as rows, archive.open(table, "w", force_zip64=True) as copy:
                while lines := rows.readlines(_CHUNK_BYTES):
                    copy.write(b"".join(cell + line.removeprefix(earlier_cell) for line in lines))
        _write_facts(archive, entry)


def read_entry(path: Path, *, check_rows: bool = True) -> Entry | None:
    """The entry, or None if it is absent, damaged or in another format: the recording is then measured again."""
    try:
        with zipfile.ZipFile(path) as archive:
            stored = json.loads(archive.read(_FACTS))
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


def _new_archive(path: Path, tables: Iterable[str]) -> zipfile.ZipFile:
    """Only the tables that must be asked for grow large enough to be worth the time that compressing takes."""
    method = zipfile.ZIP_STORED if _ASKED_FOR_BY.keys().isdisjoint(tables) else zipfile.ZIP_DEFLATED
    return zipfile.ZipFile(path, "w", method, compresslevel=1)


def _write_facts(archive: zipfile.ZipFile, entry: Entry) -> None:
    stored = {_STORED_NAMES.get(name, name): value for name, value in _fields_of(entry).items()}
    with archive.open(_FACTS, "w") as content:  # unlike `writestr`, this stamps no date
        text = json.dumps({"format_version": FORMAT_VERSION, **stored}, allow_nan=False, default=_fields_of)
        content.write(text.encode())


def _fields_of(instance: Any) -> dict[str, Any]:
    """A dataclass's fields by name. `asdict` would copy every value within them."""
    return {own.name: getattr(instance, own.name) for own in fields(instance)}


@cache
def _entry_reader() -> TypeAdapter[Entry]:
    return TypeAdapter(Entry)
