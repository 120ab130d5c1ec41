"""Electrode positions from BIDS."""

import json
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.bids.sidecars import bids_root, is_bids_name
from eegbands.io.contents import Contents
from eegbands.io.folders import Folder
from eegbands.io.formats.text.decoding import decode
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.formats.text.records import read_records
from eegbands.io.recording import Note

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
# The head-based systems of the specification: x to the right ear and y to the nose, or x to the nose and y to the left.
_X_RIGHT = ("captrak", "neuromagelektamegin", "elektaneuromag", "chietiitab")
_X_FRONT = ("eeglab", "eeglab-hj", "ctf", "4dbti", "kityokogawa")


def electrode_files(path: Path) -> list[Path]:
    """The electrodes.tsv that a recording inherits and its coordsystem.json, or nothing.

    Of several, the nearest wins, and then the one in a known head frame, and then the most specific.
    """
    if not is_bids_name(path):
        return []
    own = _name_parts(path)
    root, parents = bids_root(path), path.absolute().parents
    folders = [path.parent, *parents[1 : parents.index(root) + 1]] if root else [path.parent]
    systems = _applying(folders, "coordsystem.json", own)
    for folder in folders:
        pairs = []
        for table in _applying([folder], "electrodes.tsv", own):
            space = {part for part in _name_parts(table) if part.startswith("space-")}
            fitting = (s for s in systems if {part for part in _name_parts(s) if part.startswith("space-")} <= space)
            if (system := next(fitting, None)) and (root or any(p.startswith("sub-") for p in _name_parts(table))):
                pairs.append([table, system])
        if pairs:
            return next((pair for pair in pairs if _frame(pair[1])), pairs[0])
    return []


def _name_parts(path: Path) -> set[str]:
    """The entities in a name, such as `sub-01` and `acq-cap`."""
    return set(path.name.split("_")[:-1])


def _applying(folders: Sequence[Path], ending: str, own: set[str]) -> list[Path]:
    """The files with no entity that the recording lacks, bar `space`: nearest first, and then the most specific."""
    found = []
    for folder in folders:
        files = sorted(Folder(folder).ending_in(ending), key=lambda file: -len(_name_parts(file)))
        found += [file for file in files if all(part in own or part.startswith("space-") for part in _name_parts(file))]
    return found


def _frame(coordsystem: Path) -> tuple[str, float] | None:
    """The name of the coordinate system and the metres in its unit, if it is a known head frame."""
    try:
        system = json.loads(decode(coordsystem.read_bytes())[0])
        name, scale = system["EEGCoordinateSystem"].lower(), _METRES[system["EEGCoordinateUnits"]]
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None
    return (name, scale) if name in _X_RIGHT + _X_FRONT else None


def apply_positions(path: Path, contents: Contents) -> None:
    """Give the signals their BIDS positions. Those with unknown axes are left out: a turned map would mislead."""
    if not (files := electrode_files(path)):
        return
    frame, records = _frame(files[1]), None
    with suppress(RecordingError, OSError):
        records = read_records(files[0], lambda keys: {"name", "x", "y", "z"} <= set(keys), "name, x, y and z")
    if not frame or not records:
        contents.notes.append(Note(f"{files[0].name} is not used: its format, axes or unit are not known."))
        return
    name, scale = frame
    contents.notes += map(Note, records.notes)
    rows = {row["name"]: row for row in (dict(zip(records.keys, cells, strict=True)) for _, cells in records.rows)}
    for index, signal in enumerate(contents.signals):
        x, y, z = (scale * parse_number(rows.get(signal.label, {}).get(axis, "")) for axis in "xyz")
        if 0.01 < math.hypot(x, y, z) < 0.3:
            contents.signals[index] = replace(signal, position=(x, y, z) if name in _X_RIGHT else (-y, x, z))
