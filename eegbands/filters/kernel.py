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
    cutoffs : tuple of float
        The cutoffs it was designed with, in Hz. `response` has the measured ones.
    passes : int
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
        """The amplitude gain at each frequency in Hz."""
        relative = np.asarray(freqs, dtype=float) / self.sfreq
        return np.abs([gain_at(self.taps, frequency) for frequency in relative.flat]).reshape(relative.shape)

    def apply(self, signal: ArrayLike) -> Floats:
        """Filter along the last axis, with the delay removed and the ends mirrored."""
        samples = np.asarray(signal, dtype=float)
        if samples.ndim == 0 or samples.size == 0:
            raise SettingsError("There is nothing to filter. Pass an array with time along its last axis.")
        if not np.isfinite(samples).all():
            raise SettingsError("The signal holds NaN or infinity. Filter each unbroken segment by itself.")
        return filter_array(samples.reshape(-1, samples.shape[-1]), [self.taps])[0].reshape(samples.shape)
