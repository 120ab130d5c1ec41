"""The instantaneous power of each band, a block of samples at a time."""

import math
from collections.abc import Iterator

import numpy as np

from eegbands.analysis.layout.blocks import BLOCK_SAMPLES, BLOCK_VALUES
from eegbands.analysis.result import GroupSignals
from eegbands.arrays import Complexes, Floats
from eegbands.filters.convolution import fast_size
from eegbands.filters.kernel import Kernel
from eegbands.filters.sinc import gain_on_grid
from eegbands.io.recording import Segment

_PASSED = 1e-5  # bins with less gain than this are left out of the inverse transform
_LEAST_RATE_HZ = 80.0  # of the envelope: four values in each step of the time course
_BLOCK_SECONDS = 30.0  # short enough to skip the time between sparse trials


class PowerMeter:
    """A group's band kernels, set up for blocks of one size.

    A band's instantaneous power is half the squared magnitude of its analytic signal, so a sine of amplitude A reads
    A²/2 at every moment. A low-pass band has no such envelope, and its filtered signal is simply squared.
    """

    def __init__(self, signals: GroupSignals, step_seconds: float) -> None:
        self._source = source = signals.source
        self._sfreq = sfreq = source.group.sfreq
        kernels = {index: band.kernel for index, band in enumerate(signals.bank.bands) if band.kernel}
        self._margin = max(map(len, kernels.values()), default=0) // 2 + math.ceil(step_seconds * sfreq) + 1
        affordable = min(BLOCK_VALUES // 2 // len(source.group.channels), BLOCK_SAMPLES, round(_BLOCK_SECONDS * sfreq))
        self._size = fast_size(max(affordable, 4 * self._margin))
        self.block_samples = self._size - 2 * self._margin
        self.passes_offset = any(kernel.kind == "lowpass" for kernel in kernels.values())
        self._bands = {index: _Band(kernel, self._size) for index, kernel in kernels.items()}

    def mean_power(
        self, segment: Segment, first: int, starts: Floats, ends: Floats, offsets: Floats | None
    ) -> Iterator[tuple[int, Floats]]:
        """Each band's index, and its channels × steps of mean power in µV².

        The block begins at the segment's sample `first`. The steps run from `starts` to `ends` in the recording's
        seconds, and have their middles in the block. `offsets`, in µV by channel, are removed; or else the means are.
        """
        origin = first - self._margin
        samples = self._source.read(segment, origin, origin + self._size).astype(np.float64, copy=False)
        samples -= (samples.mean(axis=1) if offsets is None else offsets)[:, None]
        spectrum = np.fft.rfft(samples, norm="forward")
        origin_seconds = segment.onset + origin / self._sfreq
        for index, band in self._bands.items():
            power = band.power(spectrum)
            rate = self._sfreq * power.shape[1] / self._size
            # Each value stands for the time from half a value before it to half a value after it.
            lower, upper = ((bound - origin_seconds) * rate + 0.5 for bound in (starts, ends))
            yield index, _mean_between(power, lower, upper)


class _Band:
    """One kernel's gain at the FFT bins that it passes."""

    def __init__(self, kernel: Kernel, size: int) -> None:
        gain = gain_on_grid(kernel.taps, size)
        passed = np.flatnonzero(np.abs(gain) > _PASSED)
        self._is_lowpass = kernel.kind == "lowpass"
        self._bins = slice(0 if self._is_lowpass else passed[0], passed[-1] + 1)
        self._gain = gain[self._bins]
        # Squaring doubles the bandwidth, and a real signal has negative frequencies besides.
        needed = len(self._gain) * (4 if self._is_lowpass else 2)
        self._length = fast_size(max(min(needed, size), math.ceil(_LEAST_RATE_HZ * size / kernel.sfreq)))

    def power(self, spectrum: Complexes) -> Floats:
        """Channels × evenly spaced moments of the block, in µV², from its real FFT."""
        passed = spectrum[:, self._bins] * self._gain
        if self._is_lowpass:
            return np.fft.irfft(passed, self._length, norm="forward") ** 2
        # Moving the band down to 0 Hz leaves the magnitude as it is, and needs far fewer values.
        half_analytic = np.fft.ifft(passed, self._length, norm="forward")
        return 2 * (half_analytic.real**2 + half_analytic.imag**2)


def _mean_between(values: Floats, lower: Floats, upper: Floats) -> Floats:
    """Rows × ranges: the mean of each row between fractional positions, where value i lasts from i to i + 1."""
    running = np.cumsum(values, axis=1)

    def sum_up_to(positions: Floats) -> Floats:
        whole = positions.astype(int)
        return running[:, whole] - values[:, whole] * (whole + 1 - positions)

    return np.maximum(sum_up_to(upper) - sum_up_to(lower), 0) / (upper - lower)
