import mne
import numpy as np
import pytest

import eegbands
from tests.head import SFREQ, Head
from tests.programs import cli, save_edf
from tests.signals import as_raw, cell


def placed(head, data, bads=()):
    raw = as_raw(data, head.names, SFREQ).set_montage(head.cap or "colin27_1005", verbose="error")
    raw.info["bads"] = list(bads)
    return raw


def by_mne(head, data, bads):
    return placed(head, data, bads).interpolate_bads(verbose="error")


def without_signal(head, *sites):
    return head.rest * ~np.isin(head.names, sites)[:, None]


def assert_same_power(result, raw):
    """Over all the time at every channel, and over the clean time at those that were rebuilt."""
    ours, theirs = (
        table.set_index(["channel", "band"]).sort_index() for table in (result.band_power, eegbands.band_power(raw))
    )
    assert ours.index.equals(theirs.index)
    assert ours.unrejected_uv2.to_numpy() == pytest.approx(theirs.unrejected_uv2.to_numpy(), rel=0.01)
    rebuilt = result.channels.query("status == 'interpolated'").channel.tolist()
    assert rebuilt
    assert ours.power_uv2[rebuilt].to_numpy() == pytest.approx(theirs.power_uv2[rebuilt].to_numpy(), rel=0.01)


@pytest.mark.parametrize(("cap", "bads"), [(None, ["C4", "O1"]), ("GSN-HydroCel-65_1.0", ["E20", "E44"])])
def test_power_is_that_of_mnes_interpolation(cap, bads):
    head = Head(1, cap, seconds=40)
    data = without_signal(head, *bads)
    result = eegbands.analyze(placed(head, data), interpolate=True)
    assert_same_power(result, by_mne(head, data, bads))
    assert result.channels.query("status == 'interpolated'").channel.tolist() == bads


def test_names_alone_are_enough_and_the_average_comes_afterwards():
    head = Head(2, seconds=40)
    data = head.rest + head.poor_contact("P4")
    result = head.analyze(data, interpolate=True, reference="average")
    assert_same_power(result, by_mne(head, data, ["P4"]).set_eeg_reference(verbose="error"))


def test_a_channel_that_the_file_marks_bad_is_rebuilt():
    head = Head(3, seconds=40)
    result = eegbands.analyze(placed(head, head.rest, ["F3"]), interpolate=True)
    assert_same_power(result, by_mne(head, head.rest, ["F3"]))


def test_a_rebuilt_channel_enters_no_asymmetry():
    head = Head(4, seconds=40)
    measures = head.analyze(without_signal(head, "F4"), interpolate=True).measures.dropna(subset="value")
    asymmetries = measures[measures.measure.str.contains("asymmetry")]
    assert asymmetries.site.str.contains("C4").any()
    assert not asymmetries.site.str.contains("F4").any()
    assert "frontal_alpha_asymmetry" not in set(asymmetries.measure)


def test_it_declines_with_over_a_fifth_bad():
    head = Head(5, seconds=40)
    result = head.analyze(without_signal(head, "F3", "C4", "P3", "O2"), interpolate=True)
    assert np.isnan(cell(result, "C4"))
    assert any("4 of 19 channels are bad, which is over a fifth" in text for text in result.warnings)


def test_it_declines_without_positions():
    head = Head(6, seconds=40)
    names = [f"ch{number}" for number in range(19)]
    result = eegbands.analyze(without_signal(head, "Fp1"), sfreq=SFREQ, unit="uV", ch_names=names, interpolate=True)
    assert np.isnan(cell(result, "ch0"))
    assert any(text.startswith("ch0 could not be interpolated") for text in result.warnings)


def test_filter_writes_the_rebuilt_channel(tmp_path):
    head = Head(7, seconds=40)
    data = head.rest + head.poor_contact("C4")
    path = save_edf(tmp_path / "a.edf", data, head.names, SFREQ)
    cli("filter", path, "-o", tmp_path / "out", "--band", "alpha=8:13", "--interpolate", "--format", "fif")
    (written,) = (tmp_path / "out").glob("*.fif")
    power = np.mean((mne.io.read_raw_fif(written, verbose="error").get_data("C4") * 1e6) ** 2)
    assert power == pytest.approx(cell(eegbands.band_power(by_mne(head, data, ["C4"])), "C4"), rel=0.01)
