"""Windowed-sinc taps, after S. W. Smith, The Scientist and Engineer's Guide to DSP, chapter 16.

Frequencies here are fractions of the sampling rate. Nothing is validated: `design` does that.
"""

import math
from functools import lru_cache
from typing import Literal

import numpy as np

from eegbands.arrays import Floats

Kind = Literal["lowpass", "highpass", "bandpass", "bandstop"]


def taps_for_order(order: float) -> int:
    """The length of a kernel of this order: the order rounded up to even, plus 1."""
    # 4 / (4 / 100) must give 100, not the next even number after 100.00000000000001.
    return 2 * max(math.ceil(order / 2 - 1e-9), 1) + 1


def sinc_taps(kind: Kind, cutoffs: tuple[float, ...], window: Floats) -> Floats:
    """One pass of the kernel, as long as `window`."""
    lowest = _lowpass(cutoffs[0], window)
    if kind == "lowpass":
        return lowest
    if kind == "highpass":
        return _inverted(lowest)
    stop = lowest + _inverted(_lowpass(cutoffs[1], window))
    return stop if kind == "bandstop" else _inverted(stop)


def repeated(taps: Floats, passes: int) -> Floats:
    """The kernel convolved with itself, so that one pass does the work of several."""
    if passes == 1:
        return taps
    length = passes * (len(taps) - 1) + 1
    size = 1 << length.bit_length()
    result = np.fft.irfft(np.fft.rfft(taps, size) ** passes, size)[:length]
    return (result + result[::-1]) / 2  # rounding must not cost the exact symmetry


def gain_at(taps: Floats, frequency: float) -> float:
    """The signed gain of a symmetric kernel at one frequency."""
    return float(np.sum(taps * _cosine(frequency, len(taps))))


def gain_on_grid(taps: Floats, size: int) -> Floats:
    """The signed gain at each bin of a real FFT of `size` points, with the delay removed."""
    centred = np.zeros(size)
    centred[: len(taps)] = taps
    return np.fft.rfft(np.roll(centred, -(len(taps) // 2))).real


@lru_cache(maxsize=2)  # a search for the cutoffs asks about a band's two edges again and again
def _cosine(frequency: float, length: int) -> Floats:
    return np.cos(2 * np.pi * frequency * (np.arange(length) - length // 2))


def _lowpass(cutoff: float, window: Floats) -> Floats:
    right = np.sinc(2 * cutoff * np.arange(len(window) // 2 + 1))  # the left half is its mirror image
    taps = np.concatenate([right[:0:-1], right])[: len(window)] * window
    return taps / taps.sum()


def _inverted(taps: Floats) -> Floats:
    flipped = -taps
    flipped[len(taps) // 2] += 1
    return flipped
