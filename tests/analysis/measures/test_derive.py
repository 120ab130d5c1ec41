import numpy as np
import pytest

from tests.signals import analyze, blink, measure, pink, times, tone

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


@pytest.mark.parametrize("exponent", [0.5, 1, 1.5, 2, 2.5])
def test_the_aperiodic_fit_ignores_rhythms(exponent):
    signals = pink(4, 20, 120, exponent=exponent, at_1hz=50) + tone(10, 20, 120) + tone(21, 5, 120)
    table = analyze(signals, NUMBERED[:20]).measures
    np.testing.assert_allclose(table.query("measure == 'aperiodic_exponent'").value, exponent, atol=0.15)
    np.testing.assert_allclose(table.query("measure == 'aperiodic_offset'").value, np.log10(50), atol=0.2)


def test_edge_and_median_frequency_of_white_noise_divide_the_range_evenly():
    result = analyze(pink(5, 1, 280, exponent=0, at_1hz=2))
    assert measure(result, "median_frequency") == pytest.approx(1 + 0.5 * 44, abs=0.6)
    assert measure(result, "spectral_edge") == pytest.approx(1 + 0.95 * 44, abs=0.3)


@pytest.mark.parametrize("preset", ["standard", "ipeg"])
def test_ratios_follow_their_formulas(preset):
    result = analyze(tone(2.5, 8) + tone(7, 12) + tone(9.5, 20) + tone(24, 5), preset=preset)
    expected = {
        "alpha_beta": 400 / 25,
        "theta_beta": 144 / 25,
        "delta_alpha": 64 / 400,
        "delta_theta_alpha_beta": 208 / 425,
    }
    assert {name: measure(result, f"{name}_ratio") for name in expected} == pytest.approx(expected, rel=0.02)


def test_regions_are_means_over_their_good_channels():
    amplitudes = {"Fp1": 2, "Cz": 4, "T5": 6, "Pz": 8, "O1": 10, "O2": 20, "Oz": 0, "A1": 50}
    result = analyze([tone(10, amplitude) for amplitude in amplitudes.values()], amplitudes)
    expected = {"frontal": 2, "central": 8, "temporal": 18, "parietal": 32, "occipital": 125, "posterior": 75}
    expected["global"] = (2 + 8 + 18 + 32 + 50 + 200) / 6
    assert {site: measure(result, "power_alpha", site) for site in expected} == pytest.approx(expected, rel=0.01)


def test_asymmetry_uses_only_time_that_is_clean_on_both_sides():
    left = tone(10, 1) * np.where(times() < 20, 30, 10)
    result = analyze([left + sum(blink(at, 400) for at in range(1, 20, 2)), 2 * left], ["F3", "F4"])
    assert measure(result, "asymmetry_alpha", "F3/F4") == pytest.approx(100 * (4 - 1) / (4 + 1), abs=0.5)
    assert measure(result, "frontal_alpha_asymmetry", "F3/F4") == pytest.approx(np.log(4), abs=0.02)


def test_pairs_against_opposite_mastoids_are_homologous():
    result = analyze([tone(10, 20), tone(10, 10)], ["C3-M2", "C4-M1"])
    assert measure(result, "asymmetry_alpha", "C3-M2/C4-M1") == pytest.approx(-60, abs=0.1)


@pytest.mark.parametrize("names", [("eyes open", "eyes closed"), ("EO", "EC"), ("rest_EyesOpen", "rest_EyesClosed")])
def test_reactivity_is_the_share_of_alpha_that_opening_the_eyes_removes(names):
    result = analyze(tone(10, 1) * np.where(times() < 30, 10, 20), annotations=[(0, 30, names[0]), (30, 30, names[1])])
    assert measure(result, "alpha_reactivity", "posterior") == pytest.approx(75, abs=0.5)


def test_measures_that_need_absent_channels_bands_or_conditions_have_no_rows():
    table = analyze(pink(6), ["E1"], preset="alpha-beta").measures
    assert set(table.site) == {"E1", "global"}
    assert not {"theta_beta_ratio", "alpha_reactivity", "asymmetry_alpha"} & set(table.measure)


def test_the_spectrum_leaves_out_what_the_checks_reject():
    burst = tone(6, 300) * np.exp(-(((times() - 31) / 0.3) ** 2))
    assert measure(analyze(pink(7)[0] + tone(10, 10) + burst), "peak_alpha") == pytest.approx(10, abs=0.1)
