import json

import pytest
from numpy.testing import assert_allclose

from eegbands.io.events.files import find_events
from eegbands.io.formats.companions import companion_files
from tests.io.builders import (
    opened,
    samples,
    segments,
    signal,
    tone,
    warnings_of,
    write_edf,
)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "dataset_description.json").write_text("{}")
    signals = [signal("O1", tone() / 1000, unit="", limit=0.5), signal("O2"), signal("Fp1"), signal("Cz")]
    return write_edf(tmp_path / "sub-01/eeg/sub-01_task-rest_eeg.edf", signals)


def test_channels_tsv_gives_types_units_bad_marks_and_filters(path):
    path.with_name("sub-01_task-rest_channels.tsv").write_text(
        "name\ttype\tunits\tstatus\tlow_cutoff\thigh_cutoff\nO1\tEEG\tmV\tgood\t0.5\t30\nO2\tEEG\tuV\tbad\tn/a\tn/a\n"
        "Fp1\tVEOG\tuV\tgood\t0\t64\nCz\tEEG\tV\tn/a\t30\t0.5\n"
    )
    recording = opened(path)
    assert [channel.status for channel in recording.channels] == ["used", "bad", "excluded", "used"]
    assert [(c.highpass, c.lowpass) for c in recording.channels] == [(0.5, 30), (None, None), (None, None), (0.5, 30)]
    assert_allclose(samples(recording), [tone()] * 2, atol=0.01)
    assert warnings_of(recording) == "Left out O2: channels.tsv marks it as bad."


def test_the_nearest_table_applies_and_json_is_merged(path, tmp_path):
    for name, bad in [
        ("task-rest_channels.tsv", "O2"),
        ("sub-01/sub-01_channels.tsv", "Cz"),
        ("task-x_channels.tsv", "O1"),
    ]:
        (tmp_path / name).write_text(f"name\tstatus\n{bad}\tbad\n")
    (tmp_path / "task-rest_eeg.json").write_text(json.dumps({"RecordingType": "epoched", "EpochLength": 1}))
    path.with_suffix(".json").write_text(json.dumps({"EpochLength": 2}))
    recording = opened(path)
    assert [channel.name for channel in recording.channels if channel.status == "bad"] == ["Cz"]
    assert segments(recording) == [(0, 256, 0), (256, 512, 2)]
    names = [file.name for file in companion_files(path)]
    assert names == ["sub-01_channels.tsv", "sub-01_task-rest_eeg.json", "task-rest_eeg.json"]


@pytest.mark.parametrize(("content", "said"), [('{"SamplingFrequency": 250}', "250 Hz"), ("{oops", "not a JSON")])
def test_a_sidecar_that_cannot_be_right_is_a_warning(path, content, said):
    path.with_suffix(".json").write_text(content)
    assert said in warnings_of(opened(path))


@pytest.mark.parametrize(
    ("system", "expected"), [("CapTrak", (0.03, -0.08, 0.02)), ("EEGLAB", (0.08, 0.03, 0.02)), ("Other", None)]
)
def test_electrode_positions_are_turned_to_one_frame_or_left_out(path, system, expected):
    table = path.with_name("sub-01_space-x_electrodes.tsv")
    table.write_text("name\tx\ty\tz\nO2\t30\t-80\t20\nCz\tn/a\tn/a\tn/a\n")
    description = {"EEGCoordinateSystem": system, "EEGCoordinateUnits": "mm"}
    path.with_name("sub-01_space-x_coordsystem.json").write_text(json.dumps(description))
    positions = {channel.name: channel.position for channel in opened(path).channels}
    assert (positions["O2"], positions["Cz"]) == (expected and pytest.approx(expected), None)
    assert table in companion_files(path)


@pytest.mark.parametrize("kind", ["discontinuous", "epoched"])
def test_joins_that_nothing_marks_are_a_warning(path, kind):
    path.with_suffix(".json").write_text(json.dumps({"RecordingType": kind}))
    assert "not continuous" in warnings_of(opened(path))
    (events := path.with_name("e.tsv")).write_text("onset\tduration\ttrial_type\n2\t0\tboundary\n")
    assert "not continuous" not in warnings_of(opened(path, events))


@pytest.mark.parametrize(("unit", "doubted"), [("ms", True), ("samples", True), ("s", False), ("Second", False)])
def test_event_times_said_to_be_in_another_unit_are_a_warning(path, tmp_path, unit, doubted):
    (sidecar := tmp_path / "task-rest_events.json").write_text(json.dumps({"duration": {"Units": unit}}))
    assert ("prescribes seconds" in warnings_of(opened(path))) == doubted
    assert sidecar in companion_files(path)


def test_a_stated_type_outranks_the_label(tmp_path):
    path = write_edf(tmp_path / "sub-01_ieeg.edf", [signal("LAT1"), signal("HR1"), signal("F3"), signal("O1")])
    (tmp_path / "sub-01_channels.tsv").write_text("name\ttype\nLAT1\tSEEG\nHR1\tECOG\nF3\tSEEG\nO1\tECG\n")
    recording = opened(path)
    assert [(c.name, c.on_scalp) for c in recording.groups[0].channels] == [
        ("LAT1", False),
        ("HR1", False),
        ("F3", False),
    ]
    assert [channel.name for channel in recording.groups[0].auxiliary] == ["O1"]


@pytest.mark.parametrize("name", ["sub-01_channels.tsv", "sub-01_eeg.json", "sub-01_events.tsv"])
def test_a_sidecar_that_cannot_be_read_is_only_a_warning(tmp_path, name):
    path = write_edf(tmp_path / "sub-01_eeg.edf")
    (tmp_path / name).write_text("version https://git-lfs.github.com/spec/v1")
    assert f"{name} lies beside the recording, but was ignored" in warnings_of(opened(path, find_events(path)))


@pytest.mark.parametrize(
    ("stated", "expected"), [("common average", "the average"), ("average of mastoids", ""), ("FCz", "")]
)
def test_an_average_reference_is_on_record(tmp_path, stated, expected):
    (tmp_path / "sub-01_eeg.json").write_text(json.dumps({"EEGReference": stated}))
    assert opened(write_edf(tmp_path / "sub-01_eeg.edf")).prior_reference == expected
