import numpy as np
import pandas as pd
import pytest

import eegbands
from eegbands import RecordingError
from tests.signals import TEN_TWENTY, analyze, as_raw, cell, eeg, kept, pink, times, tone


def assert_same_power(found, expected):
    columns = ["channel", "band", "power_uv2"]
    pd.testing.assert_frame_equal(found.band_power[columns].dropna(), expected.band_power[columns], rtol=1e-5)


def test_average_subtracts_the_mean_of_the_channels():
    signals = eeg(1, 19)
    expected = analyze(signals - signals.mean(axis=0), TEN_TWENTY, reject=False)
    assert_same_power(analyze(signals, TEN_TWENTY, reference="average", reject=False), expected)


@pytest.mark.parametrize(
    "fault", [np.zeros(15000), 300 * np.random.default_rng(0).standard_normal(15000)], ids=["flat", "noise"]
)
def test_a_bad_channel_stays_out_of_the_average(fault):
    good = pink(2, 18) + tone(10, 30)
    result = analyze([*good, fault], TEN_TWENTY, reference="average")
    expected = analyze(good - good.mean(axis=0), TEN_TWENTY[:18], reject=False)
    assert cell(result) == pytest.approx(cell(expected), rel=0.03)
    assert result.channels.set_index("channel").status["O2"] == "bad"


def test_named_channels_serve_even_when_they_are_not_selected():
    signals = pink(3, 4)
    result = analyze(signals, ["O1", "O2", "A1", "A2"], reference="a1,A2", channels="O1,O2", reject=False)
    assert_same_power(result, analyze(signals[:2] - signals[2:].mean(axis=0), reject=False))
    assert result.channels.status.tolist() == ["used", "used", "reference", "reference"]


def test_bipolar_is_the_longitudinal_montage_under_old_names_too():
    names = [{"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}.get(name, name) for name in TEN_TWENTY]
    signals = dict(zip(names, pink(4, 19), strict=True))
    pairs = "Fp1-F7 F7-T3 T3-T5 T5-O1 Fp2-F8 F8-T4 T4-T6 T6-O2 "
    pairs += "Fp1-F3 F3-C3 C3-P3 P3-O1 Fp2-F4 F4-C4 C4-P4 P4-O2 Fz-Cz Cz-Pz"
    expected = [signals[pair.split("-")[0]] - signals[pair.split("-")[1]] for pair in pairs.split()]
    result = analyze(list(signals.values()), names, reference="bipolar", reject=False)
    assert_same_power(result, analyze(expected, pairs.split(), reject=False))


def test_channels_recorded_against_one_ear_can_be_rereferenced():
    signals = pink(5, 3)
    result = analyze(signals, ["O1-A2", "O2-A2", "Cz-A2"], reference="Cz", reject=False)
    assert_same_power(result, analyze(signals[:2] - signals[2], reject=False))


@pytest.mark.parametrize("reference", ["average", "Cz,Pz", "bipolar"])
@pytest.mark.parametrize("size", [250, 5000])
def test_one_channels_artefact_does_not_spread_unmarked(reference, size):
    clean, t = pink(6, 19, 120, at_1hz=15), times(120)
    dirty = clean.copy()
    for at in range(5, 120, 20):
        dirty[TEN_TWENTY.index("Cz")] += (
            size * np.exp(-(((t - at) / 0.2) ** 2)) * np.cos(2 * np.pi * (3, 10, 22)[at % 3] * t)
        )
        dirty[TEN_TWENTY.index("Cz"), at * 250] += size
    found = analyze(dirty, TEN_TWENTY, reference=reference).band_power
    truth = analyze(clean, TEN_TWENTY, reference=reference, reject=False).band_power
    assert (found.power_uv2 / truth.power_uv2).between(0.85, 1.15).all()


def test_a_flat_spell_in_the_reference_is_marked_in_every_channel():
    signals = eeg(7, 2)
    signals[1, 5100:5400] = 0
    result = analyze(signals, ["O1", "Cz"], reference="Cz")
    assert result.channels.seconds_reference[0] == 2
    assert kept(result) <= 58


@pytest.mark.parametrize(
    ("names", "reference", "cause"),
    [
        (["O1", "O2"], "A1", "no usable channel 'A1'"),
        (["O1"], "average", "at least 2 good channels"),
        (["O1", "Fz"], "bipolar", "neighbouring"),
        (["Fpz-Cz", "Pz-Oz"], "average", "already pairs"),
    ],
)
def test_a_reference_that_cannot_be_made_is_an_error(names, reference, cause):
    with pytest.raises(RecordingError, match=cause):
        analyze(pink(8, len(names)), names, reference=reference)


def test_a_dead_reference_channel_is_an_error():
    with pytest.raises(RecordingError, match=r"reference channel Cz is bad \(flat\)"):
        analyze([eeg(9)[0], np.zeros(15000)], ["O1", "Cz"], reference="Cz")


@pytest.mark.parametrize(("silent", "members"), [("Cz", 19), ("C3", 18)])
def test_zeros_join_the_average_only_where_a_reference_lies(silent, members):
    data = eeg(0, 19) + pink(1, 19)
    data -= data[TEN_TWENTY.index(silent)]
    in_average = data if members == 19 else np.delete(data, TEN_TWENTY.index(silent), axis=0)
    expected = analyze(data[TEN_TWENTY.index("O1")] - in_average.mean(axis=0))
    result = analyze(data, TEN_TWENTY, reference="average")
    assert cell(result) == pytest.approx(cell(expected), rel=0.002)
    assert (silent in set(result.band_power.dropna(subset="power_uv2").channel)) == (members == 19)


def test_an_average_of_a_few_selected_channels_is_a_warning():
    signals, names = [tone(10, 10 * n) for n in (1, 3, 8)], ["C3", "C4", "O1"]
    result = analyze(signals, names, reference="average", channels="C3,C4", reject=False)
    assert [cell(result, name) for name in ("C3", "C4")] == pytest.approx([50, 50], rel=0.01)
    (warning,) = result.warnings
    assert "only the 2 selected channels" in warning
    assert "good channels among C3 and C4" in result.methods
    assert analyze(signals, names, reference="average", reject=False).warnings == []


def test_channels_that_cannot_share_the_new_reference_are_told_of():
    names = ["Fp1-A1", "C3-A1", "O1-A1", "Cz-A1", "C4-A2", "O2-A2"]
    result = analyze([tone(10, 10 + 5 * row) for row in range(6)], names, reference="average", reject=False)
    assert any("C4-A2 and O2-A2" in text for text in result.warnings)
    assert "2 channels were left out for having been recorded against another reference" in result.methods


def test_the_methods_count_rebuilt_electrodes_and_not_their_pairs():
    raw = as_raw(eeg(0, len(TEN_TWENTY), 30), TEN_TWENTY)
    raw.info["bads"] = ["T7"]
    assert "1 bad channel was interpolated" in eegbands.analyze(raw, interpolate=True, reference="bipolar").methods
