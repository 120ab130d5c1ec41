import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from eegbands.arrays import running_max, running_mean, short_median, short_sums


@pytest.mark.parametrize("length", [1, 4, 200])
@pytest.mark.parametrize("reach", [0, 1, 2, 5, 50])
def test_running_statistics_equal_scipys(reach, length):
    values = np.random.default_rng(reach).standard_normal((20, length))
    np.testing.assert_array_equal(running_max(values, reach), maximum_filter1d(values, 2 * reach + 1, mode="nearest"))
    np.testing.assert_allclose(running_mean(values, reach), uniform_filter1d(values, 2 * reach + 1, mode="constant"))


@pytest.mark.parametrize("shape", [(3, 4, 1), (4, 5, 6), (0, 2, 3)])
def test_short_sums_and_medians_equal_numpys(shape):
    values = np.random.default_rng(0).standard_normal(shape)
    np.testing.assert_allclose(short_sums(values), values.sum(axis=-1))
    for axis in (1, 2):
        np.testing.assert_allclose(short_median(values, axis), np.median(values, axis))
