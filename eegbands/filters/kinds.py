"""The four public ways to design a kernel."""

from eegbands.filters.design import design
from eegbands.filters.kernel import Kernel


def lowpass(
    cutoff: float,
    sfreq: float,
    *,
    transition: float | None = None,
    taps: int | None = None,
    window: str | None = None,
    attenuation: float | None = None,
    passes: int = 1,
) -> Kernel:
    """Design a windowed-sinc kernel that passes what lies below `cutoff`.

    Parameters
    ----------
    cutoff : float
        The half-amplitude point of one pass, in Hz.
    sfreq : float
        The sampling rate, in Hz.
    transition : float, default 1
        The width of each edge in Hz, which sets the length: 4 × sfreq / transition, rounded up to even, plus 1.
    taps : int, optional
        The length of one pass, in place of `transition`. It must be odd.
    window : {"blackman", "hamming", "hann", "bartlett", "rectangular"}, default "blackman"
        The taper.
    attenuation : float, optional
        The least stopband attenuation in dB, in place of `window`. It gives a Kaiser window.
    passes : int, default 1
        How many times the kernel is applied, which multiplies the attenuation in dB.

    Returns
    -------
    Kernel

    Examples
    --------
    >>> import eegbands
    >>> kernel = eegbands.lowpass(14, sfreq=100, transition=4)
    >>> len(kernel.taps)
    101
    >>> kernel.gain([5, 14, 30]).round(2).tolist()
    [1.0, 0.5, 0.0]
    """
    return design(
        "lowpass",
        (cutoff,),
        sfreq,
        transition=transition,
        taps=taps,
        window=window,
        attenuation=attenuation,
        passes=passes,
    )


def highpass(
    cutoff: float,
    sfreq: float,
    *,
    transition: float | None = None,
    taps: int | None = None,
    window: str | None = None,
    attenuation: float | None = None,
    passes: int = 1,
) -> Kernel:
    """Design a windowed-sinc kernel that passes what lies above `cutoff`.

    Parameters
    ----------
    cutoff : float
        The half-amplitude point of one pass, in Hz.
    sfreq : float
        The sampling rate, in Hz.
    transition, taps, window, attenuation, passes : optional
        The kernel's length and shape, as for `lowpass`.

    Returns
    -------
    Kernel

    Examples
    --------
    >>> import eegbands
    >>> eegbands.highpass(14, sfreq=100).gain([5, 14, 30]).round(2).tolist()
    [0.0, 0.5, 1.0]
    """
    return design(
        "highpass",
        (cutoff,),
        sfreq,
        transition=transition,
        taps=taps,
        window=window,
        attenuation=attenuation,
        passes=passes,
    )


def bandpass(
    low: float,
    high: float,
    sfreq: float,
    *,
    transition: float | None = None,
    taps: int | None = None,
    window: str | None = None,
    attenuation: float | None = None,
    passes: int = 1,
) -> Kernel:
    """Design a windowed-sinc kernel that passes `low` to `high` Hz, and has no gain at 0 Hz.

    Parameters
    ----------
    low, high : float
        The half-amplitude points of one pass, in Hz.
    sfreq : float
        The sampling rate, in Hz.
    transition, taps, window, attenuation, passes : optional
        The kernel's length and shape, as for `lowpass`.

    Returns
    -------
    Kernel

    Examples
    --------
    >>> import eegbands
    >>> eegbands.bandpass(8, 13, sfreq=250).gain([0, 8, 10, 20]).round(2).tolist()
    [0.0, 0.5, 1.0, 0.0]
    """
    return design(
        "bandpass",
        (low, high),
        sfreq,
        transition=transition,
        taps=taps,
        window=window,
        attenuation=attenuation,
        passes=passes,
    )


def bandstop(
    low: float,
    high: float,
    sfreq: float,
    *,
    transition: float | None = None,
    taps: int | None = None,
    window: str | None = None,
    attenuation: float | None = None,
    passes: int = 1,
) -> Kernel:
    """Design a windowed-sinc kernel that removes `low` to `high` Hz.

    Parameters
    ----------
    low, high : float
        The half-amplitude points of one pass, in Hz.
    sfreq : float
        The sampling rate, in Hz.
    transition, taps, window, attenuation, passes : optional
        The kernel's length and shape, as for `lowpass`.

    Returns
    -------
    Kernel

    Examples
    --------
    >>> import eegbands
    >>> eegbands.bandstop(48, 52, sfreq=250).gain([10, 50, 70]).round(2).tolist()
    [1.0, 0.0, 1.0]
    """
    return design(
        "bandstop",
        (low, high),
        sfreq,
        transition=transition,
        taps=taps,
        window=window,
        attenuation=attenuation,
        passes=passes,
    )
