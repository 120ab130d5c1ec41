import math
import shutil

import openpyxl
import pandas as pd
import pytest

import eegbands
from tests.programs import ROOT, cli, rows, save_edf
from tests.signals import tone
from tests.study.compare.folders import recording, write_run

PEOPLE = "subject,age,code,Note (1st),status\n007,31,1E5,=1+1,new\n12,4.5,2,#N/A,\n"


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    """O1 and O2 carry 10 Hz sines: 20 and 10 µV in the first subject, and twice that in the second."""
    folder = tmp_path_factory.mktemp("table")
    for subject, gain in (("007", 1), ("12", 2)):
        signals = [tone(10, 20 * gain), tone(10, 10 * gain)]
        events = [(10, 20, "eyes closed")] * (gain == 2)
        save_edf(folder / f"data/{subject}_rest.edf", signals, sfreq=250, annotations=events)
    (folder / "data/00_rest.edf").write_bytes(b"")
    (folder / "people.csv").write_text(PEOPLE)
    keywords = {"name_pattern": "{subject}_{state}.edf", "metadata": folder / "people.csv", "preset": "alpha-beta"}
    return eegbands.run_study(folder / "data", folder / "results", report=False, jobs=1, **keywords)


@pytest.fixture
def project(measured, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(measured.folder.parent, tmp_path / "project"))
    return tmp_path / "project"


def test_each_recording_gets_a_row_with_its_metadata_and_regions(project):
    cli("table", "results", "-o", "table.csv")
    first, failed, second = rows(project / "table.csv")
    assert list(first)[:10] == [
        *("recording", "subject", "state", "age", "code", "Note_1st", "metadata_status"),
        *("status", "seconds_used", "kept_share"),
    ]
    assert (first["subject"], first["state"], first["Note_1st"]) == ("007", "rest", "'=1+1")
    assert float(first["power_db_alpha_occipital"]) == pytest.approx(10 * math.log10(125), abs=0.05)
    assert float(second["power_db_alpha_occipital_eyes_closed"]) == pytest.approx(10 * math.log10(500), abs=0.05)
    assert first["power_db_alpha_occipital_eyes_closed"] == ""
    assert (failed["status"], failed["power_db_alpha_occipital"]) == ("failed", "")


def test_several_measures_by_channel(project):
    cli("table", "results", "-o", "t.csv", "--measure", "power_uv2,asymmetry_alpha", "--sites", "channels")
    first = rows(project / "t.csv")[0]
    found = [float(first[name]) for name in ("power_uv2_alpha_O1", "power_uv2_alpha_O2", "asymmetry_alpha_O1_O2")]
    assert found == pytest.approx([200, 50, 100 * (50 - 200) / 250], rel=0.01)


def test_text_stays_text_in_a_workbook_and_quantities_are_numbers(project):
    for _ in range(2):  # an earlier table may be replaced
        cli("table", "results", "-o", "table.xlsx", "--measure", "power_uv2")
    sheet = openpyxl.load_workbook("table.xlsx").active
    columns = {header.value: [(cell.value, cell.data_type) for cell in cells[::2]] for header, *cells in sheet.columns}
    assert columns["subject"] == [("007", "s"), ("12", "s")]
    assert columns["code"] == [("1E5", "s"), ("2", "s")]
    assert columns["Note_1st"] == [("=1+1", "s"), ("#N/A", "s")]
    assert columns["age"] == [(31, "n"), (4.5, "n")]
    assert [value for value, _ in columns["power_uv2_alpha_occipital"]] == pytest.approx([125, 500], rel=0.01)


def test_python_gives_the_same_table(measured, tmp_path):
    table = measured.table(["power_db", "peak_alpha"], output=tmp_path / "python.csv")
    cli("table", measured.folder, "-o", tmp_path / "cli.csv", "--measure", "power_db", "--measure", "peak_alpha")
    assert (tmp_path / "python.csv").read_bytes() == (tmp_path / "cli.csv").read_bytes()
    pd.testing.assert_frame_equal(table.iloc[:, 7:], pd.read_csv(tmp_path / "cli.csv").iloc[:, 7:], check_dtype=False)
    assert table.subject.tolist() == ["007", "00", "12"]


def test_a_table_that_the_run_did_not_write_says_how_to_get_it(measured):
    with pytest.raises(eegbands.SettingsError, match="spectra=True"):
        _ = measured.spectra


def test_a_folder_from_release_1(tmp_path):
    results = ROOT / "tests/release/format_1/results"
    done = cli("table", results, "-o", tmp_path / "t.csv", "--measure", "power_uv2,relative_power")
    assert "relative_power is given by channel" in done.stderr
    table = pd.read_csv(tmp_path / "t.csv")
    assert table.power_uv2_alpha_occipital.tolist() == pytest.approx([50, 200, 200, 800], rel=0.02)
    assert {"subject", "state", "relative_power_alpha_O1_start"} <= set(table)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("results -o results/bandpower.csv", "its own results"),
        ("results -o results/epochs.csv", "its own results"),
        ("results -o data/../people.csv", "an input"),
        ("results -o data/signal.csv", "not an earlier table"),
        ("results -o table.sav", "table.xlsx"),
        ("results -o t.csv --measure peak_alfa", "Did you mean 'peak_alpha'"),
        ("results -o t.csv --sites lobes", "channels or regions"),
        ("data -o t.csv", "finished run"),
    ],
)
def test_a_wrong_call_changes_nothing(project, arguments, cause):
    (project / "data/signal.csv").write_text("O1,O2\n1,2\n")
    before = {path: path.read_bytes() for path in project.rglob("*") if path.is_file()}
    assert cause in cli("table", *arguments.split(), code=2).stderr
    assert {path: path.read_bytes() for path in project.rglob("*") if path.is_file()} == before


def test_a_subject_has_one_spelling(tmp_path):
    files = [recording("a", 1, subject="P1"), recording("b", 2, subject="p1")]
    notes = cli("table", write_run(tmp_path, files), "-o", tmp_path / "table.csv").stderr
    assert [row["subject"] for row in rows(tmp_path / "table.csv")] == ["P1", "P1"]
    assert "P1/p1" in notes
