import numpy as np
import pytest

import eegbands
from tests.signals import analyze, as_raw, measure, pink, tone

NUMBERED = [f"E{number}" for number in range(1, 101)]


def shaped(density, channels=8, seconds=120, sfreq=250):
    """Gaussian noise whose density in µV²/Hz is that function of frequency."""
    white = np.random.default_rng(0).standard_normal((channels, seconds * sfreq))
    freqs = np.maximum(np.fft.rfftfreq(seconds * sfreq, 1 / sfreq), 0.3)
    return np.fft.irfft(np.fft.rfft(white) * np.sqrt(density(freqs) * sfreq / 2))


def of_channels(result, name):
    return result.measures.query("measure == @name and site != 'global'").value.to_numpy()


@pytest.mark.parametrize("exponent", [0.5, 1, 1.5, 2, 2.5])
def test_the_aperiodic_fit_ignores_rhythms(exponent):
    signals = pink(4, 20, 120, exponent=exponent, at_1hz=50) + tone(10, 20, 120) + tone(21, 5, 120)
    table = analyze(signals, NUMBERED[:20]).measures
    np.testing.assert_allclose(table.query("measure == 'aperiodic_exponent'").value, exponent, atol=0.15)
    np.testing.assert_allclose(table.query("measure == 'aperiodic_offset'").value, np.log10(50), atol=0.2)


@pytest.mark.parametrize(("centre", "width", "tolerance"), [(20, 3, 0.05), (22, 4, 0.05), (22, 5, 0.1)])
def test_broad_strong_beta_does_not_tilt_the_fit(centre, width, tolerance):
    """On the last two, specparam is off by 0.07 and 0.21: see benchmarks/aperiodic.py."""
    beta = shaped(lambda f: 50 / f**1.5 + 7 * np.exp(-0.5 * ((f - centre) / width) ** 2))
    result = analyze(beta + tone(10, 10, 120), NUMBERED[:8], reject=False)
    assert of_channels(result, "aperiodic_exponent").mean() == pytest.approx(1.5, abs=tolerance)


@pytest.mark.parametrize("exponent", [1, 2])
def test_a_sine_on_one_over_f_noise_is_all_of_the_periodic_power(exponent):
    result = analyze(pink(1, 8, 240, exponent=exponent) + tone(10, 10, 240), NUMBERED[:8])
    np.testing.assert_allclose(of_channels(result, "periodic_alpha"), 10**2 / 2, rtol=0.05)


@pytest.mark.parametrize("settings", [{}, {"edges": "half-amplitude", "transition": 2}])
@pytest.mark.parametrize("seconds", [20, 120])
def test_pure_one_over_f_noise_has_no_periodic_power(seconds, settings):
    result = analyze(pink(2, 40, seconds), NUMBERED[:40], **settings)
    for band in ("delta", "theta", "alpha", "beta", "gamma"):
        share = of_channels(result, f"periodic_{band}").mean() / measure(result, f"power_{band}", "global")
        assert abs(share) < 0.05, band


@pytest.mark.parametrize(("fit_range", "exponent"), [("2:14", 1), ("22:44", 3)])
def test_the_fit_range_chooses_a_side_of_a_knee(fit_range, exponent):
    bent = shaped(lambda f: 50 / f / np.maximum(f / 18, 1) ** 2)
    result = analyze(bent, NUMBERED[:8], fit_range=fit_range)
    assert of_channels(result, "aperiodic_exponent").mean() == pytest.approx(exponent, abs=0.06)


def test_a_range_past_the_mains_ignores_the_hole_of_a_notch_filter():
    notched = shaped(lambda f: 50 / f * (1 - 0.999 * (np.abs(f - 50) < 1)))
    result = analyze(notched, NUMBERED[:8], fit_range="2:70", spectra=True)
    assert of_channels(result, "aperiodic_exponent").mean() == pytest.approx(1, abs=0.03)
    assert np.isfinite(result._analysis.spectra.aperiodic[0, 0, 2 * 70])


def test_the_line_is_not_extended_far_past_its_range():
    table = analyze(pink(3), fit_range="20:40").measures.query("site == 'O1'").set_index("measure")
    assert np.isnan(table.value["periodic_alpha"])
    assert "outside the range" in table.reason["periodic_alpha"]
    assert np.isfinite(table.value["periodic_gamma"])


@pytest.mark.parametrize("highpass", [3, 4])
def test_the_fit_starts_above_a_high_pass_that_the_file_states(highpass):
    raw = as_raw(pink(0, 4, 240)).filter(highpass, None, verbose="error")
    result = eegbands.analyze(raw, reject=False)
    values = result.measures.query("site == 'global'").set_index("measure").value
    assert values["aperiodic_exponent"] == pytest.approx(1, abs=0.05)
    assert np.isnan(values["peak_theta"])
    assert f"{highpass}–40 Hz" in result.methods
