import pytest

from tests.signals import analyze, measure, tone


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


def test_a_regions_relative_power_divides_its_mean_power_by_its_mean_total():
    result = analyze([tone(10, 20) + tone(20, 10), tone(10, 4) + tone(20, 10)], ["O1", "O2"])
    assert measure(result, "relative_alpha", "occipital") == pytest.approx((200 + 8) / (250 + 58), rel=0.01)
