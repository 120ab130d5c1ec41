import mne
import numpy as np
import pytest

from eegbands.analysis.spectral.filterbank import design_bank
from eegbands.settings.resolve import resolve_settings
from eegbands.study.export import signals
from tests.programs import cli, save_edf
from tests.signals import as_raw, direct_convolution, eeg, tone

ENDINGS = {"fif": "_raw.fif", "edf": ".edf"}
both_formats = pytest.mark.parametrize("kind", ENDINGS)


def read(folder, stem, kind):
    return mne.io.read_raw(folder / f"{stem}{ENDINGS[kind]}", verbose="error")


def alpha_taps(sfreq):
    return design_bank(resolve_settings({}), sfreq).bands[2].kernel.taps


def events(raw):
    return [(round(event["onset"], 3), round(event["duration"], 3), event["description"]) for event in raw.annotations]


@both_formats
def test_filtered_files_line_up_with_their_input(tmp_path, kind, monkeypatch):
    monkeypatch.setattr(signals, "_BLOCK_VALUES", 4096)
    notes = [(1.5, 4.0, "Augen geöffnet"), (30.25, 0.0, "click")]
    source = save_edf(tmp_path / "in/s1/rest.edf", eeg(1, 2, 50, 128), ["EEG O1-REF", "Fp1."], annotations=notes)
    before = source.read_bytes()
    cli("filter", tmp_path / "in", "-o", tmp_path / "out", "--format", kind)
    original, alpha = mne.io.read_raw(source, verbose="error"), read(tmp_path / "out/s1", "rest_alpha", kind)
    expected = [direct_convolution(row, alpha_taps(128)) for row in original.get_data(units="uV")]
    np.testing.assert_allclose(alpha.get_data(units="uV"), expected, atol=1e-3 if kind == "edf" else 1e-5)
    assert (alpha.ch_names, alpha.info["sfreq"], events(alpha)) == (original.ch_names, 128, notes)
    assert len(list((tmp_path / "out/s1").iterdir())) == 5
    assert source.read_bytes() == before


def test_the_split_preset_adds_back_to_the_input(tmp_path):
    source = save_edf(tmp_path / "a.edf", eeg(2, 2, 20, 128) + 500)
    cli("filter", source, "-o", tmp_path / "out", "--preset", "split")
    total = sum(read(tmp_path / "out", f"a_{band}", "fif").get_data(units="uV") for band in ("alpha", "beta"))
    np.testing.assert_allclose(total, mne.io.read_raw(source, verbose="error").get_data(units="uV"), atol=1e-3)


@both_formats
def test_breaks_and_missing_samples_are_marked_and_never_filtered_across(tmp_path, kind):
    signals = eeg(3, 2, 20) + 900 * (np.arange(5000) >= 2500)
    signals[1, 1000:1100] = np.nan
    as_raw(signals, annotations=[(10, 0, "EDGE boundary")]).save(tmp_path / "a_raw.fif", fmt="double", verbose="error")
    cli("filter", tmp_path / "a_raw.fif", "-o", tmp_path / "out", "--format", kind, "--band", "alpha=8:13")
    alpha = read(tmp_path / "out", "a_raw_alpha", kind)
    found = alpha.get_data(units="uV")
    for row, part in [(0, slice(0, 2500)), (0, slice(2500, 5000)), (1, slice(1100, 2500))]:
        np.testing.assert_allclose(found[row, part], direct_convolution(signals[row, part], alpha_taps(250)), atol=1e-3)
    assert {(4.0, 0.4, "BAD_missing"), (10.0, 0.0, "EDGE boundary")} <= set(events(alpha))
    np.testing.assert_allclose(found[1, 1000:1100], np.nan if kind == "fif" else 0, atol=1e-3)


@pytest.mark.parametrize(("sfreq", "samples", "padding"), [(250, 5125, 0), (250, 5003, 247), (173.61, 3480, 0)])
def test_edf_keeps_the_rate_and_marks_any_padding(tmp_path, sfreq, samples, padding):
    as_raw(tone(10, 20, samples / sfreq, sfreq), sfreq=sfreq).save(tmp_path / "a_raw.fif", verbose="error")
    cli("filter", tmp_path / "a_raw.fif", "-o", tmp_path / "out", "--format", "edf", "--band", "alpha=8:13")
    alpha = read(tmp_path / "out", "a_raw_alpha", "edf")
    assert alpha.info["sfreq"] == pytest.approx(sfreq, rel=1e-6)
    assert alpha.n_times == samples + padding
    assert list(alpha.annotations.description) == ["BAD_ACQ_SKIP"] * bool(padding)


def test_one_unreadable_file_does_not_stop_the_rest_and_a_band_name_is_no_path(tmp_path):
    save_edf(tmp_path / "in/good.edf", eeg(4, 2, 10, 128))
    (tmp_path / "in/bad.edf").write_bytes(b"")
    result = cli("filter", tmp_path / "in", "-o", tmp_path / "out", "--band", "../x=8:13", "--band", "y=60:70", code=1)
    assert [path.name for path in (tmp_path / "out").glob("[!.]*")] == ["good_.._x_raw.fif"]
    assert "Nyquist" in result.stderr


def test_a_file_in_the_way_is_not_overwritten(tmp_path):
    source, mine = (save_edf(tmp_path / name, eeg(5, 2, 10, 128)) for name in ("a.edf", "a_alpha.edf"))
    cli("filter", source, "-o", tmp_path, "--format", "edf", code=2)
    assert mine.read_bytes() == source.read_bytes()


def test_filtered_epochs_say_where_their_events_are(tmp_path):
    values = np.random.default_rng(0).normal(0, 2e-5, (3, 2, 1280))
    mne.EpochsArray(values, mne.create_info(["O1", "O2"], 128, "eeg"), tmin=-2).save(tmp_path / "a-epo.fif")
    said = cli("filter", tmp_path / "a-epo.fif", "--band", "alpha=8:13", "-o", tmp_path / "out").stderr
    assert "+2 s" in said
