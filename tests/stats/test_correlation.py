import itertools

import numpy as np
import pytest
from scipy import stats

from eegbands.stats.correlation import spearman_test


def test_rho_is_scipys_with_ties_and_missing_values():
    rng = np.random.default_rng(0)
    x, values = rng.integers(6, size=25).astype(float), rng.normal(size=(25, 4)).round(1)
    values[:4, 1] = values[10:, 2] = np.nan
    expected = [stats.spearmanr(x, column, nan_policy="omit") for column in values.T]
    result = spearman_test(x, values)
    np.testing.assert_allclose(result.effect, [own.statistic for own in expected])
    np.testing.assert_allclose(2 * stats.t.sf(abs(result.t), result.degrees_of_freedom), [p for _, p in expected])
    np.testing.assert_allclose(result.p_value, [own.pvalue for own in expected], atol=0.025)
    assert result.n.tolist() == [25, 21, 10, 25]


def test_p_values_are_those_of_trying_every_order():
    x, values = np.array([1.0, 2, 2, 4, 5]), np.random.default_rng(1).normal(size=(5, 3))
    sizes = np.abs([stats.spearmanr(order, values).statistic[0, 1:] for order in itertools.permutations(x)])
    result = spearman_test(x, values)
    np.testing.assert_allclose(result.p_value, (sizes >= sizes[0] - 1e-9).mean(axis=0))
    np.testing.assert_allclose(result.p_adjusted, (sizes.max(axis=1, keepdims=True) >= sizes[0] - 1e-9).mean(axis=0))


def test_the_interval_is_that_of_the_example_of_ci_spear_in_the_r_package_statpsych():
    y = np.array([21, 4, 9, 12, 35, 18, 10, 22, 24, 1, 6, 8, 13, 16, 19.0])
    x = np.array([67, 28, 30, 28, 52, 40, 25, 37, 44, 10, 14, 20, 28, 40, 51.0])
    result = spearman_test(x, y[:, None])
    assert [*result.effect, *result.low, *result.high] == pytest.approx([0.8699639, 0.5840951, 0.9638297], abs=1e-6)


@pytest.mark.parametrize("x", [[1, 2, 3, 4, 5], [1, 1, 2, 3, 4], [1, 1, 2, 3, 3]])
def test_a_perfect_order_has_the_least_p_and_a_constant_has_no_test(x):
    result = spearman_test(np.array(x, dtype=float), np.column_stack([np.square(x), np.ones(5)]))
    assert result.p_value[0] == pytest.approx(result.least_p)
    assert np.isnan([result.effect[1], result.p_adjusted[1]]).all()


def test_with_missing_values_every_order_is_ranked_among_the_subjects_that_are_left():
    x, values = np.array([1.0, 2, 2, 4, 5]), np.array([[0.3], [np.nan], [0.1], [0.9], [0.5]])
    sizes = np.abs(
        [stats.spearmanr(np.delete(order, 1), [0.3, 0.1, 0.9, 0.5])[0] for order in itertools.permutations(x)]
    )
    assert spearman_test(x, values).p_value[0] == pytest.approx((sizes >= sizes[0] - 1e-9).mean())
