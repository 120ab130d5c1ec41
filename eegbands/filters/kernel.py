"""A designed filter."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from eegbands.arrays import Floats
from eegbands.errors import SettingsError
from eegbands.filters.convolution import filter_array
from eegbands.filters.response import Response, measure_response
from eegbands.filters.sinc import Kind, gain_at


@dataclass(frozen=True, kw_only=True, eq=False)
class Kernel:
    """A symmetric FIR filter, made by `lowpass`, `highpass`, `bandpass` or `bandstop`.

    Attributes
    ----------
    taps : ndarray
        The float64 coefficients, an odd number, with all passes folded in. Read-only.
    sfreq : float
        The sampling rate it is for, in Hz.
    kind, window : str
        Such as "bandpass" and "blackman".
    cutoffs : tuple of float
        The cutoffs it was designed with, in Hz. `response` has the measured ones.
    passes : int
        How many passes the taps stand for.

    Examples
    --------
    >>> import eegbands
    >>> kernel = eegbands.bandpass(8, 13, sfreq=100)
    >>> kernel.kind, kernel.cutoffs, len(kernel)
    ('bandpass', (8.0, 13.0), 401)
    """

    taps: Floats = field(repr=False)
    sfreq: float
    kind: Kind
    window: str
    cutoffs: tuple[float, ...]
    passes: int

    def __post_init__(self) -> None:
        self.taps.flags.writeable = False

    def __len__(self) -> int:
        return len(self.taps)

    @cached_property
    def response(self) -> Response:
        """Cutoffs, transition width, ripple, attenuation and delay, measured from the taps."""
        return measure_response(self.taps, self.sfreq)

    def gain(self, freqs: ArrayLike) -> Floats:
        """Compute the amplitude gain at some frequencies.

        Parameters
        ----------
        freqs : array_like
            Frequencies in Hz.

        Returns
        -------
        ndarray
            The gains, in the shape of `freqs`. A gain of 1 leaves a sine as it is.

        Examples
        --------
        >>> import eegbands
        >>> eegbands.lowpass(14, sfreq=100).gain([0, 14]).round(3).tolist()
        [1.0, 0.5]
        """
        relative = np.asarray(freqs, dtype=float) / self.sfreq
        return np.abs([gain_at(self.taps, frequency) for frequency in relative.flat]).reshape(relative.shape)

    def apply(self, signal: ArrayLike) -> Floats:
        """Filter a signal, with the delay removed and the ends mirrored.

        Parameters
        ----------
        signal : array_like
            Samples at `sfreq`, with time along the last axis. It is not changed.

        Returns
        -------
        ndarray
            The filtered signal, in the same shape and unit.

        Examples
        --------
        >>> import numpy as np
        >>> import eegbands
        >>> times = np.arange(2000) / 100
        >>> alpha, beta = np.sin(2 * np.pi * 10 * times), np.sin(2 * np.pi * 20 * times)
        >>> filtered = eegbands.lowpass(14, sfreq=100).apply(alpha + beta)
        >>> np.allclose(filtered[200:-200], alpha[200:-200], atol=0.001)
        True
        """
        samples = np.asarray(signal, dtype=float)
        if samples.ndim == 0 or samples.size == 0:
            raise SettingsError("There is nothing to filter. Pass an array with time along its last axis.")
        if not np.isfinite(samples).all():
            raise SettingsError("The signal holds NaN or infinity. Filter each unbroken segment by itself.")
        return filter_array(samples.reshape(-1, samples.shape[-1]), [self.taps])[0].reshape(samples.shape)
