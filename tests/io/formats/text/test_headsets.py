import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.formats.companions import companion_files
from eegbands.io.screening import why_not_recording
from tests.io.builders import SFREQ, marks, opened, samples, segments, tone, used, warnings_of

COUNT = 4 * SFREQ
ROWS = np.arange(COUNT)
TIMES = 1.6e9 + ROWS / SFREQ


def eeg(channels):
    return np.array([tone(hz=5 + number) for number in range(channels)])


def lines(*columns, delimiter=","):
    return [delimiter.join(f"{value:.15g}" for value in row) for row in np.vstack(columns).T]


def read(path, rows, expected, **options):
    path.write_text("\n".join(rows) + "\n")
    assert not why_not_recording(path)
    recording = opened(path, **options)
    assert_allclose(samples(recording), expected, atol=1e-3)
    assert (recording.groups[0].sfreq, len(segments(recording))) == (pytest.approx(SFREQ, rel=1e-4), 1)
    assert not warnings_of(recording)
    return recording


def test_mind_monitors_event_rows_are_no_samples_zipped_or_not(tmp_path):
    rows = [f"2021-02-03 10:00:{n / SFREQ:06.3f},0.5,{line},{n % 97}.5," for n, line in enumerate(lines(eeg(2)))]
    rows.insert(200, "2021-02-03 10:00:01.560,,,,,/muse/elements/blink")
    read(tmp_path / "a.csv", ["TimeStamp,Alpha_TP9,RAW_TP9,RAW_AF7,Mellow,Elements", *rows], eeg(2))
    with zipfile.ZipFile(tmp_path / "b.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "a.csv", "a.csv")
    assert not why_not_recording(tmp_path / "b.zip")
    assert_allclose(samples(opened(tmp_path / "b.zip")), eeg(2))


def test_muse_players_eeg_is_taken_from_among_its_other_rows(tmp_path):
    pairs = zip(TIMES, lines(eeg(4), delimiter=", "), strict=True)
    rows = [f"{at:.6f}, /muse/eeg/quantization, 1, 1, 1, 1\n{at:.6f}, /muse/eeg, {line}" for at, line in pairs]
    assert used(read(tmp_path / "a.csv", rows, eeg(4))) == ["TP9", "AF7", "AF8", "TP10"]


def test_emotivs_title_line_names_its_columns(tmp_path):
    title = "title:x, sampling:128, labels:COUNTER AF3 Pz TIME_STAMP_s TIME_STAMP_ms CQ_AF3, chan:6, units:emotiv"
    rows = lines(ROWS % 128, eeg(2) + 4200, ROWS // SFREQ, ROWS % SFREQ * 1000 // SFREQ, ROWS * 0)
    assert used(read(tmp_path / "a.csv", [title, *rows], eeg(2) + 4200)) == ["AF3", "Pz"]


@pytest.mark.parametrize(("channels", "others", "marker"), [(4, 8, 1), (8, 13, 0), (16, 13, 1)])
def test_brainflows_layout_shows_which_columns_are_eeg(tmp_path, channels, others, marker):
    rows = lines(ROWS % 256, eeg(channels), 9 * eeg(others), TIMES, np.zeros((marker, COUNT)), delimiter="\t")
    read(tmp_path / "a.csv", rows, eeg(channels))


def test_neuroelectrics_is_in_nanovolts_and_its_info_names_the_channels(tmp_path):
    rows = lines(np.round(eeg(8) * 1000), 99 * eeg(3), ROWS == 256, np.round(TIMES * 1000), delimiter="\t")
    assert marks(read(tmp_path / "a.easy", rows, eeg(8)).annotations) == [(2, 0, "1")]
    names = ["P7", "P4", "Cz", "Pz", "P3", "P8", "O1", "O2"]
    montage = "".join(f"\tChannel {number}: {name}\n" for number, name in enumerate(names, 1))
    (tmp_path / "a.info").write_text(f"Number of EEG channels: 8\nEEG sampling rate: 128 Samples/second\n{montage}")
    assert used(read(tmp_path / "a.easy", rows, eeg(8))) == names
    assert companion_files(tmp_path / "a.easy") == [tmp_path / "a.info"]


def test_openbcis_row_of_zeros_is_no_sample(tmp_path):
    head = [
        "%OpenBCI Raw EEG Data",
        "%Number of channels = 4",
        "%Sample Rate = 128 Hz",
        "0,0.0,0.0,0.0,0.0,0",
        "1,0,0,0,0,0",
    ]
    read(tmp_path / "a.txt", head + lines(ROWS % 256, eeg(4) + 6e4, TIMES * 1000 // 1), eeg(4) + 6e4)


def test_emotivpros_contact_quality_is_no_eeg(tmp_path):
    head = ["title:x, sampling rate:eeg_128;mot_64", "Timestamp,EEG.Counter,EEG.AF3,EEG.Pz,EEG.RawCq"]
    rows = lines(TIMES, ROWS % 128, eeg(2) + 4200, 400 + ROWS * 37 % 500)
    assert read(tmp_path / "a.csv", head + rows, eeg(2) + 4200).format == "Emotiv"


def test_mind_monitors_default_of_a_row_a_second_gets_its_remedy(tmp_path):
    rows = [f"2021-02-03 10:00:{second:02d}.000,{800 + second % 7}.5" for second in range(60)]
    (tmp_path / "a.csv").write_text("\n".join(["TimeStamp,RAW_TP9", *rows]))
    with pytest.raises(RecordingError, match="interval to Constant"):
        opened(tmp_path / "a.csv")
