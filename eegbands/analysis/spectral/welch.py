"""Welch periodograms of a block, from Hann windows that overlap by half."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegbands.analysis.layout.blocks import Block
from eegbands.arrays import Bools, Floats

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

    A segment shorter than a window gets one window of its own length, padded to the same frequencies.
    """
    grid = block.grid
    channels, _, per_bin = wide.shape
    # These count time bins from the segment's start, where the first window begins.
    whole_bins = int(block.length / grid.bin_samples + 1e-6)
    length, hop = min(grid.window_bins, whole_bins), grid.window_bins // 2
    body_start, body_stop = block.first * grid.bins_per_epoch, (block.first + block.count) * grid.bins_per_epoch
    first = math.ceil(body_start / hop) * hop
    stop = min(body_stop, whole_bins - length + 1)
    block_start = body_start - grid.left * grid.bins_per_epoch
    chosen = slice(first - block_start, max(stop, first) - block_start, hop)
    starts = np.arange(block.bins)[chosen]

    samples, size = length * per_bin, grid.window_bins * per_bin
    windows = sliding_window_view(wide.reshape(channels, -1), samples, axis=1)[:, ::per_bin][:, chosen]
    hann = np.sin(np.pi * (np.arange(samples) + 0.5) / samples) ** 2
    rate = per_bin / grid.bin_seconds
    to_one_sided_density = np.sqrt(2 * size / (rate * np.sum(hann**2)))
    taper = (hann * to_one_sided_density).astype(np.float32)
    density = np.empty((channels, len(starts), n_freqs), np.float32)
    step = max(_CHUNK_VALUES // (size * len(starts) + 1), 1)
    for row in range(0, channels, step):
        # Without a `norm`, NumPy would go back to float64.
        parts = np.fft.rfft(windows[row : row + step] * taper, size, norm="ortho").view(np.float32)
        np.square(parts, out=parts)
        np.add(parts[:, :, : 2 * n_freqs : 2], parts[:, :, 1 : 2 * n_freqs : 2], out=density[row : row + step])
    spoilt_so_far = np.pad(np.cumsum(~clean_bins, axis=1, dtype=np.int32), ((0, 0), (1, 0)))
    clean = spoilt_so_far[:, starts + length] == spoilt_so_far[:, starts]
    return Periodograms(starts * grid.bin_samples, (starts + length) * grid.bin_samples, density, clean)
