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
        (("L", "R"), {}, False),
        (("N0", "N1"), {}, False),
    ],
)
def test_sleep_stages_under_waking_limits_are_a_warning(names, settings, warns):
    result = analyze(tone(10, 20), annotations=[(0, 30, names[0]), (30, 30, names[1])], **settings)
    assert any("--preset sleep" in text for text in result.warnings) == warns
