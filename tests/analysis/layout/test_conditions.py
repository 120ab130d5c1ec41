import eeglabio.epochs
import mne
import numpy as np
import pytest

import eegbands
from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.errors import SettingsError
from eegbands.settings.resolve import resolve_settings
from tests.signals import analyze, blink, cell, direct_convolution, eeg, times, tone

STEPPED = tone(10, 1) * np.where(times() < 30, 10, 20)
TRIALS = [(0, 10, "T0"), (10, 10, "T1"), (20, 5, "T2"), (25, 0, "click"), (40, 10, "T1")]


def seconds_by_condition(annotations, conditions=None):
    table = analyze(tone(10, 20), annotations=annotations, conditions=conditions).band_power
    return dict(zip(table.condition, table.seconds_used.round(6), strict=True))


def test_lasting_annotations_become_conditions():
    result = analyze(STEPPED, annotations=[(0, 30, "eyes open"), (30, 30, "eyes closed")])
    found = [cell(result, condition=name) for name in ("eyes open", "eyes closed", "all")]
    assert found == pytest.approx([50, 200, 125], rel=0.01)


def test_a_condition_selects_from_the_filtered_whole_to_the_sample():
    signal, spans = eeg(1, 1, 120)[0], [(at + 0.128, 4.1, "T1") for at in range(3, 115, 8)]
    chosen = np.concatenate([np.arange(round(at * 250), round((at + length) * 250)) for at, length, _ in spans])
    result = analyze(signal, annotations=spans, reject=False)
    for band in design_bank(resolve_settings({}), 250).bands:
        expected = np.mean(direct_convolution(signal, band.kernel.taps)[chosen] ** 2)
        assert cell(result, band=band.name, condition="T1") == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        (None, {"T0": 10, "T1": 20, "T2": 5}),
        ("t1", {"T1": 20}),
        ("T[12]", {"T1": 20, "T2": 5}),
        (["task=T1,T2", "rest=T0"], {"task": 25, "rest": 10}),
        ({"task": ["T1", "T2"]}, {"task": 25}),
        (["early=0:12.5", "late=50:", "ends=0-5,55-900"], {"early": 12.5, "late": 10, "ends": 10}),
        ({"start": (0, 10), "ends": [(0, 5), (55, 60)]}, {"start": 10, "ends": 10}),
        ("both=T0,5:15", {"both": 15}),
        ("click", {"click": 15}),
    ],
)
def test_rules_pick_merge_rename_and_take_ranges(conditions, expected):
    assert seconds_by_condition(TRIALS, conditions) == {"all": 60, **expected}


def test_a_marker_lasts_until_the_next_even_if_that_is_not_picked():
    markers = [(5, 0, "Comment/Eyes closed"), (20, 0, "Comment/Eyes open"), (50, 0, "Comment/Eyes closed")]
    assert seconds_by_condition(markers, "closed=eyes closed") == {"all": 60, "closed": 25}


@pytest.mark.parametrize("text", ["load=2", "Stim, left", "1-2", "[x]"])
def test_an_annotation_that_looks_like_syntax_can_be_picked(text):
    assert seconds_by_condition([(10, 20, text)], text) == {"all": 60, text: 20}


def test_an_annotation_called_all_does_not_replace_the_whole():
    assert seconds_by_condition([(0, 20, "all")]) == {"all": 60, "all (annotation)": 20}


def test_a_condition_that_matches_nothing_says_what_there_is():
    (warning,) = analyze(tone(10, 20), annotations=TRIALS, conditions="T7").warnings
    assert "T0, T1, T2 and click" in warning


def test_a_condition_with_no_clean_time_is_empty():
    result = analyze(tone(10, 20), annotations=[(10, 10, "task"), (9, 12, "BAD")])
    assert np.isnan(cell(result, condition="task"))
    assert cell(result, condition="task", column="seconds_used") == 0


def test_the_time_course_has_every_epoch_and_adds_up_to_the_whole():
    result = analyze(STEPPED + blink(11), annotations=[(30, 30, "late")], per_epoch=True)
    alpha = result.epochs.query("band == 'alpha'").set_index("onset_s")
    assert alpha.index.tolist() == list(range(0, 60, 2))
    assert alpha.power_uv2[[20, 40]].tolist() == pytest.approx([50, 200], rel=0.005)
    assert alpha.condition[[20, 40]].tolist() == ["", "late"]
    assert alpha.rejected[10] == "blink"
    assert np.isnan(alpha.power_uv2[10])
    assert (alpha.power_uv2 * alpha.seconds_used).sum() / alpha.seconds_used.sum() == pytest.approx(cell(result))


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        ("move=T1,T2@0.5:3.5", {"move": 9}),
        ("move=T?@0.5-3.5s", {"move": 12}),
        ("before=T0,T1@-2:-0.5", {"before": 3}),
        ("around=click@−1:1", {"around": 2}),
        ("late=T1@4:", {"late": 12}),
        ("mixed=T1@0:1,T2@0:3,click", {"mixed": 3 + 1 + 15 + 1}),
        ("long=T1,T2@0:12", {"long": 22 + 12}),
        ("T1@1:3", {"T1": 4}),
        (["T1@-1:0", "T1@0:2"], {"T1@-1:0": 2, "T1@0:2": 4}),
    ],
)
def test_a_window_takes_those_seconds_around_each_event(conditions, expected):
    assert seconds_by_condition(TRIALS, conditions) == {"all": 60, **expected}


def test_a_window_lies_where_it_is_asked_for():
    result = analyze(STEPPED, annotations=[(30, 0, "cue")], conditions=["a=cue@-20:-2", "b=cue@2:20"], baseline="A")
    assert [cell(result, condition=name) for name in "ab"] == pytest.approx([50, 200], rel=0.01)
    assert [cell(result, condition=name, column="change_percent") for name in "ab"] == pytest.approx([0, 300], abs=1)


@pytest.mark.parametrize("text", ["cue@0:1", "dose@10:05", "tone@1kHz", "Stim, left"])
def test_a_name_that_holds_an_at_sign_or_a_comma_still_matches(text):
    events = [(10, 20, text), (40, 5, "cue"), (50, 2, "other")]
    assert seconds_by_condition(events, text) == {"all": 60, text: 20}
    assert seconds_by_condition(events, f"x={text}@1:4") == {"all": 60, "x": 3}
    if "," not in text:
        assert seconds_by_condition(events, f"x=other,{text}") == {"all": 60, "x": 22}


@pytest.mark.parametrize(
    ("typed", "seconds", "words"),
    [
        ("left=T1,0.5:3.5", 23, "left=T1@0.5:3.5"),
        ("left=T1,-1:0", 20, "left=T1@-1:0"),
        ("left=T1@0:500", 50, "milliseconds"),
        ("left=T1@500:3500", None, "milliseconds"),
        ("left=T1,T2@500:3500", None, "milliseconds"),
        ("left=T1,T22@0:2", 4, "no annotation matches T22. Did you mean 'T2'?"),
        ("left=T1,U*", 20, "no annotation matches U*"),
        ("left=T1@0.5", None, "T1@0.5:3.5"),
    ],
)
def test_a_mistyped_window_is_a_warning(typed, seconds, words):
    (warning,) = analyze(tone(10, 20), annotations=TRIALS, conditions=typed).warnings
    assert words in warning
    assert seconds_by_condition(TRIALS, typed).get("left") == seconds


def test_a_window_that_ends_before_it_starts_is_refused():
    with pytest.raises(SettingsError, match="ends before it starts"):
        resolve_settings({"conditions": "move=T1@3:1"})


def cued_epochs(tmin, tmax, every=12):
    """A 10 Hz rhythm of 20 µV that halves for 3 s after each of eight cues, cut into epochs."""
    seconds = np.arange(250 * every * 10) / 250
    cues = np.arange(1, 9) * every
    amplitude = np.where(((seconds[:, None] >= cues) & (seconds[:, None] < cues + 3)).any(axis=1), 10e-6, 20e-6)
    raw = mne.io.RawArray([amplitude * np.sin(2 * np.pi * 10 * seconds)] * 2, mne.create_info(["O1", "O2"], 250, "eeg"))
    events = np.column_stack([cues * 250, 0 * cues, 1 + 0 * cues])
    return mne.Epochs(raw, events, {"cue": 1}, tmin, tmax, baseline=None, preload=True)


@pytest.mark.parametrize("form", ["object", "overlapping", "fif", "eeglab"])
def test_time_in_an_epoch_counts_from_its_event(tmp_path, form):
    source = epochs = cued_epochs(-4, 5, every=8 if form == "overlapping" else 12)
    if form == "fif":
        epochs.save(source := tmp_path / "a-epo.fif")
    elif form == "eeglab":
        source = tmp_path / "a.set"
        eeglabio.epochs.export_set(str(source), epochs.get_data(), 250, epochs.events, -4, 5, ["O1", "O2"], {"cue": 1})
    conditions = ["move=cue@0.7:2.3", "rest=cue@-3:-1"]
    result = eegbands.analyze(source, conditions=conditions, baseline="rest", time_course=(-3, 4), reject=False)
    assert cell(result, channel="O1", condition="move", column="change_percent") == pytest.approx(-75, abs=1)
    curve = result.time_course.query("channel == 'O1' and band == 'alpha' and condition == 'move'").set_index("time_s")
    assert curve.power_uv2[[-1.5, 1.5, 3.8]].tolist() == pytest.approx([200, 50, 200], rel=0.03)


def test_a_window_does_not_run_into_the_next_epoch():
    result = eegbands.analyze(cued_epochs(-4, 2.996), conditions="move=cue@1:5", reject=False)
    assert cell(result, channel="O1", condition="move", column="seconds_used") == pytest.approx(8 * 2)
    assert cell(result, channel="O1", condition="move") == pytest.approx(50, rel=0.05)
    assert any("cuts 50% off" in warning for warning in result.warnings)


def test_a_time_course_takes_nothing_from_the_next_epoch():
    result = eegbands.analyze(cued_epochs(-4, 3), conditions="cue", time_course=(4, 6), reject=False)
    assert set(result.time_course.trials) == {0}


def test_a_window_stops_at_a_break():
    assert seconds_by_condition([(10, 0, "cue"), (13, 0, "boundary")], "cue@-2:8") == {"all": 60, "cue": 5}
