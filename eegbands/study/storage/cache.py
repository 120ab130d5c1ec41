"""What is kept of each measured recording, so that it need not be measured again.

An entry is a ZIP file that holds `entry.json` and the recording's rows of each table, without their header.
"""

import hashlib
import io
import json
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from eegbands.analysis.output.summary import Headline, Summary
from eegbands.io.formats.companions import companion_files
from eegbands.settings.model import Settings
from eegbands.study.execution.single import events_file
from eegbands.study.storage.paths import digest
from eegbands.study.storage.serialise import write_rows
from eegbands.text import printable

FORMAT_VERSION = 1
_STORED_NAMES = {"cache_key": "recipe"}  # the fields of an Entry that have another name in entry.json
# These choose recordings or add to the results; none changes a recording's own numbers. Events count as a file.
_BESIDE_THE_NUMBERS = ("inputs", "subjects", "tasks", "metadata", "events", "report")


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One recording's outcome."""

    summary: Summary
    cache_key: str = ""  # see `cache_key_of`; empty if the recording is to be tried again
    files: list[dict[str, Any]] = field(default_factory=list)  # see `fingerprints`
    pages: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each of its report's files, by name


def cache_key_of(settings: Settings, versions: Mapping[str, str]) -> str:
    """Equal whenever the same files would give the same numbers."""
    deciding = {key: value for key, value in settings.stored().items() if key not in _BESIDE_THE_NUMBERS}
    return digest(json.dumps([deciding, versions]))  # the order of the bands matters, so keys are not sorted


def input_files(path: Path, settings: Settings) -> list[Path]:
    """Every file that a recording's numbers depend on."""
    events = events_file(path, settings)
    return [file for file in dict.fromkeys([path, *companion_files(path), *filter(None, [events])]) if file.is_file()]


def fingerprints(files: Iterable[Path]) -> list[dict[str, Any]]:
    """Name, size and SHA-256. A file that cannot be read is left out: opening the recording will say why."""
    found = []
    for file in files:
        if checksum := sha256_of(file):
            found.append({"name": printable(file.name), "bytes": file.stat().st_size, "sha256": checksum})
    return found


def sha256_of(path: Path) -> str | None:
    """None if the file cannot be read."""
    checksum = hashlib.sha256()
    try:
        with path.open("rb", buffering=0) as file:
            # Large reads, since each must win the interpreter lock back from the threads that are measuring.
            while chunk := file.read(1 << 23):
                checksum.update(chunk)
    except OSError:
        return None
    return checksum.hexdigest()


def write_entry(path: Path, entry: Entry, tables: Mapping[str, Iterable[Iterable[Any]]]) -> None:
    """Rows are streamed, since a per-epoch table can be far larger than the rest."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, rows in tables.items():
            with io.TextIOWrapper(archive.open(name, "w", force_zip64=True), "utf-8", newline="") as file:
                write_rows(file, rows)
        stored = {_STORED_NAMES.get(name, name): value for name, value in asdict(entry).items()}
        with archive.open("entry.json", "w") as content:  # unlike `writestr`, this stamps no date
            content.write(json.dumps({"format_version": FORMAT_VERSION, **stored}, allow_nan=False).encode())


def read_entry(path: Path) -> Entry | None:
    """None if it is absent, damaged or in another format: the recording is then simply measured again."""
    try:
        with zipfile.ZipFile(path) as archive:
            stored = json.loads(archive.read("entry.json"))
            if stored.pop("format_version") != FORMAT_VERSION or archive.testzip():
                return None
        stored |= {name: stored.pop(key) for name, key in _STORED_NAMES.items()}
        summary = stored.pop("summary")
        return Entry(summary=Summary(**summary | {"headline": Headline(**summary["headline"])}), **stored)
    except (
        OSError,
        EOFError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        return None


def copy_rows(path: Path, table: str, target: BinaryIO) -> None:
    """Append the entry's rows of one table, if it has any."""
    with zipfile.ZipFile(path) as archive:
        if table in archive.namelist():
            with archive.open(table) as rows:
                shutil.copyfileobj(rows, target)
