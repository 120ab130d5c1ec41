import shutil

import pooch
import pytest
import requests

from tests.programs import ROOT, cli, rows, save_edf
from tests.signals import tone


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """MNE's data folder, on a machine with no network."""

    def refuse(*_, **__):
        raise requests.ConnectionError("no route")

    monkeypatch.setattr(pooch.Pooch, "fetch", refuse)
    monkeypatch.setenv("MNE_DATASETS_EEGBCI_PATH", str(tmp_path / "mne"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mne").mkdir()
    return tmp_path / "mne/MNE-eegbci-data/files/eegmmidb/1.0.0"


def test_three_commands_lead_from_the_cache_to_a_comparison(cache, tmp_path):
    for subject in (1, 2, 4):
        for run, amplitude in ((1, 5), (2, 50), (3, 7)):
            save_edf(cache / f"S00{subject}/S00{subject}R0{run}.edf", [tone(10, amplitude, 12, 160)], ["O1.."], 160)
    cli("fetch", "eegbci", "--subjects", "1-2")
    cli("fetch", "eegbci", "--subjects", "4")
    assert rows(tmp_path / "datasets/eegbci/metadata.csv")[-1] == {
        "recording": "S004R02.edf",
        "subject": "004",
        "eyes": "closed",
    }
    shutil.copy(ROOT / "datasets/eegbci.toml", "datasets")
    cli("run", "--config", "datasets/eegbci.toml", "-o", "out", "--no-report")
    cli("compare", "out", "--by", "eyes", "--levels", "open,closed", "--pair", "subject")
    (alpha,) = (row for row in rows(tmp_path / "out/comparison.csv") if row["band"] == "alpha")
    assert (alpha["n"], float(alpha["effect_db"])) == ("3", pytest.approx(20, abs=0.1))


def test_offline_it_says_so(cache):
    assert "offline" in cli("fetch", "eegbci", "--subjects", "1", code=1).stderr


@pytest.mark.parametrize("subjects", ["0", "110", "5-1", "one", ""])
def test_subjects_that_do_not_exist_are_refused(cache, subjects):
    assert "from 1 to 109" in cli("fetch", "eegbci", "--subjects", subjects, code=2).stderr
