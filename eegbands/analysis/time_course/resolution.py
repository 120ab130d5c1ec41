"""How far in time a kernel smears a change of power."""

from collections.abc import Sequence

import numpy as np

from eegbands.analysis.spectral.filterbank import FilterBank
from eegbands.arrays import Floats
from eegbands.filters.kernel import Kernel

HELD_SHARE = 0.95


def time_resolution(kernel: Kernel) -> float:
    """The seconds on each side of a kernel's centre that hold 95% of its energy.

    The power of filtered noise is that of the input, smoothed by the squared taps. So this long before a sudden change
    the curve has made 2.5% of it, and this long after it 97.5%.
    """
    energy = np.cumsum(kernel.taps**2)
    first = np.searchsorted(energy, energy[-1] * (1 - HELD_SHARE) / 2)
    return float(len(kernel) // 2 - first) / kernel.sfreq


def band_resolutions(banks: Sequence[FilterBank]) -> Floats:
    """Each band's time resolution in seconds: the worst at any sampling rate, or NaN if it has no kernel."""
    by_rate = [[time_resolution(band.kernel) if band.kernel else np.nan for band in bank.bands] for bank in banks]
    return np.fmax.reduce(by_rate, axis=0)
