"""The 10-20 sites in the order in which clinicians read them, and the channels that stand for them in any cap."""

from collections.abc import Sequence

import numpy as np

from eegbands.analysis.layout.positions import angles_between, site_direction
from eegbands.analysis.layout.regions import scalp_sites
from eegbands.arrays import Floats

_BLOCKS = ("F7 T7 P7", "F8 T8 P8", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")
BLOCK_OF = {site: block for block, sites in enumerate(_BLOCKS) for site in sites.split()}  # front to back in each
LEAST_SITES = 12  # of the 19, for the clinical order to be used
_NEAR_DEGREES = 16.0  # under half the way to the next site, so that no channel stands for two


def stand_ins(names: Sequence[str], directions: Floats) -> dict[int, str]:
    """By row, the 10-20 site that a channel is nearest to, in the clinical order.

    It is empty where the names give their own sites, or where the channels × 3 `directions` reach too few of them.
    """
    if not len(names) or any(scalp_sites(names)):
        return {}
    apart = np.nan_to_num(angles_between(np.array([site_direction(site) for site in BLOCK_OF]), directions), nan=180)
    found = {int(own.argmin()): site for site, own in zip(BLOCK_OF, apart, strict=True) if own.min() <= _NEAR_DEGREES}
    return found if len(found) >= LEAST_SITES else {}
