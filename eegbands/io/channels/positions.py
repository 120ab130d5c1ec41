"""Electrode positions from `--montage`: one of MNE's caps, or a file that MNE reads."""

import re
import shutil
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError, SettingsError
from eegbands.io.channels.caps import socket_names
from eegbands.io.channels.labels import has_standard_names, site, standard_name
from eegbands.io.damage import require_data
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.formats.text.records import read_records
from eegbands.text import listed, printable, suggestion

Position = tuple[float, float, float]

_HEAD_RADII_M = (0.04, 0.15)  # the least and the most that pass for a head
_HEAD_RADIUS_M = 0.095
_CUSTOM = (".bvef", ".csd", ".csv", ".elc", ".eloc", ".elp", ".loc", ".locs", ".sfp", ".tsv", ".txt", ".xyz")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_DIGITISED = {
    ".fif": "read_dig_fif",
    ".bvct": "read_dig_captrak",
    ".xml": "read_dig_egi",
    ".hpts": "read_dig_hpts",
    ".dat": "read_dig_dat",
}
# Pairs of sites and the axis along which the second lies further than the first.
_AXIS_CHECKS = (("T7", "T8", 0), ("C3", "C4", 0), ("O1", "O2", 0), ("Pz", "Fz", 1), ("O1", "Fp1", 1))


def check_montage(montage: str) -> None:
    """Raise a SettingsError, with the cause and the remedy, unless this cap or file gives positions."""
    try:
        read_positions(montage)
    except RecordingError as error:
        raise SettingsError(str(error)) from None


def read_positions(montage: str) -> dict[str, Position]:
    """By electrode name, the positions in metres in the head frame: x right, y front, z up."""
    path = Path(montage)
    if not re.search(r"[./\\]", montage) or (montage == path.name and montage in cap_names()):
        return _cap_positions(montage)
    require_data(path, f"the positions file {printable(path.name)}")
    status = path.stat()
    return _file_positions(path, (status.st_mtime_ns, status.st_size))


def cap_names() -> list[str]:
    from mne.channels import get_builtin_montages

    return list(get_builtin_montages())


@lru_cache(maxsize=4)
def _cap_positions(name: str) -> dict[str, Position]:
    from mne.channels import make_standard_montage

    try:
        with capture_warnings():
            positions = _in_head_frame(make_standard_montage(name))
    except ValueError:
        cause = f"there is no cap '{printable(name)}'.{suggestion(name, cap_names())}"
        raise RecordingError(f"{cause} Give one of MNE's, or a positions file.") from None
    return positions | dict(zip(socket_names(name), positions.values(), strict=False))


@lru_cache(maxsize=4)
def _file_positions(path: Path, _version: tuple[int, int]) -> dict[str, Position]:
    import mne.channels

    subject, suffix = f"the positions file {printable(path.name)}", path.suffix.lower()
    if suffix not in (*_CUSTOM, *_DIGITISED):
        raise RecordingError(
            f"{subject} is of no kind that MNE reads. Give one of {listed([*_CUSTOM, *_DIGITISED], 20)}."
        )
    reader = getattr(mne.channels, _DIGITISED.get(suffix, "read_custom_montage"))
    try:
        with capture_warnings():
            positions = _in_head_frame(_from_table(path) or _read_in_any_case(reader, path))
    except Exception:  # each of MNE's readers fails in its own way
        positions = {}
    if not positions:
        raise RecordingError(
            f"{subject} gives no positions that can be read. Check that it is a whole {suffix} file, or give a CSV "
            "table with the columns name, x, y and z."
        )
    at_site = {site(standard_name(name)): position for name, position in positions.items()}
    for first, second, axis in _AXIS_CHECKS if has_standard_names(map(standard_name, positions)) else ():
        step = np.subtract(at_site[second], at_site[first]) if {first, second} <= at_site.keys() else None
        if step is not None and step[axis] <= abs(step[1 - axis]):
            raise RecordingError(
                f"in {subject}, {second} is not {('to the right', 'in front')[axis]} of {first}, so its axes are "
                "turned. Give x to the right, y to the front and z up, or add the rows Nz, LPA and RPA."
            )
    return positions


def _read_in_any_case(reader: Callable[[Path], Any], path: Path) -> Any:
    """MNE tells the kind of file by its suffix, which it knows only in lower case."""
    if path.suffix.islower():
        return reader(path)
    with TemporaryDirectory() as folder:
        return reader(Path(shutil.copy(path, Path(folder, f"positions{path.suffix.lower()}"))))


def _from_table(path: Path) -> Any:
    """The montage in a table with the columns name, x, y and z, however it was saved. None for any other file."""
    from mne.channels import make_dig_montage

    if path.suffix.lower() not in TABLE_SUFFIXES:
        return None
    try:
        records = read_records(path, lambda keys: {"x", "y", "z"} <= set(keys), "name, x, y and z")
    except RecordingError:
        return None
    label = next(
        (records.keys.index(key) for key in ("name", "label", "labels", "channel", "id") if key in records.keys), 0
    )
    columns = [records.keys.index(axis) for axis in "xyz"]
    points = {cells[label]: np.array([parse_number(cells[column]) for column in columns]) for _, cells in records.rows}
    by_name = {name.lower(): point for name, point in points.items() if np.isfinite(point).all()}
    nasion = next((by_name[name] for name in ("nasion", "nas", "nz") if name in by_name), None)
    return make_dig_montage(points, nasion=nasion, lpa=by_name.get("lpa"), rpa=by_name.get("rpa"))


def _in_head_frame(montage: Any) -> dict[str, Position]:
    """A montage's positions, moved into the head frame by its fiducials if it has them."""
    from mne.channels import compute_native_head_t

    points = montage.get_positions()["ch_pos"]
    transform = compute_native_head_t(montage, on_missing="ignore")["trans"]
    given = np.array(list(points.values()), dtype=np.float64).reshape(-1, 3)
    moved = given @ transform[:3, :3].T + transform[:3, 3]
    moved[~given.any(axis=1)] = np.nan  # the origin stands for "unknown"
    return {str(name): position for name, position in zip(points, in_metres(moved), strict=True) if position}


def in_metres(points: Floats) -> list[Position | None]:
    """Each of n × 3 points in metres, going by the size of a head. None for those that are not on one."""
    radii = np.linalg.norm(points, axis=1)
    if not (known := radii[np.isfinite(radii) & (radii > 0)]).size:
        return [None] * len(points)
    radius = float(np.median(known))
    low, high = _HEAD_RADII_M
    # Metres, centimetres, millimetres, or else a sphere of any radius.
    scale = next((unit for unit in (1.0, 0.01, 0.001) if low < radius * unit < high), _HEAD_RADIUS_M / radius)
    return [
        (float(x), float(y), float(z)) if 0.01 < own * scale < 0.3 else None
        for (x, y, z), own in zip(points * scale, radii, strict=True)
    ]


def head_centre(points: Floats) -> Floats | None:
    """The centre of the sphere that best fits n × 3 points in metres; None if they outline no head."""
    solution, _, rank, _ = np.linalg.lstsq(np.column_stack([2 * points, np.ones(len(points))]), (points**2).sum(axis=1))
    radii = np.linalg.norm(points - solution[:3], axis=1)
    return solution[:3] if rank == 4 and radii.all() and _HEAD_RADII_M[0] < radii.mean() < _HEAD_RADII_M[1] else None
