"""Whatever a file holds, opening it gives a Recording or an error of our own."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eegbands.errors import RecordingError
from eegbands.io.events.files import read_events
from eegbands.io.formats.companions import companion_files
from eegbands.io.screening import why_not_recording
from tests.io.builders import opened, timekeeping, write_brainvision, write_edf, write_table


@pytest.mark.parametrize("suffix", [".edf", ".vhdr", ".set", ".fif", ".csv", ".xdf"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\n<!DOCTYPE html><html>Sign in", "web page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        (b"/annex/objects/MD5E-s12--ab.edf\n", "datalad get"),
        (b"PK\x03\x04rest", "ZIP"),
        (bytes(range(256)) * 4, ""),
    ],
)
def test_what_is_no_recording_says_why(tmp_path, suffix, content, cause):
    (path := tmp_path / f"a{suffix}").write_bytes(content)
    with pytest.raises(RecordingError, match=rf"^a\{suffix}: .*{cause}") as error:
        opened(path)
    assert str(tmp_path) not in str(error.value)
    assert companion_files(path) == []


def test_a_companion_that_is_a_pointer_is_named(tmp_path):
    path = write_brainvision(tmp_path / "a.vhdr")
    path.with_suffix(".eeg").write_text("version https://git-lfs.github.com/spec/v1\n")
    with pytest.raises(RecordingError, match=r"a\.eeg is a Git LFS pointer"):
        opened(path)


def test_an_edf_is_read_without_the_heavy_libraries_and_in_silence(tmp_path):
    script = f"""
import sys
from pathlib import Path
from eegbands.io import opening, recording
from eegbands.io.events import files as events
from eegbands.io.formats import companions
path = Path({str(write_edf(tmp_path / "a.edf"))!r})
companions.companion_files(path), events.find_events(path)
assert "mne" not in sys.modules
opening.open_recording(path, recording.ReadOptions()).groups[0].read(0, 9)
assert not sys.modules.keys() & {{"pandas", "matplotlib", "scipy.signal", "mne_bids"}}
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


TOKENS = [
    b"",
    b"0",
    b"-1",
    b"1e99",
    b"1e-99",
    b"nan",
    b"inf",
    b"99999999",
    b" ",
    b",",
    b";",
    b'"',
    b"\n",
    b"\0",
    b"\xff",
]
EDITS = st.lists(st.tuples(st.floats(0, 1), st.sampled_from(TOKENS) | st.binary(max_size=8), st.booleans()), max_size=6)


def edit(path, edits, reach):
    content = path.read_bytes()
    for place, new, overwrite in edits:
        at = int(place * min(reach, len(content)))
        content = content[:at] + new + content[at + (len(new) if overwrite else 2) :]
    path.write_bytes(content)
    return path


def check(path):
    assert isinstance(why_not_recording(path), str)
    try:
        recording = opened(path)
    except RecordingError as error:
        assert error.__cause__ is None  # or the catch-all has hidden a fault of ours
        assert "\n" not in str(error)
        return
    for group in recording.groups:
        edges = [edge for segment in group.segments for edge in (segment.start, segment.stop)]
        assert [0, *edges[1::2]] == [*edges[::2], group.n_samples]
        values = group.read(0, group.n_samples)
        for row, runs in group.missing.items():
            for start, stop in runs:
                values[row, start:stop] = 0
        assert np.isfinite(values).all()


@given(EDITS)
def test_any_change_to_an_edf_header_is_survived(folder, edits):
    path = write_edf(folder / "a.edf", variant="EDF+D", tals=timekeeping([0, 1, 5, 6], b"+1\x152\x14x"))
    check(edit(path, edits, 1600))


@given(EDITS, st.sampled_from([".vhdr", ".vmrk"]))
def test_any_change_to_a_brainvision_header_is_survived(folder, edits, suffix):
    path = write_brainvision(folder / "a.vhdr", markers=["Stimulus,S 1,65,9,1"])
    edit(path.with_suffix(suffix), edits, 1000)
    check(path)


@given(EDITS, st.sampled_from([100, 30000]), st.sampled_from(",;\t "))
def test_any_change_to_a_table_is_survived(folder, edits, reach, delimiter):
    check(edit(write_table(folder / "a.csv", delimiter=delimiter), edits, reach))


@given(st.binary(max_size=600) | st.text('0123456789.,;:\t\n "-eO', max_size=300).map(str.encode))
def test_any_bytes_are_survived(folder, content):
    for name in ("b.edf", "b.vhdr", "b.csv"):
        (folder / name).write_bytes(content)
        check(folder / name)


@given(EDITS)
def test_any_change_to_an_events_table_is_survived(folder, edits):
    (path := folder / "e.tsv").write_text("onset\tduration\ttrial_type\n0.5\t1\trest\n2\tn/a\ttap\n")
    try:
        assert all(np.isfinite(event.onset) and event.duration >= 0 for event in read_events(edit(path, edits, 99)))
    except RecordingError as error:
        assert error.__cause__ is None
