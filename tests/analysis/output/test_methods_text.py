import re
from dataclasses import replace

import numpy as np
import pytest

import eegbands
from eegbands.analysis.layout.review import Decision
from eegbands.analysis.output.methods_text import methods_text
from eegbands.analysis.output.summary import Summary, failed_summary, summarise
from eegbands.analysis.pipeline import analyze_recording
from eegbands.settings.resolve import resolve_settings
from eegbands.study.execution.single import open_source
from tests.signals import TEN_TWENTY, analyze, as_raw, blink, eeg, pink, tone

SETTINGS = resolve_settings({})


def methods(signals=None, *, decisions=(), **changes):
    """The text for a recording with some of its fields changed."""
    recording = replace(open_source(as_raw(eeg(1, 3) if signals is None else signals), SETTINGS), **changes)
    analysis = analyze_recording(recording, SETTINGS, decisions=decisions)
    return methods_text(SETTINGS, [summarise(analysis)]), analysis


def test_a_plain_run_tells_of_no_step_that_was_not_taken():
    text, _ = methods()
    assert "No channel was left out" in text
    assert not re.search("dropped|marked|reader|interpolated|subtracted|IAF|baseline|Time course|re-referenced", text)


def test_only_the_channels_that_were_left_out_are_told_of_with_their_cause():
    assert "1 channel was left out as bad (flat)." in methods(eeg(1, 3) * [[1], [1], [0]])[0]


@pytest.mark.parametrize("sfreq", [32, 50, 64, 80, 100])
def test_no_frequency_lies_above_what_the_rate_holds(sfreq):
    text = analyze(eeg(2, 1, 60, sfreq), sfreq=sfreq).methods.replace(f"rate of {sfreq} Hz", "")
    assert 13 <= max(map(float, re.findall(r"([\d.]+) Hz", text))) <= sfreq / 2
    assert ("relative power" in text) == (not re.search(r"gamma bands? \w+ not measured", text)) == (sfreq == 100)


def test_data_that_was_re_referenced_before_is_not_called_as_recorded():
    text, analysis = methods(prior_reference="the average")
    assert "had been re-referenced to the average" in text
    assert "recorded with" not in text
    assert analysis.reference == "as saved (re-referenced to the average)"


def test_only_a_readers_decisions_that_matched_are_counted():
    decisions = [Decision("reject", "O2"), Decision("reject", "", 5, 2), Decision("keep", "O1", 20, 1)]
    text, _ = methods(decisions=[*decisions, Decision("reject", "Q9"), Decision("reject", "", 500, 2)])
    assert "A reader rejected 1 span of time and 1 channel, and kept 1 span of time" in text


def test_failed_and_excluded_recordings_are_counted_apart():
    good = summarise(methods()[1])
    excluded = Summary(row={"recording": "c", "status": "excluded", "message": ""})
    text = methods_text(SETTINGS, [good, good, failed_summary("b", ""), excluded])
    assert "in 2 recordings with" in text
    assert "1 more could not be measured. 1 recording was left out by a reader." in text


def test_corrections_are_told_of_for_the_recordings_that_had_them():
    plain = summarise(methods()[1])
    mended = replace(plain, facts=replace(plain.facts, interpolated=2, eyes_subtracted=["blink"]))
    settings = resolve_settings({"interpolate": True, "eyes": "correct"})
    text = methods_text(settings, [plain, mended])
    assert "2 bad channels were interpolated by spherical splines in 1 recording" in text
    assert "Blinks were subtracted in 1 recording" in text
    text = methods_text(settings, [plain])
    assert "No eye activity was subtracted" in text
    assert "interpolated" not in text


def test_the_corrections_and_the_reference_are_told_in_the_order_in_which_they_are_done():
    plain = summarise(methods()[1])
    mended = replace(plain, facts=replace(plain.facts, interpolated=1, eyes_subtracted=["blink", "saccade"]))
    options = {"interpolate": True, "eyes": "correct", "reference": "average"}
    text = methods_text(resolve_settings(options), [mended])
    assert re.search("Blinks and saccades were subtracted.*judged the corrected.*interpolated.*re-referenced", text)
    assert "judged the corrected" not in methods_text(resolve_settings(options | {"reject": False}), [mended])


def test_slow_waves_are_said_to_be_kept_only_where_the_montage_can_judge_them():
    cap, few = analyze(eeg(1, 19, 20), TEN_TWENTY), analyze(eeg(1, 2, 20))
    assert ("kept as brain activity" in cap.methods, "Too few electrodes" in cap.methods) == (True, False)
    assert ("kept as brain activity" in few.methods, "Too few electrodes" in few.methods) == (False, True)
    both = methods_text(SETTINGS, [cap._summary, cap._summary, few._summary])
    assert re.search("field and shape in 2 recordings.*by their field in 1 recording, so all", both)
    assert "EOG" not in both


def test_an_eog_channel_and_the_main_cause_of_loss_are_told_of():
    signals = np.vstack([eeg(1, 2) + blink(11, 100), pink(2) + blink(11, 400)])
    text = eegbands.analyze(as_raw(signals, ["F3", "F4", "VEOG"]).set_channel_types({"VEOG": "eog"})).methods
    assert "largest in an EOG channel" in text
    assert re.search(r"main causes? of loss \w+ blinks", text)


def test_individual_bands_windows_baseline_and_time_course_are_told_of():
    result = analyze(
        pink(3, at_1hz=1) + tone(9, 20),
        annotations=[(at, 0, "cue") for at in range(5, 55, 8)],
        bands="alpha=iaf-2:iaf+2",
        conditions=["move=cue@0.5:3.5", "rest=cue@-2:-1"],
        baseline="rest",
        time_course="-2:4",
        fit_range="3:30",
    )
    facts = ("(IAF; 9 Hz) came from the posterior", "move (0.5 to 3.5 s) and rest (−2 to −1 s)", "the condition rest")
    for fact in (*facts, "from −2 to 4 s", "a median of 7 ", "s for alpha", "(3–30 Hz)"):
        assert fact in result.methods


def test_summaries_from_release_1_get_no_word_on_the_rules_of_this_one():
    new = summarise(methods()[1])
    row = {column: cell for column, cell in new.row.items() if column != "channels_interpolated"}
    old = Summary(row=row, headline=new.headline, channels=new.channels, power=new.power, kernels=new.kernels)
    text = methods_text(SETTINGS, [old])
    assert "eegbands 1.0," in text
    assert "alpha (8–13 Hz)" in text
    assert "epochs were excluded" not in text
