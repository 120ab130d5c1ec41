import json
import os
import re
import shutil
import subprocess

import pytest

import eegbands
from eegbands.study.merge import merge as merge_folders
from eegbands.study.progress import Observer
from tests.programs import ROOT, cli, rows, save_edf, tables
from tests.signals import eeg

pytestmark = pytest.mark.usefixtures("quick_pages", "measured")


def merge(*folders, output):
    return merge_folders(folders, output, Observer())


def run(inputs, output, **settings):
    return eegbands.run_study(inputs, output, **settings).folder


def files(folder, *patterns):
    return {
        path.relative_to(folder): path.read_bytes() for own in patterns for path in folder.glob(own) if path.is_file()
    }


def test_joined_folders_hold_the_same_bytes_as_one_run_and_can_be_run_into(study, tmp_path, measured):
    (study / "broken.edf").write_bytes(b"")
    (tmp_path / "people.csv").write_text("recording,status,remark\nr00.edf,patient,=1+2\nr02.edf,control,007\n")
    (tmp_path / "review.csv").write_text("recording,action,channel\nr00,reject,O1\nr01,reject,\nr77,keep,\n")
    settings = {"per_epoch": True, "metadata": tmp_path / "people.csv", "review": [tmp_path / "review.csv"]}
    inputs = sorted(study.iterdir())
    whole = run(inputs, tmp_path / "whole", **settings)
    parts = [
        run(own, tmp_path / f"parts/{n}", **settings) for n, own in enumerate([inputs[:1], inputs[1:3], inputs[3:]])
    ]
    before = files(tmp_path / "parts", "**/*")

    result = merge(*parts, output=tmp_path / "joined")
    patterns = ("*.csv", "*.md", "*.toml", "recordings/*/*")
    assert files(result.folder, *patterns) == files(whole, *patterns)
    assert (list(result.failed), files(tmp_path / "parts", "**/*")) == (["broken.edf"], before)
    joined, single = (json.loads((folder / "provenance.json").read_text()) for folder in (result.folder, whole))
    assert joined.items() >= {key: value for key, value in single.items() if key != "notes"}.items()
    assert not re.search("no recording matches.*r0", " ".join(result.notes), re.IGNORECASE)
    assert tables(merge(*reversed(parts), output=tmp_path / "reversed").folder) == tables(whole)
    measured.clear()
    run(None, result.folder, config=result.folder / "settings.toml")
    assert measured == ["broken.edf"]


@pytest.mark.parametrize(
    ("settings", "difference"),
    [
        ({"epoch": 4}, "epoch is 2.0 in the first and 4.0 in the second"),
        ({"quality": {"large_uv": 300}}, "quality.large_uv is 250.0 in the first and 300.0"),
        ({"bands": {"alpha": (8, 12), "beta": (13, 30)}}, "bands.alpha is 8:13 in the first and 8:12"),
        ({"bands": {"beta": (13, 30), "alpha": (8, 13)}}, "the order of bands"),
        ({"bands": {"alpha": (8, 13)}}, "bands.beta is 13:30 in the first and not set in the second. Run"),
    ],
)
def test_different_settings_are_refused_by_name(study, tmp_path, settings, difference):
    usual = {"bands": {"alpha": (8, 13), "beta": (13, 30)}}
    parts = run(study / "r00.edf", tmp_path / "a", **usual), run(study / "r01.edf", tmp_path / "b", **usual | settings)
    with pytest.raises(eegbands.SettingsError, match=re.escape(difference)):
        merge(*parts, output=tmp_path / "joined")
    assert not (tmp_path / "joined").exists()


def test_different_versions_are_refused(study, tmp_path):
    with pytest.raises(eegbands.SettingsError, match=r"different versions: eegbands is .* and 1\.0\.0 in the second"):
        merge(run(study, tmp_path / "a"), ROOT / "tests/release/format_1/results", output=tmp_path / "joined")


@pytest.mark.parametrize("inputs_are_gone", [False, True])
def test_clashing_names_get_the_parent_folders_that_one_run_gives(tmp_path, inputs_are_gone):
    inputs = [save_edf(tmp_path / f"data/sub {n}/a,b.edf", eeg(n, 2, 20, 128)).parent for n in (1, 2, 3)]
    whole = run(inputs, tmp_path / "whole")
    parts = [run(folder, tmp_path / f"parts/{number}") for number, folder in enumerate(inputs)]
    if inputs_are_gone:
        shutil.rmtree(tmp_path / "data")
    two = merge(*parts[:2], output=tmp_path / "two")
    assert "sub 1/a,b.edf and sub 2/a,b.edf" in " ".join(two.notes)
    assert tables(merge(*parts, output=tmp_path / "joined").folder) == tables(whole)
    page = two.folder / "recordings/sub_2/a_b_edf/report.html"
    assert (page.parent / re.search('href="(.*?)"', page.read_text())[1]).resolve() == two.page


def test_files_that_lay_at_one_path_in_turn_are_told_apart_by_their_folders(tmp_path):
    for number in (1, 2):
        run(save_edf(tmp_path / "scratch/rest.edf", eeg(number, 2, 20, 128)), tmp_path / f"job{number}")
    with pytest.raises(eegbands.SettingsError, match=r"both hold rest\.edf, measured from different content"):
        merge(tmp_path / "job1", tmp_path / "job2", output=tmp_path / "joined")
    shutil.rmtree(tmp_path / "scratch")
    result = merge(tmp_path / "job1", tmp_path / "job2", output=tmp_path / "joined")
    assert result.recordings.recording.tolist() == ["job1/rest.edf", "job2/rest.edf"]


def test_a_recording_in_two_folders_counts_once_and_a_retry_beats_a_failure(study, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("eegbands.study.execution.task.run_task", lambda one: f"{one.name}: its worker died.")
        failed = run(study / "r00.edf", tmp_path / "failed")
    whole, again = run(study, tmp_path / "whole"), run(study / "r01.edf", tmp_path / "again")
    result = merge(failed, whole, again, whole, output=tmp_path / "joined")
    assert tables(result.folder) == tables(whole)
    assert "r00.edf and r01.edf" in " ".join(result.notes)


@pytest.fixture
def subjects(tmp_path):
    """Three folders that each hold a rest.edf."""
    return [save_edf(tmp_path / f"data/sub-0{n}/rest.edf", eeg(n, 2, 20, 128)).parent for n in (1, 2, 3)]


def table(path, text):
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    ("setting", "text"),
    [
        ("review", "recording,action,channel\nrest.edf,reject,O1\n"),
        ("review", "recording,action,channel\n,reject,O1\n"),
        ("metadata", "recording,group\nrest,patient\n"),
    ],
)
def test_a_row_that_several_folders_took_for_their_own_is_refused(subjects, tmp_path, setting, text):
    settings = {setting: table(tmp_path / "rows.csv", text)}
    parts = [run(folder, tmp_path / folder.name, **settings) for folder in subjects[:2]]
    for first in (parts[0], merge(parts[0], output=tmp_path / "alone").folder):
        with pytest.raises(eegbands.SettingsError, match=r"rows\.csv: .* any of sub-01/rest\.edf and sub-02/rest\.edf"):
            merge(first, parts[1], output=tmp_path / "joined")
    merge(parts[0], run(subjects[0], tmp_path / "again", **settings), output=tmp_path / "joined")


def test_a_row_that_was_unclear_in_one_folder_is_refused_only_if_another_applied_it(subjects, tmp_path):
    review = table(tmp_path / "review.csv", "recording,action,channel\nrest.edf,reject,O1\n")
    two, one = run(subjects[:2], tmp_path / "two", review=review), run(subjects[2], tmp_path / "one", review=review)
    with pytest.raises(eegbands.SettingsError, match=r"was applied in .*one, but"):
        merge(two, one, output=tmp_path / "joined")
    joined = merge(two, output=tmp_path / "joined").folder
    assert [row["outcome"] for row in rows(joined / "review_applied.csv")] == ["no_recording"]


def test_a_recording_that_was_measured_without_its_decisions_is_refused(subjects, tmp_path):
    text = "recording,action,channel\nsub-01/rest.edf,reject,O1\n"
    second = run(subjects[1], tmp_path / "b", review=table(tmp_path / "all.csv", text + "sub-02/rest,reject,O1\n"))
    with pytest.raises(eegbands.SettingsError, match=r"a holds sub-01/rest\.edf, measured without a decision"):
        merge(run(subjects[0], tmp_path / "a"), second, output=tmp_path / "joined")
    first = run(subjects[0], tmp_path / "a", review=table(tmp_path / "earlier.csv", text))
    joined = merge(first, second, output=tmp_path / "joined").folder
    assert [row["outcome"] for row in rows(joined / "review_applied.csv")] == ["applied"] * 2


def test_a_folder_whose_rerun_was_stopped_is_refused_until_that_ends(study, tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    part = run(study, tmp_path / "part")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("eegbands.study.execution.task.run_task", interrupt)
        run(study, part, epoch=4)
    with pytest.raises(eegbands.SettingsError, match="results of an earlier run"):
        merge(part, output=tmp_path / "joined")
    merge(run(study, part), output=tmp_path / "joined")


@pytest.mark.parametrize("group", ["z", ""])
def test_one_recording_with_two_values_of_metadata_is_refused(study, tmp_path, group):
    parts = [
        run(study / "r00.edf", tmp_path / name, metadata=table(tmp_path / "m.csv", f"recording,group\nr00,{value}\n"))
        for name, value in (("first", "a"), ("second", group))
    ]
    with pytest.raises(eegbands.SettingsError, match=rf"r00\.edf, but its group is 'a' in the first and '{group}' in"):
        merge(*parts, output=tmp_path / "joined")


@pytest.mark.parametrize("second", ["first.csv", "second.csv"])
def test_joined_settings_say_that_they_may_not_repeat_runs_with_other_metadata(study, tmp_path, second):
    parts = [
        run(study / f"r0{n}.edf", tmp_path / str(n), metadata=table(tmp_path / name, f"recording,iaf\nr0{n},9\n"))
        for n, name in enumerate(["first.csv", second])
    ]
    joined = merge(*parts, output=tmp_path / "joined").folder
    for folder in (joined, merge(joined, output=tmp_path / "again").folder):
        text = (folder / "settings.toml").read_text("utf-8")
        assert re.match(r"# This file may not repeat its results.*: metadata\n", text)
        assert "Repeat it" not in text


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda part: (part / "provenance.json").unlink(), "holds no finished run"),
        (lambda part: shutil.rmtree(part / ".eegbands"), r"copy its hidden \.eegbands"),
        (lambda part: (part / "recordings.csv").write_text("recording;status\n"), "no longer as eegbands wrote it"),
        (lambda part: (part / "settings.toml").write_text("# mine"), "edited after the run"),
        (shutil.rmtree, "is not a folder"),
    ],
)
def test_a_folder_that_is_not_whole_is_refused(study, tmp_path, damage, cause):
    part = run(study / "r00.edf", tmp_path / "part")
    damage(part)
    with pytest.raises(eegbands.SettingsError, match=cause):
        merge(part, output=tmp_path / "joined")


def test_none_of_the_folders_can_be_the_output(study, tmp_path):
    part = run(study / "r00.edf", tmp_path / "part")
    with pytest.raises(eegbands.SettingsError, match="one of the folders to join"):
        merge(part, output=part / "../part")


def test_folders_from_release_1_keep_its_columns_methods_and_settings(tmp_path):
    whole = shutil.copytree(ROOT / "tests/release/format_1", tmp_path / "saved") / "results"
    for subject in "ab":
        part = shutil.copytree(whole, whole.with_name(subject))
        record = json.loads((part / "provenance.json").read_text())
        record["recordings"] = [own for own in record["recordings"] if own["recording"].startswith(subject)]
        (part / "provenance.json").write_text(json.dumps(record))
        with pytest.raises(eegbands.SettingsError, match="differs from the stored results"):
            merge(part, output=tmp_path / "joined")
        header, *lines = (part / "bandpower.csv").read_text().splitlines(keepends=True)
        (part / "bandpower.csv").write_text("".join([header, *(line for line in lines if line.startswith(subject))]))
    joined = merge(whole.with_name("b"), whole.with_name("a"), output=tmp_path / "joined").folder
    assert files(joined, "*.csv") == files(whole, "*.csv")
    assert [row["state"] for row in rows(joined / "recordings.csv")] == ["rest", "task"] * 2
    assert "2 runs of eegbands 1.0.0" in (joined / "methods.md").read_text("utf-8")
    assert "each unbroken stretch" in (joined / "methods.md").read_text("utf-8")
    assert json.loads((joined / "provenance.json").read_text())["versions"]["eegbands"] == "1.0.0"
    repeated = eegbands.run_study(output=tmp_path / "repeated", config=joined / "settings.toml")
    assert (len(repeated.recordings), "1.0" in repeated.notes[0]) == (4, True)


@pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="needs bash")
def test_the_manuals_job_array_gives_the_tables_of_one_run(tmp_path, monkeypatch):
    def shell(script, **variables):
        """bash works out the arguments, and the command then runs in this process, which is quick."""
        script = "eegbands() { printf '%s\\n' \"$@\"; }\n" + script
        cli(*subprocess.check_output(["bash", "-c", script], env=os.environ | variables, text=True).splitlines())

    monkeypatch.chdir(tmp_path)
    for number in range(3):
        save_edf(tmp_path / f"data/sub-0{number}/rest.edf", eeg(number, 2, 20, 128))
    (tmp_path / "study.toml").write_text('preset = "alpha-beta"')
    (tmp_path / "people.csv").write_text("subject,age\n00,31\n01,32\n02,33\n")
    job, join = re.findall(r"```bash\n(.*?)```", (ROOT / "docs/clusters.md").read_text("utf-8"), re.DOTALL)
    for number in range(3):
        shell(job, SLURM_ARRAY_TASK_ID=str(number))
    shell(join)
    shell("eegbands run data/sub-* -o whole --config study.toml --metadata people.csv")
    assert tables(tmp_path / "results") == tables(tmp_path / "whole")
    assert [row["age"] for row in rows(tmp_path / "results/recordings.csv")] == ["31", "32", "33"]
