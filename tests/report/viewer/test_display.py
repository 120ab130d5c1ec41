"""The display filter does what the page says of it."""

import numpy as np
import pytest

from eegbands.analysis.layout.montage import Montage
from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.io.recording import Segment, SignalGroup
from eegbands.report.viewer.display import DETAILS, HIGHPASS_HZ, Display
from eegbands.settings.resolve import resolve_settings


def displayed(display, hz):
    """The times and values of seconds 10 to 20 of a unit cosine that rides on an offset of 300 mV."""
    count = round(30 * display.sfreq)
    samples = 3e5 + np.cos(2 * np.pi * hz * np.arange(count) / display.sfreq)[None]
    segment = Segment(0, count, 0.0)
    group = SignalGroup(
        channels=(), sfreq=display.sfreq, n_samples=count, segments=(segment,), read=lambda a, b: samples[:, a:b]
    )
    start = count // 3
    (values,) = display.read(Preprocessed(group, Montage(("Cz",), (0,))), segment, start, 2 * start)
    return start / display.sfreq + np.arange(len(values)) / display.rate, values


@pytest.mark.parametrize("sfreq", [100, 160, 173.61, 200, 256, 1000, 2048])
@pytest.mark.parametrize("detail", DETAILS[:2])
def test_1_to_45_hz_keep_their_size_and_time(sfreq, detail):
    display = Display(sfreq, detail, mains_hz=50)
    assert min(sfreq, detail.least_rate) <= display.rate <= 1.12 * detail.least_rate
    for hz in (1, 10, 45):
        times, values = displayed(display, hz)
        np.testing.assert_allclose(values, np.cos(2 * np.pi * hz * times), atol=0.005)


@pytest.mark.parametrize(("hz", "gain"), [(HIGHPASS_HZ, 0.5), (70, 0.5), (50, 0), (190, 0)])
def test_the_stated_edges_halve_the_amplitude_and_neither_hum_nor_aliases_show(hz, gain):
    times, values = displayed(Display(500, DETAILS[0], mains_hz=50), hz)
    np.testing.assert_allclose(values, gain * np.cos(2 * np.pi * hz * times), atol=0.04 if gain else 0.001)


def test_a_band_keeps_its_own_kernel_and_is_withheld_where_the_display_cuts_into_it():
    alpha, hum, high = design_bank(resolve_settings({"bands": ["alpha=8:13", "a=45:55", "b=56:90"]}), 500).bands
    display = Display(500, DETAILS[0], mains_hz=50)
    half, freqs = display.band_taps(alpha), np.arange(0, 100, 0.25)
    gain = 2 * np.cos(2 * np.pi * np.outer(freqs, np.arange(len(half))) / display.rate) @ half - half[0]
    np.testing.assert_allclose(np.abs(gain), alpha.kernel.gain(freqs), atol=1e-4)
    assert (display.band_taps(hum), display.band_taps(high)) == (None, None)
