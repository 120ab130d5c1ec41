"""Names from files and users as relative paths that are safe on every system."""

import hashlib
import re
import uuid
from collections.abc import Iterable
from pathlib import Path

_UNSAFE = re.compile(r"[^\w.\-]|^[.\-]|\.$")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_BYTES = 120


def digest(text: str) -> str:
    """The SHA-256 of a text, in hexadecimal."""
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


def safe_part(text: str) -> str:
    """The text as one file or folder name."""
    safe = _UNSAFE.sub("_", text) or "_"
    if len(safe.encode()) > _LONGEST_BYTES:
        safe = f"{safe.encode()[: _LONGEST_BYTES - 10].decode(errors='ignore')}-{digest(text)[:8]}"
    return f"_{safe}" if _WINDOWS_DEVICE.match(safe) else safe


def distinct_paths(wanted: Iterable[tuple[str, str]]) -> dict[str, str]:
    """For each (key, path), a safe path that no other key has, even where letter case is ignored."""
    taken: set[str] = set()
    paths = {}
    for key, path in wanted:
        safe = "/".join(map(safe_part, path.split("/")))
        paths[key] = f"{safe}-{digest(key)[:8]}" if safe.casefold() in taken else safe
        taken.add(paths[key].casefold())
    return paths


def new_folder(parent: Path) -> Path:
    """Make an empty folder with the usual rights, for files that will be moved into a result folder.

    `tempfile.mkdtemp` admits only the owner, and on Windows a file keeps those rights when it is moved out.
    """
    folder = parent / uuid.uuid4().hex[:16]
    folder.mkdir()
    return folder
