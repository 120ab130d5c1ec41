"""The windows that taper a truncated sinc."""

from collections.abc import Callable

import numpy as np

from eegbands.arrays import Floats

WINDOWS: dict[str, Callable[[int], Floats]] = {
    "blackman": np.blackman,
    "hamming": np.hamming,
    "hann": np.hanning,
    "bartlett": np.bartlett,
    "rectangular": np.ones,
}


def kaiser_beta(attenuation: float) -> float:
    """Kaiser's empirical shape parameter for a stopband `attenuation` dB down."""
    if attenuation > 50:
        return 0.1102 * (attenuation - 8.7)
    excess = max(attenuation - 21, 0)
    return 0.5842 * excess**0.4 + 0.07886 * excess


def kaiser_order(attenuation: float, relative_transition: float) -> float:
    """Kaiser's estimate of a kernel's order, for a transition width given as a fraction of the sampling rate."""
    return (max(attenuation, 21) - 7.95) / (2.285 * 2 * np.pi * relative_transition)
