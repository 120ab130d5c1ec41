"""Filtered signals at a low rate, for when only their energy is wanted.

A kernel passes few of the frequencies in a block's FFT. Inverting just those gives the same signal, sampled more
coarsely, at a fraction of the cost. A block is divided into equal time bins, and every signal gets a whole number of
samples in each. Frequencies here are indices into the FFT, which is to say cycles per block.
"""

import math

import numpy as np

from eegbands.arrays import Complexes, Floats, short_sums
from eegbands.filters.convolution import fast_size
from eegbands.filters.sinc import gain_on_grid

FREQUENCIES_PER_GROUP = 32
_FEW_VALUES = 24  # over up to this many, einsum is the slower way to sum
_PASSED = 1e-3  # a frequency with a gain above this is always among those that are inverted
_SINGLE_PRECISION = 1e-12  # float32 rounding noise as a share of a signal's energy, with room to spare
_ENVELOPE_CYCLES = 3  # per time bin: a signal this fast has all but its envelope's energy; less with less headroom


def energy(signal: Floats | Complexes) -> Floats:
    """The sum of squared magnitudes along the last axis."""
    parts = signal.view(signal.real.dtype)
    if parts.ndim > 2 and 0 < parts.shape[-1] <= _FEW_VALUES:
        with np.errstate(over="ignore", invalid="ignore"):  # as quiet as einsum about absurd values
            return short_sums(parts * parts)
    return np.einsum("...i,...i->...", parts, parts)


def grouped_energy(spectrum: Complexes) -> Floats:
    """Rows × groups: the energy in each run of FREQUENCIES_PER_GROUP frequencies. The last run may be shorter."""
    whole = spectrum.shape[1] // FREQUENCIES_PER_GROUP * FREQUENCIES_PER_GROUP
    groups = spectrum[:, :whole].reshape(len(spectrum), -1, FREQUENCIES_PER_GROUP)
    return np.column_stack([energy(groups), energy(spectrum[:, whole:])])


class Subband:
    """One kernel, prepared for blocks of one size. Spectra are rows × frequencies: real FFTs with `norm="forward"`.

    Parameters
    ----------
    taps : ndarray
        The kernel.
    size : int
        Samples in a block.
    time_bins : int
        Time bins in a block.
    headroom : int
        How many samples per time bin to take beyond the least that holds the passband. It makes a sum of squares
        that ends mid-signal more exact: 7 keeps the error within about 2% of one time bin's energy.
    """

    def __init__(self, taps: Floats, size: int, time_bins: int, headroom: int) -> None:
        self._gain = gain = gain_on_grid(taps, size)
        self._size, self._time_bins = size, time_bins
        passed = np.flatnonzero(np.abs(gain) > _PASSED)
        lowest, highest = (int(passed[0]), int(passed[-1])) if len(passed) else (0, 0)

        # A real signal needs two samples for each cycle of its highest frequency, and never more than it had.
        real_per_bin = fast_size(math.ceil(2 * (highest + 1) / time_bins) + headroom)
        real_length = time_bins * min(real_per_bin, math.ceil(size / time_bins))
        # Dropping the frequencies below the band too leaves a complex envelope, which needs only the band's width.
        envelope_length = time_bins * fast_size(math.ceil((highest - lowest + 1) / time_bins) + headroom // 2)
        is_fast = lowest >= min(_ENVELOPE_CYCLES, 1 + headroom / 3) * time_bins
        self._as_envelope = is_fast and 2 * envelope_length < real_length

        self._length = length = envelope_length if self._as_envelope else real_length
        if self._as_envelope:
            centred = (lowest + highest - length) // 2
            first = min(max(centred, 1), len(gain) - 1 - length)
            self._kept = slice(first, first + length)
        else:
            self._kept = slice(0, min(length // 2 + 1, len(gain)))

        # Each coarse sample is taken in the middle of the run of fine samples that it stands for.
        kept = np.arange(len(gain))[self._kept]
        to_middle = np.exp(1j * np.pi * (size / length - 1) * kept / size)
        weights = gain[kept] * to_middle * length
        inverted = np.zeros(len(gain), bool)
        inverted[kept] = True
        if self._as_envelope:
            weights *= math.sqrt(2)  # for the energy of the negative frequencies
        elif length < size:
            weights[-1], inverted[kept[-1]] = 0, False  # the new Nyquist frequency would lose its phase
        elif length > size and size % 2 == 0:
            weights[-1] /= math.sqrt(2)  # the old Nyquist frequency gains a mirror image, but must keep its energy
        self._weights = weights.astype(np.complex64)

        missed = ~inverted * gain**2 + _SINGLE_PRECISION * (gain**2 + np.mean(gain**2))
        missed = np.pad(missed, (0, FREQUENCIES_PER_GROUP - len(gain) % FREQUENCIES_PER_GROUP))
        self._missed = 2 * missed.reshape(-1, FREQUENCIES_PER_GROUP).max(axis=1).astype(np.float32)

    def signal(self, spectrum: Complexes) -> Floats | Complexes:
        """The coarse signal, rows × time bins × samples, in single precision. Its mean squared magnitude is the power.

        It is real, and is the filtered signal itself, for a band that starts under one cycle per time bin.
        """
        passed = spectrum[:, self._kept] * self._weights
        values = np.fft.ifft(passed) if self._as_envelope else np.fft.irfft(passed, self._length)
        return values.reshape(len(spectrum), self._time_bins, -1)

    def full_rate(self, spectrum: Complexes) -> Floats:
        """The filtered signal with nothing left out: rows × samples, in the spectrum's precision."""
        # With `norm="forward"`, NumPy would go back to float64.
        return np.fft.irfft(spectrum * (self._gain * self._size).astype(spectrum.real.dtype), self._size)

    def rounding_power(self, grouped: Floats) -> Floats:
        """For each row of `grouped_energy`, a bound on the noise in µV² of `full_rate` in single precision."""
        return 4 * _SINGLE_PRECISION * grouped.sum(axis=1)

    def missed_power(self, grouped: Floats) -> Floats:
        """For each row of `grouped_energy`, a bound on the mean square that `signal` loses to leakage and rounding."""
        return np.einsum("rg,g->r", grouped, self._missed)
