"""Running the command line, and making small studies for it."""

import csv
import subprocess
import sys
import time
from pathlib import Path

import edfio
from typer.testing import CliRunner

from eegbands.cli.app import app
from tests.signals import eeg

ROOT = Path(__file__).parent.parent
TABLES = ("bandpower.csv", "measures.csv", "channels.csv", "recordings.csv")


def cli(*arguments, code=0):
    """In this process, which is quick."""
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def start(*arguments, **options):
    """As a process of its own."""
    command = [sys.executable, "-m", "eegbands", *map(str, arguments)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, errors="replace", **options
    )


def finish(process, code=0):
    out, err = process.communicate(timeout=240)
    assert "Traceback" not in err, err
    assert process.returncode == code, err
    return out, err


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return found


def save_edf(path, signals, names=("O1", "O2"), sfreq=128, annotations=(), **header):
    path.parent.mkdir(parents=True, exist_ok=True)
    channels = [
        edfio.EdfSignal(row, sfreq, label=name, physical_dimension="uV")
        for row, name in zip(signals, names, strict=True)
    ]
    edfio.Edf(channels, annotations=[edfio.EdfAnnotation(*event) for event in annotations] or None, **header).write(
        path
    )
    return path


def make_study(folder, count, seconds=20):
    for number in range(count):
        save_edf(folder / f"r{number:02d}.edf", eeg(number, 2, seconds, 128))
    return folder


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def tables(folder):
    return {name: (folder / name).read_bytes() for name in TABLES}
