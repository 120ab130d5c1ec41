import pytest

import eegbands
from tests.signals import analyze, as_raw, tone

MARKERS = [(at, 0, "cue") for at in range(5, 55, 8)]


def warnings(annotations=MARKERS, **settings):
    return analyze(tone(10, 20), annotations=annotations, **settings).warnings


@pytest.mark.parametrize(
    ("window", "is_near"), [("-0.5:0", True), ("-1:0", True), ("-2:-0.5", False), ("-4:-1", False)]
)
def test_a_baseline_within_the_time_resolution_is_a_warning(window, is_near):
    found = warnings(conditions=["move=cue@0:3", f"rest=cue@{window}"], baseline="rest")
    assert any("time resolution" in text and "alpha" in text for text in found) == is_near


def test_a_long_baseline_that_only_ends_at_the_event_is_no_warning():
    assert warnings([(0, 30, "rest"), (30, 30, "task")], baseline="rest") == []


def test_a_baseline_that_the_recording_lacks_is_a_warning():
    (text,) = warnings([(0, 30, "rest")], baseline="rset")
    assert "Did you mean 'rest'?" in text


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"conditions": "early=0:30"}, "No condition has events"),
        ({"conditions": "cue", "time_course": "-2:35"}, "cue (3 of 7)"),
    ],
)
def test_a_time_course_without_events_or_with_few_trials_is_a_warning(settings, words):
    (text,) = warnings(**{"time_course": "-1:2", **settings})
    assert words in text


def test_channels_that_keep_no_trial_are_named():
    raw = as_raw([tone(10, 20), tone(10, 15), tone(10, 10)], ["O1", "O2", "Pz"], 250, MARKERS)
    for at, _, _ in MARKERS:
        raw.annotations.append(at + 1, 0.5, "BAD_pop", [["O2"]])
    (text,) = eegbands.analyze(raw, conditions="cue", time_course="-1:2").warnings
    assert text.startswith("At O2, a condition has no clean trial")
