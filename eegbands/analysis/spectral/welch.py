"""Welch periodograms of a block, from Hann windows that overlap by half."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegbands.analysis.layout.blocks import Block, Grid
from eegbands.arrays import Bools, Floats, Ints

_CHUNK_VALUES = 200_000  # to stay within the processor's cache


@dataclass(frozen=True)
class Periodograms:
    """The windows that start within a block's body and end within its segment."""

    starts: Floats  # positions in the block
    stops: Floats
    density: Floats  # channels × windows × frequencies, in µV²/Hz
    clean: Bools  # channels × windows


def periodograms(block: Block, wide: Floats, clean_bins: Bools, n_freqs: int) -> Periodograms:
    """The periodogram of each window and channel, from `wide`: channels × bins × samples in µV.

    A short window, in a short segment, is padded to the same frequencies as the rest.
    """
    grid = block.grid
    starts, lengths = block.windows()
    by_length = {own: _densities(grid, wide, starts[lengths == own], own, n_freqs) for own in set(lengths.tolist())}
    if len(by_length) == 1:  # as in every block but a pack
        (density,) = by_length.values()
    else:
        density = np.empty((len(wide), len(starts), n_freqs), np.float32)
        for length, densities in by_length.items():
            density[:, lengths == length] = densities
    spoilt_so_far = np.zeros((len(wide), block.bins + 1), np.int32)
    np.cumsum(~clean_bins, axis=1, dtype=np.int32, out=spoilt_so_far[:, 1:])
    clean = spoilt_so_far[:, starts + lengths] == spoilt_so_far[:, starts]
    return Periodograms(starts * grid.bin_samples, (starts + lengths) * grid.bin_samples, density, clean)


def _densities(grid: Grid, wide: Floats, starts: Ints, length: int, n_freqs: int) -> Floats:
    """Channels × windows × frequencies in µV²/Hz, for the windows of `length` time bins from each of `starts`."""
    channels, _, per_bin = wide.shape
    samples, size = length * per_bin, grid.window_bins * per_bin
    windows = sliding_window_view(wide.reshape(channels, -1), samples, axis=1)[:, ::per_bin]
    hann = np.sin(np.pi * (np.arange(samples) + 0.5) / samples) ** 2
    rate = per_bin / grid.bin_seconds
    to_one_sided_density = np.sqrt(2 * size / (rate * np.sum(hann**2)))
    taper = (hann * to_one_sided_density).astype(np.float32)
    density = np.empty((channels, len(starts), n_freqs), np.float32)
    step = max(_CHUNK_VALUES // (size * len(starts)), 1)
    tapered = np.zeros((min(step, channels), len(starts), size), np.float32)  # NumPy's own padding is far slower
    for row in range(0, channels, step):
        own = windows[row : row + step, starts]
        np.multiply(own, taper, out=tapered[: len(own), :, :samples])
        # Without a `norm`, NumPy would go back to float64.
        parts = np.fft.rfft(tapered[: len(own)], norm="ortho").view(np.float32)
        np.square(parts, out=parts)
        np.add(parts[:, :, : 2 * n_freqs : 2], parts[:, :, 1 : 2 * n_freqs : 2], out=density[row : row + step])
    return density
