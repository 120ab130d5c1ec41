import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from scipy import signal

from eegbands.cli import main
from eegbands.cli.progress import TerminalProgress
from eegbands.settings.resolve import resolve_settings
from tests.programs import cli, finish, rows, save_edf, start
from tests.signals import eeg


def test_design_prints_the_measured_response_and_writes_the_taps(tmp_path):
    shown = cli(
        "design", "lowpass", 14, "--sfreq", 100, "--transition", 4, "--window", "hamming", "-o", tmp_path
    ).stdout
    for figure in ("101", "53.4 dB", "2.96", "50 samples"):
        assert figure in shown
    taps = [float(row["tap"]) for row in rows(tmp_path / "kernel.csv")]
    np.testing.assert_allclose(taps, signal.firwin(101, 14, fs=100), rtol=0, atol=1e-12)
    with Image.open(tmp_path / "response.png") as picture:
        assert picture.convert("L").getextrema()[0] < 128


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ("design bandpass 13 8 --sfreq 100", "lower one first"),
        ("design bandpass 13 --sfreq 100", "two cutoffs"),
        ("design lowpas 14 --sfreq 100", "Did you mean 'lowpass'"),
        ("design lowpass 60 --sfreq 100", "under 50 Hz"),
        ("design lowpass 14 --sfreq 100 --taps 100", "99 or 101"),
        ("run a.edf --window triangle", "blackman, hamming"),
        ("run a.edf --band alpha=13:8", "lower one first"),
        ("run a.edf --transition 0.0000001", "limit of"),
        ("run a.edf --config none.toml", "none.toml"),
        ("run a.edf --metadata none.csv", "none.csv"),
        ("run a.edf --events none.tsv", "none.tsv"),
        ("run b.edf", "b.edf does not exist"),
        ("run a.edf --channels O1 O2", "join the list with commas"),
        ("run", "No input"),
        ("filter a.edf --format wav", "fif and edf"),
    ],
)
def test_a_wrong_call_exits_with_2_and_starts_nothing(tmp_path, monkeypatch, arguments, remedy):
    monkeypatch.chdir(tmp_path)
    save_edf(tmp_path / "a.edf", eeg(1, 2, 5, 128))
    result = cli(*arguments.split(), "-o", "out", code=2)
    assert remedy in result.stderr
    assert (result.stdout, (tmp_path / "out").exists()) == ("", False)


def test_inspect_shows_each_decision_and_no_control_codes(tmp_path):
    source = save_edf(
        tmp_path / "a.edf", eeg(1, 2, 30, 128), ["EEG O1-REF", "ECG"], annotations=[(1, 20, "[red]\x1b[2J")]
    )
    lines = [line.split() for line in cli("inspect", source).stdout.splitlines()]
    assert ["O1", "EEG", "O1-REF", "128", "Hz", "µV", "used"] in [line[:7] for line in lines]
    assert any(line[:1] == ["ECG"] and "excluded" in line for line in lines)
    assert ["[red]\ufffd[2J", "1×", "20", "s"] in lines


def test_inspect_fails_with_the_cause(tmp_path):
    (tmp_path / "a.edf").write_bytes(b"")
    assert "empty" in cli("inspect", tmp_path / "a.edf", code=1).stderr
    assert "folder" in cli("inspect", tmp_path, code=2).stderr


def test_a_legacy_console_gets_plain_letters(tmp_path):
    source = save_edf(tmp_path / "Łódź é.edf", eeg(1, 2, 5, 128))
    shown, _ = finish(start("inspect", source, env=os.environ | {"PYTHONIOENCODING": "ascii"}))
    assert shown.startswith("??d? ?.edf")
    assert " uV " in shown


def test_help_loads_no_numerical_library():
    imported = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "eegbands", "--help"], capture_output=True, text=True, check=True
    )
    assert "compare" in imported.stdout
    assert not {"numpy", "mne", "pydantic"} & set(imported.stderr.split())


def test_the_help_of_run_puts_each_flag_under_its_subject():
    sections = {part.partition(":")[0]: part for part in cli("run", "--help").stdout.split("\n\n")}
    for heading, flag in {"Channels": "--montage", "Artefacts": "--eyes", "Results": "--spectra"}.items():
        assert f"\n  {flag} " in sections[heading]


def test_the_program_tells_typer_to_expand_no_wildcards(monkeypatch):
    calls = []
    monkeypatch.setattr("eegbands.cli.app.app", lambda *given, **options: calls.append((given, options)))
    for global_change in ("one_thread_per_library", "gc.set_threshold", "atexit.register"):
        monkeypatch.setattr(f"eegbands.cli.{global_change}", lambda *_: None)
    monkeypatch.setattr(sys, "argv", ["eegbands", "run", "--channels", "p*"])
    main()
    assert calls == [((["run", "--channels", "p*"],), {"prog_name": "eegbands", "windows_expand_args": False})]


def test_wildcards_that_the_shell_left_are_expanded_for_inputs_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("p1.edf", "p2.edf", "q1.edf", "q[1].edf"):
        save_edf(tmp_path / name, eeg(1, 2, 12, 128), ["P3", "O1"])
    cli("run", "p*", "q[1].edf", "--channels", "p*", "--no-report", "--jobs", 1, "-o", "out")
    measured = {(row["recording"], row["channel"]) for row in rows(tmp_path / "out/bandpower.csv")}
    assert measured == {("p1.edf", "P3"), ("p2.edf", "P3"), ("q[1].edf", "P3")}


def test_a_switch_that_is_not_given_leaves_the_file_its_say(tmp_path):
    source = save_edf(tmp_path / "a.edf", eeg(1, 2, 12, 128))
    (tmp_path / "mine.toml").write_text("per_epoch = true\nreport = false\n")
    cli("run", source, "--config", tmp_path / "mine.toml", "--no-viewer", "--spectra", "-o", tmp_path / "out")
    used = resolve_settings({}, tmp_path / "out/settings.toml")
    assert (used.per_epoch, used.report, used.viewer, used.spectra, used.reject) == (True, False, False, True, True)


def test_an_excluded_recording_is_counted_apart():
    progress = TerminalProgress()
    progress.started(2, (), ())
    progress.finished("a.edf", "ok", "")
    progress.finished("b.edf", "excluded", "")
    assert progress.tally() == "2 recordings: 1 ok, 1 excluded by review."


def test_the_time_left_is_not_guessed_from_the_start_of_the_workers(monkeypatch, capsys):
    clock = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: clock[0])
    progress = TerminalProgress()
    progress.started(12, (), ())
    for name, seconds in {"a.edf": 1.0, "b.edf": 4.0}.items():
        clock[0] = seconds
        progress.finished(name, "ok", "")
    assert capsys.readouterr().err.splitlines() == ["[1/12] a.edf: ok", "[2/12, about 20 s left] b.edf: ok"]


def test_a_run_without_reports_loads_no_library_that_it_does_not_need(tmp_path):
    source = save_edf(tmp_path / "a.edf", eeg(1, 2, 20, 128))
    _, imported = finish(
        start("run", source, "-o", tmp_path / "out", "--no-report", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    )
    assert "mne" in imported.split()
    assert not {"pandas", "matplotlib", "scipy.signal"} & set(imported.split())


def test_the_demo_finds_what_was_simulated(tmp_path):
    page, _ = finish(start("demo", "-o", tmp_path))
    assert page.strip() == str(tmp_path / "index.html")
    assert 'href="comparison.html"' in (tmp_path / "index.html").read_text("utf-8")
    assert len(list(tmp_path.rglob("report.html"))) == 6
    assert [
        (row["recording"], row["channel"]) for row in rows(tmp_path / "channels.csv") if row["status"] == "bad"
    ] == [("simulated-01.edf", "T8")]
    wanted = ("eyes closed", "peak_alpha", "posterior")
    peaks = [float(row["value"]) for row in rows(tmp_path / "measures.csv") if tuple(row.values())[1:4] == wanted]
    assert peaks == pytest.approx([10.2, 9.4, 11.0, 10.0, 7.6, 10.6], abs=0.3)
