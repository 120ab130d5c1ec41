import hashlib
import json
import os
import shutil

import edfio
import pytest

import eegbands
from eegbands.study.execution import task
from tests.programs import cli, make_study, rows, save_edf, tables
from tests.signals import eeg, tone


def run(*arguments, code=0):
    return cli("run", *arguments, "--no-report", code=code)


def test_one_unreadable_file_is_a_failed_row_and_is_retried(study, tmp_path, measured):
    (study / "broken.edf").write_bytes(b"")
    for _ in range(2):
        run(study, "-o", tmp_path / "out", code=1)
    table = rows(tmp_path / "out/recordings.csv")
    assert [row["status"] for row in table] == ["failed", "ok", "ok", "ok"]
    assert "empty" in table[0]["message"]
    assert len(rows(tmp_path / "out/bandpower.csv")) == 3 * 2 * 5
    assert measured[4:] == ["broken.edf"]


def test_only_what_changed_is_measured_again(study, tmp_path, measured):
    def again(*flags):
        measured.clear()
        run(study, "-o", tmp_path / "out", *flags)
        return list(measured)

    everything = again()
    os.utime(study / "r00.edf", (0, 0))
    assert again() == []
    before = (study / "r01.edf").stat()
    save_edf(study / "r01.edf", eeg(99, 2, 20, 128))
    os.utime(study / "r01.edf", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert again() == ["r01.edf"]
    (study / "r02_events.tsv").write_text("onset\tduration\ttrial_type\n0\t10\trest\n")
    assert again() == ["r02.edf"]
    (tmp_path / "people.csv").write_text("recording,age\nr00.edf,30\n")
    assert again("--metadata", tmp_path / "people.csv", "--jobs", "1") == []
    assert again("--force") == everything
    assert again("--epoch", "4") == everything


def test_another_version_measures_again(study, tmp_path, measured, monkeypatch):
    run(study, "-o", tmp_path / "out")
    monkeypatch.setattr("eegbands.study.run.versions", lambda: {"eegbands": "99"})
    run(study, "-o", tmp_path / "out")
    assert len(measured) == 6


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-30], lambda data: data[:90] + bytes(40) + data[130:]]
)
def test_a_damaged_cache_or_table_is_made_again(study, tmp_path, measured, damage):
    out = tmp_path / "out"
    run(study, "-o", out)
    expected = tables(out)
    for path in (next(out.glob(".eegbands/cache/*")), out / "bandpower.csv"):
        path.write_bytes(damage(path.read_bytes()))
    run(study, "-o", out)
    assert tables(out) == expected
    assert len(measured) == 4


def test_the_folder_holds_exactly_the_current_inputs_and_the_users_own_files(tmp_path, measured):
    study, out = make_study(tmp_path / "in", 2), tmp_path / "out"
    cli("run", study, "-o", out, "--per-epoch")
    notes = out / "recordings/r01_edf/notes.txt"
    notes.write_text("mine")
    (study / "r01.edf").unlink()
    (out / "recordings/r00_edf/report.html").unlink()
    cli("run", study, "-o", out)
    assert {row["recording"] for row in rows(out / "bandpower.csv")} == {"r00.edf"}
    assert list(notes.parent.iterdir()) == [notes]
    assert not (out / "epochs.csv").exists()
    assert "recordings/r00_edf/report.html" in (out / "index.html").read_text("utf-8")
    assert (out / "recordings/r00_edf/report.html").exists()
    run(study, "-o", out)
    assert not list(out.rglob("*.html"))


@pytest.mark.parametrize("name", ["bandpower.csv", "index.html", "recordings", "recordings/r00_edf/report.html"])
def test_a_file_that_is_not_ours_is_never_overwritten(study, tmp_path, measured, name):
    mine = tmp_path / "out" / name
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    assert "did not write" in cli("run", study, "-o", tmp_path / "out", code=2).stderr
    assert (mine.read_text(), measured) == ("mine", [])


def test_a_ledger_from_elsewhere_cannot_name_a_file_outside_its_folder(study, tmp_path, measured):
    run(study, "-o", tmp_path / "out")
    (tmp_path / "out/recordings").mkdir()
    with (tmp_path / "out/.eegbands/files.txt").open("a") as ledger:
        ledger.write("recordings/../../in/r00.edf\n")
    run(study, "-o", tmp_path / "out")
    assert (study / "r00.edf").exists()


def test_results_inside_the_input_folder_are_not_taken_for_input(study, measured):
    for _ in range(2):
        run(study, "-o", study / "out", "--per-epoch")
    assert len(rows(study / "out/recordings.csv")) == 3


def test_the_stored_settings_repeat_the_run_from_anywhere(study, tmp_path, measured, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("in", "-o", "first", "--preset", "ipeg", "--reference", "average", "--condition", "start=0:9", "--no-reject")
    monkeypatch.chdir(study)
    cli("run", "--config", tmp_path / "first/settings.toml", "-o", tmp_path / "second")
    for path in (tmp_path / "first").glob("[!.]*"):
        assert path.read_bytes() == (tmp_path / "second" / path.name).read_bytes(), path.name


def test_a_project_that_was_moved_or_copied_repeats_from_its_own_files(tmp_path, measured):
    project = make_study(tmp_path / "project/in", 2).parent
    (project / "people.csv").write_text("recording,age\nr00.edf,30\n")
    run(project / "in", "-o", project / "out", "--metadata", project / "people.csv")
    expected = tables(project / "out")
    moved = shutil.copytree(project, tmp_path / "elsewhere/moved")
    (project / "in/r01.edf").unlink()
    measured.clear()
    cli("run", "--config", moved / "out/settings.toml", "-o", moved / "out")
    assert (tables(moved / "out"), measured) == (expected, [])


def test_tables_that_are_asked_for_come_and_go(tmp_path, measured):
    cues = [(onset, 1, "cue") for onset in (4, 9, 14)]
    save_edf(tmp_path / "in/a.edf", eeg(1, 2, 20, 128), annotations=cues)
    run(tmp_path / "in", "-o", tmp_path / "out", "--spectra", "--time-course=-1:1")
    spectrum = [row for row in rows(tmp_path / "out/spectra.csv") if row["condition"] == "all"]
    assert max(spectrum, key=lambda row: float(row["density_uv2_per_hz"]))["frequency_hz"] == "10"
    assert {row["trials"] for row in rows(tmp_path / "out/time_course.csv")} == {"3"}
    run(tmp_path / "in", "-o", tmp_path / "out")
    assert {path.name for path in tmp_path.glob("out/*.csv")} == set(tables(tmp_path / "out"))


def test_an_alpha_peak_in_the_metadata_counts_only_for_its_recording_and_where_a_band_uses_it(
    study, tmp_path, measured
):
    def again(peak, band):
        (tmp_path / "people.csv").write_text(f"recording,iaf\nr00.edf,{peak}\nr01.edf,11\n")
        measured.clear()
        run(study, "-o", tmp_path / "out", "--metadata", tmp_path / "people.csv", "--band", band)
        return measured

    again(9, "alpha=8:13")
    assert again(8.5, "alpha=8:13") == []
    again(9, "alpha=iaf-2:iaf+2")
    assert again(8.5, "alpha=iaf-2:iaf+2") == ["r00.edf"]
    edges = {row["recording"]: float(row["low_hz"]) for row in rows(tmp_path / "out/bandpower.csv")}
    assert edges == pytest.approx({"r00.edf": 6.5, "r01.edf": 9, "r02.edf": 8}, abs=0.1)
    kernels = json.loads((tmp_path / "out/provenance.json").read_text())["kernels"]
    assert sum(kernel["band"] == "alpha" for kernel in kernels) == 3


def test_subjects_with_awkward_names_get_pages_of_their_own(tmp_path, measured, monkeypatch):
    monkeypatch.setattr(task, "_render", lambda *_: {"report.html": b""})
    study, out, people = make_study(tmp_path / "in", 5, seconds=12), tmp_path / "out", tmp_path / "people.csv"
    people.write_text("recording,subject\nr00,../a\nr01,../A\nr02,.._A\nr03,.._A\nr04,single\n")
    eegbands.run_study(study, out, metadata=people, preset="alpha-beta")
    pages = [path.relative_to(out).as_posix() for path in out.glob("subjects/*")]
    assert len({page.lower() for page in pages}) == 2
    assert all(page in (out / "index.html").read_text("utf-8") for page in pages)
    eegbands.run_study(study, out, preset="alpha-beta", report=False)
    assert not (out / "subjects").exists()


def test_a_montage_file_counts_by_its_content_and_is_checked_first(study, tmp_path, measured):
    def again(name, text, code=0):
        (tmp_path / name).write_text(text)
        measured.clear()
        run(study, "-o", tmp_path / "out", "--montage", tmp_path / name, code=code)
        return len(measured)

    cap = "O1 -2.7 -8.3 0\nO2 2.7 -8.3 0\nCz 0 0 9\nFpz 0 9 0\nT7 -9 0 0\nT8 9 0 0\n"
    assert [again("a.sfp", cap), again("b.sfp", cap), again("b.sfp", cap.replace("8.3", "8.2"))] == [3, 0, 3]
    (file,) = json.loads((tmp_path / "out/provenance.json").read_text())["montage_files"]
    assert file["sha256"] == hashlib.sha256((tmp_path / "b.sfp").read_bytes()).hexdigest()
    assert again("b.sfp", "no positions", code=2) == 0


def test_provenance_and_methods_say_what_ran(study, tmp_path, measured):
    events = study / "r00_events.tsv"
    events.write_text("onset\tduration\ttrial_type\n0\t10\trest\n")
    run(study, "-o", tmp_path / "out", "--window", "hamming", "--passes", "2", "--reference", "O2", "--no-reject")
    record = json.loads((tmp_path / "out/provenance.json").read_text())
    expected = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in (study / "r00.edf", events)}
    assert {file["name"]: file["sha256"] for file in record["recordings"][0]["files"]} == expected
    alpha = next(kernel for kernel in record["kernels"] if kernel["band"] == "alpha")
    rebuilt = eegbands.bandpass(*alpha["design_cutoffs_hz"], 128, taps=513, window="hamming", passes=2)
    assert rebuilt.gain([8, 13]) ** 2 == pytest.approx([0.5, 0.5])
    methods = (tmp_path / "out/methods.md").read_text("utf-8")
    for fact in ("Hamming window, 1,025 taps, 2 passes", "half-power", "re-referenced to O2", "No automatic", "100%"):
        assert fact in methods


def test_metadata_stays_text_and_strays_are_reported(study, tmp_path, measured):
    (tmp_path / "people.csv").write_text("recording,subject,status\nr00.edf,007,patient\nr77.edf,008,control\n")
    result = eegbands.run_study(study, tmp_path / "out", metadata=tmp_path / "people.csv", report=False)
    first = result.recordings.iloc[0]
    assert (first.subject, first.status, first.metadata_status, first.sfreq_hz) == ("007", "ok", "patient", 128)
    assert any("r77.edf" in note for note in result.notes)


def test_text_from_files_stays_text_and_the_patient_stays_out(tmp_path, measured):
    labels = ("=1+2", "<i>x</i>", "@SUM(A1)", "a;=cmd")
    patient = edfio.Patient(code="MRN4711", name="Nemo_Nobody")
    save_edf(tmp_path / "in/=x.edf", eeg(1, 4, 20, 128), labels, annotations=[(0, 9, "-2+3")], patient=patient)
    cli("run", tmp_path / "in", "-o", tmp_path / "out", "--channels", "*", "--per-epoch", "--band", "<b>=8:13")
    cells = {cell for path in (tmp_path / "out").glob("*.csv") for row in rows(path) for cell in row.values()}
    assert {"'=1+2", "‹i>x‹/i>", "'@SUM(A1)", "a; =cmd", "'=x.edf", "'-2+3"} <= cells
    written = b"".join(
        path.read_bytes()
        for path in (tmp_path / "out").rglob("*.*")
        if path.suffix in (".csv", ".html", ".json", ".md")
    )
    for text in (b"<i>x", b"MRN4711", b"Nemo"):
        assert text not in written


def test_awkward_names_get_pages_of_their_own(tmp_path, measured):
    source = save_edf(tmp_path / "é dir/a b.edf", [tone(10, 20, 12, 128)], ["O1"])
    for name in ("a_b.edf", "#50%.edf"):
        shutil.copy(source, source.with_name(name))
    result = eegbands.run_study(source.parent, tmp_path / "é out", preset="alpha-beta")
    assert len(list(result.folder.rglob("report.html"))) == 3
    assert result.band_power.query("band == 'alpha'").power_uv2.tolist() == pytest.approx([200] * 3, rel=0.01)


def test_a_report_that_cannot_be_drawn_does_not_cost_the_numbers(study, tmp_path, measured, monkeypatch):
    monkeypatch.setattr(task, "_render", lambda *_: 1 / 0)
    result = eegbands.run_study(study / "r00.edf", tmp_path / "out")
    assert "report could not be drawn" in result.recordings.message[0]
    assert result.band_power.power_uv2.notna().all()


def test_our_own_files_in_the_input_folder_are_not_taken_for_input(study, measured):
    cli("filter", study / "r00.edf", "-o", study, "--preset", "alpha-beta")
    for _ in range(2):
        run(study, "-o", study, "--per-epoch")
    assert measured == ["r00.edf", "r01.edf", "r02.edf"]


def test_a_worker_with_other_versions_measures_nothing(study, tmp_path, measured, monkeypatch):
    monkeypatch.setattr(task, "versions", lambda: {"eegbands": "0.0"})
    assert "same versions" in eegbands.run_study(study, tmp_path / "out", report=False).failed["r00.edf"]
