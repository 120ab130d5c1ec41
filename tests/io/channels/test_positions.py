import mne
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError, SettingsError
from eegbands.io.channels.positions import check_montage
from tests.io.builders import (
    SFREQ,
    notes_of,
    warnings_of,
    with_labels,
)


def positions(recording):
    return {channel.name: channel.position for channel in recording.channels}


def placed_by_mne(cap):
    montage = mne.channels.make_standard_montage(cap)
    info = mne.create_info(montage.ch_names, SFREQ, "eeg").set_montage(montage)
    return {channel["ch_name"]: channel["loc"][:3] for channel in info["chs"]}


@pytest.mark.parametrize(
    "cap",
    ["GSN-HydroCel-65_1.0", "GSN-HydroCel-128", "GSN-HydroCel-129", "GSN-HydroCel-257", "biosemi128", "biosemi256"],
)
def test_a_cap_is_suggested_and_then_places_channels_as_mne_does(cap):
    expected = placed_by_mne(cap)
    assert f"--montage {cap}" in warnings_of(with_labels(list(expected)))
    recording = with_labels(list(expected), montage=cap)
    assert_allclose(list(positions(recording).values()), list(expected.values()), atol=1e-9)
    assert not warnings_of(recording)


def test_biosemis_sockets_are_the_sites_of_its_small_caps():
    labels = [f"{bundle}{number}" for bundle in "AB" for number in range(1, 33)]
    assert "--montage biosemi64" in warnings_of(with_labels(labels))
    found, expected = positions(with_labels(labels, montage="biosemi64")), placed_by_mne("biosemi64")
    assert_allclose([found[name] for name in ("A1", "A29", "B16")], [expected[name] for name in ("Fp1", "Oz", "Cz")])


def test_a_cap_that_does_not_fit_is_refused_or_doubted():
    with pytest.raises(RecordingError, match=r"does not fit.*biosemi128"):
        with_labels(list(placed_by_mne("biosemi128")), montage="easycap-M1")
    net = list(placed_by_mne("GSN-HydroCel-128"))
    assert "may not be this recording's" in warnings_of(with_labels(net, montage="GSN-HydroCel-256"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("cap.csv", "name;x;y;z\nT7;-95,0;0;0\nfz;0;67;67\n"),
        (
            "cap.tsv",
            "name\tx\ty\tz\nT7\t0\t9.5\t0\nFz\t6.7\t0\t6.7\nNAS\t10\t0\t0\nLPA\t0\t8\t0\nRPA\t0\t-8\t0\nQ\tn/a\tn/a\tn/a\n",
        ),
        ("last.csv", "x,y,z,label\n-0.095,0,0,T7\n0,0.067,0.067,Fz\n"),
        ("localite.csv", "#,id,x,y,z\n1,T7,-95,0,0\n2,Fz,0,67,67\n"),
        ("CAP.SFP", "FidNz 0 10 0\r\nFidT9 -8 0 0\r\nFidT10 8 0 0\r\nT7 -9.5 0 0\r\nFz 0 6.7 6.7\r\n"),
        ("cap.sfp", "FidNz 0 10 0\nFidT9 -8 0 0\nFidT10 8 0 0\nT7 -9.5 0 0\nFz 0 6.7 6.7\n"),
    ],
)
def test_a_file_gives_metres_in_the_head_frame(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    recording = with_labels(["EEG T3-REF", "Fz", "Oz"], montage=str(tmp_path / name))
    found = positions(recording)
    # MNE scales some kinds of file to a head of 95 mm, which this one nearly is.
    assert_allclose([found["T3"], found["Fz"]], [(-0.095, 0, 0), (0, 0.067, 0.067)], rtol=0.005, atol=1e-9)
    assert found["Oz"] is None
    assert "no position for Oz" in notes_of(recording)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("cap.elc", None, "does not exist"),
        ("cap.pdf", "x", "no kind that MNE reads"),
        ("cap.bvef", "<Electrodes", "gives no positions"),
        ("cap.csv", "name,x,y,z\nT7,0,90,0\nT8,0,-90,0\n", "axes are turned"),
    ],
)
def test_a_faulty_file_is_refused_before_a_run(tmp_path, name, text, cause):
    if text:
        (tmp_path / name).write_text(text)
    with pytest.raises(SettingsError, match=rf"{name}.*{cause}"):
        check_montage(str(tmp_path / name))


def test_a_mistyped_cap_gets_a_suggestion():
    with pytest.raises(SettingsError, match="Did you mean 'biosemi64'"):
        check_montage("biosemi_64")
