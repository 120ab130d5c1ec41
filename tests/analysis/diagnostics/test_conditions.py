import pytest

from tests.signals import analyze, tone


@pytest.mark.parametrize(
    ("names", "settings", "warns"),
    [
        (("W", "N1"), {}, True),
        (("N2", "N2"), {}, True),
        (("W", "R"), {}, True),
        (("Sleep stage W", "Sleep stage 2"), {}, True),
        (("W", "N2"), {"conditions": "early=0:30"}, True),
        (("W", "N2"), {"preset": "sleep"}, False),
        (("W", "S2"), {}, True),
        (("SLEEP-S0", "SLEEP-S2"), {}, True),
        (("0", "2", "5"), {}, True),
        (("1", "2", "3"), {}, False),
        (("S1", "S2"), {}, False),
        (("L", "R"), {}, False),
        (("N0", "N1"), {}, False),
    ],
)
def test_sleep_stages_under_waking_limits_are_a_warning(names, settings, warns):
    stages = [(30 * index, 30, name) for index, name in enumerate(names)]
    result = analyze(tone(10, 20, 30 * len(names)), annotations=stages, **settings)
    assert any("--preset sleep" in text for text in result.warnings) == warns
