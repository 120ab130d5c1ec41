"""P-values from resampling, for one test at a time and corrected over all tests by the maximum statistic."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eegbands.arrays import Floats

RESAMPLES = 9999
SEED = 0
_AT_ONCE = 500  # resamples, which bounds the memory
_TIE = 1e-7  # statistics this close, as a share, differ only by rounding


@dataclass(frozen=True)
class Draws:
    """Rearrangements of the subjects: every possible one (`exact`), or a random sample of them."""

    rows: NDArray[Any]  # resamples × subjects
    exact: bool


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """The outcome of many tests. Each array has one value for each test, and NaN where too few subjects have one."""

    n: Floats  # pairs, or subjects in all
    effect: Floats  # a difference of means, or a correlation
    low: Floats  # the 95% confidence interval, which is not corrected
    high: Floats
    t: Floats
    degrees_of_freedom: Floats
    p_value: Floats  # two-sided
    p_adjusted: Floats  # corrected over all the tests
    draws: tuple[Draws, ...]  # of each way of resampling
    least_p: float  # the design allows no smaller p-value


def sign_flips(subjects: int, resamples: int, seed: int) -> Draws:
    """Draw a sign, 1 or -1, for each subject."""
    if 2**subjects <= resamples:
        return Draws(np.array(list(itertools.product([1.0, -1.0], repeat=subjects))), exact=True)
    # Drawn as SciPy's permutation_test does, so that paired p-values stay those of release 1.0, which used it.
    both_signs = np.random.default_rng(seed).permuted(np.tile([1.0, -1.0], (resamples, subjects, 1)), axis=-1)
    return Draws(both_signs[..., 0].copy(), exact=False)


def relabellings(first: int, second: int, resamples: int, seed: int) -> Draws:
    """Deal the subjects into groups of these sizes. True stands for the first group."""
    subjects = np.arange(first + second)
    if math.comb(first + second, first) <= resamples:
        groups = np.array(list(itertools.combinations(subjects, first)))
        return Draws((groups[:, :, None] == subjects).any(axis=1), exact=True)
    return Draws(_shuffled(len(subjects), resamples, seed) < first, exact=False)


def orderings(subjects: int, resamples: int, seed: int) -> Draws:
    """Put the subjects' indices in other orders."""
    if math.factorial(subjects) <= resamples:
        return Draws(np.array(list(itertools.permutations(range(subjects)))), exact=True)
    return Draws(_shuffled(subjects, resamples, seed), exact=False)


def p_values(observed: Floats, draws: Draws, statistic: Callable[[NDArray[Any]], Floats]) -> tuple[Floats, Floats]:
    """Count how often resampling reaches each observed statistic.

    Parameters
    ----------
    observed : array, tests
        Larger is more extreme, and all tests share a scale. NaN for a test that cannot be made.
    statistic : callable
        Takes some of the rows of `draws`, and returns resamples × tests.

    Returns
    -------
    p_value, p_adjusted : arrays, tests
        The share of resamples in which the test's own statistic, or the largest of all tests, is as large.
    """
    threshold = observed * (1 - _TIE) - _TIE**2
    own, largest = np.zeros((2, len(observed)))
    for start in range(0, len(draws.rows), _AT_ONCE):
        resampled = np.fmax(statistic(draws.rows[start : start + _AT_ONCE]), 0)  # NaN counts as no effect
        own += (resampled >= threshold).sum(axis=0)
        largest += (resampled.max(axis=1, keepdims=True) >= threshold).sum(axis=0)
    # The observed arrangement is one of the possible ones, and a random sample need not hold it.
    itself = 0 if draws.exact else 1
    p_value, p_adjusted = (np.array([own, largest]) + itself) / (len(draws.rows) + itself)
    return np.where(np.isnan(observed), np.nan, p_value), np.where(np.isnan(observed), np.nan, p_adjusted)


def _shuffled(subjects: int, resamples: int, seed: int) -> NDArray[Any]:
    return np.random.default_rng(seed).permuted(np.tile(np.arange(subjects), (resamples, 1)), axis=1)
