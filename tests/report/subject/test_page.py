"""A subject's page, from recordings in which every channel has a known alpha power."""

import dataclasses
import re

import numpy as np
import pytest

from eegbands.analysis.output.overview import Overview
from eegbands.analysis.output.summary import Summary, summarise
from eegbands.report.figures.scales import power_scale
from eegbands.report.study_page import render_study
from eegbands.report.subject.figures import subject_maps
from eegbands.report.subject.page import render_subjects
from eegbands.report.subject.reactivity import reactivity_findings
from eegbands.report.subject.recordings import Subject
from eegbands.settings.resolve import resolve_settings
from tests.report.material import (
    BANDS,
    FORMULA,
    MARKUP,
    TEN_TWENTY,
    Page,
    analysed,
    pixels_of,
    signals,
    study_of,
    summary_of,
    where,
    with_peak,
    words,
)


def view_of(summaries, metadata):
    by_name = {own.name: {"subject": "a", **more} for own, more in zip(summaries, metadata, strict=True)}
    files = {own["subject"]: f"subjects/{index}.html" for index, own in reversed(list(enumerate(by_name.values())))}
    columns = list(dict.fromkeys(column for own in by_name.values() for column in own))
    return study_of(summaries, metadata_columns=columns, metadata=by_name, subject_files=files)


def page_of(summaries, metadata):
    return Page(dict(render_subjects(view_of(summaries, metadata))))


def reactivities(*recordings):
    """By title, from (name, alpha power, metadata)."""
    summaries = [summary_of(name, alpha=alpha, reactivity=None) for name, alpha, _ in recordings]
    subject = Subject("a", summaries, [own[2] for own in recordings])
    return {found.title: found.value or found.lead for found in reactivity_findings(subject, BANDS)}


def test_halving_the_amplitude_between_two_files_is_a_reactivity_of_75_percent():
    names = ["P3", "P4", "O1", "O2"]
    summaries = [summarise(analysed(signals([uv] * 4, seconds=16), names, name=f"{40 // uv}.fif")) for uv in (40, 20)]
    page = page_of(summaries, [{"eyes": "closed"}, {"eyes": "open"}])
    assert "Alpha reactivity 75 % less alpha power with eyes open Left 75% Right 75%" in page.text
    first, second = page.rows("subject-table")
    assert float(first[6]) == pytest.approx(40**2 / 2, rel=0.02)
    assert second[6].endswith(" −75%")
    assert "Mean spectrum of the posterior channels" in page.text
    assert 'id="differences"' not in page.html


@pytest.mark.parametrize(
    ("opened", "closed"),
    [
        (("1.edf", {"state": "EO"}), ("2.edf", {"state": "EC"})),
        (("1.edf", {"task": "eyesopen", "run": "1"}), ("2.edf", {"task": "eyesclosed", "run": "2"})),
        (("a_eyes_open.edf", {}), ("a_eyes_closed.edf", {})),
        (("EO/a.edf", {"group": "EC"}), ("EC/a.edf", {"group": "EC"})),
    ],
)
def test_the_state_of_the_eyes_comes_from_metadata_or_else_from_the_path(opened, closed):
    assert reactivities((opened[0], 20.0, opened[1]), (closed[0], 100.0, closed[1])) == {"Alpha reactivity": "80"}


def test_marks_in_a_recording_outrank_its_name():
    def marked(name, state, alpha):
        return dataclasses.replace(summary_of(name), overview=Overview(alpha_by_eyes={state: [alpha] * 19}))

    subject = Subject("a", [marked("eyes_open.edf", "closed", 80.0), marked("b.edf", "open", 8.0)], [{}, {}])
    assert reactivity_findings(subject, BANDS)[0].value == "90"


def test_each_session_has_its_own_reactivity_and_none_is_set_against_another():
    def recording(session, eyes, alpha):
        return f"{session}-{len(eyes)}.edf", alpha, {"session": session, "eyes": eyes}

    both = [recording("pre", "open", 10.0), recording("pre", "closed", 100.0)]
    both += [recording("post", "open", 30.0), recording("post", "closed", 60.0)]
    assert reactivities(*both) == {"Alpha reactivity, session pre": "90", "Alpha reactivity, session post": "50"}
    assert reactivities(both[0], both[3], recording("late", "closed", 5.0)) == {"Alpha reactivity": "Not known"}


def test_there_is_no_reactivity_where_nothing_tells_of_the_eyes():
    assert reactivities(("1.edf", 20.0, {"state": "rest"}), ("2.edf", 100.0, {"state": "task"})) == {
        "Alpha reactivity": "Not known"
    }


@pytest.mark.parametrize(
    ("state", "why"), [("task", "Nothing here tells them apart."), ("eyes closed", "Only eyes closed is known here.")]
)
def test_the_page_says_why_it_has_no_reactivity(state, why):
    summaries = [summary_of(name, channels=["O1"], reactivity=None) for name in ("1.edf", "2.edf")]
    assert why in page_of(summaries, [{"state": "rest"}, {"state": state}]).text


def test_recordings_with_their_own_reactivity_need_no_card():
    assert reactivity_findings(Subject("a", [summary_of("1.edf"), summary_of("2.edf")], [{}, {}]), BANDS) == []


@pytest.mark.parametrize(
    ("states", "height", "cells"),
    [
        (("pre", "post"), 9, ["12.0", "10.0 −2.0 Hz"]),
        (("pre", "post"), 1.5, ["12.0 weak", "10.0"]),
        (("eyes open", "eyes closed"), 9, ["12.0 eyes open", "10.0"]),
    ],
)
def test_a_peak_changes_only_from_a_firm_one_in_the_same_state(states, height, cells):
    summaries = [with_peak("1.edf", 12.0, height), with_peak("2.edf", 10.0, 9)]
    page = page_of(summaries, [{"state": state} for state in states])
    assert [row[3] for row in page.rows("subject-table")] == cells


def test_differing_references_and_channels_are_warned_of_and_make_no_change():
    whole, fewer = summary_of("1.edf"), summary_of("2.edf", channels=TEN_TWENTY[:-1])
    whole.power[-1] = [5000.0] * 5
    whole.row["reference"], fewer.row["reference"] = "as recorded", "Cz"
    page = page_of([whole, fewer], [{"eyes": "closed"}, {"eyes": "open"}])
    warned = words(page.part("differences"))
    assert "The references differ: as recorded in “eyes closed”; Cz in “eyes open”." in warned
    assert "There are no values for O2 in “eyes open”." in warned
    assert "differ in their reference, which changes this value too" in page.text
    assert page.rows("subject-table")[1][-2:] == ["50.0 0%", "50.0 0%"]


def test_old_and_new_names_of_a_site_are_one_channel():
    modern = [{"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}.get(name, name) for name in reversed(TEN_TWENTY)]
    subject = Subject("a", [summary_of("1.edf"), summary_of("2.edf", channels=modern)], [{}, {}])
    assert (subject.channels, list(subject.differences())) == (TEN_TWENTY, [])


def test_the_maps_of_a_band_share_one_scale():
    subject = Subject("a", [summary_of("1.edf", alpha=10.0), summary_of("2.edf", alpha=100.0)], [{}, {}])
    pixels = pixels_of(subject_maps(subject, resolve_settings({"bands": ["alpha=8:13"]}))[1][0].png)
    heads = np.array_split(pixels[:, : round(0.86 * pixels.shape[1])], 2, axis=1)
    lowest, highest = power_scale(np.ones(1)).colours(np.array([0.0, 1.0]))
    assert [[len(where(head, end)[0]) > 1000 for end in (lowest, highest)] for head in heads] == [
        [True, False],
        [False, True],
    ]


def test_only_a_subject_with_two_measured_recordings_gets_a_page_and_a_link():
    left_out = Summary(row={"recording": "4.edf", "status": "excluded", "message": "asleep"})
    summaries = [*(summary_of(f"{number}.edf", channels=["O1"]) for number in (1, 2, 3)), left_out]
    view = view_of(summaries, [{}, {}, {"subject": "b"}, {"subject": "b"}])
    assert [path for path, _ in render_subjects(view)] == ["subjects/0.html"]
    assert set(re.findall(r'href="(subjects/[^"]*)"', Page(render_study(view)).html)) == {"subjects/0.html"}


def test_names_and_metadata_stay_text():
    summaries = [summary_of(name) for name in (MARKUP, FORMULA)]
    page = page_of(summaries, [{"subject": MARKUP, FORMULA: MARKUP}, {"subject": MARKUP, FORMULA: "脑电"}])
    assert all(label not in page.html and label in page.text for label in (MARKUP, FORMULA))


@pytest.mark.parametrize(
    ("names", "metadata"),
    [
        (["a_pre", "a_post"], {}),
        (["ses-2", "ses-10"], {}),
        (["a_baseline", "a_week2", "a_week12", "a_after", "a_follow-up"], {}),
        (["day1_pretest", "day1_posttest", "day2_pretest"], {}),
        (["z", "y"], {"phase": ["Before", "After"]}),
        (["z", "y"], {"visit": ["9", "10"]}),
        (["y", "z"], {"drug": ["placebo", "active"]}),
    ],
)
def test_change_is_measured_from_the_earliest_recording(names, metadata):
    rows = {name: {column: own[at] for column, own in metadata.items()} for at, name in enumerate(names)}
    (subject,) = view_of([summary_of(name) for name in sorted(names)], [rows[name] for name in sorted(names)]).subjects
    assert [own.name for own in subject.recordings] == names
