"""Prints how often each design of `eegbands compare` calls a difference clear in simulated studies that have none.

Each study has 19 channels and 5 bands, and is tested by the functions that the command uses, with fewer resamples.
The seeds are fixed. It takes two or three minutes on one core; a number as the argument sets the count of studies.
"""

import sys
from collections.abc import Callable
from functools import partial

from eegbands.threads import one_thread_per_library

one_thread_per_library()

import numpy as np  # noqa: E402
from scipy import stats  # noqa: E402

from eegbands.arrays import Floats  # noqa: E402
from eegbands.stats.correlation import spearman_test  # noqa: E402
from eegbands.stats.differences import group_test, paired_test  # noqa: E402
from eegbands.stats.resampling import Contrast  # noqa: E402

STUDIES, RESAMPLES = 3000, 199  # with 199, a p-value of exactly 0.05 is possible, so the level is not lowered
CHANNELS, BANDS = 19, 5
Study = Callable[[np.random.Generator], Callable[..., Contrast]]


def subjects(rng: np.random.Generator, count: int, shared: float = 0.5, missing: float = 0) -> Floats:
    """Normal values with an SD of 1, whose channels correlate by `shared` within a band, and may each be `missing`."""
    values = np.sqrt(shared) * rng.normal(size=(count, 1, BANDS))
    values = values + np.sqrt(1 - shared) * rng.normal(size=(count, CHANNELS, BANDS))
    return np.where(rng.random((count, CHANNELS, 1)) < missing, np.nan, values)


def groups(first: int, second: int, sd: tuple[float, float] = (1, 1), **kind: float) -> Study:
    return lambda rng: partial(group_test, sd[0] * subjects(rng, first, **kind), sd[1] * subjects(rng, second, **kind))


def skewed_groups(first: int, second: int, sd: tuple[float, float] = (1, 1)) -> Study:
    """Power in µV² whose dB values have an SD of 3, with each group's distances from the true mean times its `sd`."""

    def centred(rng: np.random.Generator, count: int) -> Floats:
        log_sd = 0.3 * np.log(10)
        return np.exp(log_sd * subjects(rng, count)) - np.exp(log_sd**2 / 2)

    return lambda rng: partial(group_test, sd[0] * centred(rng, first), sd[1] * centred(rng, second))


def pairs(count: int, **kind: float) -> Study:
    def study(rng: np.random.Generator) -> Callable[..., Contrast]:
        own = 3 * subjects(rng, count)
        return partial(paired_test, own + subjects(rng, count, **kind), own + 2 * subjects(rng, count, **kind))

    return study


def changes(first: int, second: int, sd: tuple[float, float]) -> Study:
    """The groups differ at both times and both change, but by the same amount."""

    def change(rng: np.random.Generator, count: int, level: float, spread: float) -> Floats:
        own = level + 3 * subjects(rng, count)
        before, after = own + spread * subjects(rng, count), own + 2 + spread * subjects(rng, count)
        return after - before

    return lambda rng: partial(group_test, change(rng, first, 0, sd[0]), change(rng, second, 5, sd[1]))


def correlation(count: int, steps: int = 1000, incomplete: int = 0) -> Study:
    """A score with so many steps. Each of the first `incomplete` channels lacks another fifth of the subjects."""

    def study(rng: np.random.Generator) -> Callable[..., Contrast]:
        values = subjects(rng, count)
        values[:, :incomplete][rng.random((count, incomplete)) < 0.2] = np.nan
        return partial(spearman_test, rng.integers(steps, size=count).astype(float), values)

    return study


DESIGNS = {
    "12 pairs": pairs(12),
    "20 pairs, 10% of channels missing": pairs(20, missing=0.1),
    "15 against 15": groups(15, 15),
    "15 against 15, one SD doubled": groups(15, 15, (2, 1)),
    "8 against 28": groups(8, 28),
    "8 against 28, SD of the 8 doubled": groups(8, 28, (2, 1)),
    "8 against 28, SD of the 28 doubled": groups(8, 28, (1, 2)),
    "8 against 28, SD of the 8 doubled, independent channels": groups(8, 28, (2, 1), shared=0),
    "8 against 28, SD of the 8 doubled, 10% of channels missing": groups(8, 28, (2, 1), missing=0.1),
    "8 against 28, skewed (µV²)": skewed_groups(8, 28),
    "change, 15 against 15, one SD doubled": changes(15, 15, (2, 1)),
    "change, 8 against 28, SD of the 8 doubled": changes(8, 28, (2, 1)),
    "Spearman, 20 subjects": correlation(20),
    "Spearman, 20 subjects, a score of 5 steps, some values missing": correlation(20, steps=5, incomplete=2),
    "beyond the limits: 4 against 20, SD of the 4 doubled": groups(4, 20, (2, 1)),
    "beyond the limits: 8 against 28, skewed, SD of the 8 doubled": skewed_groups(8, 28, (2, 1)),
}


def main(studies: int) -> None:
    print("| simulated design | studies with a false positive | 95% interval | single tests with p ≤ 0.05 |")
    print("|---|--:|--:|--:|")
    for number, (title, study) in enumerate(DESIGNS.items()):
        rng = np.random.default_rng(number)
        any_clear, single = 0, 0.0
        for seed in range(studies):
            result = study(rng)(resamples=RESAMPLES, seed=seed)
            any_clear += bool((result.p_adjusted <= 0.05).any())
            single += (result.p_value <= 0.05).sum() / np.isfinite(result.p_value).sum()
        low, high = stats.binomtest(any_clear, studies).proportion_ci()
        print(f"| {title} | {any_clear / studies:.1%} | {low:.1%} to {high:.1%} | {single / studies:.1%} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else STUDIES)
