import os
import subprocess
import sys
from pathlib import Path

import mne
import numpy as np
import pytest

from eegbands.errors import RecordingError, SettingsError
from eegbands.io.events.files import find_events
from eegbands.study.discovery import find_recordings
from eegbands.study.storage.folder import lock_output
from tests.io.builders import opened, timekeeping, write_brainvision, write_edf, write_table


def place(folder, *names, text=""):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def write(folder, command, *names):
    with lock_output(folder, command=command) as output:
        output.write(dict.fromkeys(names, b""))


def names(*inputs, **options):
    return [source.name for source in find_recordings(inputs, **options).recordings]


def link(path, target):
    try:
        path.symlink_to(target)
    except OSError:
        pytest.skip("this account may not make symbolic links")


def test_recordings_are_named_below_their_folder_in_any_case(tmp_path):
    place(tmp_path, "b/rest.EDF", "a.Bdf", "c/d/x_raw.fif.gz", "net.mff/info.xml")
    assert names(tmp_path) == ["a.Bdf", "b/rest.EDF", "c/d/x_raw.fif.gz", "net.mff"]
    assert names(tmp_path / "b/rest.EDF") == ["rest.EDF"]


def test_everything_else_is_skipped_with_a_reason(tmp_path):
    write_brainvision(tmp_path / "a.vhdr")
    write_brainvision(tmp_path / "b.vhdr").rename(tmp_path / "c.vhdr")
    write_table(tmp_path / "two_channels.txt")
    write_edf(tmp_path / "scores.edf", [], tals=timekeeping([0], b"+0\x1530\x14W"))
    place(tmp_path, "._a.edf", "derivatives/x.edf", "sourcedata/x.edf")
    write(tmp_path / "old", "filter", "x.fif", "deep/y.fif")
    place(tmp_path, "notes.txt", "x-ica.fif", text="Seen on 3 May, 2 visits\n")
    place(tmp_path, "a_events.tsv", text="onset\tduration\n" + "1.5\t2\n" * 300)
    place(tmp_path, "people.csv", text="subject,age,score\n" + "".join(f"{n},30,{n / 7}\n" for n in range(300)))
    place(tmp_path, "design.csv", text="O1,O2\n1,2\n")
    found = find_recordings([tmp_path], ignore=[tmp_path / "design.csv"])
    assert [source.name for source in found.recordings] == ["a.vhdr", "c.vhdr", "two_channels.txt"]
    assert {name for name, reason in found.skipped if reason} == {
        *("a.eeg", "a.vmrk", "b.eeg", "b.vmrk", "scores.edf", "._a.edf", "derivatives/", "sourcedata/", "old/"),
        *("notes.txt", "x-ica.fif", "a_events.tsv", "people.csv", "design.csv"),
    }


def test_our_output_is_searched_when_it_is_the_input(tmp_path):
    place(tmp_path, ".eegbands/lock", "alpha/a_raw.fif")
    place(tmp_path, "bandpower.csv", text="recording,channel,low_hz,power_uv2\n" + "a,O1,8,2.5\n" * 300)
    assert names(tmp_path) == ["alpha/a_raw.fif"]


def test_raw_files_beside_our_output_are_found_from_above_and_from_below(tmp_path):
    place(tmp_path, "sub-01/rest.edf", "sub-01/day2/rest.edf", "sub-02/rest.edf")
    write(tmp_path / "sub-01", "filter", "rest_alpha.edf", "day2/rest_alpha.edf")
    write(tmp_path / "sub-01", "run", "bandpower.csv", "recordings/rest_edf/report.html", "recordings/rest_edf/a.png")
    found = find_recordings([tmp_path])
    assert [source.name for source in found.recordings] == [
        "sub-01/day2/rest.edf",
        "sub-01/rest.edf",
        "sub-02/rest.edf",
    ]
    assert dict(found.skipped) == dict.fromkeys(
        ["sub-01/rest_alpha.edf", "sub-01/day2/rest_alpha.edf", "sub-01/bandpower.csv", "sub-01/recordings/"],
        "output of eegbands",
    )
    assert names(tmp_path / "sub-01/day2") == ["rest.edf"]


def test_fetched_recordings_come_before_their_filtered_copies_and_after_the_users_own(tmp_path):
    write(tmp_path / "public", "filter", "a_alpha.edf")
    assert names(tmp_path) == ["public/a_alpha.edf"]
    write(tmp_path / "public", "fetch", "a.edf")
    assert names(tmp_path) == ["public/a.edf"]
    place(tmp_path, "mine.edf")
    assert names(tmp_path) == ["mine.edf"]


def test_a_shell_glob_gives_each_recording_once(tmp_path):
    write_brainvision(tmp_path / "a.vhdr")
    place(tmp_path, "b.set", "b.fdt", "notes.txt", text="x")
    assert names(*sorted(tmp_path.iterdir()), tmp_path) == ["a.vhdr", "b.set"]
    assert names(tmp_path / "b.fdt") == ["b.set"]


def test_a_nihon_kohden_eeg_is_a_recording(tmp_path):
    place(tmp_path, "N.EEG", "N.PNT", "N.LOG", text="EEG-1100C V01.00")
    assert names(tmp_path) == ["N.EEG"]


def test_only_the_true_parts_of_a_split_fif_are_skipped(tmp_path):
    raw = mne.io.RawArray(np.ones((1, 400_000)), mne.create_info(1, 100), verbose="error")
    raw.save(tmp_path / "a.fif", split_size="2MB", buffer_size_sec=100, verbose="error")
    for name in ("b.fif", "b-1.fif"):
        raw.crop(0, 1).save(tmp_path / name, verbose="error")
    assert names(tmp_path) == ["a.fif", "b-1.fif", "b.fif"]


def test_stand_ins_for_data_are_recordings_that_fail_later(tmp_path):
    place(tmp_path, "empty.edf")
    place(tmp_path, "page.bdf", text="<html>")
    place(tmp_path, "pointer.csv", text="version https://git-lfs.github.com/spec/v1\n")
    for name in ("x.edf", "y.edf"):
        link(tmp_path / name, Path("../.git/annex/objects/ab/MD5E.edf"))
    assert names(tmp_path) == ["empty.edf", "page.bdf", "pointer.csv", "x.edf", "y.edf"]
    with pytest.raises(RecordingError, match="datalad get"):
        opened(tmp_path / "x.edf")


def test_links_neither_loop_nor_repeat_a_recording(tmp_path):
    place(tmp_path, "sub/z.edf")
    link(tmp_path / "sub/up", tmp_path)
    link(tmp_path / "alias.edf", tmp_path / "sub/z.edf")
    link(tmp_path / "self", tmp_path / "self")
    assert names(tmp_path) == ["sub/z.edf"]


def test_a_clash_gets_parent_folders(tmp_path):
    place(tmp_path, "x/day/rest.edf", "y/day/rest.edf", "y/day/task.edf")
    assert names(tmp_path / "x/day", tmp_path / "y/day") == ["task.edf", "x/day/rest.edf", "y/day/rest.edf"]


def test_names_that_print_alike_are_still_unique(tmp_path):
    place(tmp_path, "a\u202e.edf", "a\u202d.edf")
    assert names(tmp_path) == ["a\ufffd.edf", "a\ufffd.edf (2)"]


def test_bids_recordings_are_selected_by_subject_and_task(tmp_path):
    files = [f"sub-{s}/ses-a/eeg/sub-{s}_ses-a_task-{t}_run-1_eeg.edf" for s in ("01", "02") for t in ("rest", "math")]
    place(tmp_path, "dataset_description.json", "code/test.edf", *files)
    write_table(tmp_path / "sub-01/ses-a/motion/sub-01_ses-a_task-rest_motion.tsv")
    assert names(tmp_path) == sorted(files)
    found = find_recordings([tmp_path], subjects=["sub-02"], tasks=["REST"])
    assert [s.entities for s in found.recordings] == [{"subject": "02", "session": "a", "task": "rest", "run": "1"}]
    assert found.bids_roots == find_recordings([tmp_path / "sub-01"]).bids_roots == [tmp_path]
    with pytest.raises(SettingsError, match=r"'03' matches nothing\. There are: 01 and 02"):
        names(tmp_path, subjects=["01", "03"])


def test_a_wrong_call_is_a_settings_error(tmp_path):
    with pytest.raises(SettingsError, match="does not exist"):
        names(tmp_path / "nowhere")
    place(tmp_path, "notes.txt", text="words")
    with pytest.raises(SettingsError, match=r"No recording.*notes\.txt"):
        names(tmp_path)
    place(tmp_path, "a.edf")
    with pytest.raises(SettingsError, match="BIDS"):
        names(tmp_path, tasks=["rest"])


def test_a_folder_is_listed_once_for_all_its_recordings(tmp_path, monkeypatch):
    place(tmp_path, *(f"r{n}{ending}" for n in range(20) for ending in (".edf", "_events.tsv")))
    os.utime(tmp_path, (1e9, 1e9))
    listings, iterdir = [], Path.iterdir
    monkeypatch.setattr(Path, "iterdir", lambda folder: listings.append(folder) or iterdir(folder))
    assert all(find_events(source.path) for source in find_recordings([tmp_path]).recordings)
    assert listings == [tmp_path]


def test_searching_needs_neither_mne_nor_pandas(tmp_path):
    write_edf(tmp_path / "a.edf"), write_table(tmp_path / "b.csv"), write_brainvision(tmp_path / "c.vhdr")
    script = (
        "import sys, pathlib; from eegbands.study import discovery, metadata;"
        "metadata.read_metadata(None, discovery.find_recordings([pathlib.Path(sys.argv[1])]));"
        "print(sys.modules.keys() & {'mne', 'pandas', 'scipy'})"
    )
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True).strip() == "set()"
