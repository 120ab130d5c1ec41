"""Telling files by their content."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from eegbands.text import printable

_CHUNK_BYTES = 1 << 23  # large, since each read must win the interpreter lock back from the threads that measure


def fingerprints(files: Iterable[Path]) -> list[dict[str, Any]]:
    """Each file's name, size and SHA-256. One that cannot be read is left out: opening the recording will say why."""
    found = []
    for file in files:
        if checksum := sha256_of(file):
            with suppress(OSError):
                found.append({"name": printable(file.name), "bytes": file.stat().st_size, "sha256": checksum})
    return found


def sha256_of(path: Path) -> str | None:
    """The checksum in hexadecimal, or None if the file cannot be read."""
    checksum = hashlib.sha256()
    try:
        with path.open("rb", buffering=0) as file:
            while chunk := file.read(_CHUNK_BYTES):
                checksum.update(chunk)
    except OSError:
        return None
    return checksum.hexdigest()
