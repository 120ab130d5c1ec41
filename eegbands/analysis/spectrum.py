"""Welch periodograms of a block: Hann windows that overlap by half, each with its straight line removed."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegbands.analysis.grid import Block
from eegbands.arrays import Bools, Floats


@dataclass(frozen=True)
class Periodograms:
    """The windows that start within a block's body and end within its stretch."""

    starts: Floats  # positions in the block
    stops: Floats
    density: Floats  # channels × windows × frequencies, in µV²/Hz
    clean: Bools  # channels × windows


def periodograms(block: Block, wide: Floats, clean_slots: Bools, n_freqs: int) -> Periodograms:
    """A stretch shorter than a window gets one window of its own length, padded to the same frequencies."""
    grid = block.grid
    channels, _, per_slot = wide.shape
    whole_slots = int(block.length / grid.slot + 1e-6)
    length, hop = min(grid.window_slots, whole_slots), grid.window_slots // 2
    first = -(-block.first * grid.slots_per_epoch // hop) * hop
    stop = min((block.first + block.count) * grid.slots_per_epoch, whole_slots - length + 1)
    starts = np.arange(first, stop, hop) - (block.first - grid.left) * grid.slots_per_epoch

    samples, size = length * per_slot, grid.window_slots * per_slot
    windows = sliding_window_view(wide.reshape(channels, -1), samples, axis=1)[:, starts * per_slot]
    ramp = np.linspace(-1, 1, samples, dtype=np.float32)
    slope = np.einsum("cws,s->cw", windows, ramp / np.sum(ramp**2))
    windows -= (np.einsum("cws->cw", windows) / samples)[:, :, None]
    windows -= slope[:, :, None] * ramp
    taper = np.sin(np.pi * (np.arange(samples) + 0.5) / samples) ** 2
    rate = per_slot / grid.slot_seconds
    windows *= (taper * np.sqrt(2 * size / (rate * np.sum(taper**2)))).astype(np.float32)
    # With a `norm`, NumPy stays in single precision, which is twice as fast.
    parts = np.fft.rfft(windows, size, norm="ortho")[:, :, :n_freqs]
    density = np.square(parts.real)
    density += np.square(parts.imag)
    clean = np.asarray(sliding_window_view(clean_slots, length, axis=1)[:, starts].all(axis=2))
    return Periodograms(starts * grid.slot, (starts + length) * grid.slot, density, clean)
