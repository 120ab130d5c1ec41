import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.formats.companions import companion_files
from tests.io.builders import marks, opened, samples, tone, two_tones


def test_persyst_is_read_in_microvolts(tmp_path):
    (tmp_path / "a.dat").write_bytes(np.round(two_tones().T * 100).astype("<i2").tobytes())
    (tmp_path / "a.lay").write_text(
        "[FileInfo]\nFile=a.dat\nFileType=Interleaved\nSamplingRate=128\nHeaderLength=0\nCalibration=0.01\n"
        "WaveformCount=2\nDataType=0\n[Patient]\nFirst=Ann\nLast=Zzyzx\nSex=F\nHand=R\nBirthDate=05/02/51\n"
        "TestDate=01/23/2020\nTestTime=10:00:00\n[ChannelMap]\nO1-Ref=1\nO2-Ref=2\n"
        "[Comments]\n1.0,0.5,0,1,Zzyzx moves\n"
    )
    recording = opened(tmp_path / "a.lay")
    assert_allclose(samples(recording), two_tones(), atol=0.006)
    assert marks(recording.annotations) == [(1, 0.5, "[patient] moves")]
    assert companion_files(tmp_path / "a.lay") == [tmp_path / "a.dat"]


def test_a_format_that_mne_leaves_unscaled_is_refused(tmp_path):
    (tmp_path / "a.dat").write_bytes(b"BCI2000V= 1.1 HeaderLen= 90")
    with pytest.raises(RecordingError, match="without their gains"):
        opened(tmp_path / "a.dat")


def test_egi_simple_binary_is_read_in_microvolts(tmp_path):
    header = struct.pack(">i6hi5hih", 4, 2020, 1, 2, 3, 4, 5, 0, 128, 2, 1, 0, 0, 512, 0)
    (tmp_path / "a.raw").write_bytes(header + two_tones().T.astype(">f4").tobytes())
    assert_allclose(samples(opened(tmp_path / "a.raw", channels=("*",))), two_tones(), atol=1e-4)


def test_eximia_is_read_in_microvolts(tmp_path):
    values, step = tone(2, 1450), 5000 / 65535  # 16 bits span 5 mV
    (tmp_path / "a.nxe").write_bytes(np.repeat(np.round(values / step), 64).astype("<i2").tobytes())
    assert_allclose(samples(opened(tmp_path / "a.nxe"))[0], values, atol=step)


@pytest.mark.parametrize("count", [600, 603])
def test_nedf_is_read_from_within_its_records_of_five_samples(tmp_path, count):
    header = (
        "<nedf><NEDFversion>1.4</NEDFversion><NumberOfChannelsOfAccelerometer>3</NumberOfChannelsOfAccelerometer>"
        "<StepDetails><StartDate_firstEEGTimestamp>1600000000000</StartDate_firstEEGTimestamp></StepDetails>"
        "<EEGSettings><TotalNumberOfChannels>1</TotalNumberOfChannels><EEGSamplingRate>500</EEGSamplingRate>"
        f"<EEGMontage><Channel1>O1</Channel1></EEGMontage><NumberOfRecordsOfEEG>{count}</NumberOfRecordsOfEEG>"
        "</EEGSettings></nedf>"
    )
    values, step = tone(2, 500)[:count], 2.4e6 / 6 / 8388607
    stored = b"".join(
        bytes(6 * (n % 5 == 0)) + round(value / step).to_bytes(3, signed=True) + (7 * (n == 250)).to_bytes(4)
        for n, value in enumerate(values)
    )
    (tmp_path / "a.nedf").write_bytes(header.encode().ljust(10240, b"\0") + stored)
    recording = opened(tmp_path / "a.nedf")
    assert [(mark.onset, mark.text) for mark in recording.annotations] == [(0.5, "7")]
    group = recording.groups[0]
    for start, stop in [(0, count), (3, 9), (count - 1, count), (597, 600)]:
        assert_allclose(group.read(start, stop)[0], values[start:stop], atol=step)
