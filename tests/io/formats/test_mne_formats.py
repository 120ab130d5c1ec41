"""MNE's own objects, arrays, and the formats for which MNE also reads the header."""

import logging
import struct
import warnings

import eeglabio.epochs
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from eegbands.errors import RecordingError
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats import vendors
from eegbands.io.formats.companions import companion_files
from tests.io.builders import (
    marks,
    opened,
    samples,
    segments,
    signal,
    tone,
    two_tones,
    used,
    warnings_of,
    write_edf,
    write_gdf,
    write_xdf,
)


@pytest.fixture(autouse=True)
def quiet():
    with mne.use_log_level("error"):
        yield


def make_raw(values=None, kinds="eeg", **options):
    values = two_tones() if values is None else values
    return mne.io.RawArray(values * 1e-6, mne.create_info(["O1", "O2"], 128, kinds), **options)


def test_the_callers_raw_and_array_are_not_changed():
    raw, array = make_raw(), two_tones()
    for source in (raw, array):
        block = samples(opened(source, sfreq=128))
        assert_allclose(block, two_tones())
        block[:] = 0
    assert_array_equal(raw.get_data(), two_tones() * 1e-6)
    assert_array_equal(array, two_tones())


@pytest.mark.parametrize("date", [None, 1e9])
def test_onsets_count_from_the_first_sample(tmp_path, date):
    raw = make_raw(first_samp=1000).set_meas_date(date)
    raw.set_annotations(mne.Annotations([1], [0.5], ["BAD_move"], ch_names=[["O2"]])).save(tmp_path / "a.fif")
    for recording in (opened(raw), opened(tmp_path / "a.fif")):
        assert marks(recording.annotations) == [(1, 0.5, "BAD_move")]
        assert recording.annotations[0].channels == ("O2",)
        assert not warnings_of(recording)


def test_joined_raws_are_two_segments():
    recording = opened(mne.concatenate_raws([make_raw(), make_raw()]))
    assert segments(recording) == [(0, 512, 0), (512, 1024, 4)]
    assert not recording.annotations


def test_a_channel_marked_bad_is_measured_only_if_named_exactly():
    raw = make_raw()
    raw.info["bads"] = ["O2"]
    assert used(opened(raw)) == used(opened(raw, channels=("O*",))) == ["O1"]
    assert "O2" in warnings_of(opened(raw))
    assert used(opened(raw, channels=("o2",))) == ["O2"]


def test_channel_types_are_respected_unless_none_was_set():
    assert used(opened(make_raw(kinds=["eeg", "eog"]))) == ["O1"]
    assert_allclose(samples(opened(make_raw(kinds="misc"))), two_tones())


def test_runs_without_values_are_listed_across_blocks():
    values = np.tile(two_tones(), 1100)
    values[1, 524_280:524_300], values[1, 7], values[0, -1] = np.nan, np.inf, 1e13
    missing = opened(values, sfreq=128).groups[0].missing
    assert missing[0].tolist() == [[563_199, 563_200]]
    assert missing[1].tolist() == [[7, 8], [524_280, 524_300]]


def test_a_callers_edf_of_mixed_rates_is_not_resampled_by_block(tmp_path):
    raw = mne.io.read_raw_edf(write_edf(tmp_path / "a.edf", [signal("O1"), signal("ECG", sfreq=512)]))
    assert_allclose(opened(raw).groups[0].read(701, 1303)[0], tone(sfreq=512)[701:1303], atol=0.02)
    assert not raw.preload


@pytest.mark.parametrize("saved", [False, True])
def test_each_epoch_is_a_named_segment(tmp_path, saved):
    raw = make_raw().set_annotations(mne.Annotations([2.5], [0.25], ["BAD_x"]))
    events = [[0, 0, 1], [256, 0, 2], [500, 0, 1]]
    epochs = mne.Epochs(raw, events, {"open": 1, "shut": 2}, 0, 191 / 128, baseline=None, reject_by_annotation=False)
    if saved:
        epochs.copy().load_data().save(tmp_path / "a-epo.fif", fmt="double")
    recording = opened(tmp_path / "a-epo.fif" if saved else epochs)
    assert segments(recording) == [(0, 192, 0), (192, 384, 1.5)]
    assert marks(recording.annotations) == [(0, 1.5, "open"), (1.5, 1.5, "shut"), (2, 0.25, "BAD_x")]
    assert_allclose(recording.groups[0].read(100, 300), two_tones()[:, np.r_[100:192, 256:364]])
    assert saved or len(epochs.events) == 3


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (two_tones().T, {"sfreq": 128}, "Transpose"),
        (two_tones(), {}, "sfreq"),
        (["a", "b"], {"sfreq": 128}, "not a signal"),
        ([[1, 2], [3]], {"sfreq": 128}, "differ in length"),
        (two_tones() + 1j, {"sfreq": 128}, "not a signal"),
        (two_tones(0.9), {"sfreq": 128}, "too short"),
        (two_tones(), {"sfreq": 128, "ch_names": ["O1"]}, "1 ch_names"),
        (np.full(512, np.nan), {"sfreq": 128}, "no sample has a value"),
    ],
)
def test_a_wrong_array_says_what_is_wrong(source, options, cause):
    with pytest.raises(RecordingError, match=cause):
        opened(source, **options)


def test_a_split_fif_is_read_whole_and_its_parts_are_companions(tmp_path):
    values = np.tile(two_tones(), 400)
    make_raw(values).save(tmp_path / "a_raw.fif", split_size="2MB", buffer_size_sec=20)
    assert_allclose(samples(opened(tmp_path / "a_raw.fif")), values, atol=1e-4)
    assert companion_files(tmp_path / "a_raw.fif") == [tmp_path / "a_raw-1.fif"]
    (tmp_path / "a_raw-1.fif").unlink()
    with pytest.raises(RecordingError, match=r"a_raw-1\.fif"):
        opened(tmp_path / "a_raw.fif")


def test_a_fif_cut_short_is_read_as_far_as_it_goes(tmp_path):
    make_raw().save(path := tmp_path / "a_raw.fif", buffer_size_sec=1)
    path.write_bytes(path.read_bytes()[:-1500])
    recording = opened(path)
    assert_allclose(samples(recording), two_tones(2), atol=1e-4)
    assert recording.notes[0].warning
    assert str(tmp_path) not in warnings_of(recording)


def write_set(path, values, *, named=None, events=(), trials=1):
    """With `named`, the samples go to a .fdt of the set's own name, while the set names that one."""
    fields = {"nbchan": 2, "pnts": values.shape[1] // trials, "trials": trials, "srate": 128.0, "xmin": 0.0}
    fields |= {"xmax": (fields["pnts"] - 1) / 128, "data": named or values}
    fields["chanlocs"] = np.array([("O1",), ("O2",)], dtype=[("labels", object)])
    fields["event"] = np.array(list(events), dtype=[("type", object), ("latency", float), ("duration", float)])
    savemat(path, {"EEG": fields}, appendmat=False)
    if named:
        path.with_suffix(".fdt").write_bytes(values.T.astype("<f4").tobytes())
    return path


@pytest.mark.parametrize("named", [None, "a.fdt"])
def test_an_eeglab_boundary_is_a_break(tmp_path, named):
    events = [("boundary", 256.5, 900), ("rest", 129, 64), ("tap", 385, 1)]
    recording = opened(write_set(tmp_path / "a.set", two_tones(), named=named, events=events))
    assert_allclose(samples(recording), two_tones(), atol=1e-4)
    assert segments(recording) == [(0, 256, 0), (256, 512, 2)]
    assert marks(recording.annotations) == [(1, 0.5, "rest"), (3, 0, "tap")]
    assert not warnings_of(recording)


@pytest.mark.parametrize("trials", [1, 2])
@pytest.mark.parametrize("old_remains", [False, True])
def test_a_renamed_eeglab_set_reads_its_own_samples(tmp_path, trials, old_remains):
    if old_remains:
        write_set(tmp_path / "old.set", two_tones() * 3, named="old.fdt", trials=trials)
    recording = opened(write_set(tmp_path / "a.set", two_tones(), named="old.fdt", trials=trials))
    assert_allclose(samples(recording), two_tones(), atol=1e-4)
    assert "old.fdt" in warnings_of(recording)
    assert companion_files(tmp_path / "a.set") == [tmp_path / "a.fdt"]


def test_an_eeglab_data_file_must_fit_its_set(tmp_path):
    path = write_set(tmp_path / "a.set", two_tones(), named="a.fdt")
    content = (data := path.with_suffix(".fdt")).read_bytes()
    data.write_bytes(content[:-803])
    assert_allclose(samples(opened(path)), two_tones()[:, :411], atol=1e-4)
    assert "cut short" in warnings_of(opened(path))
    data.write_bytes(content * 2)
    with pytest.raises(RecordingError, match="not the size"):
        opened(path)
    data.unlink()
    with pytest.raises(RecordingError, match=r"a\.fdt is missing"):
        opened(path)


def test_eeglab_epochs_are_segments(tmp_path):
    values = np.stack(np.split(two_tones(), 2, axis=1)) * 1e-6
    events = np.array([[0, 0, 1], [256, 0, 2]])
    eeglabio.epochs.export_set(
        str(tmp_path / "a.set"), values, 128, events, 0, 255 / 128, ["O1", "O2"], {"a": 1, "b": 2}
    )
    recording = opened(tmp_path / "a.set")
    assert_allclose(samples(recording), two_tones(), atol=1e-4)
    assert marks(recording.annotations) == [(0, 2, "a"), (2, 2, "b")]


@pytest.mark.parametrize(("version", "units"), [(1, ["uV", "mV", "nV"]), (2, [4275, 4274, 4276])])
def test_gdf_channels_have_their_own_unit_and_scale(tmp_path, version, units):
    scaled = zip(["O1", "O2", "Oz"], units, [1, 1e-3, 1e3], strict=True)
    channels = [("ECG", units[0], 9000, 128, tone())] + [(n, u, 500 * k, 128, tone() * k) for n, u, k in scaled]
    recording = opened(write_gdf(tmp_path / "a.gdf", channels, version=version))
    assert_allclose(samples(recording), [tone()] * 3, atol=0.01)
    assert not warnings_of(recording)


def test_gdf_channels_are_read_at_their_own_rate(tmp_path):
    rates = {"O1": 128, "Resp": 16, "O2": 256, "Oz": 128}
    channels = [(name, 4275, 100 + rate, rate, tone(sfreq=rate)) for name, rate in rates.items()]
    recording = opened(write_gdf(tmp_path / "a.gdf", channels))
    assert [(group.sfreq, len(group.channels)) for group in recording.groups] == [(128, 2), (256, 1)]
    for group in recording.groups:
        assert_allclose(group.read(50, 301)[-1], tone(sfreq=group.sfreq)[50:301], atol=0.01)


def test_xdf_gives_its_eeg_with_pauses_and_markers(tmp_path):
    stamps = 500 + np.arange(512) / 128 + 10 * (np.arange(512) >= 256)
    streams = [
        ("imu", "ACC", 50, ["X"], 500 + np.arange(900) / 50, np.ones((900, 1))),
        ("spare", "EEG", 128, ["Cz"], [], []),
        ("amp", "EEG", 128, ["O1", "O2"], stamps, two_tones().T),
        ("cues", "Markers", 0, ["cue"], [513.0], ["eyes closed"]),
    ]
    recording = opened(write_xdf(tmp_path / "a.xdf", streams))
    assert used(recording) == ["O1", "O2"]
    assert_allclose(samples(recording), two_tones())
    assert segments(recording) == [(0, 256, 0), (256, 512, 12)]
    assert marks(recording.annotations) == [(13, 0, "eyes closed")]


def test_two_eeg_streams_are_never_mixed_unasked(tmp_path):
    stamps = np.arange(512) / 128
    streams = [
        ("a", "EEG", 128, ["O1"], stamps, tone()[:, None]),
        ("b", "EEG", 128, ["O1", "O2"], stamps, two_tones().T),
    ]
    recording = opened(write_xdf(tmp_path / "a.xdf", streams))
    assert used(recording) == ["O1", "O2"]
    assert "several EEG streams" in warnings_of(recording)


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


def test_a_missing_reader_comes_with_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setattr(vendors, "find_spec", lambda name: None)
    (tmp_path / "a.cnt").write_bytes(b"RF64\0\0\0\0\0\0\0\0CNT ")
    with pytest.raises(RecordingError, match=r'pip install "\.\[ant\]"'):
        opened(tmp_path / "a.cnt")


def test_mne_warnings_become_notes_and_leave_no_trace(capsys):
    logger = logging.getLogger("mne")
    before = logger.level, list(logger.handlers), logger.propagate, list(warnings.filters)
    with capture_warnings() as notes:
        mne.utils.logger.info("chatter")
        mne.utils.warn("Odd gain in /home/some one/data/a.fif")
        mne.utils.warn("This filename does not conform to MNE naming conventions")
    assert [note.text for note in notes] == ["MNE warns: Odd gain in a.fif."]
    assert (logger.level, logger.handlers, logger.propagate, warnings.filters) == before
    assert capsys.readouterr() == ("", "")


def test_a_format_that_mne_leaves_unscaled_is_refused(tmp_path):
    (tmp_path / "a.dat").write_bytes(b"BCI2000V= 1.1 HeaderLen= 90")
    with pytest.raises(RecordingError, match="without their gains"):
        opened(tmp_path / "a.dat")


def test_egi_simple_binary_is_read_in_microvolts(tmp_path):
    header = struct.pack(">i6hi5hih", 4, 2020, 1, 2, 3, 4, 5, 0, 128, 2, 1, 0, 0, 512, 0)
    (tmp_path / "a.raw").write_bytes(header + two_tones().T.astype(">f4").tobytes())
    assert_allclose(samples(opened(tmp_path / "a.raw", channels=("*",))), two_tones(), atol=1e-4)
