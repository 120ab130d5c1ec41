"""Spearman's rank correlation of one variable with many others."""

import math

import numpy as np

from eegbands.arrays import Bools, Floats, Ints, ratio
from eegbands.stats.resampling import RESAMPLES, SEED, Contrast, orderings, p_values

LEAST_SUBJECTS = 3
_Z_95 = 1.959963984540054


def spearman_test(x: Floats, values: Floats, *, resamples: int = RESAMPLES, seed: int = SEED) -> Contrast:
    """Correlate the ranks of `x` with those of each test, and get p-values by shuffling `x` among the subjects.

    `x` has a number for every subject. `values` is subjects × tests, where the tests may have any shape and NaN marks
    a missing value. Each test ranks only the subjects that it has. A test in which either side is constant is NaN.
    """
    shape, values = values.shape[1:], values.reshape(len(values), -1)
    known = np.isfinite(values)
    count = known.sum(axis=0).astype(float)
    # Tests that have the same subjects share their ranks of x.
    tests_by_pattern: dict[bytes, list[int]] = {}
    for test in np.flatnonzero(count >= LEAST_SUBJECTS):
        tests_by_pattern.setdefault(known[:, test].tobytes(), []).append(int(test))
    batches = [
        (known[:, tests[0]], tests, _unit_ranks(values[known[:, tests[0]]][:, tests].T).T)
        for tests in tests_by_pattern.values()
    ]

    _, steps, ties = np.unique(x, return_inverse=True, return_counts=True)

    def correlations(orders: Ints) -> Floats:
        rho, shuffled = np.full((len(orders), values.shape[1]), np.nan), steps[orders]
        for subjects, tests, ranks in batches:
            rho[:, tests] = _unit_ranks_by_counting(shuffled, ties, subjects) @ ranks
        return rho

    # Under shuffling, rho has the variance 1 / (n - 1). This puts tests of every size on one scale.
    weight = np.sqrt(np.maximum(count - 1, 0))
    rho = correlations(np.arange(len(x))[None])[0].round(12)  # so that a perfect order gives exactly 1
    draws = orderings(len(x), resamples, seed)
    p_value, p_adjusted = p_values(np.abs(rho) * weight, draws, lambda orders: np.abs(correlations(orders)) * weight)
    low, high = _interval(rho, count)
    degrees_of_freedom = np.where(np.isnan(rho), np.nan, count - 2)
    return Contrast(
        n=count.reshape(shape),
        effect=rho.reshape(shape),
        low=low.reshape(shape),
        high=high.reshape(shape),
        t=(rho * np.sqrt(ratio(degrees_of_freedom, 1 - rho**2))).reshape(shape),
        degrees_of_freedom=degrees_of_freedom.reshape(shape),
        p_value=p_value.reshape(shape),
        p_adjusted=p_adjusted.reshape(shape),
        draws=(draws,),
        least_p=_least_p(ties) if draws.exact else 1 / (resamples + 1),
    )


def _unit_ranks(rows: Floats) -> Floats:
    """Rank each row, with ties sharing their mean rank, and scale it so that a dot product is a correlation."""
    from scipy.stats import rankdata

    centred = rankdata(rows, axis=1) - (rows.shape[1] + 1) / 2
    return ratio(centred, np.linalg.norm(centred, axis=1, keepdims=True))


def _unit_ranks_by_counting(steps: Ints, ties: Ints, subjects: Bools) -> Floats:
    """Do what `_unit_ranks` does for some subjects of each row, by counting, which is quicker than sorting.

    `steps` is resamples × all subjects, and holds indices into the sorted distinct values. `ties` counts each of those.
    """
    rows = np.arange(len(steps))[:, None]
    counts = np.tile(ties, (len(steps), 1))
    np.subtract.at(counts, (rows, steps[:, ~subjects]), 1)
    centred = counts.cumsum(axis=1) - counts / 2 - subjects.sum() / 2
    length = np.sqrt((counts * centred**2).sum(axis=1, keepdims=True))
    return ratio(centred, length).take(steps + rows * len(ties))[:, subjects]


def _interval(rho: Floats, count: Floats) -> tuple[Floats, Floats]:
    """Fisher's z with the variance (1 + rho² / 2) / (n - 3) of Bonett and Wright. There is none for a rho of ±1."""
    z = np.arctanh(np.where(np.abs(rho) < 1, rho, np.nan))
    margin = _Z_95 * np.sqrt(ratio(1 + rho**2 / 2, count - 3))
    return np.tanh(z - margin), np.tanh(z + margin)


def _least_p(ties: Ints) -> float:
    """Return the share of all orders that are as sorted as can be, either way round."""
    directions = 2 if np.array_equal(ties, ties[::-1]) else 1
    return directions * math.prod(map(math.factorial, ties)) / math.factorial(ties.sum())
