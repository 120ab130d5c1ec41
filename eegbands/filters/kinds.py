"""The four public ways to design a kernel."""

from typing import TypedDict, Unpack

from eegbands.filters.design import design
from eegbands.filters.kernel import Kernel


class _Options(TypedDict, total=False):
    transition: float | None
    taps: int | None
    window: str | None
    attenuation: float | None
    passes: int


def lowpass(cutoff: float, sfreq: float, **options: Unpack[_Options]) -> Kernel:
    """Design a windowed-sinc low-pass kernel.

    Parameters
    ----------
    cutoff : float
        The half-amplitude point of one pass, in Hz.
    sfreq : float
        The sampling rate, in Hz.
    transition : float, default 1
        The transition width in Hz, which sets the length: 4 × sfreq / transition, rounded up to even, plus 1.
    taps : int, optional
        The length of one pass, in place of `transition`. Must be odd.
    window : {"blackman", "hamming", "hann", "bartlett", "rectangular"}, default "blackman"
    attenuation : float, optional
        The least stopband attenuation in dB, in place of `window`. Gives a Kaiser window.
    passes : int, default 1
        Convolve the kernel with itself, which multiplies the attenuation in dB.
    """
    return design("lowpass", (cutoff,), sfreq, **options)


def highpass(cutoff: float, sfreq: float, **options: Unpack[_Options]) -> Kernel:
    """Design the complement of `lowpass`, with the same options."""
    return design("highpass", (cutoff,), sfreq, **options)


def bandpass(low: float, high: float, sfreq: float, **options: Unpack[_Options]) -> Kernel:
    """Design a kernel that passes `low` to `high` Hz and has no gain at 0 Hz. Options as for `lowpass`."""
    return design("bandpass", (low, high), sfreq, **options)


def bandstop(low: float, high: float, sfreq: float, **options: Unpack[_Options]) -> Kernel:
    """Design a kernel that removes `low` to `high` Hz. Options as for `lowpass`."""
    return design("bandstop", (low, high), sfreq, **options)
