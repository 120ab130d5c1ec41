import mne
import numpy as np
import pybv
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.formats.companions import companion_files
from tests.io.builders import marks, opened, samples, segments, two_tones, warnings_of, write_brainvision


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.vhdr"


def edit(path, old, new):
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


@pytest.mark.parametrize("fmt", ["binary_int16", "binary_float32"])
def test_a_set_from_an_independent_writer_is_read(path, fmt):
    pybv.write_brainvision(
        data=two_tones(sfreq=300) * 1e-6,
        sfreq=300,
        ch_names=["O1", "O2"],
        fname_base="a",
        folder_out=path.parent,
        fmt=fmt,
    )
    recording = opened(path)
    assert recording.groups[0].sfreq == 300
    assert_allclose(samples(recording), two_tones(sfreq=300), atol=0.1)


@pytest.mark.parametrize(
    ("unit", "resolution", "per_uv"),
    [("μV", 1, 1), ("UV", 0.5, 2), ("", "", 1), ("mv", 1, 1e-3), ("nV", 100, 10), ("µV", "0,5", 2)],
)
def test_unit_and_resolution_give_microvolts(path, unit, resolution, per_uv):
    recording = opened(write_brainvision(path, two_tones() * per_uv, unit=unit, resolution=resolution))
    assert_allclose(samples(recording), two_tones(), atol=1e-4)
    assert not warnings_of(recording)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_the_header_may_be_saved_in_any_encoding(path, encoding):
    write_brainvision(path, markers=["Comment,müde,129,1,0"])
    for file in (path, path.with_suffix(".vmrk")):
        file.write_bytes(file.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert_allclose(samples(opened(path)), two_tones(), atol=1e-4)
    assert marks(opened(path).annotations) == [(1, 0, "müde")]


def test_markers_become_breaks_points_and_spans(path):
    markers = ["Stimulus,S  1,65,1,0", "New Segment,,257,1,0", "Bad Interval,a\\1b,385,64,2", "Comment,BAD_x,449,32,0"]
    recording = opened(write_brainvision(path, markers=markers))
    assert segments(recording) == [(0, 256, 0), (256, 512, 2)]
    assert marks(recording.annotations) == [
        (0.5, 0, "Stimulus/S  1"),
        (3, 0.5, "Bad Interval/a,b"),
        (3.5, 0.25, "BAD_x"),
    ]
    assert [a.channels for a in recording.annotations] == [(), ("O2",), ()]


def test_segments_of_fixed_length_are_segments(path):
    write_brainvision(path, common="SegmentationType=FIXTIME\nSegmentDataPoints=256")
    assert len(segments(opened(path))) == 2


def test_a_renamed_set_never_reads_the_recording_that_has_its_old_name(path):
    write_brainvision(path.with_name("old.vhdr"), two_tones() * 3, markers=["Comment,other,9,1,0"])
    recording = opened(write_brainvision(path, named="old"))
    assert_allclose(samples(recording), two_tones(), atol=1e-4)
    assert not recording.annotations
    assert "renamed" in warnings_of(recording)
    assert [file.name for file in companion_files(path)] == ["a.eeg", "a.vmrk"]


def test_a_header_copied_alone_is_said_to_share_its_data(path):
    path.write_bytes(write_brainvision(path.with_name("old.vhdr")).read_bytes())
    assert "may be that recording again" in warnings_of(opened(path))


def test_the_data_file_leads_to_its_header_in_any_case(path):
    write_brainvision(path).rename(path.with_name("A.VHDR"))
    assert_allclose(samples(opened(path.with_suffix(".eeg"))), two_tones(), atol=1e-4)


def test_missing_companions_are_named(path):
    write_brainvision(path).with_suffix(".vmrk").unlink()
    assert "a.vmrk is missing" in warnings_of(opened(path))
    path.with_suffix(".eeg").unlink()
    with pytest.raises(RecordingError, match=r"a\.eeg is missing"):
        opened(path)


@pytest.mark.parametrize(("lost", "common"), [(800, "DataPoints=512"), (801, "")])
def test_vectorized_data_cut_short_is_refused(path, lost, common):
    data = write_brainvision(path, vectorized=True, common=common).with_suffix(".eeg")
    assert_allclose(opened(path).groups[0].read(5, 300), two_tones()[:, 5:300], atol=1e-4)
    data.write_bytes(data.read_bytes()[:-lost])
    with pytest.raises(RecordingError, match="cut short"):
        opened(path)


def test_multiplexed_data_cut_short_is_read_with_a_warning(path):
    data = write_brainvision(path).with_suffix(".eeg")
    data.write_bytes(data.read_bytes()[:-803])
    assert_allclose(samples(opened(path)), two_tones()[:, :411], atol=1e-4)
    assert "cut short" in warnings_of(opened(path))


def test_data_copied_in_text_mode_is_refused(path):
    data = write_brainvision(path, np.random.default_rng(0).normal(0, 20, (2, 5000))).with_suffix(".eeg")
    data.write_bytes(data.read_bytes().replace(b"\n", b"\r\n"))
    with pytest.raises(RecordingError, match="text mode"):
        opened(path)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[Binary Infos]", "DataType=FREQUENCYDOMAIN\n[Binary Infos]"),
        ("[Channel Infos]", "UseBigEndianOrder=YES\n[Channel Infos]"),
        ("IEEE_FLOAT_32", "UINT_16"),
        ("NumberOfChannels=2", "NumberOfChannels=1"),
    ],
)
def test_settings_that_would_be_misread_are_refused(path, old, new):
    edit(write_brainvision(path), old, new)
    with pytest.raises(RecordingError, match="Export it"):
        opened(path)


def test_ascii_data_is_read(path):
    write_brainvision(path, vectorized=True, tail="[ASCII Infos]\nDecimalSymbol=,\nSkipColumns=1")
    edit(path, "BINARY", "ASCII")
    rows = ["name " + " ".join(f"{value:.5f}".replace(".", ",") for value in row) for row in two_tones()]
    path.with_suffix(".eeg").write_text("\n".join(rows))
    assert_allclose(samples(opened(path)), two_tones(), atol=1e-4)


def test_positions_agree_with_mne(path):
    write_brainvision(path, tail="[Coordinates]\nCh1=1,-90,72\nCh2=88,90,-72")
    expected = [channel["loc"][:3] for channel in mne.io.read_raw_brainvision(path, verbose="error").info["chs"]]
    assert_allclose([channel.position for channel in opened(path).channels], expected, atol=1e-6)


def test_each_channel_has_the_narrowest_of_its_filters(path):
    comment = """[Comment]
#     Name      Phys. Chn.    Resolution / Unit   Low Cutoff [s]   High Cutoff [Hz]   Notch [Hz]
1     O1          1                0.1 µV             DC              250              Off
2     O2          2                0.1 µV             10              1000             Off

#     Low Cutoff [s]   High Cutoff [Hz]   Notch [Hz]
1     Off              Off                Off
2     Off              30                 50
"""
    first, second = opened(write_brainvision(path, tail=comment)).channels
    assert (first.highpass, first.lowpass) == (None, 250)
    assert (second.highpass, second.lowpass) == pytest.approx((1 / (20 * np.pi), 30))


def test_markers_counted_from_zero_are_not_a_sample_early(path):
    write_brainvision(path, markers=["Marker,Impedance,0,1,0", "Marker,Impedance,256,1,0"])
    assert segments(opened(path)) == [(0, 256, 0), (256, 512, 2)]


def test_markers_that_share_a_number_are_all_read(path):
    write_brainvision(path, markers=["Bad Interval,,129,64,0", "Stimulus,S  1,257,1,0"])
    edit(path.with_suffix(".vmrk"), "Mk3", "Mk2")
    assert marks(opened(path).annotations) == [(1, 0.5, "Bad Interval"), (2, 0, "Stimulus/S  1")]


def test_ascii_data_cut_short_is_a_warning(path):
    edit(write_brainvision(path, common="DataPoints=512"), "BINARY", "ASCII")
    np.savetxt(path.with_suffix(".eeg"), two_tones(3).T)
    assert "cut short" in warnings_of(opened(path))
