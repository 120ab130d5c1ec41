"""Where electrodes lie on a head seen from above: x to the right, y to the nose, and 1 at the ring Fpz–T8–Oz–T7."""

from collections.abc import Mapping, Sequence

import numpy as np

from eegbands.analysis.layout.positions import scalp_directions
from eegbands.analysis.layout.regions import EARS
from eegbands.arrays import Floats
from eegbands.io.channels.labels import electrodes, has_standard_names


def scalp_site(name: str) -> str | None:
    """A channel's one place by its name: C3 for `C3`, and for the ear-referenced `C3-A2`; None for a bipolar pair."""
    first, *against = electrodes(name) or (None,)
    return first if first not in EARS and all(other in EARS for other in against) else None


def are_bipolar(names: Sequence[str]) -> bool:
    """Whether most channels lie between two scalp electrodes."""
    return sum(len(electrodes(name)) == 2 and not scalp_site(name) for name in names) > len(names) / 2


def scalp_positions(names: Sequence[str], from_file: Mapping[str, Sequence[float]]) -> Floats:
    """Channels × 2, whose distance from the centre is the angle from the top of the head.

    NaN for a channel with no known place, and for the ears and bipolar pairs, which a map cannot show.
    """
    x, y, z = scalp_directions(names, [from_file.get(name) for name in names]).T
    radius, bearing = np.arctan2(np.hypot(x, y), z) / (np.pi / 2), np.arctan2(y, x)
    points = np.column_stack([radius * np.cos(bearing), radius * np.sin(bearing)])
    if has_standard_names(names):
        points[[bool(electrodes(name)) and not scalp_site(name) for name in names]] = np.nan
    return points
