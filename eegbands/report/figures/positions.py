"""Where electrodes lie on a head seen from above: x to the right, y to the nose, and 1 at the ring Fpz–T8–Oz–T7."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from eegbands.analysis.layout.regions import EARS
from eegbands.arrays import Floats
from eegbands.io.channels.labels import electrodes, has_standard_names

_LANDMARKS = {"Fpz": (0, 1, 0), "Oz": (0, -1, 0), "T7": (-1, 0, 0), "T8": (1, 0, 0), "Cz": (0, 0, 1)}
_HEAD_RADIUS_M = (0.04, 0.15)


def scalp_site(name: str) -> str | None:
    """A channel's one place by its name: C3 for `C3`, and for the ear-referenced `C3-A2`; None for a bipolar pair."""
    first, *against = electrodes(name) or (None,)
    return first if first not in EARS and all(other in EARS for other in against) else None


def scalp_positions(names: Sequence[str], from_file: Mapping[str, Sequence[float]]) -> Floats:
    """Channels × 2, NaN where there is none. The file's positions are used where they place more than the names do."""
    by_name, by_file = np.full((2, len(names), 2), np.nan)
    barred = set()
    if has_standard_names(names):
        for row, name in enumerate(names):
            if site := scalp_site(name):
                by_name[row] = _standard_positions().get(site, np.nan)
            elif electrodes(name):
                barred.add(name)
    rows = [row for row, name in enumerate(names) if name in from_file and name not in barred]
    if len(rows) > max(np.isfinite(by_name[:, 0]).sum(), 3):
        by_file[rows] = _flattened(_centred(np.array([from_file[names[row]] for row in rows])))
    return by_file if np.isfinite(by_file).any() else by_name


@cache
def _standard_positions() -> dict[str, Floats]:
    """The template head is tilted and not round, so it is first mapped onto a sphere by its landmarks."""
    from mne.channels import make_standard_montage

    points: dict[str, Floats] = {}
    for montage in ("colin27_1020", "colin27_1005"):
        points |= make_standard_montage(montage).get_positions()["ch_pos"]
    extended = {name: np.append(point, 1) for name, point in points.items() if name not in EARS}
    onto_sphere = np.linalg.lstsq([extended[name] for name in _LANDMARKS], np.array(list(_LANDMARKS.values())))[0]
    return dict(zip(extended, _flattened(np.array(list(extended.values())) @ onto_sphere), strict=True))


def _centred(points: Floats) -> Floats:
    """Relative to the centre of the best sphere; NaN if they outline no head."""
    solution, _, rank, _ = np.linalg.lstsq(np.column_stack([2 * points, np.ones(len(points))]), (points**2).sum(axis=1))
    centred = points - solution[:3]
    radius = np.linalg.norm(centred, axis=1).mean()
    return centred if rank == 4 and _HEAD_RADIUS_M[0] < radius < _HEAD_RADIUS_M[1] else np.full_like(points, np.nan)


def _flattened(points: Floats) -> Floats:
    """Distance from the centre is the angle from the top of the head."""
    x, y, z = points.T
    radius, bearing = np.arctan2(np.hypot(x, y), z) / (np.pi / 2), np.arctan2(y, x)
    return np.column_stack([radius * np.cos(bearing), radius * np.sin(bearing)])
