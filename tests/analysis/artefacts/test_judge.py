import numpy as np
import pytest

import eegbands
from tests.signals import TEN_TWENTY, analyze, as_raw, blink, cell, eeg, kept, pink, times, tone

NAMES = ["Fp1", "F3", "C3", "T7", "P3", "O1"]
BLINK_SPREAD = np.array([[1], [0.45], [0.2], [0.12], [0.08], [0.03]])


def lost(result, cause, channel="O1"):
    return result.channels.set_index("channel")[f"seconds_{cause}"][channel]


def with_artefacts(clean, seed, seconds):
    rng = np.random.default_rng(seed)
    t, dirty = times(seconds), clean.copy()
    for at in rng.uniform(0, seconds, seconds // 10):
        dirty += BLINK_SPREAD * blink(at, rng.uniform(100, 250), seconds)
    for at in rng.uniform(0, seconds, seconds // 15):
        dirty[rng.integers(len(dirty))] += (
            rng.choice([-1, 1]) * rng.uniform(80, 600) * (t >= at) * np.exp(-np.abs(t - at) / 0.3)
        )
    for at in rng.uniform(0, seconds, seconds // 20):
        burst = eegbands.bandpass(20, 100, 250, transition=8).apply(rng.standard_normal(len(t)))
        dirty[rng.integers(len(dirty))] += rng.uniform(20, 60) * burst * (np.abs(t - at) < rng.uniform(0.25, 1))
    return dirty


@pytest.mark.parametrize("exponent", [1.0, 1.5])
@pytest.mark.parametrize("seed", range(4))
def test_blinks_pops_and_muscle_leave_the_clean_signals_power(seed, exponent):
    clean = pink(seed, 6, 300, exponent=exponent, at_1hz=60) + tone(10, 10, 300)
    truth = analyze(clean, NAMES, reject=False).band_power
    found = analyze(with_artefacts(clean, seed, 300), NAMES).band_power
    error = (found.power_uv2 / truth.power_uv2 - 1).abs().groupby(truth.band).max()
    assert error["alpha"] < 0.05
    assert error["beta"] < 0.05
    assert error["delta"] < 0.15


@pytest.mark.parametrize(
    ("sfreq", "exponent", "level"), [(100, 1, 40), (128, 2, 300), (250, 1, 300), (500, 1.5, 100), (1000, 1, 20)]
)
def test_a_clean_signal_loses_under_five_percent(sfreq, exponent, level):
    result = analyze(pink(1, 19, 120, sfreq, exponent, level), TEN_TWENTY, sfreq)
    assert result.channels.seconds_used.min() > 0.95 * 120
    assert result.status == "ok"


def test_large_alpha_is_kept_even_where_it_comes_and_goes():
    result = analyze(eeg(1) + tone(10, 200) * (1 + np.tanh((times() - 45) * 4)) / 2)
    assert kept(result) >= 58


@pytest.mark.parametrize(
    "intruder", [tone(50, 3000), tone(60, 3000), 80_000 + 100 * times()], ids=["50", "60", "drift"]
)
def test_hum_offset_and_drift_reject_nothing_but_the_mirrored_ends(intruder):
    assert kept(analyze(eeg(2) + intruder)) >= 54


def test_a_blink_is_found_under_strong_hum():
    assert lost(analyze(eeg(2) + tone(50, 3000, phase=np.pi / 2) + blink(31)), "blink") >= 2


@pytest.mark.parametrize("amplitude", [100, 150, 400])
def test_a_channel_that_blinks_in_nearly_every_epoch_does_not_pass(amplitude):
    signals = eeg(3, 2)
    signals[0] += sum(blink(at + 1 + 0.3 * np.sin(at), amplitude) for at in range(0, 60, 2) if at != 30)
    result = analyze(signals, ["Fp1", "O1"])
    assert np.isnan(cell(result, "Fp1", "delta"))
    assert kept(result) > 50
    assert any("Fp1 is left out: blinks" in text for text in result.warnings)


@pytest.mark.parametrize("at", [30.3, 31.0, 31.6])
def test_a_blink_costs_far_less_than_the_kernels_length(at):
    assert 2 <= 60 - kept(analyze(eeg(4) + blink(at))) <= 3


@pytest.mark.parametrize("size", [3e3, 2e5, 8e6])
@pytest.mark.parametrize("sample", [3, 7499, 7750])
def test_neither_a_spike_nor_its_ringing_counts(size, sample):
    signal = tone(10, 20) + pink(5, at_1hz=0.1)[0]
    signal[sample] += size
    result = analyze(signal)
    assert cell(result) == pytest.approx(200, rel=0.01)
    assert cell(result, band="delta") < 0.5
    assert kept(result) >= 50
    assert lost(result, "spike") >= 2


def test_each_fault_is_put_down_to_its_cause():
    signal, t = eeg(6)[0], times()
    signal[(t > 4.5) & (t < 5.5)] = 3
    signal[(t > 12) & (t < 14)] = signal[(t > 12) & (t < 14)].clip(-12, 12)
    signal += 40 * np.random.default_rng(0).standard_normal(len(t)) * ((t > 20.4) & (t < 21.6))
    signal += blink(31) + 150 * (t > 41) + tone(14, 900) * np.exp(-(((t - 51) / 0.4) ** 2))
    result = analyze(signal)
    causes = ("flat", "clipped", "muscle", "blink", "spike", "large")
    assert {cause: lost(result, cause) for cause in causes} == dict.fromkeys(causes, 2)
    assert result.channels.filter(like="seconds_").sum(axis=1)[0] == pytest.approx(60)


@pytest.mark.parametrize("step", [0.03, 0.5, 1])
def test_coarse_quantisation_at_a_high_rate_is_neither_flat_nor_clipped(step):
    signal = np.round(tone(10, 20, 20, 2000) / step) * step
    assert kept(analyze(signal, sfreq=2000)) == 20


def test_a_tone_in_a_high_band_is_not_flat():
    result = analyze(tone(100, 10, 20, 1000), sfreq=1000, bands="high=70:130")
    assert cell(result, band="high") == pytest.approx(50, rel=0.01)


@pytest.mark.parametrize("dead", [np.zeros(15000), tone(50, 40), 5 * times()], ids=["zero", "hum", "drift"])
def test_a_dead_channel_is_empty_not_zero(dead):
    result = analyze([eeg(7)[0], dead])
    assert np.isnan(cell(result, "O2"))
    assert result.channels.set_index("channel").status["O2"] == "bad"
    assert result.status == "warning"


def test_a_constant_channel_is_empty_even_without_the_checks():
    assert np.isnan(cell(analyze([eeg(7)[0], np.full(15000, 12.0)], reject=False), "O2"))


def test_a_channel_far_noisier_than_the_rest_is_bad():
    signals = eeg(8, 6)
    signals[3] += 60 * np.random.default_rng(0).standard_normal(15000)
    table = analyze(signals, NAMES).channels
    assert table[table.status == "bad"].channel.tolist() == ["T7"]


def test_slow_waves_survive_the_sleep_preset():
    t = times(300, 100)
    waves = tone(0.9, 140, 300, 100) * np.exp(-(((t - 200) / 30) ** 8)) + 180 * np.sinc(3 * (t - 50))
    signal = pink(9, 1, 300, 100, 1.5)[0] + waves + tone(13, 25, 300, 100) * np.exp(-(((t - 80) / 0.5) ** 2))
    assert kept(analyze(signal, sfreq=100, preset="sleep")) >= 297


@pytest.mark.parametrize("reject", [True, False])
def test_bad_annotations_hold_with_or_without_the_checks(reject):
    signal = tone(10, 20) + 5000 * np.exp(-(((times() - 24.6) / 0.05) ** 2))
    raw = as_raw(signal, annotations=[(20.1, 4.8, "BAD_cough")], first_samp=1234)
    result = eegbands.analyze(raw, reject=reject)
    assert lost(result, "marked") == pytest.approx(4.8)
    assert cell(result, band="delta") < 0.5
    assert kept(result) > 51


def test_a_bad_annotation_over_ordinary_signal_costs_just_its_own_time():
    assert kept(analyze(eeg(10), annotations=[(20.1, 4.8, "bad")], reject=False)) == pytest.approx(55.2, abs=0.3)


def test_a_bad_annotation_on_one_channel_spares_the_others():
    raw = as_raw([tone(10, 20)] * 2)
    raw.annotations.append(10, 20, "BAD", ch_names=[["O2"]])
    result = eegbands.analyze(raw)
    assert (kept(result, "O1"), kept(result, "O2")) == (60, 40)


def test_limits_are_settings():
    signal = eeg(11) + blink(31)
    assert kept(analyze(signal, quality={"slow_min_uv": 300, "slow_max_uv": 300})) == 60


def test_little_clean_time_is_warned_of():
    assert "Little clean signal" in analyze(eeg(12), annotations=[(0, 45, "BAD")]).warnings[0]


def test_nothing_clean_is_a_failure_with_a_remedy():
    raw = as_raw(400 * np.random.default_rng(0).standard_normal(15000))
    assert eegbands.analyze(raw).band_power.power_uv2.isna().all()
    with pytest.raises(eegbands.RecordingError, match="--no-reject"):
        eegbands.band_power(raw)
