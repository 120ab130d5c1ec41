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
_ENVELOPE_CYCLES = 3  # per slot: a signal this fast has all but its envelope's energy; less with less headroom


def energy(signal: Floats | Complexes) -> Floats:
    """The sum of squared magnitudes along the last axis."""
    parts = signal.view(signal.real.dtype)
    return np.einsum("...i,...i->...", parts, parts)


def grouped_energy(spectrum: Complexes) -> Floats:
    """Σ|X|² over each run of BINS_PER_GROUP bins; the last run may be shorter."""
    whole = spectrum.shape[1] // BINS_PER_GROUP * BINS_PER_GROUP
    groups = spectrum[:, :whole].reshape(len(spectrum), -1, BINS_PER_GROUP)
    return np.column_stack([energy(groups), energy(spectrum[:, whole:])])


class Subband:
    """One kernel on blocks of one size. Spectra are real FFTs with `norm="forward"`.

    `headroom` is how many values per slot to take beyond the least that holds the passband. It makes a sum of
    squares that ends mid-signal more exact: 7 keeps the error within about 2% of one slot's energy.
    """

    def __init__(self, taps: Floats, size: int, slots: int, headroom: int) -> None:
        self._gain = gain = gain_on_grid(taps, size)
        self._size, self._slots = size, slots
        passed = np.flatnonzero(np.abs(gain) > _PASSED)
        lowest, highest = (int(passed[0]), int(passed[-1])) if len(passed) else (0, 0)
        length = slots * min(fast_size(math.ceil(2 * (highest + 1) / slots) + headroom), math.ceil(size / slots))
        self._bins = slice(0, min(length // 2 + 1, len(gain)))
        narrow = slots * fast_size(math.ceil((highest - lowest + 1) / slots) + headroom // 2)
        self._as_envelope = lowest >= min(_ENVELOPE_CYCLES, 1 + headroom / 3) * slots and 2 * narrow < length
        if self._as_envelope:  # the bins below the band are dropped too, which leaves a complex signal
            length = narrow
            first = min(max((lowest + highest - length) // 2, 1), len(gain) - 1 - length)
            self._bins = slice(first, first + length)
        self._length = length

        # Each coarse sample is taken in the middle of the run of fine samples that it stands for.
        bins = np.arange(len(gain))[self._bins]
        weights = gain[bins] * np.exp(1j * np.pi * (size / length - 1) * bins / size) * length
        inverted = np.zeros(len(gain), bool)
        inverted[bins] = True
        if self._as_envelope:
            weights *= math.sqrt(2)
        elif length < size:
            weights[-1], inverted[bins[-1]] = 0, False  # a bin on the new Nyquist frequency would lose its phase
        elif length > size and size % 2 == 0:
            weights[-1] /= math.sqrt(2)  # the old Nyquist bin gains a mirror image, but must keep its energy
        self._weights = weights.astype(np.complex64)
        missed = ~inverted * gain**2 + _SINGLE_PRECISION * (gain**2 + np.mean(gain**2))
        missed = np.pad(missed, (0, BINS_PER_GROUP - len(gain) % BINS_PER_GROUP))
        self._missed = 2 * missed.reshape(-1, BINS_PER_GROUP).max(axis=1).astype(np.float32)

    def signal(self, spectrum: Complexes) -> Floats | Complexes:
        """Rows × slots × samples per slot, in single precision. Its mean squared magnitude is the power.

        It is real, and is the filtered signal itself, for a band that starts under one cycle per slot.
        """
        passed = spectrum[:, self._bins] * self._weights
        values = np.fft.ifft(passed) if self._as_envelope else np.fft.irfft(passed, self._length)
        return values.reshape(len(spectrum), self._slots, -1)

    def full_rate(self, spectrum: Complexes) -> Floats:
        """Rows × samples in the spectrum's precision, with nothing left out."""
        return np.fft.irfft(spectrum * self._gain, self._size, norm="forward")

    def missed_power(self, grouped: Floats) -> Floats:
        """By row, a bound on the mean square that `signal` leaves out: stopband leakage and rounding."""
        return np.einsum("rg,g->r", grouped, self._missed)
