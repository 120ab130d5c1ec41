"""Electrode positions from BIDS. They place channels on maps, and change no number."""

import json
import math
from dataclasses import replace
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.bids.sidecars import entities, is_bids_name
from eegbands.io.contents import Contents
from eegbands.io.formats.text.decoding import decode
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.formats.text.records import read_records
from eegbands.io.recording import Note

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
# The head-based systems of the specification: x to the right ear and y to the nose, or x to the nose and y to the left.
_X_RIGHT = ("captrak", "neuromagelektamegin", "elektaneuromag", "chietiitab")
_X_FRONT = ("eeglab", "eeglab-hj", "ctf", "4dbti", "kityokogawa")


def electrode_files(path: Path) -> list[Path]:
    """The electrodes.tsv beside a recording and its coordsystem.json, or nothing."""
    if not is_bids_name(path):
        return []
    own = entities(path).items()
    for table in sorted(path.parent.glob("sub-*_electrodes.tsv")):
        system = table.with_name(table.name.replace("_electrodes.tsv", "_coordsystem.json"))
        if entities(table).items() <= own and system.is_file():
            return [table, system]
    return []


def apply_positions(path: Path, contents: Contents) -> None:
    """Positions whose axes are not known are left out, since a map turned by 90° would mislead."""
    if not (files := electrode_files(path)):
        return
    try:
        system = json.loads(decode(files[1].read_bytes())[0])
        name, scale = system["EEGCoordinateSystem"].lower(), _METRES[system["EEGCoordinateUnits"]]
        records = read_records(files[0], lambda keys: {"name", "x", "y", "z"} <= set(keys), "name, x, y and z")
    except (RecordingError, ValueError, LookupError, TypeError, AttributeError):
        name = ""
    if name not in _X_RIGHT + _X_FRONT:
        contents.notes.append(Note(f"{files[0].name} is not used: its format, axes or unit are not known."))
        return
    rows = {row["name"]: row for row in (dict(zip(records.keys, cells, strict=True)) for _, cells in records.rows)}
    for index, signal in enumerate(contents.signals):
        x, y, z = (scale * parse_number(rows.get(signal.label, {}).get(axis, "")) for axis in "xyz")
        if 0.01 < math.hypot(x, y, z) < 0.3:
            contents.signals[index] = replace(signal, position=(x, y, z) if name in _X_RIGHT else (-y, x, z))
