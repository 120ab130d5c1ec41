"""The filter and the sampling rate through which the viewer shows a signal."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.analysis.spectral.filterbank import BandFilter
from eegbands.arrays import Floats
from eegbands.filters.convolution import fast_size
from eegbands.filters.kinds import bandstop, lowpass
from eegbands.filters.sinc import gain_on_grid
from eegbands.io.recording import Segment

# Drift is taken out by subtracting a running mean. Unlike a sharp high-pass, that does not ring around a blink.
_DRIFT_SECONDS = 4.0
HIGHPASS_HZ = 0.3  # where a Blackman-weighted mean of that length leaves half the amplitude
_NOTCH_HZ = 2.0  # on each side of the mains frequency
_LEAST_DENOMINATORS = 6


@dataclass(frozen=True, kw_only=True)
class Detail:
    """How much of a signal the page keeps."""

    least_rate: float  # Hz
    lowpass: float  # Hz, at half amplitude
    transition: float  # Hz
    low_bits: int  # one more halves the rounding step


# The best first. The first has the 70 Hz of clinical practice, and all of them pass up to 45 Hz unchanged.
DETAILS = (
    Detail(least_rate=200, lowpass=70, transition=20, low_bits=6),
    Detail(least_rate=125, lowpass=53, transition=12, low_bits=5),
    Detail(least_rate=125, lowpass=53, transition=12, low_bits=4),
)


def rate_ratio(sfreq: float, detail: Detail) -> Fraction:
    """The smallest simple fraction of a sampling rate that gives at least the detail's rate, and at most 1."""
    wanted = min(detail.least_rate / sfreq, 1)
    denominators = range(1, max(_LEAST_DENOMINATORS, int(1 / wanted)) + 1)
    return min(Fraction(math.ceil(wanted * denominator - 1e-9), denominator) for denominator in denominators)


class Display:
    """Filters one sampling rate for the eye and resamples it, with no shift in time."""

    def __init__(self, sfreq: float, detail: Detail, mains_hz: float | None) -> None:
        self.sfreq, self.detail = sfreq, detail
        self.ratio = rate_ratio(sfreq, detail)
        self.rate = sfreq * self.ratio.numerator / self.ratio.denominator
        self.lowpass = detail.lowpass if self.ratio < 1 else None
        self.notch = mains_hz if mains_hz and mains_hz + 2 * _NOTCH_HZ < sfreq / 2 else None

        weights = np.blackman(2 * round(_DRIFT_SECONDS * sfreq / 2) + 1)
        drift_free = -weights / weights.sum()
        drift_free[len(weights) // 2] += 1
        self._kernels = [drift_free]
        if self.lowpass:
            self._kernels.append(lowpass(self.lowpass, sfreq, transition=detail.transition).taps)
        if self.notch:
            edges = (self.notch - _NOTCH_HZ, self.notch + _NOTCH_HZ)
            self._kernels.append(bandstop(*edges, sfreq, transition=_NOTCH_HZ).taps)
        self._gain: tuple[int, Floats] = (0, np.empty(0))  # for the last FFT size

    def count(self, samples: int) -> int:
        """How many displayed samples fall within so many recorded ones, when the first of both coincide."""
        return int((samples - 1) * self.ratio) + 1

    def read(self, source: Preprocessed, segment: Segment, start: int, stop: int) -> Floats:
        """Channels × displayed samples in µV. The first is at the time of the segment's sample `start`."""
        up, down = self.ratio.numerator, self.ratio.denominator
        # Lengths are in units of `down` recorded samples, each of which becomes `up` displayed ones.
        margin = math.ceil(sum(len(taps) // 2 for taps in self._kernels) / down)
        size = fast_size(math.ceil((stop - start) / down) + 2 * margin)
        samples = source.read(segment, start - margin * down, stop + margin * down)
        centred = (samples - samples[:, :1]).astype(np.float32)  # an offset would use up the precision
        if self._gain[0] != size:
            gain = np.prod([gain_on_grid(taps, size * down) for taps in self._kernels], axis=0)
            self._gain = size, (gain[: size * up // 2 + 1] * up / down).astype(np.float32)
        spectrum = np.fft.rfft(centred, size * down)[:, : size * up // 2 + 1] * self._gain[1]
        return np.fft.irfft(spectrum, size * up)[:, margin * up : margin * up + self.count(stop - start)]

    def band_taps(self, band: BandFilter) -> Floats | None:
        """A band's own kernel at the displayed rate, from its centre on. None if the display cuts into the band."""
        low, high = band.edges
        beyond = self.lowpass and high > self.lowpass - self.detail.transition / 2
        notched = self.notch and low - _NOTCH_HZ < self.notch < high + _NOTCH_HZ
        if band.kernel is None or beyond or notched:
            return None
        up, down = self.ratio.numerator, self.ratio.denominator
        size = fast_size(math.ceil(len(band.kernel) / down) + 1)
        gain = gain_on_grid(band.kernel.taps, size * down)[: size * up // 2 + 1]
        return np.fft.irfft(gain, size * up)[: self.count(len(band.kernel) // 2 + 1)]

    def describe(self) -> str:
        """The filter and rate in words."""
        top = f"to {self.lowpass:g} Hz" if self.lowpass else f"up (the file holds up to {self.sfreq / 2:.4g} Hz)"
        notch = f", with a notch at {self.notch:g} Hz" if self.notch else ""
        recorded = f" (recorded at {self.sfreq:.5g})" if self.lowpass else ""
        return f"from {HIGHPASS_HZ:g} Hz {top}{notch}, at {self.rate:.4g} samples a second{recorded}"
