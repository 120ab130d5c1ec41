import numpy as np
import pytest

from tests.signals import analyze, eeg, measure, pink, times, tone

NUMBERED = [f"E{number}" for number in range(1, 101)]


@pytest.mark.parametrize("frequency", [5.6, 7.25, 9.0, 10.2, 12.75])
def test_the_alpha_peak_is_found_even_when_slowed(frequency):
    result = analyze(pink(1, 2, 120) + tone(frequency, 20, 120))
    assert measure(result, "peak_alpha", "posterior") == pytest.approx(frequency, abs=0.1)
    assert measure(result, "peak_alpha_amplitude", "posterior") == pytest.approx(20, rel=0.05)


def test_a_weak_peak_is_found_above_a_steep_background():
    assert measure(analyze(pink(2, 1, 240, exponent=2, at_1hz=400) + tone(11, 4, 240)), "peak_alpha") == pytest.approx(
        11, abs=0.25
    )


@pytest.mark.parametrize(("seconds", "exponent"), [(12, 1), (30, 2), (60, 1), (240, 1.5)])
def test_pure_one_over_f_noise_has_no_peak(seconds, exponent):
    table = analyze(pink(3, 100, seconds, 100, exponent), NUMBERED, 100).measures.query("measure == 'peak_alpha'")
    assert table.value.isna().mean() >= 0.95
    assert set(table.reason[table.value.isna()]) == {"no clear peak"}


def test_the_spectrum_leaves_out_what_the_checks_reject():
    burst = tone(6, 300) * np.exp(-(((times() - 31) / 0.3) ** 2))
    assert measure(analyze(pink(7)[0] + tone(10, 10) + burst), "peak_alpha") == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize(
    ("theta", "theta_uv", "alpha"), [(6, 30, 10), (6, 8, 10), (4.5, 30, 11), (5, 20, 10), (7, 25, 9.5)]
)
def test_a_theta_peak_beside_an_alpha_peak_is_reported_apart(theta, theta_uv, alpha):
    result = analyze(pink(8, 1, 120) + tone(theta, theta_uv, 120) + tone(alpha, 15, 120), reject=False)
    assert [measure(result, "peak_theta"), measure(result, "peak_alpha")] == pytest.approx([theta, alpha], abs=0.1)
    assert measure(result, "peak_alpha_amplitude") == pytest.approx(15, rel=0.07)
    assert measure(result, "alpha_centre_of_gravity") == pytest.approx(alpha, abs=0.15)


@pytest.mark.parametrize("harmonic_uv", [0, 12])
def test_a_lone_slowed_rhythm_stays_the_alpha_peak_whatever_its_harmonic(harmonic_uv):
    result = analyze(pink(9) + tone(6, 30) + tone(12, harmonic_uv), reject=False)
    assert measure(result, "peak_alpha") == pytest.approx(6, abs=0.1)
    assert np.isnan(measure(result, "peak_theta"))


@pytest.mark.parametrize(("posterior_hz", "expected"), [(10, [np.nan, 6]), (6, [6, np.nan])])
def test_a_lone_frontal_rhythm_is_theta_unless_the_posterior_rhythm_is_as_slow(posterior_hz, expected):
    result = analyze(pink(10, 2) + np.array([tone(6, 15), tone(posterior_hz, 20)]), ["Fz", "O1"], reject=False)
    for site in ("Fz", "frontal"):
        found = [measure(result, name, site) for name in ("peak_alpha", "peak_theta")]
        assert found == pytest.approx(expected, abs=0.1, nan_ok=True)


def test_the_centre_of_gravity_weighs_frequencies_by_their_periodic_power():
    result = analyze(pink(11, 1, 120) + tone(9, 30, 120) + tone(11.5, 20, 120))
    assert measure(result, "alpha_centre_of_gravity") == pytest.approx((9 * 900 + 11.5 * 400) / 1300, abs=0.05)


def test_the_fit_range_does_not_move_the_peak():
    assert measure(analyze(eeg(12), fit_range="20:40"), "peak_alpha") == measure(analyze(eeg(12)), "peak_alpha")
