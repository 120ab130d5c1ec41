import pytest

from eegbands.errors import RecordingError
from tests.io.builders import (
    marks,
    opened,
    timekeeping,
    two_tones,
    warnings_of,
    write_brainvision,
    write_edf,
    write_set,
)


def with_annotations(tmp_path, patient, *lists):
    return write_edf(tmp_path / "a.edf", variant="EDF+C", tals=timekeeping(range(4), *lists), patient=patient)


@pytest.mark.parametrize(
    ("patient", "text", "shown"),
    [
        ("Mrs Ada Q. van Zzyzx 99887766", "Zzyzx is 99887766", "[patient] is [patient]"),
        ("X F X Li_Wu", "Li lifts an arm", "[patient] lifts an arm"),
        ("X F X Lee-Zzyzx,Ann", "Zzyzx coughs", "[patient] coughs"),
        ("X F X 王小明", "王小明睁眼", "[patient]睁眼"),
        ("X M X O'Zzyzx_Ann", "OZzyzx moves Zzyzx's arm", "[patient] moves [patient]'s arm"),
        ("S01 T1 EO", "T1 EO", "T1 EO"),
    ],
)
def test_every_word_of_the_patient_field_is_struck(tmp_path, patient, text, shown):
    path = with_annotations(tmp_path, patient, b"+1\x14" + text.encode())
    assert [mark.text for mark in opened(path).annotations] == [shown]


def test_conditions_are_never_merged_and_the_users_own_are_never_struck(tmp_path):
    path = with_annotations(tmp_path, "P07_placebo_drug", b"+0\x152\x14placebo", b"+2\x152\x14drug")
    assert marks(opened(path).annotations) == [(0, 2, "[patient] (2)"), (2, 2, "[patient] (1)")]
    assert "struck" in warnings_of(opened(path))
    assert {mark.text for mark in opened(path, named_events=("Placebo", "d*")).annotations} == {"placebo", "[patient]"}
    (tmp_path / "e.csv").write_text("onset,duration,trial_type\n0,2,placebo\n2,2,drug\n")
    assert marks(opened(path, tmp_path / "e.csv").annotations) == [(0, 2, "placebo"), (2, 2, "drug")]


@pytest.mark.parametrize("line", ["Name: Ann Zzyzx", "Room 4, name = zzyzx", "Second visit of patient Ann Zzyzx"])
def test_eeglabs_subject_and_brainvisions_comment_are_struck(tmp_path, line):
    eeglab = write_set(tmp_path / "a.set", two_tones(), events=[("Zzyzx blinks", 129, 0)], subject="Ann Zzyzx")
    comment = f"[Comment]\n{line}\nAmplifier: blinks\n"
    vision = write_brainvision(tmp_path / "b.vhdr", markers=["Comment,Zzyzx blinks,129,1,0"], tail=comment)
    for path in (eeglab, vision):
        assert marks(opened(path).annotations) == [(1, 0, "[patient] blinks")]


@pytest.mark.parametrize("lost", [".vmrk", ".eeg", None])
def test_the_old_name_of_a_renamed_set_is_never_shown(tmp_path, lost):
    path = write_brainvision(tmp_path / "a.vhdr", named="Zzyzx 01", markers=["Comment,Zzyzx blinks,129,1,0"])
    if lost:
        path.with_suffix(lost).unlink()
    try:
        said = str(opened(path))
    except RecordingError as error:
        said = str(error)
    assert ("is missing" if lost else "renamed") in said
    assert "Zzyzx" not in said
