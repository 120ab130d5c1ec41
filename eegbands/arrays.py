"""Array types, and the few array helpers that every layer needs."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Reader = Callable[[int, int], Floats]  # (start, stop) gives rows × samples


@cache
def keep_freed_memory() -> None:
    """Have the allocator reuse the memory of large arrays, which saves about a fifth of a run.

    glibc returns such memory to the system, which must then clear it for the next array. It stops doing so for sizes
    up to the largest that it has seen freed, if that is under 32 MiB. The array here is never touched, so it is free.
    """
    np.empty(31 << 20, np.uint8)


def true_runs(mask: Bools) -> Ints:
    """Start and stop (exclusive) of each run of True, as rows of an (n, 2) array."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """NaN, without a warning, where the denominator is not above 0."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def member_means(membership: Floats, values: Floats) -> Floats:
    """Sets × columns: the mean of what is not NaN, from sets × rows of 1 or 0 and rows × columns. Both may stack."""
    known = np.isfinite(values)
    return ratio(membership @ np.where(known, values, 0), membership @ known)


def known_mean(values: Floats) -> Floats:
    """The mean along the first axis of what is not NaN; NaN, without a warning, where nothing is."""
    return ratio(np.nansum(values, axis=0), np.isfinite(values).sum(axis=0))


def running_max(values: NDArray[Any], reach: int) -> NDArray[Any]:
    """The largest value within `reach` places along the last axis. Of booleans, whether any is true."""
    largest = values.copy()
    covered = 0
    while covered < reach:  # each turn about doubles how far `largest` has looked
        shift = min(covered + 1, reach - covered)
        so_far = largest.copy() if covered else values
        np.maximum(largest[..., shift:], so_far[..., :-shift], out=largest[..., shift:])
        np.maximum(largest[..., :-shift], so_far[..., shift:], out=largest[..., :-shift])
        covered += shift
    return largest


def running_mean(values: Floats, reach: int) -> Floats:
    """The mean within `reach` places along the last axis, with zeros beyond its ends."""
    total = values.copy()
    for shift in range(1, reach + 1):
        total[..., shift:] += values[..., :-shift]
        total[..., :-shift] += values[..., shift:]
    return total / (2 * reach + 1)


def short_sums(values: Floats) -> Floats:
    """The sums along a short last axis, such as the samples of a time bin. NumPy's `sum` is many times slower there."""
    length = values.shape[-1]
    return (values.reshape(-1, length) @ np.ones(length, values.dtype)).reshape(values.shape[:-1])


def short_median(values: Floats, axis: int) -> Floats:
    """`np.median` of values without NaN. Over a few dozen, sorting them is several times quicker."""
    ordered, count = np.sort(values, axis), values.shape[axis]
    return (ordered.take((count - 1) // 2, axis) + ordered.take(count // 2, axis)) / 2


def robust_sd(values: Floats) -> float:
    """The SD of values that scatter about 0, from their median size, so that a few large ones do not count."""
    return float(1.4826 * np.median(np.abs(values))) if values.size else 0.0


def any_along(mask: Bools, axis: int) -> Bools:
    """`mask.any(axis)`, typed as the array that it is."""
    return np.asarray(mask.any(axis=axis))
