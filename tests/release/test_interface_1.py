"""What release 1 promised. Later releases may add to all of it, and must pass this file unchanged."""

import csv
import inspect
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import eegbands

SAVED = Path(__file__).parent / "format_1"
KERNEL = "--window --transition --passes"
BANDS = "--preset --band --edges"
CHANNELS = "--channels --exclude --sfreq --unit"
FLAGS = {
    "run": f"-o --output {KERNEL} {BANDS} {CHANNELS} --reference --condition --events --epoch --per-epoch --no-reject "
    "--subject --task --config --metadata --jobs --scheduler --force --no-report",
    "demo": "-o --output",
    "inspect": CHANNELS,
    "design": f"-o --output --sfreq {KERNEL} --taps --attenuation",
    "filter": f"-o --output --format {KERNEL} {BANDS} {CHANNELS}",
    "compare": "--by --levels --pair --condition",
    "fetch": "-o --output --subjects",
}
ATTRIBUTES = {
    "Kernel": "taps sfreq kind window cutoffs passes response gain apply",
    "Response": "cutoffs half_power transition ripple attenuation delay",
    "Result": "band_power measures channels epochs spectrum status warnings notes methods",
    "StudyResult": "band_power measures channels recordings folder page failed notes",
}


def program(*arguments):
    return subprocess.run([sys.executable, "-m", "eegbands", *map(str, arguments)], capture_output=True, check=False)


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def saved(tmp_path):
    """Four simulated recordings and their result folder. Alpha is a sine of 10 or 20 µV, twice as large at `task`."""
    return shutil.copytree(SAVED, tmp_path / "saved")


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    assert set(FLAGS[command].split()) <= set(program(command, "--help").stdout.decode().replace(",", " ").split())


def test_exit_codes(saved, tmp_path):
    (tmp_path / "empty.edf").write_bytes(b"")
    calls = [[saved / "study/a-rest.edf"], [tmp_path / "empty.edf"], [saved / "study", "--window", "none"]]
    assert [program("run", *call, "-o", tmp_path / "out", "--no-report").returncode for call in calls] == [0, 1, 2]


def test_public_names_and_their_attributes():
    functions = {"analyze", "band_power", "run_study", "lowpass", "highpass", "bandpass", "bandstop"}
    errors = {"EegbandsError", "SettingsError", "RecordingError", "OutputError"}
    assert {*functions, *errors, *ATTRIBUTES} <= set(eegbands.__all__)
    assert all(issubclass(getattr(eegbands, name), eegbands.EegbandsError) for name in errors)
    for name, attributes in ATTRIBUTES.items():
        kind = getattr(eegbands, name)
        assert set(attributes.split()) <= {*dir(kind), *inspect.get_annotations(kind)}


def test_calls(saved, tmp_path):
    options = {"sfreq": 100, "transition": 4, "window": "hann", "passes": 2}
    assert len(eegbands.lowpass(cutoff=14, **options).taps) == len(eegbands.bandstop(low=8, high=13, **options)) == 201
    assert (
        len(eegbands.highpass(14, 100, taps=51).taps)
        == len(eegbands.bandpass(10, 30, 100, taps=51, attenuation=30))
        == 51
    )
    sine = 20 * np.sin(2 * np.pi * 10 * np.arange(6000) / 100)
    settings = {"sfreq": 100, "unit": "uV", "bands": {"alpha": (8, 13)}, "conditions": {"late": "30:"}, "reject": False}
    found = eegbands.band_power(source=sine, ch_names=["O1"], config=None, **settings)
    assert found.power_uv2.tolist() == pytest.approx([200, 200], rel=0.01)
    study = eegbands.run_study(
        inputs=[saved / "study/a-rest.edf"], output=tmp_path / "out", report=False, jobs=1, force=True
    )
    assert study.recordings.status.tolist() == ["ok"]


def test_a_saved_result_folder_can_be_compared(saved):
    done = program("compare", saved / "results", "--by", "state", "--levels", "rest,task", "--pair", "subject")
    assert done.returncode == 0, done.stderr
    rows = table(saved / "results/comparison.csv")
    assert {"channel", "band", "n", "effect_db", "ci_low_db", "ci_high_db", "p_value", "p_adjusted"} <= set(rows[0])
    assert [float(row["effect_db"]) for row in rows if row["band"] == "alpha"] == pytest.approx([6.02] * 2, abs=0.02)


def test_saved_settings_run_again_into_their_saved_folder_and_keep_every_column(saved):
    results = saved / "results"
    before = {path.name: table(path) for path in results.glob("*.csv")}
    eegbands.run_study(
        saved / "study", results, config=results / "settings.toml", metadata=saved / "people.csv", force=True
    )
    assert len(before) == 5
    for name, rows in before.items():
        assert set(rows[0]) <= set(table(results / name)[0]), name
    keys = ("recording", "condition", "channel", "band", "low_hz", "high_hz")
    assert [[row[key] for key in keys] for row in table(results / "bandpower.csv")] == [
        [row[key] for key in keys] for row in before["bandpower.csv"]
    ]
    assert {row["measure"] for row in before["measures.csv"]} <= {
        row["measure"] for row in table(results / "measures.csv")
    }
    alpha = [
        row
        for row in table(results / "bandpower.csv")
        if (row["condition"], row["channel"], row["band"]) == ("all", "O1", "alpha")
    ]
    assert [float(row["power_uv2"]) for row in alpha] == pytest.approx([50, 200, 200, 800], rel=0.02)
