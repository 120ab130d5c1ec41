import numpy as np
import pytest
from scipy import signal

import eegbands


@pytest.mark.parametrize(
    ("window", "attenuation", "width"), [("blackman", 75.3, 4.04), ("hamming", 53.4, 2.96), ("hann", 43.9, 3.03)]
)
def test_each_window_has_its_known_stopband_and_width(window, attenuation, width):
    response = eegbands.lowpass(0.14, 1, taps=101, window=window).response
    assert response.attenuation == pytest.approx(attenuation, abs=0.06)
    assert response.transition * 100 == pytest.approx(width, abs=0.01)
    assert response.cutoffs == pytest.approx([0.14], abs=1e-4)
    assert response.delay == 50


@pytest.mark.parametrize(("window", "attenuation", "within"), [("rectangular", 21.1, 0.06), ("bartlett", 25, 2.5)])
def test_windows_that_ripple_past_one_percent_have_no_transition_width(window, attenuation, within):
    response = eegbands.lowpass(0.14, 1, taps=101, window=window).response
    assert response.attenuation == pytest.approx(attenuation, abs=within)
    assert response.ripple > 0.01
    assert response.transition is None


@pytest.mark.parametrize("design", [eegbands.bandpass, eegbands.bandstop])
def test_measured_points_lie_where_scipy_finds_those_gains(design):
    kernel = design(8, 13, 250, window="hamming", passes=2)
    points = [*kernel.response.cutoffs, *kernel.response.half_power]
    expected = [0.5, 0.5, 0.5**0.5, 0.5**0.5]
    np.testing.assert_allclose(np.abs(signal.freqz(kernel.taps, worN=points, fs=250)[1]), expected, atol=1e-4)
    np.testing.assert_allclose(kernel.gain(points), expected, atol=1e-4)


def test_a_band_too_narrow_for_its_kernel_is_not_shown_as_whole():
    response = eegbands.bandpass(10, 10.2, 100, transition=4).response
    assert response.cutoffs == ()
    assert response.transition is None
    assert response.ripple is None
