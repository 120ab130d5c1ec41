import math
import shutil

import mne
import pytest

from eegbands import SettingsError
from eegbands.settings.file import marked_as_joined, settings_toml
from eegbands.settings.resolve import resolve_settings
from tests.programs import ROOT


def from_file(tmp_path, content, **flags):
    path = tmp_path / "study.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return resolve_settings(flags, path)


@pytest.mark.parametrize(
    ("typed", "edges"),
    [
        ("a=8:13", (8, 13)),
        ("a=8-13", (8, 13)),
        (" a = 7,5 – 13 Hz", (7.5, 13)),
        ("a=:14", (0, 14)),
        ("a=14:", (14, math.inf)),
    ],
)
def test_bands_are_read_as_people_type_them(typed, edges):
    assert resolve_settings({"bands": [typed]}).bands == {"a": edges}


def test_bands_add_to_a_preset_that_is_named():
    settings = resolve_settings({"preset": "alpha-beta", "bands": ["alpha=7:13", "mu=9:11"]})
    assert settings.bands == {"alpha": (7, 13), "beta": (13, 30), "mu": (9, 11)}


@pytest.mark.parametrize(
    ("given", "remedy"),
    [
        ({"bands": ["alpha=13:8"]}, "lower one first"),
        ({"bands": ["alpha"]}, "NAME=LOW:HIGH"),
        ({"bands": ["alpha=:"]}, "at least one edge"),
        ({"bands": ["a=1:4", "A=4:8"]}, "given twice"),
        ({"bands": {"a": (float("nan"), 4)}}, "at least one edge"),
        ({"bands": ["thin=10:10.3"]}, "--transition 0.3 or less"),
        ({"bands": ["slow=0.1:4"]}, "--transition 0.2 or less"),
        ({"bands": ["a=0.5:4"], "passes": 8}, "--transition 0.5 or less"),
        ({"preset": "slep"}, "Did you mean 'sleep'"),
        ({"window": "blakman"}, "Did you mean 'blackman'"),
        ({"transition": 1e-7}, "limit of 1,000,001 taps"),
        ({"transition": float("nan")}, "finite"),
        ({"transtion": 1}, "Did you mean 'transition'"),
        ({"quality": {"slow_max": 1}}, "Did you mean 'slow_max_uv'"),
        ({"quality": {"slow_min_uv": 500}}, "above slow_max_uv"),
        ({"large_uv": 1}, r"under \[quality\]"),
        ({"edges": "sharp"}, "half-power"),
        ({"epoch": 0}, "0.5"),
        ({"epoch": True}, "a number"),
        ({"jobs": 0}, "greater than or equal to 1"),
        ({"unit": "kg"}, "uV, mV"),
        ({"conditions": ["rest=60:0"]}, "START:END"),
        ({"conditions": ["all=T0"]}, "another name"),
        ({"total": "1:"}, "two edges"),
        ({"sfreq": 100, "bands": ["a=60:70"]}, "Nyquist"),
        ({"eyes": "keep"}, "'reject' or 'correct'"),
        ({"fit_range": ":40"}, "two edges"),
        ({"fit_range": "8:10"}, "5 Hz apart"),
        ({"baseline": " "}, "name of a condition"),
        ({"baseline": "rset", "conditions": ["rest=T0"]}, "rest"),
        ({"time_course": "5:-2"}, "end after it starts"),
        ({"time_course": "-2"}, "START:END"),
        ({"time_course": (0, math.inf)}, "START:END"),
        ({"time_course": "-2000:5000"}, "not milliseconds"),
        ({"montage": "biosemi-64"}, "Did you mean 'biosemi64'"),
        ({"regions": ["C3,C4"]}, "NAME=LIST"),
        ({"regions": ["motor="]}, "List their names"),
        ({"regions": ["m=C3", "M=C4"]}, "given twice"),
        ({"name_pattern": "*.edf"}, "no field"),
        ({"name_pattern": "{subject_{state}"}, "without its partner"),
        ({"name_pattern": "{subject:03d}.edf"}, "not a word"),
        ({"name_pattern": "{subject}{state}.edf"}, "no text between"),
    ],
    ids=str,
)
def test_a_wrong_setting_says_what_would_work(given, remedy):
    with pytest.raises(SettingsError, match=remedy):
        resolve_settings(given)


def test_flags_win_over_the_file_key_by_key(tmp_path):
    settings = from_file(
        tmp_path, 'preset = "sleep"\nepoch = 4\n[quality]\nflat_uv = 1', epoch=30, bands=["so=0.5:1.25"]
    )
    assert (settings.epoch, settings.transition, list(settings.bands)) == (30, 0.5, ["so"])
    assert (settings.quality.flat_uv, settings.quality.slow_min_uv) == (1, 400)


@pytest.mark.parametrize(("stored", "chosen"), [("standard", "sleep"), ("sleep", "standard"), ("split", "ipeg")])
def test_a_preset_flag_replaces_all_that_a_stored_preset_decided(tmp_path, stored, chosen):
    text = settings_toml(resolve_settings({"preset": stored, "epoch": 4}))
    assert from_file(tmp_path, text, preset=chosen) == resolve_settings({"preset": chosen, "epoch": 4})


def test_stored_settings_read_back_the_same(tmp_path):
    given = {
        "inputs": [tmp_path / "é b"],
        "preset": "split",
        "bands": {'α "x"': (1 / 3 + 8, 13)},
        "reference": ["A1", "A2"],
    }
    given |= {
        "conditions": {"t": ["T1", "T2"]},
        "channels": "O*,P3",
        "sfreq": 173.61,
        "reject": False,
        "subjects": "007",
    }
    given |= {"eyes": "Correct", "interpolate": True, "review": tmp_path / "r.csv", "viewer": False, "spectra": True}
    given |= {"fit_range": (1, 30), "baseline": " t", "time_course": "−0,5:3 s", "montage": "BioSemi64"}
    given |= {"regions": ["motor strip=C3, Cz"], "name_pattern": "{subject}_{state}.edf"}
    settings = resolve_settings(given)
    assert (settings.time_course, settings.montage, settings.baseline) == ((-0.5, 3), "biosemi64", "t")
    assert settings.regions == {"motor strip": ("C3", "Cz")}
    assert from_file(tmp_path, settings_toml(settings)) == settings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_may_be_saved_as_windows_editors_do(tmp_path, encoding):
    settings = from_file(tmp_path, "# café\r\nPer-Epoch = true\r\nunit = “µV”\r\n".encode(encoding))
    assert (settings.per_epoch, settings.unit) == (True, "µV")


def test_paths_in_a_file_start_from_its_own_folder(tmp_path):
    settings = from_file(tmp_path, 'inputs = "data"\nmetadata = "people.csv"')
    assert (settings.inputs, settings.metadata) == ((tmp_path / "data",), tmp_path / "people.csv")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('refrence = "average"', r"study\.toml: There is no setting 'refrence'\. Did you mean 'reference'"),
        ("epoch = -1", r"study\.toml: epoch is -1"),
        ("epoch = 2\nwindow = hann", r"study\.toml is not valid TOML.*The line is: window = hann"),
        ("format_version = 2", "Upgrade eegbands"),
        ('[bands]\nalpha = "8:13"\nepoch = 4', "The band 'epoch'"),
    ],
)
def test_a_fault_in_a_file_names_the_file_and_the_key(tmp_path, content, cause):
    with pytest.raises(SettingsError, match=cause):
        from_file(tmp_path, content)


@pytest.fixture
def project(tmp_path):
    """A folder with one of each file that settings can name, and results/settings.toml."""
    folder = tmp_path / "project"
    (folder / "results").mkdir(parents=True)
    files = {"inputs": "a.edf", "metadata": "m.csv", "events": "e.tsv", "review": "r.csv", "montage": "cap.sfp"}
    for name in files.values():
        (folder / name).touch()
    settings = resolve_settings({key: str(folder / name) for key, name in files.items()})
    (folder / "results/settings.toml").write_text(settings_toml(settings, folder / "results"), "utf-8")
    return folder


def folders_named_by(config):
    found = resolve_settings({}, config)
    return {
        path.resolve().parent
        for path in (*found.inputs, found.metadata, found.events, *found.review, found.montage_file)
    }


def test_a_copied_project_uses_its_own_files(project, tmp_path):
    copy = shutil.copytree(project, tmp_path / "copy")
    assert folders_named_by(copy / "results/settings.toml") == {copy.resolve()}


@pytest.mark.parametrize("missing", ["a.edf", "m.csv", "e.tsv", "r.csv", "cap.sfp"])
def test_a_copied_project_that_lacks_a_file_does_not_take_it_from_the_original(project, tmp_path, missing):
    copy = shutil.copytree(project, tmp_path / "copy")
    (copy / missing).unlink()
    assert folders_named_by(copy / "results/settings.toml") == {copy.resolve()}


def test_stored_settings_that_move_alone_still_find_their_files(project):
    assert folders_named_by((project / "results/settings.toml").rename(project / "mine.toml")) == {project.resolve()}


def test_stored_settings_are_stored_again_unchanged(project):
    path = project / "results/settings.toml"
    assert settings_toml(resolve_settings({}, path), path.parent) == path.read_text("utf-8")


def test_only_a_file_from_release_1_says_that_the_checks_have_changed(tmp_path):
    (note,) = resolve_settings({}, ROOT / "tests/release/format_1/results/settings.toml").notes
    assert "artefact checks have changed" in note
    assert from_file(tmp_path, "format_version = 1\n[quality]\nslow_ratio = 6").notes == ()
    assert from_file(tmp_path, settings_toml(resolve_settings({}))).notes == ()


def test_a_file_that_may_not_repeat_its_results_gets_a_note(project, tmp_path):
    stored = settings_toml(resolve_settings({}))
    (note,) = from_file(tmp_path, stored.replace('eegbands_version = "', 'eegbands_version = "9')).notes
    assert "written by eegbands 9" in note
    (note,) = from_file(tmp_path, marked_as_joined(stored, ["metadata", "events"])).notes
    assert "differed in metadata and events" in note
    assert resolve_settings({}, project / "results/settings.toml").notes == ()
    (note,) = resolve_settings({}, (project / "results/settings.toml").rename(project / "mine.toml")).notes
    assert "[original_paths]" in note


def test_every_cap_of_mne_is_taken_for_a_cap_and_not_for_a_file():
    caps = mne.channels.get_builtin_montages()
    assert any("." in cap for cap in caps)
    assert [(own.montage, own.montage_file) for cap in caps for own in [resolve_settings({"montage": cap})]] == [
        (cap, None) for cap in caps
    ]


def test_a_settings_file_with_nothing_in_it_gets_a_note(tmp_path):
    (tmp_path / "empty.toml").write_text("# to do\n")
    assert resolve_settings({}, tmp_path / "empty.toml").notes == (
        "empty.toml holds no settings, so it changes nothing.",
    )
