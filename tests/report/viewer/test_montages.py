"""Only montages that the channels allow are offered."""

import mne
import pytest

from eegbands.report.viewer.montages import montages
from tests.report.material import TEN_TWENTY, analysed, signals


def labels_by_montage(names, **settings):
    analysis = analysed(signals(range(10, 10 + len(names)), seconds=6), names, **settings)
    return {own["key"]: [row["label"] for row in own["rows"]] for own in montages(analysis, analysis.signals)}


@pytest.mark.parametrize(
    ("names", "bipolar", "average"),
    [
        (["Fpz-Cz", "Pz-Oz"], [], []),
        (["C3", "C4"], [], []),
        (["Fp1", "C3", "O1"], ["Fp1-C3", "C3-O1"], ["Fp1", "C3", "O1"]),
        (["E1", "E2", "E3"], [], ["E1", "E2", "E3"]),
        (["C3-A2", "P3-A2", "O1-A2", "F3-A1"], ["C3-P3", "P3-O1"], ["C3", "P3", "O1"]),
    ],
)
def test_channels_are_subtracted_only_where_they_share_a_reference(names, bipolar, average):
    assert labels_by_montage(names) == {"analysed": names, "bipolar": bipolar, "average": average}


def test_a_bipolar_analysis_is_shown_in_its_chains_and_has_no_average():
    labels = labels_by_montage(TEN_TWENTY, reference="bipolar", reject=False)
    assert labels["analysed"][:5] == ["Fp1-F7", "F7-T3", "T3-T5", "T5-O1", "Fp2-F8"]
    assert (len(labels["analysed"]), labels["average"]) == (18, [])


def test_a_dense_cap_opens_with_the_10_20_sites_and_still_offers_every_channel():
    names = [*TEN_TWENTY, *(f"{row}{number}" for row in ("FC", "CP", "PO") for number in range(1, 7))]
    labels = labels_by_montage(names)
    assert list(labels)[:2] == ["ten-twenty", "analysed"]
    assert (sorted(labels["ten-twenty"]), labels["analysed"]) == (sorted(TEN_TWENTY), names)


def test_a_numbered_cap_opens_with_the_channels_nearest_the_10_20_sites():
    """BioSemi's cap of 128 has electrodes at these 10-20 sites: T7, T8, Fp1, C3, O1, Fp2, C4, O2, Fz, Cz and Pz."""
    exact = ["D23", "B26", "C29", "D19", "A15", "C16", "B22", "A28", "C21", "A1", "A19"]
    names = mne.channels.make_standard_montage("biosemi128").ch_names
    analysis = analysed(signals([10] * 128, seconds=6), names, montage="biosemi128", reject=False)
    few, every, bipolar, _ = montages(analysis, analysis.signals)
    assert (len(few["rows"]), len(every["rows"])) == (19, 128)
    assert [row["label"] for row in few["rows"] if row["label"] in exact] == exact
    sides = {row["label"]: row["side"] for row in every["rows"]}
    assert [sides[name] for name in ("D20", "B23", "A3")] == ["left", "right", "middle"]
    assert [row["label"] for row in bipolar["rows"]][-2:] == ["C21-A1", "A1-A19"]
