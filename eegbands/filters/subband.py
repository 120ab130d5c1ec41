"""Filtered signals at a low rate, for when only their energy is wanted.

A kernel passes few of a block's FFT bins. Inverting just those gives the same signal, sampled more coarsely, at a
fraction of the cost. A block is divided into equal slots, and every signal gets a whole number of samples per slot.
"""

import math

import numpy as np

from eegbands.arrays import Complexes, Floats
from eegbands.filters.convolution import fast_size
from eegbands.filters.sinc import gain_on_grid

BINS_PER_GROUP = 32
_PASSED = 1e-3  # a gain above this is always inside the bins that are inverted
_SINGLE_PRECISION = 1e-12  # float32 rounding noise as a share of a signal's energy, with room to spare


def grouped_energy(spectrum: Complexes) -> Floats:
    """Σ|X|² over each run of BINS_PER_GROUP bins; the last run may be shorter."""
    parts = spectrum.view(np.float64)
    whole = parts.shape[1] // (2 * BINS_PER_GROUP) * 2 * BINS_PER_GROUP
    groups = parts[:, :whole].reshape(len(parts), -1, 2 * BINS_PER_GROUP)
    return np.column_stack([energy(groups), energy(parts[:, whole:])])


def energy(signal: Floats) -> Floats:
    """The sum of squares along the last axis."""
    return np.einsum("...i,...i->...", signal, signal)


class Subband:
    """One kernel on blocks of one size.

    `headroom` is how many samples per slot to take beyond the least that holds the passband. A sum of squares that
    ends mid-signal is off by about 0.1 / headroom slots' worth.
    """

    def __init__(self, taps: Floats, size: int, slots: int, headroom: int) -> None:
        gain = gain_on_grid(taps, size)
        highest = int(np.flatnonzero(np.abs(gain) > _PASSED).max(initial=0))
        full = math.ceil(size / slots)
        self.slots = slots
        self.per_slot = min(fast_size(math.ceil(2 * (highest + 1) / slots) + headroom), full)
        length = self.per_slot * slots
        bins = len(gain) if length >= size else (length + 1) // 2
        # Each coarse sample is taken in the middle of the run of fine samples that it stands for.
        shift = (size / length - 1) / 2
        weights = gain[:bins] * np.exp(2j * np.pi * shift * np.arange(bins) / size) * length / size
        if length > size and size % 2 == 0:
            weights[-1] /= math.sqrt(2)  # the Nyquist bin gains a mirror image, but must keep its energy
        self._gain, self._size = gain, size
        self._weights = weights
        self._length = length
        missed = np.where(np.arange(len(gain)) < bins, _SINGLE_PRECISION, 1.0) * gain**2
        missed = np.pad(missed, (0, BINS_PER_GROUP - len(gain) % BINS_PER_GROUP))
        self._missed = missed.reshape(-1, BINS_PER_GROUP).max(axis=1) * 2 / size**2

    def signal(self, spectrum: Complexes) -> Floats:
        """Rows × slots × samples per slot in float32, from the block's real FFT."""
        passed = np.zeros((len(spectrum), self._length // 2 + 1), np.complex64)
        bins = len(self._weights)
        np.multiply(spectrum[:, :bins], self._weights, out=passed[:, :bins], casting="same_kind")
        return np.fft.irfft(passed, self._length).reshape(len(spectrum), self.slots, self.per_slot)

    def full_rate(self, spectrum: Complexes) -> Floats:
        """Rows × samples in float64, with nothing left out."""
        return np.fft.irfft(spectrum * self._gain, self._size)

    def missed_power(self, grouped: Floats) -> Floats:
        """By row, a bound on the mean square that `signal` leaves out: stopband leakage and rounding."""
        return np.einsum("rg,g->r", grouped, self._missed)
