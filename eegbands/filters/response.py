"""What a kernel really does, measured from its taps."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from eegbands.arrays import Floats
from eegbands.filters.sinc import gain_on_grid

_FLOOR = 1e-16  # float64 resolves no smaller gain


@dataclass(frozen=True, kw_only=True)
class Response:
    """A kernel's response as measured from its taps, which `Kernel.response` gives.

    Attributes
    ----------
    cutoffs : tuple of float
        Where the gain crosses 0.5, in Hz. Empty if it never does.
    half_power : tuple of float
        Where the squared gain crosses 0.5, in Hz.
    transition : float or None
        The widest fall from a gain of 99% to 1%, in Hz. None if the gain does not stay beyond both.
    ripple : float or None
        The largest departure from 1 in the passband, as a fraction.
    attenuation : float or None
        How far down the highest point of the stopband is, in dB.
    delay : float
        Seconds by which a causal use of the taps would lag. eegbands removes it.

    Examples
    --------
    >>> import eegbands
    >>> response = eegbands.lowpass(14, sfreq=100, transition=4).response
    >>> round(response.cutoffs[0], 2), response.delay
    (14.0, 0.5)
    """

    cutoffs: tuple[float, ...]
    half_power: tuple[float, ...]
    transition: float | None
    ripple: float | None
    attenuation: float | None
    delay: float


def gain_curve(taps: Floats, sfreq: float) -> tuple[Floats, Floats]:
    """Frequencies from 0 to Nyquist and the signed gain, on a grid that resolves every sidelobe."""
    size = min(max(1 << (32 * len(taps)).bit_length(), 1 << 15), 1 << 24)
    return np.fft.rfftfreq(size, 1 / sfreq), gain_on_grid(taps, size)


def measure_response(taps: Floats, sfreq: float) -> Response:
    """Split the curve at its half-amplitude points, then measure each passband and stopband."""
    freqs, gain = gain_curve(taps, sfreq)
    step = float(freqs[1])
    crossings = _crossings(gain, 0.5)
    bounds = [0, *(int(position) + 1 for position in crossings), len(gain)]
    errors: dict[bool, list[float]] = {True: [], False: []}
    for start, stop in pairwise(bounds):
        part = gain[start:stop]
        passes = bool(part[0] > 0.5)
        first = _settles_after(part) if start > 0 else 0
        last = len(part) - _settles_after(part[::-1]) if stop < len(gain) else len(part)
        first, last = min(first, last - 1), max(last, first + 1)  # in a narrow band the two sides meet
        errors[passes].append(float(np.abs(part[first:last] - passes).max()))
    ripple, leak = max(errors[True], default=None), max(errors[False], default=None)
    steep = ripple is not None and leak is not None and max(ripple, leak) < 0.01
    return Response(
        cutoffs=tuple((crossings * step).tolist()),
        half_power=tuple((_crossings(gain, 0.5**0.5) * step).tolist()),
        transition=float(np.abs(_crossings(gain, 0.99) - _crossings(gain, 0.01)).max() * step) if steep else None,
        ripple=ripple,
        attenuation=None if leak is None else float(-20 * np.log10(max(leak, _FLOOR))),
        delay=(len(taps) // 2) / sfreq,
    )


def _crossings(gain: Floats, level: float) -> Floats:
    """Fractional grid positions where the gain passes through `level`."""
    before = np.flatnonzero(np.diff(gain > level))
    return before.astype(float) + (level - gain[before]) / (gain[before + 1] - gain[before])


def _settles_after(gain: Floats) -> int:
    """Where the slope that starts at a cutoff first levels off. Unlike a first null, Bartlett has this too."""
    slope = np.abs(np.diff(gain))
    level = np.flatnonzero((slope[1:-1] <= slope[:-2]) & (slope[1:-1] < slope[2:]))
    return int(level[0]) + 1 if len(level) else len(gain) - 1
