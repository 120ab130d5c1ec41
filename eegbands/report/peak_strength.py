"""Whether a spectral peak is a firm rhythm or a weak bump."""

import numpy as np

from eegbands.arrays import Floats

_FIRM_HEIGHT = 2.0  # times the higher of the troughs on its two sides
_SUMMIT_HZ, _FLANK_HZ = 0.5, 3.0
WEAK_WORDS = "under twice as high as the spectrum beside it"


def is_weak_peak(hz: float, freqs: Floats, density: Floats) -> bool:
    """Whether the spectrum fails to fall to half of the peak on both sides. False where there is no spectrum."""
    away = freqs - hz
    summit, below, above = (
        density[(away >= low) & (away <= high)]
        for low, high in ((-_SUMMIT_HZ, _SUMMIT_HZ), (-_FLANK_HZ, 0), (0, _FLANK_HZ))
    )
    if not (len(summit) and len(below) and len(above)):
        return False
    return bool(summit.max() < _FIRM_HEIGHT * np.maximum(below.min(), above.min()))
