"""Power and edge frequencies read from spectra.

`freqs` are in Hz, evenly spaced from 0, and `density` is rows × freqs in µV²/Hz.
"""

import numpy as np

from eegbands.arrays import Floats


def bin_widths(freqs: Floats, low: float, high: float) -> Floats:
    """How many Hz of each bin lie between two frequencies."""
    step = freqs[1]
    return np.maximum(np.minimum(freqs + step / 2, high) - np.maximum(freqs - step / 2, low), 0)


def power_between(freqs: Floats, density: Floats, low: float, high: float) -> Floats:
    """Each row's power in µV² between two frequencies; NaN where the spectrum does not reach that far."""
    widths = bin_widths(freqs, low, high)
    inside = widths > 0
    power = density[..., inside] @ widths[inside]
    return power if high <= freqs[-1] + freqs[1] / 2 else np.full_like(power, np.nan)


def frequency_below(freqs: Floats, density: Floats, low: float, high: float, share: float) -> Floats:
    """Each row's frequency under which `share` of the power between `low` and `high` lies."""
    result = np.full(len(density), np.nan)
    rows = np.flatnonzero(power_between(freqs, density, low, high) > 0)
    if len(rows):
        widths = bin_widths(freqs, low, high)
        inside = widths > 0
        bin_ends = low + widths[inside].cumsum()
        cumulative = (density[rows][:, inside] * widths[inside]).cumsum(axis=1)
        wanted = share * cumulative[:, -1:]
        crossing = (cumulative >= wanted).argmax(axis=1)
        overshoot = cumulative[np.arange(len(rows)), crossing] - wanted[:, 0]
        result[rows] = bin_ends[crossing] - overshoot / density[rows, np.flatnonzero(inside)[crossing]]
    return result
