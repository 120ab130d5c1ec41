"""Where a page's channels lie, and at which of them a large value is more often an artefact than the brain's."""

import numpy as np

from eegbands.analysis.layout.positions import angles_between, scalp_directions, site_direction
from eegbands.analysis.layout.regions import EARS, scalp_sites
from eegbands.arrays import Bools, Floats, ratio
from eegbands.report.selection import Focus

_LOWEST = np.sin(np.radians(-15))  # below the ring Fpz-T7-Oz lie the usual references, and much muscle
_EYES_DEGREES = 40.0  # from Fpz: the Fp and AF rows, but neither Fz nor F7
_EAR_DEGREES = 50.0  # from T9 or T10: the temporal chain


def channel_directions(focus: Focus) -> Floats:
    """Channels × 3 unit vectors, NaN where unknown. A bipolar channel lies midway between its electrodes."""
    directions = scalp_directions(focus.power.channels, [record.position for record in focus.records])
    for row, sites in enumerate(scalp_sites(focus.power.channels)):
        if len(sites) == 2 and not {*sites} & {*EARS, "Cz"}:
            middle = site_direction(sites[0]) + site_direction(sites[1])
            directions[row] = ratio(middle, np.linalg.norm(middle, axis=0, keepdims=True))
    return directions


def at_the_rim(directions: Floats) -> Bools:
    """Which lie just above the eyes, or low on the head. What the checks miss of eyes and muscle is largest there."""
    return _near(directions, ("Fpz",), _EYES_DEGREES) | (directions[:, 2] <= _LOWEST)


def near_an_ear(directions: Floats) -> Bools:
    """Which are weakened by a reference on the ear or mastoid of their own side."""
    return _near(directions, ("T9", "T10"), _EAR_DEGREES)


def _near(directions: Floats, sites: tuple[str, ...], degrees: float) -> Bools:
    apart = angles_between(directions, np.array([site_direction(site) for site in sites]))
    return np.asarray((apart < degrees).any(axis=1))
