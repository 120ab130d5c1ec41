"""Tests of a difference in means, between pairs or between independent groups, at many places at once."""

from dataclasses import dataclass

import numpy as np

from eegbands.arrays import Bools, Floats, known_mean, ratio
from eegbands.stats.resampling import RESAMPLES, SEED, Contrast, Draws, p_values, relabellings, sign_flips

LEAST_PER_LEVEL = 2
# Resampled values are scaled to a root mean square of 1. A standard error below this is then rounding error.
_LEAST_ERROR = 1e-6


@dataclass(frozen=True)
class _Mean:
    """The mean of one sample at each test."""

    value: Floats
    variance: Floats  # of the mean
    count: Floats


def paired_test(a: Floats, b: Floats, *, resamples: int = RESAMPLES, seed: int = SEED) -> Contrast:
    """Test the mean of `b - a` with the paired t statistic, by flipping the signs of the differences.

    `a` and `b` are subjects × tests, where the tests may have any shape and NaN marks a missing value.
    """
    differences = (b - a).reshape(len(a), -1)
    count = np.isfinite(differences).sum(axis=0).astype(float)
    scaled = _scaled(differences)
    squares = (scaled**2).sum(axis=0)

    def statistic(signs: Floats) -> Floats:
        mean = _mean_from_sums(signs @ scaled, squares, count)
        return _on_normal_scale(mean.value, mean.variance, count - 1)

    flips = sign_flips(len(a), resamples, seed)
    p_value, p_adjusted = p_values(statistic(np.ones(len(a))), flips, statistic)
    mean = _mean(differences)
    return _contrast(
        a.shape[1:],
        _Mean(mean.value, mean.variance, count),
        degrees_of_freedom=mean.count - 1,
        p=(p_value, p_adjusted),
        draws=(flips,),
        least_p=2 / len(flips.rows),
    )


def group_test(a: Floats, b: Floats, *, resamples: int = RESAMPLES, seed: int = SEED) -> Contrast:
    """Test the mean of `b` minus that of `a` with Welch's t statistic. Each is subjects × tests, NaN where missing.

    Each p-value is the larger of two. Relabelling the subjects is exact when both groups come from one distribution,
    however skewed, but gives false positives when their spreads differ. A wild bootstrap, which flips the sign of each
    subject's distance from the common mean, leaves every subject in its group and so allows different spreads, but
    gives false positives with skewed values. The larger p-value is valid whenever either one is.
    """
    both = np.concatenate([a, b]).reshape(len(a) + len(b), -1)
    known = np.isfinite(both).astype(float)
    count = known.sum(axis=0)
    scaled = _scaled(both - known_mean(both))
    squares = scaled**2
    in_first = np.arange(len(both)) < len(a)

    def statistic(members: Bools, signs: Floats | float = 1.0) -> Floats:
        first, second = (
            _mean_from_sums((group * signs) @ scaled, group @ squares, group @ known)
            for group in (members.astype(float), 1.0 - members)
        )
        return _on_normal_scale(second.value - first.value, first.variance + second.variance, count - 2)

    observed = statistic(in_first)
    labels, flips = relabellings(len(a), len(b), resamples, seed), sign_flips(len(both), resamples, seed)
    p_value, p_adjusted = np.maximum(
        p_values(observed, labels, statistic), p_values(observed, flips, lambda signs: statistic(in_first, signs))
    )
    first, second = _mean(both[in_first]), _mean(both[~in_first])
    variance = first.variance + second.variance
    welch = ratio(variance**2, first.variance**2 / (first.count - 1) + second.variance**2 / (second.count - 1))
    return _contrast(
        a.shape[1:],
        _Mean(second.value - first.value, variance, count),
        degrees_of_freedom=welch,
        p=(p_value, p_adjusted),
        draws=(labels, flips),
        least_p=(2 if len(a) == len(b) else 1) / len(labels.rows),
    )


def _contrast(
    shape: tuple[int, ...],
    difference: _Mean,
    *,
    degrees_of_freedom: Floats,
    p: tuple[Floats, Floats],
    draws: tuple[Draws, ...],
    least_p: float,
) -> Contrast:
    from scipy.special import stdtrit

    error = np.sqrt(difference.variance)
    margin = np.where(error == 0, 0, stdtrit(degrees_of_freedom, 0.975) * error)
    return Contrast(
        n=difference.count.reshape(shape),
        effect=difference.value.reshape(shape),
        low=(difference.value - margin).reshape(shape),
        high=(difference.value + margin).reshape(shape),
        t=ratio(difference.value, error).reshape(shape),
        degrees_of_freedom=degrees_of_freedom.reshape(shape),
        p_value=p[0].reshape(shape),
        p_adjusted=p[1].reshape(shape),
        draws=draws,
        least_p=least_p,
    )


def _scaled(values: Floats) -> Floats:
    """Divide each test by its root mean square, which leaves t as it is, and put 0 for what is missing."""
    return np.nan_to_num(ratio(values, np.sqrt(known_mean(values**2))))


def _mean(values: Floats) -> _Mean:
    count = _enough(np.isfinite(values).sum(axis=0))
    mean = np.nansum(values, axis=0) / count
    return _Mean(mean, np.nansum((values - mean) ** 2, axis=0) / (count - 1) / count, count)


def _mean_from_sums(sums: Floats, squares: Floats, count: Floats) -> _Mean:
    """With this, a batch of resamples costs a matrix product and no copy of the data."""
    count = _enough(count)
    mean = sums / count
    return _Mean(mean, (squares - count * mean**2) / ((count - 1) * count), count)


def _enough(count: Floats) -> Floats:
    return np.where(count >= LEAST_PER_LEVEL, count, np.nan)


def _on_normal_scale(difference: Floats, variance: Floats, degrees_of_freedom: Floats) -> Floats:
    """Return |t| on about the scale of |z|, or a test that few subjects have would set every maximum."""
    t_squared = difference**2 / np.maximum(variance, _LEAST_ERROR**2)
    degrees_of_freedom = np.maximum(degrees_of_freedom, 1)
    return np.sqrt(degrees_of_freedom * np.log1p(t_squared / degrees_of_freedom))
