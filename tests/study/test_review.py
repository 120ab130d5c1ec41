import datetime
import hashlib
import json
from pathlib import Path

import mne
import numpy as np
import openpyxl
import pytest

import eegbands
from eegbands.analysis.layout.review import Decision
from eegbands.study.discovery import Source
from eegbands.study.review import read_review
from tests.programs import cli, rows, save_edf
from tests.signals import cell, eeg, times, tone

HEADER = "recording,action,channel,onset,duration,note\n"
SOURCES = [Source(name, Path("/data", name)) for name in ("a/rest.edf", "b/rest.edf", "=task.edf")]


@pytest.fixture
def review(tmp_path):
    def save(text, header=HEADER, encoding="utf-8", name="review.csv"):
        (tmp_path / name).write_text(header + text, encoding)
        return tmp_path / name

    return save


@pytest.fixture
def stepped(tmp_path):
    """Alpha of 10 µV for 20 s, and then of 20 µV for 20 s: 50 and 200 µV²."""
    alpha = tone(10, 10, 40, 128) * np.where(times(40, 128) < 20, 1, 2)
    return save_edf(tmp_path / "in/stepped.edf", [alpha, alpha])


@pytest.mark.parametrize(
    ("header", "row", "encoding"),
    [
        (HEADER, "a/rest.edf,reject,T7,90.5,2,Tür\n", "utf-8-sig"),
        ("Recording;Action;Channel;Onset (s);Duration (s);Note\n", "a\\rest; Reject ;T7;90,5;2;Tür\n;;;;;\n", "utf-16"),
        (
            "My review\n\nfile\tcomment\tstart\tend\tchannels\taction\n",
            "A/rest.edf\tTür\t1:30.5\t0:01:32.5\tT7\tREJECT\n",
            "utf-8",
        ),
        ("reader," + HEADER, "me,a/rest.edf,reject,T7,90.5 s,2,Tür\nme,b/rest.edf,,,,,\n", "utf-8"),
    ],
)
def test_a_decision_reads_the_same_however_it_was_saved(review, header, row, encoding):
    found = read_review([review(row, header, encoding)] * 2, SOURCES)
    assert (found.decisions, found.notes) == ({"a/rest.edf": [Decision("reject", "T7", 90.5, 2, "Tür")]}, [])


def test_a_guessed_encoding_is_on_record(review):
    (note,) = read_review([review("a/rest.edf,reject,T7,,,électrode décollée\n", encoding="cp1252")], SOURCES).notes
    assert "UTF-8" in note


def test_a_workbook_is_read_and_times_that_it_may_have_changed_are_pointed_out(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(HEADER.strip().split(","))
    book.active.append(["a/rest.edf", "keep", None, datetime.time(1, 30), 2.5])
    book.save(tmp_path / "review.xlsx")
    found = read_review([tmp_path / "review.xlsx"], SOURCES)
    assert found.decisions == {"a/rest.edf": [Decision("keep", "", 5400, 2.5)]}
    assert "hours, minutes and seconds" in found.notes[-1]


def test_cells_that_were_guarded_against_formulas_read_as_they_were_typed(review):
    found = read_review([review("'=task.edf,keep,n/a,,,'-5 µV;'=x\n")], SOURCES)
    assert found.decisions == {"=task.edf": [Decision("keep", note="-5 µV;=x")]}


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        (HEADER, "a/rest.edf,rejct,,,,", "line 2: the action is 'rejct'. Did you mean 'reject'"),
        (HEADER, "a/rest.edf,,T7,,,", "there is no action"),
        (HEADER, "a/rest.edf,reject,,,5,", "no onset"),
        (HEADER, "a/rest.edf,reject,,soon,5,", "'soon' is not a time"),
        (HEADER, "a/rest.edf,reject,,-1,5,", "'-1' is not a time"),
        (HEADER, "a/rest.edf,reject,,3,0,", "does not end after it starts"),
        (HEADER, 'a/rest.edf,reject,,"1,500",2,', "decimals or thousands"),
        (HEADER, ",reject,T7,,,", "names no recording"),
        (
            "recording,action,chanel,onset,duration\n",
            "a/rest.edf,reject,T7,,",
            "a column 'chanel', and none called channel",
        ),
        ("recording,action,channel,onset_ms,duration_ms\n", "a/rest.edf,reject,,500,20", "a column 'onset_ms'"),
        ("recording,action,channel,onset,duration,end\n", "a/rest.edf,reject,,1,2,9", "disagree"),
        ("recording,verdict\n", "a/rest.edf,reject", "no header row"),
    ],
)
def test_a_row_that_could_be_misread_is_refused(review, header, row, cause):
    with pytest.raises(eegbands.SettingsError, match=rf"review\.csv: .*{cause}"):
        read_review([review(row, header)], SOURCES)


def test_a_name_that_fits_two_recordings_or_none_decides_nothing(review):
    found = read_review([review("rest.edf,reject,,,,\nc.edf,reject,,,,\n")], SOURCES)
    assert (found.decisions, [name for name, _ in found.unmatched]) == ({}, ["rest.edf", "c.edf"])
    assert "could be any of a/rest.edf and b/rest.edf" in found.notes[0]


def test_decisions_change_only_their_own_time_channel_and_recording(study, stepped, tmp_path, review, measured):
    out = tmp_path / "out"
    before = eegbands.run_study(study, out, report=False).band_power
    measured.clear()
    path = review("stepped.edf,reject,O1,18,22,moved\nr01.edf,reject,O1; Cz,2,4,\nr77.edf,keep,,,,\n")
    result = eegbands.run_study(study, out, review=[path], report=False)
    assert measured == ["r01.edf", "stepped.edf"]
    power = result.band_power
    own = power[power.recording == "stepped.edf"]
    assert [cell(own, "O1"), cell(own, "O2")] == pytest.approx([50, 125], rel=0.02)
    assert power[power.recording == "r00.edf"].equals(before[before.recording == "r00.edf"])
    assert [
        (row["recording"], row["channel"], row["outcome"], row["seconds_changed"])
        for row in rows(out / "review_applied.csv")
    ] == [
        ("r01.edf", "O1", "applied", "4"),
        ("r01.edf", "Cz", "no_match", ""),
        ("stepped.edf", "O1", "applied", "22"),
        ("r77.edf", "", "no_recording", ""),
    ]
    assert any("r77.edf" in note for note in result.notes)
    record = json.loads((out / "provenance.json").read_text())
    assert record["review_files"][0]["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert record["recordings"][-1]["decisions"][0]["note"] == "moved"

    measured.clear()
    other = review("r01.edf,reject,O1; Cz,2,4,\n", name="other.csv")
    eegbands.run_study(study, out, review=[other], report=False)
    assert measured == ["stepped.edf"]
    eegbands.run_study(study, out, report=False)
    assert not (out / "review_applied.csv").exists()


def test_a_recording_left_out_is_no_failure_and_has_a_report_but_no_numbers(
    study, tmp_path, review, measured, quick_pages
):
    (study / "broken.edf").write_bytes(b"")
    out = tmp_path / "out"
    path = review("r01,reject,,,,asleep\nbroken,reject,,,,\nbroken,keep,O1,,,\nr02,reject,,,,\nr02,keep,,,,\n")
    cli("run", study, "-o", out, "--review", path, "--per-epoch")
    assert [(row["status"], row["message"], bool(row["kept_share"])) for row in rows(out / "recordings.csv")] == [
        ("excluded", "", False),
        ("ok", "", True),
        ("excluded", "asleep", False),
        ("ok", "", True),
    ]
    for table in ("bandpower.csv", "measures.csv", "channels.csv", "epochs.csv"):
        assert {row["recording"] for row in rows(out / table)} == {"r00.edf", "r02.edf"}
    outcomes = [row["outcome"] for row in rows(out / "review_applied.csv")]
    assert outcomes == ["excluded", "not_measured", "excluded", "overruled", "applied"]
    assert (out / "recordings/r01_edf/report.html").exists()
    assert "2 recordings were left out by a reader." in " ".join((out / "methods.md").read_text("utf-8").split())


def test_a_missing_review_file_stops_the_run_before_it_starts(study, tmp_path):
    assert (
        "nowhere.csv" in cli("run", study, "-o", tmp_path / "out", "--review", tmp_path / "nowhere.csv", code=2).stderr
    )
    assert not (tmp_path / "out").exists()


def test_analyze_takes_the_rows_that_name_its_file(stepped, review):
    path = review("in/stepped.edf,reject,,18,22,\nother.edf,reject,O1,,,\n")
    for source in (stepped, mne.io.read_raw_edf(stepped, verbose="error")):
        result = eegbands.analyze(source, review=[path])
        assert cell(result) == pytest.approx(50, rel=0.02)
        assert any("other.edf" in note for note in result.notes)


def test_analyze_warns_of_a_review_that_misses_it_or_leaves_it_out(review):
    def warnings(text):
        return " ".join(
            eegbands.analyze(eeg(1, 1, 20), sfreq=250, unit="uV", ch_names=["O1"], review=[review(text)]).warnings
        )

    assert "no recording matches 1 row" in warnings("other.edf,reject,O1,,,\n")
    assert "out of the study. Their note: asleep" in warnings(",reject,,,,asleep\n")
