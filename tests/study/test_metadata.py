import openpyxl
import pytest

from eegbands.errors import SettingsError
from eegbands.study.discovery import find_recordings
from eegbands.study.metadata import read_metadata


@pytest.fixture
def join(tmp_path):
    def join(names, table=None, encoding="utf-8", pattern=None):
        for name in names:
            (tmp_path / "data" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "data" / name).touch()
        (tmp_path / "design.csv").write_bytes((table or "").encode(encoding))
        return read_metadata(table and tmp_path / "design.csv", find_recordings([tmp_path / "data"]), pattern)

    return join


def column(metadata, name):
    return [values[name] for values in metadata.values.values()]


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        ("recording,subject,state\na.edf,007,müde\nb.edf,012,n/a\n", "utf-8"),
        ('Design\r\n\r\n Recording ;Subject;state\r\nA;="007";müde\r\n;;\r\ndata\\b.edf;012\r\n', "cp1252"),
        ("subject\tstate\tfile\n007\tmüde\ta.edf\n012\t\tb\n", "utf-16"),
    ],
)
def test_values_stay_text_however_the_table_is_saved(join, table, encoding):
    metadata = join(["a.edf", "b.edf"], table, encoding)
    assert metadata.columns == ["subject", "state"]
    assert metadata.values == {"a.edf": {"subject": "007", "state": "müde"}, "b.edf": {"subject": "012", "state": ""}}


def test_a_guessed_encoding_is_on_record(join):
    (note,) = join(["a.edf"], "recording,state\na.edf,müde\n", "cp1252").notes
    assert "design.csv" in note
    assert "1252" in note


def test_a_workbook_joins_as_its_cells_show(join, tmp_path):
    join(["P007_rest.edf", "P012_rest.edf"])
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    people = book.create_sheet("people")
    for row in (["Subject", "age", "iaf"], [7, 61, 9.5], ["012", 58.0, None]):
        people.append(row)
    book.save(tmp_path / "people.xlsx")
    metadata = read_metadata(tmp_path / "people.xlsx", find_recordings([tmp_path / "data"]), "P{subject}_*")
    assert (column(metadata, "subject"), column(metadata, "age")) == (["007", "012"], ["61", "58"])
    assert [metadata.alpha_peak(name) for name in metadata.values] == [9.5, None]
    assert "'people'" in metadata.notes[0]


def test_rows_and_recordings_without_a_partner_are_reported(join):
    notes = join(["a.edf", "b.edf"], "recording,state\na.edf,x\nzz.edf,y\n").notes
    assert notes == ["design.csv: no recording matches 1 row: zz.edf.", "design.csv has no row for 1 recording: b.edf."]


def test_an_ambiguous_name_is_given_to_no_recording(join):
    metadata = join(["x/rest.edf", "y/rest.edf"], "recording,state\nrest.edf,a\ny/rest,b\n")
    assert column(metadata, "state") == ["", "b"]
    assert "could be any of" in metadata.notes[0]


def test_a_subject_matches_whole_labels_in_paths(join):
    metadata = join(["P3/a.edf", "sub-01/a.edf", "sub-010_b.edf"], "participant_id,group\n1,x\nsub-010,y\nP3,z\n")
    assert column(metadata, "group") == ["z", "x", "y"]


def test_labels_that_differ_only_in_zeros_stay_apart(join):
    assert column(join(["sub-01/a.edf", "sub-1/a.edf"], "subject,group\n1,x\n01,y\n"), "group") == ["y", "x"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("recording,state\na.edf,x\na,y\n", "lines 2 and 3.*state"),
        ("who,state\na.edf,x\n", "`recording` or `subject`"),
        ("recording,state,state\na.edf,x,y\n", "two columns"),
    ],
)
def test_a_table_that_cannot_be_joined_is_refused(join, table, cause):
    with pytest.raises(SettingsError, match=cause):
        join(["a.edf"], table)


def test_a_repeated_row_is_no_conflict(join):
    assert column(join(["a.edf"], "recording,state\na.edf,x\na.edf,x\n"), "state") == ["x"]


def test_bids_gives_entities_then_participants_without_names(join, tmp_path):
    names = ["dataset_description.json", *(f"sub-07/ses-{s}/eeg/sub-07_ses-{s}_task-rest_eeg.edf" for s in "12")]
    join(names)
    (tmp_path / "data/participants.tsv").write_text(
        "participant_id\tage\thand\tLast Name\tbirth_date\tdrug_name\nsub-07\t31\tn/a\tZzyzx\t1951-05-02\tx\n"
    )
    metadata = join(names, "subject,session,dose\nsub-07,1,low\n7,ses-2,high\n")
    assert metadata.columns == ["subject", "session", "task", "age", "hand", "drug_name", "dose"]
    assert [list(values.values()) for values in metadata.values.values()] == [
        ["07", "1", "rest", "31", "", "x", "low"],
        ["07", "2", "rest", "31", "", "x", "high"],
    ]


@pytest.mark.parametrize("other", ["subject", "subject_id", "file", "session"])
def test_only_participant_id_says_whose_row_it_is_in_bids(join, tmp_path, other):
    (tmp_path / "data").mkdir()
    table = f"participant_id\t{other}\tgroup\nsub-01\t2\tcontrol\nsub-02\t1\tpatient\n"
    (tmp_path / "data/participants.tsv").write_text(table)
    metadata = join(["dataset_description.json", *(f"sub-0{n}/ses-a/eeg/sub-0{n}_ses-a_eeg.edf" for n in (1, 2))])
    assert column(metadata, "subject") == ["01", "02"]
    assert column(metadata, "group") == ["control", "patient"]


def test_names_give_columns_and_a_file_that_does_not_fit_is_reported(join):
    metadata = join(["ill/007_rest.edf", "pilot.edf", "well/012_task.EDF"], pattern="{group}/{Subject}_{state}")
    assert metadata.columns == ["group", "subject", "state"]
    assert [list(values.values()) for values in metadata.values.values()] == [
        ["ill", "007", "rest"],
        ["", "", ""],
        ["well", "012", "task"],
    ]
    assert metadata.notes == ["The name pattern '{group}/{Subject}_{state}' does not fit 1 recording: pilot.edf."]


def test_a_pattern_that_fits_nothing_is_refused(join):
    with pytest.raises(SettingsError, match=r"fits no recording, such as a\.edf"):
        join(["a.edf"], pattern="{subject}_{state}.edf")


def test_a_name_that_can_be_split_in_two_ways_is_reported(join):
    (note,) = join(["P1_eyes_open.edf", "P1_rest.edf"], pattern="{subject}_{state}.edf").notes
    assert "1 recording in more than one way. It read P1_eyes_open.edf as subject=P1, state=eyes_open." in note


def test_a_table_joins_on_the_fields_of_the_names(join):
    names = ["S01_post.edf", "S01_pre.edf", "S02_post.edf", "S02_pre.edf"]
    metadata = join(names, "subject,Time,score\n1,pre,5\n1,POST,6\n2,,7\n", pattern="S{subject}_{time}.edf")
    assert metadata.columns == ["subject", "time", "score"]
    assert column(metadata, "score") == ["6", "5", "7", "7"]
    assert column(metadata, "subject") == ["01", "01", "02", "02"]
    assert metadata.notes == []


def test_a_table_by_recording_overrules_the_name_and_says_so(join):
    metadata = join(["1_a.edf", "2_a.edf"], "recording,state\n1_a,b\n2_a,\n", pattern="{subject}_{state}.edf")
    assert column(metadata, "state") == ["b", "a"]
    assert "differ in state" in metadata.notes[0]


@pytest.mark.parametrize(("cell", "peak"), [("9.5E+00", 9.5), ("10,25 Hz", 10.25), ("", None), ("NA", None)])
def test_the_alpha_peak_is_read_as_people_type_it(join, cell, peak):
    assert join(["a.edf"], f"recording;IAF;age\na.edf;{cell};3\n").alpha_peak("a.edf") == peak


@pytest.mark.parametrize("cell", ["ten", "105", "0", "inf", "9-10"])
def test_an_alpha_peak_that_cannot_be_one_is_refused(join, cell):
    with pytest.raises(SettingsError, match=f"a.edf an iaf of '{cell}'"):
        join(["a.edf"], f"recording,iaf\na.edf,{cell}\n").alpha_peak("a.edf")
