"""The shape of slow waves in time: one by itself, as a blink is, a steady rhythm, or a step."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegbands.arrays import Bools, Floats, Ints, any_along, running_max, running_mean, short_sums

_LONE_BINS, _LONE_SIZE, _LONE_SHARE = 8, 0.4, 0.45  # within 2 s of a lone wave, few time bins come near its size
_RHYTHM_BINS = 5  # on each side
_RHYTHM_PERIODS = (1.0, 3.2)  # in time bins: 4 to 1.25 Hz
_RHYTHM_CORRELATION = 0.75
# A saccade is over in 40 ms. The levels around it are means over a cycle of alpha, and its edge over a few samples.
_SACCADE_SECONDS, _STEP_SECONDS = 0.04, (0.1, 0.02)
_SUDDEN = 0.7  # of a step's size, reached at its edge
# The flank of a 3 Hz wave is as sudden, but the wave turns back. The gaze rests, so this much is left over this long.
_LASTING, _LASTING_SECONDS = 0.35, 0.25


def is_lone(peaks: Floats) -> Bools:
    """Which time bins hold a wave that towers over its surroundings, from … × bins of a signal's peaks."""
    nothing = np.zeros((*peaks.shape[:-1], _LONE_BINS), peaks.dtype)
    shifted = sliding_window_view(np.concatenate([nothing, peaks, nothing], axis=-1), peaks.shape[-1], axis=-1)
    rivals = (shifted > _LONE_SIZE * peaks[..., None, :]).sum(axis=-2)
    return np.asarray(rivals < _LONE_SHARE * (2 * _LONE_BINS + 1))


def is_rhythmic(signal: Floats) -> Bools:
    """Which time bins of bins × samples lie in about three seconds of one steady delta rhythm."""
    bins, per_bin = signal.shape
    lags = range(round(_RHYTHM_PERIODS[0] * per_bin), round(_RHYTHM_PERIODS[1] * per_bin) + 1)
    padded = np.pad(signal.ravel(), lags[-1])
    shifted = sliding_window_view(padded, signal.size)
    earlier = shifted[[lags[-1] - lag // 2 for lag in lags]]
    later = shifted[[lags[-1] - lag // 2 + lag for lag in lags]]

    def summed(products: Floats) -> Floats:
        return running_mean(short_sums(products.reshape(len(lags), bins, per_bin)), _RHYTHM_BINS)

    repeats = 2 * summed(earlier * later) > _RHYTHM_CORRELATION * summed(earlier**2 + later**2)
    return running_max(any_along(repeats, 0), _RHYTHM_BINS // 2)


def find_steps(signal: Floats, rate: float, least_uv: float) -> Ints:
    """The samples at which a signal makes a sudden and lasting step, as it does with a saccade."""
    size, edge = (_steps_throughout(signal, rate, seconds) for seconds in _STEP_SECONDS)
    steep = np.abs(edge)
    is_step = (np.abs(size) > least_uv) & (edge * np.sign(size) > _SUDDEN * np.abs(size))
    places = np.flatnonzero(is_step & (steep == running_max(steep, round(_STEP_SECONDS[0] * rate))))
    return places[step_sizes(signal[None], places, rate, _LASTING_SECONDS)[0] / size[places] > _LASTING]


def step_sizes(signals: Floats, places: Ints, rate: float, seconds: float = _STEP_SECONDS[0]) -> Floats:
    """Rows × places: the level of rows × samples in the `seconds` after each place, less the level before it."""
    kernel = _step_kernel(rate, seconds)
    around = np.clip(places[:, None] + np.arange(len(kernel)) - len(kernel) // 2, 0, signals.shape[1] - 1)
    return signals[:, around] @ kernel


def _steps_throughout(signal: Floats, rate: float, seconds: float) -> Floats:
    """`_step_kernel` applied at every sample, with zeros beyond the ends. Running sums make its length cost nothing."""
    kernel = _step_kernel(rate, seconds)
    length, nothing = np.count_nonzero(kernel > 0), np.zeros(len(kernel) // 2)
    so_far = np.cumsum(np.concatenate([[0], nothing, signal, nothing]))
    means = (so_far[length:] - so_far[:-length]) / length
    return means[-len(signal) :] - means[: len(signal)]


@lru_cache(maxsize=32)
def _step_kernel(rate: float, seconds: float) -> Floats:
    """Weights that take the mean over `seconds` before a saccade from the mean after it."""
    length = max(round(seconds * rate), 1)
    during = np.zeros(2 * max(round(_SACCADE_SECONDS / 2 * rate), 1) - 1)
    return np.concatenate([-np.ones(length), during, np.ones(length)]) / length
