"""The alpha cards say where their values come from, and how firm they are."""

import numpy as np
import pytest

from eegbands.report.findings.alpha import alpha_peak, alpha_reactivity
from eegbands.report.peak_strength import is_weak_peak
from eegbands.report.selection import Focus
from tests.report.material import SFREQ, analysed, signals


@pytest.mark.parametrize(("height", "shelf", "is_weak"), [(1.9, 1, True), (2.1, 1, False), (5, 3, True)])
def test_a_peak_is_weak_unless_the_spectrum_halves_on_both_sides(height, shelf, is_weak):
    freqs = np.arange(0, 30, 0.5)
    assert is_weak_peak(10.1, freqs, np.select([freqs < 10, freqs == 10], [shelf, height], 1.0)) == is_weak


@pytest.mark.parametrize(("height", "is_weak"), [(1.8, True), (6, False)])
def test_the_card_calls_a_bump_weak(height, is_weak):
    """Unit white noise has the density 2 / sfreq, and a sine's power is spread over 0.75 Hz by a 2 s Hann window."""
    times, amplitude = np.arange(600 * SFREQ) / SFREQ, np.sqrt(2 * 0.75 * (height - 1) * 2 / SFREQ)
    noise = np.random.default_rng(0).standard_normal((4, len(times)))
    microvolts = 10 * (noise + amplitude * np.sin(2 * np.pi * 10 * times))
    found = alpha_peak(Focus(analysed(microvolts, ["P3", "P4", "O1", "O2"], reject=False)))
    assert float(found.value) == pytest.approx(10, abs=0.1)
    assert found.lead.startswith("a weak peak") == found.is_uncertain == is_weak


def test_the_card_names_its_channels_and_an_occipital_peak_that_differs():
    times = np.arange(24 * SFREQ) / SFREQ
    rhythms = [uv * np.sin(2 * np.pi * hz * times) for uv, hz in ((0, 1), (30, 11.5), (10, 10))]
    microvolts = signals([0] * 3, seconds=24) + rhythms
    found = alpha_peak(Focus(analysed(microvolts, ["Fz", "Pz", "O1"], [(0, 24, "eyes open")])))
    assert (found.value, found.lines[-1][:2]) == ("11.5", ("Occipital alone", "10.0 Hz"))
    assert "in the mean of Pz and O1." in found.note
    assert found.lead.endswith("with eyes open")


def test_a_subjects_page_is_mentioned_only_with_a_way_there():
    focus = Focus(analysed(signals([10], seconds=12), ["O1"]))
    assert alpha_reactivity(focus, "../index.html").link.url == "../index.html#subjects"
    assert "subject" not in alpha_reactivity(focus).note
