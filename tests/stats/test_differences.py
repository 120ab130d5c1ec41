import itertools

import numpy as np
import pytest
from scipy import stats

from eegbands.stats.differences import group_test, paired_test


def contrast(a, b, paired, **options):
    return (paired_test if paired else group_test)(a, b, **options)


def sample(seed, subjects, shift=0.0, tests=(3, 2)):
    return np.random.default_rng(seed).normal(shift, 1, (subjects, *tests))


@pytest.mark.parametrize("paired", [True, False])
def test_effects_and_intervals_are_those_of_scipys_t_tests(paired):
    a, b = sample(1, 9), sample(2, 9 if paired else 14, 0.8)
    b[0, 0, 0] = np.nan
    test = (
        stats.ttest_rel(b, a, nan_policy="omit")
        if paired
        else stats.ttest_ind(b, a, equal_var=False, nan_policy="omit")
    )
    result = contrast(a, b, paired=paired)
    np.testing.assert_allclose([result.low, result.high], test.confidence_interval())
    np.testing.assert_allclose(result.effect, np.mean(test.confidence_interval(), axis=0))
    np.testing.assert_allclose([result.t, result.degrees_of_freedom], [test.statistic, test.df])
    assert result.n[0].tolist() == ([8, 9] if paired else [22, 23])


def test_paired_p_values_are_those_of_trying_every_sign():
    a, b = sample(3, 7), sample(4, 7, 1.5)
    flips = np.array(list(itertools.product([1, -1], repeat=7)))[:, :, None, None]
    sizes = np.abs(stats.ttest_1samp(flips * (b - a), 0, axis=1).statistic)
    result = contrast(a, b, paired=True)
    np.testing.assert_allclose(result.p_value, (sizes >= sizes[0] - 1e-9).mean(axis=0))
    np.testing.assert_allclose(
        result.p_adjusted, (sizes.max(axis=(1, 2), keepdims=True) >= sizes[0] - 1e-9).mean(axis=0)
    )


def test_unpaired_p_values_are_the_larger_of_trying_every_split_and_every_sign():
    both = np.concatenate([3 * sample(5, 3), sample(6, 6, 2)])
    splits = [(both[list(first)], np.delete(both, first, axis=0)) for first in itertools.combinations(range(9), 3)]
    by_split = np.abs([stats.ttest_ind(*split, equal_var=False).statistic for split in splits])
    flipped = np.array(list(itertools.product([1, -1], repeat=9)))[:, :, None, None] * (both - both.mean(axis=0))
    by_sign = np.abs(stats.ttest_ind(flipped[:, :3], flipped[:, 3:], axis=1, equal_var=False).statistic)
    reached = by_split[0] - 1e-9
    own = [(sizes >= reached).mean(axis=0) for sizes in (by_split, by_sign)]
    largest = [(sizes.max(axis=(1, 2), keepdims=True) >= reached).mean(axis=0) for sizes in (by_split, by_sign)]
    result = group_test(*splits[0])
    assert (own[0] > own[1]).any() and (own[0] < own[1]).any()
    np.testing.assert_allclose(result.p_value, np.maximum(*own))
    np.testing.assert_allclose(result.p_adjusted, np.maximum(*largest))


@pytest.mark.parametrize("paired", [True, False])
def test_random_permutations_are_seeded_and_agree_with_the_t_distribution(paired):
    a, b = sample(7, 30), sample(8, 30, 0.3)
    result = contrast(a, b, paired=paired)
    np.testing.assert_array_equal(result.p_adjusted, contrast(a, b, paired=paired).p_adjusted)
    np.testing.assert_allclose(
        result.p_value, (stats.ttest_rel if paired else stats.ttest_ind)(a, b).pvalue, atol=0.025
    )
    assert (result.p_adjusted >= result.p_value).all()


@pytest.mark.parametrize(("paired", "sizes", "sd"), [(True, (8, 8), 1), (False, (8, 28), 2), (False, (15, 15), 2)])
def test_null_studies_give_false_positives_no_more_often_than_chance_allows(paired, sizes, sd):
    """Relabelling alone gives about 15% for 8 against 28."""
    studies, found = 400, 0
    for seed in range(studies):
        a, b = sd * sample(seed, sizes[0], tests=(8, 5)), sample(seed + studies, sizes[1], tests=(8, 5))
        found += contrast(a, b, paired=paired, resamples=99, seed=seed).p_adjusted.min() <= 0.05
    low, high = stats.binom.interval(0.99, studies, 0.05)
    assert low <= found <= high


@pytest.mark.parametrize("paired", [True, False])
@pytest.mark.parametrize(("scale", "offset"), [(1e-12, 0), (1, 1e6)])
def test_p_values_do_not_depend_on_the_unit(paired, scale, offset):
    a, b = sample(13, 6), sample(14, 6, 1)
    rescaled = contrast(a * scale + offset, b * scale + offset, paired=paired)
    np.testing.assert_array_equal(rescaled.p_adjusted, contrast(a, b, paired=paired).p_adjusted)


@pytest.mark.parametrize(("paired", "least"), [(True, 2 / 2**5), (False, 2 / 252)])
def test_values_without_any_spread_give_the_least_p_or_1(paired, least):
    result = contrast(np.full((5, 2), 0.1), np.full((5, 2), [0.1, 0.7]), paired=paired)
    assert result.p_adjusted.tolist() == [1, least]
    assert result.least_p == least


def test_a_test_with_one_subject_is_empty():
    a, b = sample(9, 6), sample(10, 6)
    b[1:, 0, 0] = np.nan
    result = contrast(a, b, paired=True)
    assert np.isnan([result.effect[0, 0], result.p_value[0, 0], result.p_adjusted[0, 0]]).all()
    assert np.isfinite(result.p_adjusted.ravel()[1:]).all()


def test_channels_that_few_subjects_have_do_not_hide_a_clear_effect_elsewhere():
    a, b = sample(11, 14, tests=(30, 5)), sample(12, 14, tests=(30, 5))
    b[2:, 1:] = np.nan
    b[:, 0, 0] += 3
    assert contrast(a, b, paired=True).p_adjusted[0, 0] < 0.05
