"""The alpha and theta peaks of spectra, above their aperiodic fit."""

from typing import NamedTuple

import numpy as np

from eegbands.analysis.measures.aperiodic import AperiodicFit
from eegbands.arrays import Bools, Floats, Ints, ratio

PEAK_HZ = (5.0, 14.0)  # of alpha: low enough for the slowed rhythm of encephalopathy or early childhood
THETA_HZ = (4.0, 8.0)
_USUAL_ALPHA_HZ = (7.5, 13.0)  # a peak here is alpha even beside a stronger, slower one
_GRAVITY_HZ = (7.0, 13.0)
_LOWEST_RHYTHM_HZ = 2.5
_HALF_WIDTH_HZ = 2.0  # a peak's power is summed this far to each side
_FLANK_HZ = 3.0
_APART_HZ = 1.5  # nearer summits are one rhythm
_LEAST_RISE = np.log(1.6)  # about 2 dB over the aperiodic fit, however steady the spectrum
_CHANCE_SDS = 3.6
_HARMONIC_HZ, _HARMONIC_SHARE = 0.4, 0.3  # a sawtooth's second harmonic has a quarter of its first one's power
_TOLERANCE_HZ = 0.05


class Peaks(NamedTuple):
    """By row; NaN where there is no clear peak."""

    alpha: Floats  # Hz
    amplitude: Floats  # µV, of a sine with the alpha peak's power
    centre_of_gravity: Floats  # Hz
    theta: Floats  # Hz

    def slow_ones_as_theta(self, rows: Bools) -> "Peaks":
        """The same, except that in `rows` an alpha peak under the usual range is the theta peak."""
        moved = rows & (self.alpha < _USUAL_ALPHA_HZ[0])
        alpha, amplitude, centre_of_gravity = (np.where(moved, np.nan, values) for values in self[:3])
        return Peaks(alpha, amplitude, centre_of_gravity, np.where(moved, self.alpha, self.theta))


def find_peaks(freqs: Floats, density: Floats, fit: AperiodicFit, windows: Floats) -> Peaks:
    """Find the peaks of each row of `density`, in µV²/Hz, which is the mean of that row's number of `windows`.

    Alpha is the strongest clear peak in its usual range. Without one there, it is a slowed rhythm down to 5 Hz.
    Theta is the strongest clear peak below the alpha peak.
    """
    step = freqs[1]
    bins = np.flatnonzero(_between(freqs, _LOWEST_RHYTHM_HZ, PEAK_HZ[1]) & (freqs + _FLANK_HZ <= freqs[-1]))
    if not len(bins):
        return Peaks(*np.full((4, len(density)), np.nan))
    line = fit.at(freqs)
    excess = density - line
    clear = _clear_summits(excess, np.log(np.maximum(density / line, 1e-30)), bins, round(_FLANK_HZ / step), windows)

    # These are rows × bins, and mean something only at the clear summits.
    at_bin = np.where(clear, excess[:, bins], 1)
    before, after = (np.maximum(np.where(clear, excess[:, bins + side], 1), at_bin / 100) for side in (-1, 1))
    # A parabola through the logarithms of three bins places a summit between them.
    bend = np.maximum(2 * np.log(at_bin**2 / (before * after)), 1e-12)
    summit_hz = freqs[bins] + step * np.log(after / before) / bend
    size = before + at_bin + after

    def strongest(among: Bools, values: Floats = summit_hz) -> Floats:
        """A column of `values` at each row's highest summit among some."""
        best = np.where(among, at_bin, -np.inf).argmax(axis=1, keepdims=True)
        return np.where(among.any(axis=1, keepdims=True), np.take_along_axis(values, best, axis=1), np.nan)

    # A slow rhythm that is no sine has a harmonic, which must not pass for a normal alpha peak.
    main_hz = strongest(clear)
    from_double = np.abs(summit_hz - 2 * main_hz)
    weak_double = (from_double < _HARMONIC_HZ) & (size < _HARMONIC_SHARE * strongest(clear, size))
    harmonic = np.where(main_hz < PEAK_HZ[0] - step / 2, from_double <= 1.5 * step, weak_double)
    sought = clear & ~harmonic & _between(freqs[bins], *PEAK_HZ)

    leading = strongest(sought)
    beside = strongest(sought & _between(freqs[bins], *_USUAL_ALPHA_HZ) & (summit_hz >= leading + _APART_HZ))
    alpha = np.where((leading < _USUAL_ALPHA_HZ[0]) & np.isfinite(beside), beside, leading)
    theta = strongest(clear & _between(freqs[bins], *THETA_HZ) & ~(summit_hz > alpha - _APART_HZ))

    periodic = np.maximum(excess, 0) * ~(freqs < (theta + alpha) / 2)  # none of the theta peak's side
    near = np.abs(freqs - alpha) <= _HALF_WIDTH_HZ + step / 2
    weights = periodic * (near | _between(freqs, *_GRAVITY_HZ))
    found = np.isfinite(alpha[:, 0])
    return Peaks(
        alpha=alpha[:, 0],
        amplitude=np.where(found, np.sqrt(2 * step * np.nansum(periodic * near, axis=1)), np.nan),
        centre_of_gravity=ratio(np.nansum(weights * freqs, axis=1), np.nansum(weights, axis=1) * found),
        theta=theta[:, 0],
    )


def _between(freqs: Floats, low: float, high: float) -> Bools:
    return (freqs >= low - _TOLERANCE_HZ) & (freqs <= high + _TOLERANCE_HZ)


def _clear_summits(excess: Floats, rise: Floats, bins: Ints, flank: int, windows: Floats) -> Bools:
    """Rows × `bins`: the summits that chance does not explain.

    `excess` is the density less the fit, and `rise` the logarithm of their ratio. The logarithm of a mean of K
    periodograms scatters by 1/√K. A peak must clear that, and fall away within `flank` bins on both sides, since a
    bent spectrum also leaves a residue.
    """
    needed = np.maximum(_CHANCE_SDS / np.sqrt(np.maximum(windows, 1)), _LEAST_RISE)[:, None]
    distances = np.arange(1, flank + 1)
    valley_below = rise[:, np.maximum(bins[:, None] - distances, 1)].min(axis=2)
    valley_above = rise[:, bins[:, None] + distances].min(axis=2)
    prominence = rise[:, bins] - np.maximum(valley_below, valley_above)
    summit = excess[:, bins] >= np.maximum(excess[:, bins - 1], excess[:, bins + 1])
    return summit & (rise[:, bins] > needed) & (prominence > 0.75 * needed)
