"""What release 1.1 added to the promises of release 1.0. Later releases must pass this file unchanged.

The saved folder must open whole. Nothing here asks a later release's artefact checks to give its numbers again.
"""

import csv
import inspect
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

import eegbands
from eegbands.cli.app import app

SAVED = Path(__file__).parent / "format_1_1"
PREPROCESSING = "--reference --eyes --interpolate --montage"
FLAGS = {
    "run": f"{PREPROCESSING} --review --no-viewer --fit-range --spectra --baseline --time-course --region "
    "--name-pattern",
    "filter": PREPROCESSING,
    "table": "-o --output --measure --sites",
    "compare": "--measure --sites --where --change --name",
    "merge": "-o --output",
}
SETTINGS = "eyes interpolate review fit_range spectra baseline time_course montage regions"
KEYWORDS = {
    "band_power": SETTINGS,
    "analyze": SETTINGS,
    "run_study": f"{SETTINGS} viewer name_pattern",
    "compare": "by levels pair condition measure sites where change name",
}
ATTRIBUTES = {
    "Result": "spectra time_course",
    "StudyResult": "epochs spectra time_course table",
    "ComparisonResult": "table subjects notes methods page",
}
TABLES = "bandpower channels epochs measures recordings review_applied spectra time_course"
POWER_DB = {"a-rest.edf": 16.99, "a-task.edf": 23.01, "b-rest.edf": 23.01, "b-task.edf": 29.03}  # 10 log10(A² / 2)


def program(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.output


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def tables(folder):
    return {name: table(folder / f"{name}.csv") for name in TABLES.split()}


@pytest.fixture
def results(tmp_path):
    """The result folder of four simulated recordings, in a copy of their project.

    Alpha is a sine of 10 or 20 µV, which is twice as large at `task`. It halves for 4 s after each cue.
    """
    return shutil.copytree(SAVED, tmp_path / "saved") / "results"


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    assert set(FLAGS[command].split()) <= set(program(command, "--help").replace(",", " ").split())


def test_public_names_with_their_keywords_and_attributes():
    assert {*KEYWORDS, *ATTRIBUTES} <= set(eegbands.__all__)
    for name, keywords in KEYWORDS.items():
        assert set(keywords.split()) <= set(inspect.signature(getattr(eegbands, name)).parameters), name
    for name, attributes in ATTRIBUTES.items():
        kind = getattr(eegbands, name)
        assert set(attributes.split()) <= {*dir(kind), *inspect.get_annotations(kind)}, name


def test_a_saved_result_folder_gives_a_table(results, tmp_path):
    program("table", results, "-o", tmp_path / "wide.csv", "--measure", "power_db,change_percent,peak_alpha")
    rows = table(tmp_path / "wide.csv")
    assert [row["subject"] + row["state"] for row in rows] == ["arest", "atask", "brest", "btask"]
    assert {row["recording"]: float(row["power_db_alpha_back_before"]) for row in rows} == pytest.approx(
        POWER_DB, abs=0.2
    )
    assert [float(row["change_percent_alpha_occipital_move"]) for row in rows] == pytest.approx([-75] * 4, abs=2)
    assert [float(row["peak_alpha_posterior"]) for row in rows] == pytest.approx([10] * 4, abs=0.1)


def test_a_saved_result_folder_can_be_compared(results):
    design = ("--by", "state", "--levels", "rest,task", "--pair", "subject", "--where", "subject=a,b")
    program("compare", results, *design, "--condition", "before", "--sites", "regions", "--name", "x")
    (row,) = (row for row in table(results / "comparison-x.csv") if row["channel"] == "back")
    assert {"ci_low", "ci_high", "ci_low_db", "ci_high_db", "p_value", "p_adjusted"} <= set(row)
    assert (row["measure"], row["unit"], row["effect"]) == ("power_db", "dB", row["effect_db"])
    assert float(row["effect"]) == pytest.approx(6.02, abs=0.2)
    assert (results / "comparison-x.html").is_file()


def test_the_stored_results_of_a_saved_folder_give_all_its_tables_again(results, tmp_path):
    shutil.rmtree(results.parent / "study")
    program("merge", results, "-o", tmp_path / "joined")
    assert all(tables(results).values())
    assert tables(tmp_path / "joined") == tables(results)


def test_saved_settings_run_again_into_their_saved_folder_and_keep_every_column(results):
    before = tables(results)
    program("run", "--config", results / "settings.toml", "-o", results, "--force")
    after = tables(results)
    for name, rows in before.items():
        assert set(rows[0]) <= set(after[name][0]), name
    keys = {
        "bandpower": "recording condition channel band low_hz high_hz",
        "measures": "recording condition measure site unit",
        "recordings": "recording subject state iaf",
        "review_applied": "recording action channel onset duration note outcome",
        "spectra": "recording condition channel frequency_hz",
        "time_course": "recording condition channel band time_s",
    }
    for name, columns in keys.items():
        old, new = ({tuple(row[key] for key in columns.split()) for row in own[name]} for own in (before, after))
        assert old <= new, name
