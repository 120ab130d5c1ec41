"""The shape of spectra: the 1/f background, the alpha peak above it, and where the power accumulates.

Each function takes many spectra at once, as rows in µV²/Hz.
"""

from typing import NamedTuple

import numpy as np

from eegbands.arrays import Bools, Floats

FIT_HZ = (2.0, 40.0)
PEAK_HZ = (5.0, 14.0)  # low enough for the slowed rhythm of encephalopathy or early childhood
_LOWEST_RHYTHM_HZ = 2.5
_LEAST_FIT_TOP_HZ = 20.0
_RHYTHM_HZ = (5.0, 15.0)  # left out of the first fit
_PEAK_HALF_WIDTH_HZ = 2.0
_FLANK_HZ = 3.0
_LEAST_RISE = np.log(1.6)  # about 2 dB over the background, however steady the spectrum
_CHANCE_SDS = 3.6


class AperiodicFit(NamedTuple):
    """density = 10^offset / f^exponent."""

    exponent: Floats
    offset: Floats

    def at(self, freqs: Floats) -> Floats:
        """Rows × freqs."""
        return 10 ** (self.offset[:, None] - self.exponent[:, None] * np.log10(np.maximum(freqs, 1e-3)))


def fit_aperiodic(freqs: Floats, density: Floats, top: Floats) -> AperiodicFit:
    """A straight line in log-log axes up to each row's `top`, refitted without the bins that rhythms lift."""
    usable = (freqs >= FIT_HZ[0] - 0.05) & (freqs <= np.minimum(top, FIT_HZ[1])[:, None] + 0.05) & (density > 0)
    x = np.log10(np.maximum(freqs, 1e-3))
    y = np.log10(np.where(usable, density, 1.0))
    chosen = usable & ((freqs < _RHYTHM_HZ[0]) | (freqs > _RHYTHM_HZ[1]))
    for _ in range(5):
        slope, intercept = _line(x, y, chosen)
        residual = y - intercept[:, None] - slope[:, None] * x
        # Rhythms only add power, so the scatter is taken from the bins under the line.
        below = chosen & (residual < 0)
        scatter = np.sqrt((residual**2 * below).sum(axis=1) / np.maximum(below.sum(axis=1), 1))
        chosen = usable & (residual < 2 * scatter[:, None] + 1e-3)
    enough = (usable & (freqs >= _LEAST_FIT_TOP_HZ)).any(axis=1)
    return AperiodicFit(np.where(enough, -slope, np.nan), np.where(enough, intercept, np.nan))


def _line(x: Floats, y: Floats, chosen: Bools) -> tuple[Floats, Floats]:
    weights = chosen / np.maximum(chosen.sum(axis=1, keepdims=True), 1)
    mean_x, mean_y = (weights * x).sum(axis=1), (weights * y).sum(axis=1)
    centred = x - mean_x[:, None]
    slope = (weights * centred * y).sum(axis=1) / np.maximum((weights * centred**2).sum(axis=1), 1e-12)
    return slope, mean_y - slope * mean_x


def find_alpha_peak(freqs: Floats, density: Floats, background: AperiodicFit, windows: Floats) -> tuple[Floats, Floats]:
    """The frequency of the strongest clear peak, and the amplitude in µV of a sine with its power. NaN if none."""
    frequency, amplitude = np.full((2, len(density)), np.nan)
    step = freqs[1]
    flank = round(_FLANK_HZ / step)
    bins = np.flatnonzero((freqs >= _LOWEST_RHYTHM_HZ - 0.05) & (freqs <= PEAK_HZ[1] + 0.05))
    bins = bins[bins + flank < len(freqs)]
    if not len(bins):
        return frequency, amplitude
    floor = background.at(freqs)
    excess = density - floor
    rise = np.log(np.maximum(density / floor, 1e-30))
    # The log of a mean of K periodograms scatters by 1/√K. A peak must clear that, and fall away on both sides,
    # since a bent background also leaves a residue.
    needed = np.maximum(_CHANCE_SDS / np.sqrt(np.maximum(windows, 1)), _LEAST_RISE)[:, None]
    distances = np.arange(1, flank + 1)
    valleys = np.maximum(
        rise[:, np.maximum(bins[:, None] - distances, 1)].min(axis=2), rise[:, bins[:, None] + distances].min(axis=2)
    )
    summit = excess[:, bins] >= np.maximum(excess[:, bins - 1], excess[:, bins + 1])
    clear = summit & (rise[:, bins] > needed) & (rise[:, bins] - valleys > 0.75 * needed)
    # A rhythm too slow to be sought has a harmonic that is not; that must not pass for a normal alpha peak.
    strongest = freqs[bins[np.where(clear, excess[:, bins], -np.inf).argmax(axis=1)], None]
    sought = freqs[bins] >= PEAK_HZ[0] - 0.05
    clear &= sought & ((strongest >= PEAK_HZ[0] - 0.05) | (np.abs(freqs[bins] - 2 * strongest) > 1.5 * step))

    rows = np.flatnonzero(clear.any(axis=1))
    best = bins[np.where(clear, excess[:, bins], -np.inf)[rows].argmax(axis=1)]
    around = excess[rows[:, None], best[:, None] + np.arange(-1, 2)]
    before, at, after = np.log(np.maximum(around, around[:, 1:2] / 100)).T
    frequency[rows] = freqs[best] + step * (after - before) / np.maximum(2 * (2 * at - before - after), 1e-12)
    near = np.abs(freqs - freqs[best, None]) <= _PEAK_HALF_WIDTH_HZ + 0.05
    amplitude[rows] = np.sqrt(2 * step * (np.maximum(excess[rows], 0) * near).sum(axis=1))
    return frequency, amplitude


def bin_widths(freqs: Floats, low: float, high: float) -> Floats:
    """How many Hz of each bin lie between two frequencies."""
    step = freqs[1]
    return np.diff(np.clip(np.append(freqs, freqs[-1] + step) - step / 2, low, high))


def power_between(freqs: Floats, density: Floats, low: float, high: float) -> Floats:
    """In µV²; NaN where the spectrum does not reach that far."""
    widths = bin_widths(freqs, low, high)
    power = (density[..., widths > 0] * widths[widths > 0]).sum(axis=-1)
    return power if high <= freqs[-1] + freqs[1] / 2 else np.full_like(power, np.nan)


def frequency_below(freqs: Floats, density: Floats, low: float, high: float, share: float) -> Floats:
    """The frequency under which `share` of the power between `low` and `high` lies."""
    widths = bin_widths(freqs, low, high)
    inside = widths > 0
    total = power_between(freqs, density, low, high)
    result = np.full(len(density), np.nan)
    edges = low + np.append(0, widths[inside].cumsum())
    for row in np.flatnonzero(total > 0):
        result[row] = np.interp(share * total[row], np.append(0, (density[row] * widths)[inside].cumsum()), edges)
    return result
