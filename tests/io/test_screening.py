from eegbands.io.screening import why_not_recording
from tests.io.builders import tone, write_edf, write_table


def test_what_is_not_eeg_is_skipped(tmp_path):
    assert why_not_recording(write_edf(tmp_path / "sub-01_task-grip_emg.edf"))
    assert why_not_recording(write_table(tmp_path / "wide.csv", {"recording": tone(), "O1": tone()}))
    assert not why_not_recording(write_edf(tmp_path / "sub-01_task-grip_eeg.edf"))
