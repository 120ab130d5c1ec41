import pytest

from tests.signals import analyze, measure, pink


def test_edge_and_median_frequency_of_white_noise_divide_the_range_evenly():
    result = analyze(pink(5, 1, 280, exponent=0, at_1hz=2))
    assert measure(result, "median_frequency") == pytest.approx(1 + 0.5 * 44, abs=0.6)
    assert measure(result, "spectral_edge") == pytest.approx(1 + 0.95 * 44, abs=0.3)
