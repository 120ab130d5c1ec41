"""Where electrodes lie, as directions from the centre of a round head: x to the right, y to the nose, z up.

The ring through Fpz, T8, Oz and T7 is the equator.
"""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from eegbands.arrays import Floats
from eegbands.io.channels.labels import electrodes, has_standard_names
from eegbands.io.channels.positions import head_centre

Position = Sequence[float]

# Each row of the 10-05 system meets the equator this many degrees from the nose (Oostenveld and Praamstra, 2001).
_ROWS = {
    **{"AFp": 27, "AF": 36, "AFF": 45, "F": 54, "FFC": 63, "FFT": 63, "FC": 72, "FT": 72, "FCC": 81, "FTT": 81},
    **{"C": 90, "T": 90, "CCP": 99, "TTP": 99, "CP": 108, "TP": 108, "CPP": 117, "TPP": 117},
    **{"P": 126, "PPO": 135, "PO": 144, "POO": 153},
}
_STEP = 22.5  # degrees over the top of the head between neighbours of the 10-10 system
_POLES = {"Fp": (0, 0), "N": (0, -_STEP), "O": (180, 0), "OI": (180, -_STEP / 2), "I": (180, -_STEP)}
_EARS = {"A": (95, -42), "M": (115, -42)}
_SITE = re.compile(r"([A-Za-z]+?)(z|\d+)(h?)")


def direction(azimuth: float, elevation: float) -> Floats:
    """The unit vector at these degrees from the nose towards the right, and above the equator."""
    around, up = np.radians([azimuth, elevation])
    return np.array([np.sin(around) * np.cos(up), np.cos(around) * np.cos(up), np.sin(up)])


def angles_between(first: Floats, second: Floats) -> Floats:
    """The n × m angles in degrees between n × 3 and m × 3 unit vectors. NaN where either is unknown."""
    return np.degrees(np.arccos(np.clip(first @ second.T, -1, 1)))


def scalp_directions(names: Sequence[str], positions: Sequence[Position | None]) -> Floats:
    """Channels × 3 unit vectors, NaN where unknown. A pair such as C3-M2 is placed at its first electrode.

    `positions` are unit vectors or in metres, from the file or `--montage`. They are used where they place more than
    the names do.
    """
    by_name = np.full((len(names), 3), np.nan)
    if has_standard_names(names):
        for row, name in enumerate(names):
            if sites := electrodes(name):
                by_name[row] = site_direction(sites[0])
    given = [row for row, position in enumerate(positions) if position is not None]
    if len(given) <= np.isfinite(by_name[:, 0]).sum():
        return by_name
    by_position = np.full((len(names), 3), np.nan)
    by_position[given] = _on_best_sphere(np.array([positions[row] for row in given], float))
    return by_position if np.isfinite(by_position).any() else by_name


@cache
def site_direction(site: str) -> Floats:
    """The unit vector of a 10-05 site, or of an ear, by its modern name."""
    found = _SITE.fullmatch(site)
    assert found, site
    row, number = found[1], 0 if found[2] == "z" else int(found[2])
    side = -1 if number % 2 else 1
    steps = (number + 1) // 2 - 0.5 * bool(found[3])  # from the midline: 4 reach the equator
    if row in _EARS:
        return direction(side * _EARS[row][0], _EARS[row][1])
    if row in _POLES:
        midline, elevation = _POLES[row] if steps <= 1 else _POLES["I"]  # O9 and O10 are I1 and I2
        return direction(side * abs(midline - 18 * min(steps, 1)), elevation)
    if steps >= 4:
        return direction(side * _ROWS[row], -_STEP * (steps - 4))
    on_midline = direction(0, (_ROWS[row] - 18) * _STEP / 18)
    return _along_row(on_midline, direction(side * _ROWS[row], 0), steps / 4)


def _along_row(middle: Floats, end: Floats, share: float) -> Floats:
    """The point `share` of the way from `middle` to `end`, on the circle through both and the mirror image of `end`."""
    normal = np.cross(end - middle, end * [-1, 1, 1] - middle)
    centre = normal * (normal @ middle) / (normal @ normal)
    start, stop = middle - centre, end - centre
    arc = np.arccos(start @ stop / (start @ start))
    return centre + (np.sin((1 - share) * arc) * start + np.sin(share * arc) * stop) / np.sin(arc)


def _on_best_sphere(points: Floats) -> Floats:
    """Unit vectors from the centre of the sphere that fits best; NaN if the points outline no head."""
    if np.allclose(np.linalg.norm(points, axis=1), 1):  # a cap's directions, known from all of its electrodes
        return points
    if (centre := head_centre(points)) is None:
        return np.full_like(points, np.nan)
    return (points - centre) / np.linalg.norm(points - centre, axis=1, keepdims=True)
