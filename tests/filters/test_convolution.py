import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.fft import next_fast_len

import eegbands
from eegbands.filters.convolution import BlockFilter, fast_size, filter_array
from tests.signals import direct_convolution


@given(
    length=st.integers(1, 1500),
    block=st.none() | st.integers(1, 700),
    halves=st.lists(st.integers(1, 150), min_size=1, max_size=3),
    scale=st.sampled_from([1e-6, 1, 1e9]),
)
def test_blocks_equal_direct_convolution_for_any_length_and_block_size(length, block, halves, scale):
    signal = scale * (np.random.default_rng(length).standard_normal((2, length)) + 3)
    kernels = [eegbands.lowpass(10, 100, taps=2 * half + 1).taps for half in halves]
    expected = [[direct_convolution(row, taps) for row in signal] for taps in kernels]
    np.testing.assert_allclose(filter_array(signal, kernels, block), expected, rtol=0, atol=1e-9 * scale)


def test_a_block_reads_only_its_own_samples_and_the_margins():
    asked = []

    def read(start, stop):
        asked.append((start, stop))
        return np.zeros((1, stop - start))

    kernels = [eegbands.lowpass(10, 100, taps=101).taps] * 5
    assert len(list(BlockFilter(kernels, 10**12, 1000).apply(read, 5000))) == 5
    assert asked == [(4950, 6050)]


def test_apply_keeps_the_shape_and_leaves_its_input_alone():
    signal = np.random.default_rng(0).standard_normal((2, 3, 400))
    before = signal.copy()
    kernel = eegbands.bandpass(8, 13, 100)
    np.testing.assert_allclose(kernel.apply(signal)[1, 2], direct_convolution(before[1, 2], kernel.taps), atol=1e-12)
    np.testing.assert_array_equal(signal, before)


@given(st.integers(1, 10**7))
def test_fast_sizes_are_scipys(least):
    assert fast_size(least) == next_fast_len(least, real=True)
