import pytest

from eegbands.errors import SettingsError
from eegbands.study.discovery import find_recordings
from eegbands.study.metadata import read_metadata


@pytest.fixture
def join(tmp_path):
    def join(names, table=None, encoding="utf-8"):
        for name in names:
            (tmp_path / "data" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "data" / name).touch()
        (tmp_path / "design.csv").write_bytes((table or "").encode(encoding))
        return read_metadata(table and tmp_path / "design.csv", find_recordings([tmp_path / "data"]))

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
