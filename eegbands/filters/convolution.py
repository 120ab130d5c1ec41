"""FFT block convolution (overlap-save) at the full sampling rate."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from eegbands.arrays import Floats, Ints, Reader
from eegbands.filters.sinc import gain_on_grid

_BLOCK_SAMPLES = 1 << 15


@lru_cache(maxsize=1024)
def fast_size(least: int) -> int:
    """The first number from `least` on with no prime factor above 5, where FFTs are quickest."""
    # scipy.fft has this, but importing it would cost a tenth of a typical run.
    best = 1 << (least - 1).bit_length()
    fives = 1
    while fives < best:
        odd = fives
        while odd < best:
            doublings = (math.ceil(least / odd) - 1).bit_length()
            best = min(best, odd << doublings)
            odd *= 3
        fives *= 5
    return best


def read_mirrored(read: Reader, length: int, start: int, stop: int) -> Floats:
    """Samples `start` to `stop` of a signal of `length` samples that is mirrored about its first and last."""
    inside = read(max(start, 0), min(stop, length))
    if start >= 0 and stop <= length:
        return inside
    count = inside.shape[1]
    before, after = mirrored_indices(count, min(start, 0), 0), mirrored_indices(count, count, count + stop - length)
    return np.concatenate([inside.take(before, axis=1), inside, inside.take(after, axis=1)], axis=1)


def mirrored_indices(length: int, start: int, stop: int) -> Ints:
    """Which of `length` samples stands at each place from `start` to `stop`, if they are mirrored about their ends."""
    last = length - 1
    return np.abs((np.arange(start, stop) + last) % max(2 * last, 1) - last)


class BlockFilter:
    """Applies several symmetric kernels to one signal, a block at a time, with one forward transform for all."""

    def __init__(self, kernels: Sequence[Floats], length: int, block: int | None = None) -> None:
        self.length = length
        self.margin = max(len(taps) for taps in kernels) // 2
        self.block = min(length, block or max(_BLOCK_SAMPLES - 2 * self.margin, 6 * self.margin))
        self.size = fast_size(self.block + 2 * self.margin)
        self.gains = [gain_on_grid(taps, self.size) for taps in kernels]

    @property
    def starts(self) -> range:
        """The first sample of each block."""
        return range(0, self.length, self.block)

    def apply(self, read: Reader, start: int) -> Iterator[Floats]:
        """The block from `start` through each kernel in turn, aligned with the input."""
        stop = min(start + self.block, self.length)
        samples = read_mirrored(read, self.length, start - self.margin, stop + self.margin)
        spectrum = np.fft.rfft(samples.astype(np.float64, copy=False), self.size)
        for gain in self.gains:
            yield np.fft.irfft(spectrum * gain, self.size)[:, self.margin : self.margin + stop - start]


def filter_array(signal: Floats, kernels: Sequence[Floats], block: int | None = None) -> Floats:
    """Filter rows × samples with each kernel, which gives kernels × rows × samples."""
    engine = BlockFilter(kernels, signal.shape[1], block)
    filtered = np.empty((len(kernels), *signal.shape))
    for start in engine.starts:
        for output, part in zip(filtered, engine.apply(lambda first, last: signal[:, first:last], start), strict=True):
            output[:, start : start + part.shape[1]] = part
    return filtered
