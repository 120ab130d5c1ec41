"""The other files that belong to a recording. Nothing here decodes samples, so it is quick."""

import re
import struct
from contextlib import suppress
from pathlib import Path

from eegbands.io.bids.electrodes import electrode_files
from eegbands.io.bids.sidecars import description_files, sidecars
from eegbands.io.damage import first_bytes
from eegbands.io.folders import Folder, last_part
from eegbands.io.formats.brainvision.header import linked_files
from eegbands.io.formats.registry import FORMATS, NIHON_KOHDEN, format_by_content, format_of, load_function, split_name

# FIF tags: a reference whose role is "next file", and after it that file's name.
_NEXT_PART = re.compile(
    rb"(?s)\0\0\0\x73\0\0\0\x03\0\0\0\x04.{4}\0\0\0\x02.{0,200}?\0\0\0\x76\0\0\0\x0a(.{4}).{4}(.*)",
)


def companion_files(path: Path) -> list[Path]:
    """Every other existing file whose content affects what is read, bar the events file. Never raises."""
    found: list[Path | None] = []
    with suppress(Exception):  # a damaged recording fails when it is opened, with the cause
        found += [*sidecars(path, "channels.tsv")[:1], *description_files(path), *electrode_files(path)]
        found += sidecars(path, "events.json")
        found += _parts(path)
    return [file for file in dict.fromkeys(found) if file and file != path and _is_file(file)]


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _parts(path: Path) -> list[Path | None]:
    if path.is_dir():
        return [*sorted(path.rglob("*"))]
    if (known := format_of(path)) is None:
        return []
    if known.linked_files:
        return [*load_function(known.linked_files)(path)]
    return [Folder(path.parent).find(split_name(path)[0] + ending) for ending in known.companions]


def header_of(path: Path) -> Path | None:
    """The recording that this file is a part of, if it is one."""
    name = path.name.lower()
    candidates = [
        path.name[: -len(ending)] + suffix
        for known in FORMATS
        for ending in known.companions + known.unread_companions
        if name.endswith(ending)
        for suffix in known.suffixes + known.shared_suffixes
    ]
    # A .eeg is BrainVision's samples, or else a Nihon Kohden recording with companions of its own.
    if not candidates or (name.endswith(".eeg") and _is_nihon_kohden(path)):
        return None
    header = Folder(path.parent).find(*candidates)
    return None if header and header.suffix.lower() == ".eeg" and not _is_nihon_kohden(header) else header


def _is_nihon_kohden(path: Path) -> bool:
    try:
        return format_by_content(path) is NIHON_KOHDEN
    except OSError:
        return False


def brainvision_files(path: Path) -> list[Path | None]:
    """The data file and the marker file of a BrainVision header."""
    return [link.path for link in linked_files(path)]


def later_parts(path: Path) -> list[Path]:
    """The files in which a split FIF goes on. Each names the next near its end."""
    parts = [path]
    while parts[-1].is_file():
        link = _NEXT_PART.search(first_bytes(parts[-1], 2048, max(parts[-1].stat().st_size - 2048, 0)))
        name = last_part(link[2][: struct.unpack(">I", link[1])[0]].decode("latin-1")) if link else ""
        if not name or "\0" in name or path.parent / name in parts:
            break
        parts.append(path.parent / name)
    return parts[1:]


def persyst_files(path: Path) -> list[Path | None]:
    """The data file that a Persyst .lay names, and the one that shares its stem."""
    folder = Folder(path.parent)
    named = re.search(rb"(?im)^File=(.+)$", first_bytes(path, 1 << 16))
    return [
        folder.find(last_part(named[1].decode("utf-8", "replace"))) if named else None,
        folder.find(f"{path.stem}.dat"),
    ]


def eeglab_files(path: Path) -> list[Path | None]:
    """The .fdt of an EEGLAB set: the one of the same name, or else the one that it names."""
    folder = Folder(path.parent)
    if (own := folder.find(f"{path.stem}.fdt")) or not folder.ending_in(".fdt"):
        return [own]
    from eegbands.io.formats.eeglab.fields import read_fields

    named = read_fields(path, ["data"]).get("data")
    return [folder.find(last_part(named))] if isinstance(named, str) else []
