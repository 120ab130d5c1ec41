"""Spans of time as sorted arrays of starts and ends."""

from collections.abc import Iterable

import numpy as np

from eegbands.arrays import Bools, Floats

Span = tuple[float, float]


def merged_spans(spans: Iterable[Span]) -> Floats:
    """Sorted (n, 2) starts and ends, with those that touch or overlap joined."""
    merged: list[list[float]] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1] + 1e-6:
            merged[-1][1] = max(merged[-1][1], end)
        elif end > start:
            merged.append([start, end])
    return np.array(merged).reshape(-1, 2)


def within(bounds: Floats, points: Floats) -> Bools:
    """Which points lie inside the spans whose starts and ends alternate in `bounds`."""
    return np.searchsorted(bounds, points, side="right") % 2 == 1
