"""Group statistics: two levels compared in dB, at every channel and band."""

import math
from dataclasses import dataclass

import numpy as np

from eegbands.arrays import Floats, Ints, ratio

PERMUTATIONS = 9999
SEED = 0
LEAST_PER_LEVEL = 2


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """B minus A at each test. NaN where too few subjects have a value."""

    n: Floats  # pairs, or subjects on both sides together
    effect: Floats
    low: Floats  # the 95% confidence interval
    high: Floats
    p_value: Floats
    p_adjusted: Floats
    permutations: int
    exact: bool  # every possible arrangement was tried


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What the comparison page shows. The contrast's arrays are channels × bands."""

    by: str
    levels: tuple[str, str]
    pair: str | None  # the column that pairs the two levels
    condition: str | None  # whose power is compared; None where the levels are themselves conditions
    counts: tuple[int, int]  # subjects at each level
    channels: tuple[str, ...]
    bands: tuple[str, ...]
    positions: dict[str, list[float]]  # those that the files give
    contrast: Contrast
    notes: tuple[str, ...]
    methods: str


def contrast(a: Floats, b: Floats, *, paired: bool) -> Contrast:
    """Subjects × channels × bands of dB in, with NaN for what is missing.

    The statistic is the paired t, or Welch's. Adjusted p-values compare it with the largest over all tests under
    each permutation, which holds the chance of any false positive at the stated level.
    """
    from scipy import stats

    shape = a.shape[1:]
    design = (_Paired if paired else _Unpaired)(a.reshape(len(a), -1), b.reshape(len(b), -1))
    effect, error, freedom = design.estimate(*design.observed)

    def sizes(*drawn: Floats) -> Floats:
        """|t| on about the normal scale, or a channel that few subjects have would set every maximum."""
        mean, spread, _ = design.estimate(*drawn)
        room = np.maximum(design.n - (1 if paired else 2), 1)
        return np.nan_to_num(np.sqrt(room * np.log1p((mean / np.maximum(spread, 1e-9)) ** 2 / room)))

    observed = sizes(*design.observed) * (1 - 1e-7)  # rounding must not break a tie
    reached = []

    def largest(*drawn: Floats, axis: int) -> Floats:
        found = sizes(*drawn)
        if found.ndim > 1:  # a batch of permutations, not SciPy's look at the observed data
            reached.append((found >= observed).sum(axis=0))
        return found.max(axis=axis)

    null = stats.permutation_test(
        design.observed,
        largest,
        permutation_type="samples" if paired else "independent",
        vectorized=True,
        n_resamples=PERMUTATIONS,
        batch=250,
        alternative="greater",
        rng=np.random.default_rng(SEED),
    ).null_distribution
    exact = design.arrangements <= PERMUTATIONS

    def p_value(count: Ints) -> Floats:
        itself = 0 if exact else 1  # a random draw must count the observed arrangement too
        return np.where(np.isnan(effect), np.nan, (count + itself) / (len(null) + itself)).reshape(shape)

    margin = np.where(error == 0, 0, stats.t.ppf(0.975, freedom) * error)
    return Contrast(
        n=design.n.reshape(shape),
        effect=effect.reshape(shape),
        low=(effect - margin).reshape(shape),
        high=(effect + margin).reshape(shape),
        p_value=p_value(np.sum(reached, axis=0)),
        p_adjusted=p_value(len(null) - np.searchsorted(np.sort(null), observed)),
        permutations=len(null),
        exact=exact,
    )


class _Paired:
    """SciPy flips the signs of a row of ones, so that a permutation costs one product and no copy of the data."""

    def __init__(self, a: Floats, b: Floats) -> None:
        self._values = np.nan_to_num(b - a)
        self.n = np.isfinite(b - a).sum(axis=0).astype(float)
        self.observed: tuple[Floats, ...] = (np.ones(len(a)),)
        self.arrangements = 2 ** len(a)

    def estimate(self, *drawn: Floats) -> tuple[Floats, Floats, Floats]:
        """The effect, its standard error and the degrees of freedom."""
        mean, variance = _moments(drawn[0] @ self._values, (self._values**2).sum(axis=0), self.n)
        return mean, np.sqrt(variance), self.n - 1


class _Unpaired:
    """SciPy deals the subjects' numbers into two groups."""

    def __init__(self, a: Floats, b: Floats) -> None:
        both = np.concatenate([a, b])
        self._known, self._values = np.isfinite(both), np.nan_to_num(both)
        self.n = self._known.sum(axis=0).astype(float)
        self.observed = tuple(np.split(np.arange(len(both), dtype=float), [len(a)]))
        self.arrangements = math.comb(len(both), len(a))

    def estimate(self, *drawn: Floats) -> tuple[Floats, Floats, Floats]:
        """The effect, its standard error and Welch's degrees of freedom."""
        means, variances, shares = [], [], []
        for numbers in drawn:
            member = np.zeros((*numbers.shape[:-1], len(self._values)))
            np.put_along_axis(member, numbers.astype(int), 1, axis=-1)
            count = member @ self._known
            mean, variance = _moments(member @ self._values, member @ self._values**2, count)
            means.append(mean)
            variances.append(variance)
            shares.append(ratio(variance**2, count - 1))
        variance = variances[0] + variances[1]
        return means[1] - means[0], np.sqrt(variance), ratio(variance**2, shares[0] + shares[1])


def _moments(sums: Floats, squares: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The mean, and the variance of the mean."""
    counts = np.where(counts >= LEAST_PER_LEVEL, counts, np.nan)
    mean = sums / counts
    return mean, np.maximum(squares - counts * mean**2, 0) / (counts - 1) / counts
