"""Group statistics: two levels compared in dB, at every channel and band."""

import math
from dataclasses import dataclass

import numpy as np

from eegbands.arrays import Floats, ratio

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

    The statistic is the paired t, or Welch's. Adjusted p-values compare it with the largest |t| over all tests under
    each permutation, which holds the chance of any false positive at the stated level.
    """
    from scipy import stats

    shape = a.shape[1:]
    a, b = a.reshape(len(a), -1), b.reshape(len(b), -1)
    if paired:
        differences = b - a
        known = np.isfinite(differences)
        values = np.where(known, differences, 0)
        n = known.sum(axis=0).astype(float)
        squares = (values**2).sum(axis=0)

        def estimate(signs: Floats) -> tuple[Floats, Floats, Floats]:
            mean, variance = _moments(signs @ values, squares, n)
            return mean, np.sqrt(variance), n - 1

        samples: tuple[Floats, ...] = (np.ones(len(values)),)
        arrangements = 2 ** len(values)
    else:
        known = np.isfinite(np.concatenate([a, b]))
        values = np.where(known, np.concatenate([a, b]), 0)
        n = known.sum(axis=0).astype(float)

        def estimate(signs: Floats) -> tuple[Floats, Floats, Floats]:
            sides = [(signs == side).astype(float) for side in (-1, 1)]
            counts = [side @ known for side in sides]
            (mean_a, var_a), (mean_b, var_b) = (
                _moments(side @ values, side @ values**2, count) for side, count in zip(sides, counts, strict=True)
            )
            freedom = ratio((var_a + var_b) ** 2, ratio(var_a**2, counts[0] - 1) + ratio(var_b**2, counts[1] - 1))
            return mean_b - mean_a, np.sqrt(var_a + var_b), freedom

        samples = (np.arange(len(a), dtype=float), np.arange(len(a), len(values), dtype=float))
        arrangements = math.comb(len(values), len(a))

    def signs_of(*drawn: Floats) -> Floats:
        """Paired: the signs themselves. Unpaired: -1 for the subjects drawn into A, 1 for the rest."""
        if paired:
            return drawn[0]
        signs = np.ones((*drawn[0].shape[:-1], len(values)))
        np.put_along_axis(signs, drawn[0].astype(int), -1, axis=-1)
        return signs

    def size_of_t(*drawn: Floats) -> Floats:
        mean, error, _ = estimate(signs_of(*drawn))
        return np.nan_to_num(np.abs(mean) / np.maximum(error, 1e-9))

    effect, error, freedom = estimate(signs_of(*samples))
    observed = size_of_t(*samples) * (1 - 1e-7)  # rounding must not break a tie
    reached = np.zeros(len(observed))

    def largest_t(*drawn: Floats, axis: int) -> Floats:
        sizes = size_of_t(*drawn)
        if sizes.ndim > 1:  # a batch of permutations, not SciPy's look at the observed data
            reached.__iadd__((sizes >= observed).sum(axis=0))
        return sizes.max(axis=-1)

    null = stats.permutation_test(
        samples,
        largest_t,
        permutation_type="samples" if paired else "independent",
        vectorized=True,
        n_resamples=PERMUTATIONS,
        batch=250,
        alternative="greater",
        rng=np.random.default_rng(SEED),
    ).null_distribution
    exact = arrangements <= PERMUTATIONS
    itself = 0 if exact else 1  # a random draw must count the observed arrangement too
    beyond = len(null) - np.searchsorted(np.sort(null), observed)
    p_value, p_adjusted = (
        np.where(np.isnan(effect), np.nan, (k + itself) / (len(null) + itself)) for k in (reached, beyond)
    )
    margin = np.where(error == 0, 0, stats.t.ppf(0.975, freedom) * error)
    return Contrast(
        n=n.reshape(shape),
        effect=effect.reshape(shape),
        low=(effect - margin).reshape(shape),
        high=(effect + margin).reshape(shape),
        p_value=p_value.reshape(shape),
        p_adjusted=p_adjusted.reshape(shape),
        permutations=len(null),
        exact=exact,
    )


def _moments(sums: Floats, squares: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The mean, and the variance of the mean."""
    counts = np.where(counts >= LEAST_PER_LEVEL, counts, np.nan)
    mean = sums / counts
    return mean, np.maximum(squares - counts * mean**2, 0) / (counts - 1) / counts
