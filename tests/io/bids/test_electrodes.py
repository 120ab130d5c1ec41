import json

import pytest

from eegbands.io.formats.companions import companion_files
from tests.io.builders import (
    opened,
    write_edf,
)


def write_positions(folder, prefix, x, system="CapTrak"):
    (folder / f"{prefix}_electrodes.tsv").write_text(f"name\tx\ty\tz\nO1\t{x}\t-80\t0\n")
    described = {"EEGCoordinateSystem": system, "EEGCoordinateUnits": "mm"}
    (folder / f"{prefix}_coordsystem.json").write_text(json.dumps(described))


def test_positions_are_inherited_and_follow_the_acquisition(tmp_path):
    (tmp_path / "dataset_description.json").write_text("{}")
    folder = tmp_path / "sub-01/ses-a/eeg"
    paths = [write_edf(folder / f"sub-01_ses-a_task-x_acq-{acq}_eeg.edf") for acq in ("dry", "wet", "other")]
    write_positions(tmp_path / "sub-01", "sub-01", -10)
    write_positions(folder, "sub-01_ses-a_acq-dry", -20)
    write_positions(folder, "sub-01_ses-a_acq-wet_space-ACPC", -99, system="ACPC")
    write_positions(folder, "sub-01_ses-a_acq-wet_space-CapTrak", -30)
    assert [opened(path).channels[0].position[0] for path in paths] == pytest.approx([-0.02, -0.03, -0.01])
    assert tmp_path / "sub-01/sub-01_electrodes.tsv" in companion_files(paths[2])
