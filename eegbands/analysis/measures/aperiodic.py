"""The aperiodic (1/f) part of spectra, and the power that it accounts for in a band.

The fit is a straight line in log-log axes. Rhythms only add power, so the line is fitted again and again, each time
without the bins that stand above it by more than the spectrum's own scatter. docs/measures.md has the limits.
"""

from typing import NamedTuple

import numpy as np

from eegbands.arrays import Bools, Floats

FIT_HZ = (2.0, 40.0)  # the default range
LOWEST_FIT_HZ = 1.0  # the spectrum has no drift in it, and so reads low under this
_LEAST_TOP_HZ, _LEAST_WIDTH_HZ = 20.0, 5.0  # a range that the recording cuts short must keep this much
_RHYTHM_HZ = (5.0, 15.0)  # left out of the first fit
_MAINS_HZ, _MAINS_HALF_WIDTH_HZ = (50.0, 60.0), 2.0  # hum stands out here, and a notch filter leaves a hole
_REFITS = 6
_LOW_END, _HIGH_END = 1 / 3, 0.85  # along the logarithmic range: by default, under 5.5 Hz and over 25.5 Hz
_SMOOTHING_HZ = 1.0  # the SD of the Gaussian that shows a broad, low rhythm through the scatter
_NARROW_SDS, _BROAD_SDS = 3.0, 2.0
_LEAST_RISE = 0.02  # in log10, or 5%: less than this is no rhythm, however steady the spectrum
_NEIGHBOUR_VARIANCE = 1.94  # neighbouring bins of a Hann window share their noise, so smoothing leaves this much more
_REACH = (0.5, 1.25)  # the line is trusted from this share of its lowest frequency to this share of its highest
_TOLERANCE_HZ = 0.05


class AperiodicFit(NamedTuple):
    """By row, the line density = 10^offset / f^exponent, and the range in Hz that it was fitted over."""

    exponent: Floats
    offset: Floats
    low: Floats
    high: Floats

    def at(self, freqs: Floats) -> Floats:
        """The line's density in µV²/Hz, as rows × freqs."""
        return 10 ** (self.offset[:, None] - self.exponent[:, None] * np.log10(np.maximum(freqs, 1e-3)))

    def within_range(self, freqs: Floats) -> Floats:
        """The same as `at`, but NaN outside the range that was fitted."""
        inside = (freqs >= self.low[:, None] - _TOLERANCE_HZ) & (freqs <= self.high[:, None] + _TOLERANCE_HZ)
        return np.where(inside, self.at(freqs), np.nan)

    def power(self, low: float, high: float) -> Floats:
        """By row, the power in µV² under the line between two frequencies; NaN far outside the fitted range."""
        if low == 0 or high == np.inf:
            return np.full(len(self.offset), np.nan)
        rise = 1 - self.exponent
        rise[np.abs(rise) < 1e-9] = 1e-9  # the integral of 1/f is the limit of the general formula
        integral = low**rise * np.expm1(rise * np.log(high / low)) / rise
        within_reach = (low >= _REACH[0] * self.low) & (high <= _REACH[1] * self.high)
        return np.where(within_reach, 10**self.offset * integral, np.nan)


def fit_aperiodic(
    freqs: Floats, density: Floats, top: Floats, fit_range: tuple[float, float] = FIT_HZ, bottom: Floats | float = 0
) -> AperiodicFit:
    """Fit each row of `density`, in µV²/Hz, over `fit_range` in Hz, but only between that row's `bottom` and `top`.

    A row is NaN if it has no spectrum, or if too little of the range is left.
    """
    lows = np.maximum(bottom, np.full(len(density), max(fit_range[0], LOWEST_FIT_HZ)))
    highs = np.minimum(top, min(fit_range[1], freqs[-1]))
    wide_enough = highs >= np.minimum(fit_range[1], np.maximum(_LEAST_TOP_HZ, lows + _LEAST_WIDTH_HZ)) - _TOLERANCE_HZ
    clear_of_mains = (np.abs(freqs[:, None] - _MAINS_HZ) > _MAINS_HALF_WIDTH_HZ).all(axis=1)
    slope, intercept = np.full((2, len(density)), np.nan)
    for low, high in set(zip(lows[wide_enough].tolist(), highs[wide_enough].tolist(), strict=True)):
        bins = (freqs >= low - _TOLERANCE_HZ) & (freqs <= high + _TOLERANCE_HZ) & clear_of_mains
        rows = (lows == low) & (highs == high) & (density[:, bins] > 0).all(axis=1)
        if rows.any() and bins.sum() > 4:
            slope[rows], intercept[rows] = _line_under_rhythms(freqs[bins], np.log10(density[rows][:, bins]))
    return AperiodicFit(exponent=-slope, offset=intercept, low=lows, high=highs)


def _line_under_rhythms(freqs: Floats, log_density: Floats) -> tuple[Floats, Floats]:
    """The slope and intercept of each row of log10 densities against log10 frequency."""
    log_freqs = np.log10(freqs)
    scatter = _scatter(log_density)[:, None]
    smoothing = np.exp(-0.5 * ((freqs[:, None] - freqs) / _SMOOTHING_HZ) ** 2)
    smoothing /= smoothing.sum(axis=0)
    narrow_limit = _NARROW_SDS * scatter + _LEAST_RISE
    broad_limit = _BROAD_SDS * scatter * np.sqrt(_NEIGHBOUR_VARIANCE * (smoothing**2).sum(axis=0)) + _LEAST_RISE
    along = (log_freqs - log_freqs[0]) / (log_freqs[-1] - log_freqs[0])
    ends = (slice((along <= _LOW_END).sum()), slice((along < _HIGH_END).sum(), None))

    outside_rhythms = (freqs < _RHYTHM_HZ[0]) | (freqs > _RHYTHM_HZ[1])
    first_bins = outside_rhythms | ~(outside_rhythms[0] & outside_rhythms[-1])
    slope, intercept = _line(log_freqs, log_density, np.broadcast_to(first_bins, log_density.shape))
    for _ in range(_REFITS):
        residual = log_density - intercept[:, None] - slope[:, None] * log_freqs
        smoothed = np.minimum(residual, narrow_limit) @ smoothing
        # The lowest bins of each end always stay. Without them the line could tip over, and rest on one end alone.
        for values in (residual, smoothed):
            for end in ends:
                values[:, end] -= np.maximum(values[:, end].min(axis=1, keepdims=True), 0)
        slope, intercept = _line(log_freqs, log_density, (residual < narrow_limit) & (smoothed < broad_limit))
    # The mean of logarithms lies under the logarithm of the mean, by half their variance in natural units.
    return slope, intercept + np.log(10) * scatter[:, 0] ** 2 / 2


def _scatter(log_density: Floats) -> Floats:
    """Each row's SD about a smooth curve, from the median second difference of bins too far apart to share noise."""
    bends = np.sort(np.abs(log_density[:, 4:] - 2 * log_density[:, 2:-2] + log_density[:, :-4]), axis=1)
    median_of_a_normal = 0.6745
    return bends[:, bends.shape[1] // 2] / (median_of_a_normal * np.sqrt(6))


def _line(x: Floats, y: Floats, chosen: Bools) -> tuple[Floats, Floats]:
    """The least-squares slope and intercept of each row of `y` against `x`, over its chosen points."""
    powers = np.array([np.ones(len(x)), x, x**2])
    count, *sums = powers @ chosen.T
    mean_x, mean_xx, mean_y, mean_xy = np.array([*sums, *powers[:2] @ (chosen * y).T]) / np.maximum(count, 1)
    slope = (mean_xy - mean_x * mean_y) / np.maximum(mean_xx - mean_x**2, 1e-12)
    return slope, mean_y - slope * mean_x
