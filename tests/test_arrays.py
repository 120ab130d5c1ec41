import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from eegbands.arrays import running_max, running_mean


@pytest.mark.parametrize("length", [1, 4, 200])
@pytest.mark.parametrize("reach", [0, 1, 2, 5, 50])
def test_running_statistics_equal_scipys(reach, length):
    values = np.random.default_rng(reach).standard_normal((20, length))
    np.testing.assert_array_equal(running_max(values, reach), maximum_filter1d(values, 2 * reach + 1, mode="nearest"))
    np.testing.assert_allclose(running_mean(values, reach), uniform_filter1d(values, 2 * reach + 1, mode="constant"))
