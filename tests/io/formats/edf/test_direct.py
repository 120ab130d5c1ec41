"""A long EDF file is decoded without MNE. Here every file counts as long."""

import edfio
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

import eegbands
from eegbands.errors import RecordingError
from eegbands.filters.edges import half_power_kernel
from eegbands.io.formats.edf import direct
from tests.io.builders import opened, signal, timekeeping, write_edf
from tests.signals import direct_convolution, eeg, tone


@pytest.fixture(autouse=True)
def every_file_is_long(monkeypatch):
    monkeypatch.setattr(direct, "LONG_BYTES", 0)


def noise(seed, sfreq=128):
    return np.random.default_rng(seed).uniform(-500, 500, 6 * sfreq)


@pytest.mark.parametrize(
    ("unit", "limits", "step_uv"),
    [
        ("uV", (-500, 500), 0.015),
        ("uV", (500, -500), 0.015),
        ("uV", (0, 3000), 0.046),
        ("mV", (-3.2, 0.7), 0.06),
        ("uV", (900_000, 900_100), 0.0015),
    ],
)
def test_samples_equal_those_from_mne_at_each_rate(tmp_path, unit, limits, step_uv):
    signals = [
        signal("O1", noise(1), unit=unit, limits=limits),
        signal("ECG", noise(2, 512), sfreq=512),
        signal("Cz", noise(3, 200), sfreq=200),
        signal("O2", noise(4), unit=unit, limits=limits),
    ]
    path = write_edf(tmp_path / "a.edf", signals, variant="EDF+C", tals=timekeeping(range(6)))
    groups = opened(path).groups
    assert [[channel.name for channel in group.channels] for group in groups] == [["O1", "O2"], ["Cz"]]
    for group, step in zip(groups, (step_uv, 0.015), strict=True):
        names = [channel.name for channel in group.channels]
        expected = 1e6 * mne.io.read_raw_edf(path, include=names, verbose="error").get_data()
        for start, stop in [(0, group.n_samples), (37, 411), (128, 256), (700, 701)]:
            assert_allclose(group.read(start, stop), expected[:, start:stop], rtol=0, atol=0.01 * step)


@pytest.mark.parametrize("offset", [0, 6000])
def test_a_weak_band_beside_hum_and_an_offset_equals_direct_convolution(tmp_path, offset):
    values = 0.1 * eeg(1, 1, 610, 128)[0] + tone(50, 2000, 610, 128) + offset
    path = write_edf(tmp_path / "a.edf", [signal("O1", values, limit=8192)])
    stored = edfio.read_edf(path).signals[0].data
    for row in eegbands.analyze(path, reject=False).band_power.itertuples():
        taps = half_power_kernel(
            "bandpass", (row.low_hz, row.high_hz), 128, transition=1, window="blackman", passes=1
        ).taps
        assert row.power_uv2 == pytest.approx(np.mean(direct_convolution(stored, taps) ** 2), rel=1e-3), row.band


def test_a_file_that_shrinks_while_it_is_read_is_an_error(tmp_path):
    path = write_edf(tmp_path / "a.edf")
    group = opened(path).groups[0]
    path.write_bytes(path.read_bytes()[:-700])
    with pytest.raises(RecordingError, match=r"a\.edf: it ended early"):
        group.read(0, group.n_samples)


def test_24_bit_samples_equal_those_from_mne(tmp_path):
    path = write_edf(tmp_path / "a.bdf", [signal("O1", noise(1)), signal("O2", noise(2), limits=(90, -7))], bdf=True)
    expected = 1e6 * mne.io.read_raw_bdf(path, verbose="error").get_data()
    renamed = path.rename(tmp_path / "a.rec")  # MNE opens no file of this name
    assert_allclose(opened(renamed).groups[0].read(37, 411), expected[:, 37:411], rtol=0, atol=1e-9)
