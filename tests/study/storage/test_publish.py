"""What a run does to the files that its folder already holds."""

import json
import shutil
from fnmatch import fnmatch

import pytest

import eegbands
from eegbands.study.execution import task
from eegbands.study.storage.folder import lock_output
from eegbands.study.storage.published import published_entries
from tests.programs import ROOT, cli, rows, save_edf
from tests.signals import eeg

pytestmark = pytest.mark.usefixtures("quick_pages")


def old(name):
    folder, slash, file = name.rpartition("/")
    return f"{folder}{slash}old-{file}"


def visible(folder):
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    return {name: path.read_bytes() for name, path in files.items() if not name.startswith(".eegbands")}


@pytest.mark.parametrize("measured_again", ["out/recordings", "in"])
def test_filtered_signals_outlast_a_run_into_their_folder(tmp_path, measured, measured_again):
    save_edf(tmp_path / "in/recordings/a.edf", eeg(1, 2, 20, 128))
    cli("filter", tmp_path / "in", "-o", tmp_path / "out", "--preset", "alpha-beta", "--format", "edf")
    signals = visible(tmp_path / "out")
    assert sorted(signals) == ["recordings/a_alpha.edf", "recordings/a_beta.edf"]
    eegbands.run_study(tmp_path / measured_again, tmp_path / "out", reject=False)
    assert visible(tmp_path / "out").items() >= signals.items()


def test_a_table_of_ours_that_serves_as_an_input_is_not_written_over(study, tmp_path, measured):
    out = eegbands.run_study(study, tmp_path / "out", report=False).folder
    (out / "recordings.csv").write_text("recording,group\nr00.edf,control\n")
    assert "its own input" in cli("run", study, "-o", out, "--metadata", out / "recordings.csv", code=2).stderr
    assert rows(out / "recordings.csv") == [{"recording": "r00.edf", "group": "control"}]


def test_a_second_study_names_what_it_drops_and_the_first_returns_unmeasured(study, tmp_path, measured):
    out, other = tmp_path / "out", tmp_path / "other"
    for name in ("r00.edf", "x.edf"):
        save_edf(other / name, eeg(50, 2, 20, 128))
    eegbands.run_study(study, out)
    first = visible(out)
    said = cli("run", other, "-o", out).stderr
    assert "r01.edf and r02.edf" in said
    assert "r00.edf came from other content" in said
    assert {row["recording"] for row in rows(out / "bandpower.csv")} == {"r00.edf", "x.edf"}
    assert sorted(path.name for path in (out / "recordings").iterdir()) == ["r00_edf", "x_edf"]
    assert [entry.summary.name for entry in published_entries(out)] == ["r00.edf", "x.edf"]
    measured.clear()
    assert any("x.edf" in note for note in eegbands.run_study(study, out).notes)
    assert (visible(out), measured) == (first, [])


def test_other_settings_leave_nothing_behind_in_the_cache(study, tmp_path, measured):
    for epoch in (2, 4):
        assert eegbands.run_study(study, tmp_path / "out", epoch=epoch).notes == ()
    assert len(list(tmp_path.glob("out/.eegbands/cache/*"))) == 3
    assert not list(tmp_path.glob("out/.eegbands/pages/*"))


@pytest.mark.parametrize("name", ["methods.md", "epochs.csv", "index.html", "recordings/r01_edf/report.html"])
@pytest.mark.parametrize("inputs", ["", "r00.edf"])
def test_an_edited_file_is_set_aside_whether_it_is_replaced_or_dropped(study, tmp_path, measured, name, inputs):
    out = eegbands.run_study(study, tmp_path / "out", per_epoch=True).folder
    (out / name).write_text("my words")
    result = eegbands.run_study(study / inputs, out, per_epoch=not inputs)
    assert {key: text for key, text in visible(out).items() if key.startswith("set-aside") or text == b"my words"} == {
        f"set-aside/1/{old(name)}": b"my words"
    }
    assert name in result.notes[-1]


def test_comparisons_stay_while_their_tables_do_and_are_then_set_aside(study, tmp_path, measured):
    out = eegbands.run_study(study, tmp_path / "out").folder
    files = dict.fromkeys(["comparison.csv", "comparison-age.md", "figures/comparison-age/map.png"], b"compared")
    with lock_output(out, command="compare") as folder:
        folder.write(files)
    eegbands.run_study(study, out, per_epoch=True)
    assert visible(out).items() >= files.items()
    assert "comparison-age.md" in eegbands.run_study(study, out, epoch=4).notes[-1]
    assert not visible(out).keys() & files.keys()
    assert visible(out / "set-aside/1") == {old(name): content for name, content in files.items()}


def test_an_interrupted_rerun_changes_nothing_that_is_seen_and_loses_no_work(study, tmp_path, measured, monkeypatch):
    out = eegbands.run_study(study, tmp_path / "out").folder
    before, run_task = visible(out), task.run_task

    def interrupt_the_last(one):
        if one.name == "r02.edf":
            raise KeyboardInterrupt
        return run_task(one)

    with monkeypatch.context() as patch:
        patch.setattr(task, "run_task", interrupt_the_last)
        with pytest.raises(KeyboardInterrupt):
            eegbands.run_study(study, out, reference="O2")
    assert visible(out) == before
    assert {entry.summary.row["channels_used"] for entry in published_entries(out)} == {2}
    measured.clear()
    eegbands.run_study(study, out, reference="O2")
    assert measured == ["r02.edf"]
    assert visible(out) == visible(eegbands.run_study(study, tmp_path / "new", reference="O2").folder)


def test_a_folder_from_release_1_opens_whole_and_loses_nothing(tmp_path, measured):
    saved = shutil.copytree(ROOT / "tests/release/format_1", tmp_path / "saved")
    out = saved / "results"
    assert [entry.summary.name[0] for entry in published_entries(out)] == list("aabb")
    (out / "methods.md").write_text("my words")
    before = (out / "bandpower.csv").read_bytes()
    eegbands.run_study(saved / "study", out, epoch=3, report=False)
    assert (out / "set-aside/1/old-methods.md").read_text() == "my words"
    assert (out / "set-aside/1/old-bandpower.csv").read_bytes() == before
    assert eegbands.run_study(saved / "study", out, epoch=2, report=False).notes == ()


def test_a_bids_derivative_tells_the_validator_of_every_file_outside_bids(tmp_path, measured):
    save_edf(tmp_path / "sub-01/eeg/sub-01_task-rest_eeg.edf", eeg(1, 2, 20, 128))
    (tmp_path / "dataset_description.json").write_text('{"Name": "raw"}')
    out = eegbands.run_study(tmp_path, tmp_path / "derivatives/eegbands", per_epoch=True).folder
    assert json.loads((out / "dataset_description.json").read_text())["DatasetType"] == "derivative"
    patterns = (out / ".bidsignore").read_text().split()
    checked = {path.name for path in out.glob("[!.]*") if not any(fnmatch(path.name, own) for own in patterns)}
    assert checked == {"dataset_description.json"}


def test_a_subjects_own_folder_is_not_declared_a_derivative(tmp_path, measured):
    save_edf(tmp_path / "sub-01/eeg/sub-01_task-rest_eeg.edf", eeg(1, 2, 20, 128))
    (tmp_path / "dataset_description.json").write_text('{"Name": "raw"}')
    eegbands.run_study(tmp_path / "sub-01", tmp_path / "sub-01")
    assert not (tmp_path / "sub-01/dataset_description.json").exists()
    assert eegbands.run_study(tmp_path, tmp_path / "derivatives/all").recordings.subject.tolist() == ["01"]


@pytest.mark.parametrize("name", ["wide.csv", "for spss/wide.xlsx"])
def test_a_wide_table_is_named_once_the_results_behind_it_change(study, tmp_path, measured, name):
    first = eegbands.run_study(study, tmp_path / "out")
    first.table(output=first.folder / name)
    (first.folder / "mine.csv").write_text("recording,status\n")
    assert eegbands.run_study(study, first.folder, per_epoch=True).notes == ()
    (note,) = eegbands.run_study(study, first.folder, epoch=4).notes
    assert f"has not: {name} in" in note
    assert (first.folder / name).is_file()


def test_results_without_their_hidden_folder_are_refused_as_such(study, tmp_path, measured):
    out = eegbands.run_study(study, tmp_path / "out").folder
    shutil.rmtree(out / ".eegbands")
    for _ in range(2):  # the first attempt makes a new, empty one
        with pytest.raises(eegbands.SettingsError, match=r"list in the hidden \.eegbands folder is missing"):
            eegbands.run_study(study, out)
