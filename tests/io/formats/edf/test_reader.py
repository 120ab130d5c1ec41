import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.formats.edf import decoding
from eegbands.io.formats.edf.header import passband
from tests.io.builders import (
    marks,
    opened,
    samples,
    segments,
    signal,
    timekeeping,
    tone,
    two_tones,
    used,
    warnings_of,
    write_edf,
)

STEP = 0.01  # half a step of 16 bits over ±500 µV, rounded up


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.edf"


def noise(seconds):
    return [signal(name, np.random.default_rng(n).normal(0, 60, 128 * seconds)) for n, name in enumerate(["O1", "O2"])]


@pytest.mark.parametrize("suffix", [".edf", ".rec"])
def test_samples_equal_those_of_an_independent_reader(tmp_path, suffix):
    signals = [
        edfio.EdfSignal(row + 70, 128, label=f"O{n}", physical_dimension="uV") for n, row in enumerate(two_tones())
    ]
    edfio.Edf(signals, data_record_duration=0.5).write(file := tmp_path / f"a{suffix}")
    expected = np.array([s.data for s in edfio.read_edf(file).signals])
    assert_allclose(opened(file).groups[0].read(37, 411), expected[:, 37:411], atol=1e-9)


@pytest.mark.parametrize(
    ("unit", "per_uv"),
    [("uV", 1), ("UV", 1), ("uv", 1), ("µV", 1), (b"\xb5V", 1), ("mV", 1e-3), ("mv", 1e-3), ("V", 1e-6), ("nV", 1000)],
)
def test_any_stated_unit_gives_microvolts(path, unit, per_uv):
    recording = opened(write_edf(path, [signal("O1", tone() * per_uv, unit=unit, limit=round(500 * per_uv, 6))]))
    assert_allclose(samples(recording)[0], tone(), atol=STEP)
    assert not recording.notes


@pytest.mark.parametrize("per_uv", [1, 1e-3, 1e-6])
def test_a_missing_unit_is_inferred_with_a_warning(path, per_uv):
    recording = opened(write_edf(path, [signal("O1", tone() * per_uv, unit="", limit=round(500 * per_uv, 6))]))
    assert_allclose(samples(recording)[0], tone(), atol=STEP)
    assert "No unit is stated" in warnings_of(recording)


@pytest.mark.parametrize("scale", [0.025, 500])
def test_an_unclear_unit_is_asked_for(path, scale):
    write_edf(path, [signal("O1", tone() * scale, unit="", limit=500 * scale)])
    with pytest.raises(RecordingError, match="--unit"):
        opened(path)
    assert_allclose(samples(opened(path, unit="mV"))[0] / scale, tone() * 1000, atol=1000 * STEP)


def test_a_wrong_unit_is_a_warning_and_can_be_overruled(path):
    write_edf(path, [signal("O1", unit="mV")])
    assert "implausible" in warnings_of(opened(path))
    overruled = opened(path, unit="uV")
    assert_allclose(samples(overruled)[0], tone(), atol=STEP)
    assert "gives mV" in warnings_of(overruled)


def test_each_channel_is_read_at_its_own_rate(path):
    recording = opened(write_edf(path, [signal("O1"), signal("Status", sfreq=512), signal("O2", sfreq=256)]))
    assert [group.sfreq for group in recording.groups] == [128, 256]
    for group in recording.groups:
        assert_allclose(group.read(50, 301)[0], tone(sfreq=group.sfreq)[50:301], atol=STEP)


@pytest.mark.parametrize(("name", "bdf"), [("a.edf", True), ("a.bdf", False), ("a.BDF", True), ("a.dat", False)])
def test_the_first_bytes_decide_the_format(tmp_path, name, bdf):
    recording = opened(write_edf(tmp_path / name, bdf=bdf))
    assert recording.format == ("BDF" if bdf else "EDF")
    assert_allclose(samples(recording), two_tones(), atol=STEP)


@pytest.mark.parametrize(
    "oddity",
    [
        {"start": "00.00.0024.00.00"},
        {"start": "31.02.2025.61.61"},
        {"seconds": "1,0"},
        {"n_records": -1},
        {"n_records": 0},
        {"patient": "1 M 02-MAY-1951 Doe a=b=c"},
    ],
)
def test_harmless_header_faults_change_nothing(path, oddity):
    recording = opened(write_edf(path, **oddity))
    assert_allclose(samples(recording), two_tones(), atol=STEP)
    assert recording.groups[0].sfreq == 128
    assert not warnings_of(recording)


def test_limits_may_have_commas_be_uneven_or_be_inverted(path):
    write_edf(path, [signal("O1", limits=("-400,0", "600,0")), signal("O2", limits=(500, -500), unit="UV")])
    assert_allclose(samples(opened(path)), [tone() + 100, -tone()], atol=STEP)


@pytest.mark.parametrize("limits", [(0, 0), ("", ""), ("nan", 5)])
def test_a_channel_without_a_range_gets_no_invented_scale(path, limits):
    recording = opened(write_edf(path, [signal("O1", limits=limits), signal("O2")]))
    assert [channel.status for channel in recording.channels] == ["bad", "used"]
    assert "O1" in warnings_of(recording)
    assert_allclose(samples(recording), [tone()], atol=STEP)


def test_twin_labels_keep_their_own_samples(path):
    first, second = two_tones()
    recording = opened(write_edf(path, [signal("T8-P8", first), signal("-"), signal("T8-P8", second)]))
    assert used(recording) == ["T8-P8", "T8-P8 (2)"]
    assert_allclose(samples(recording), two_tones(), atol=STEP)


def test_a_file_cut_short_is_read_as_far_as_it_goes(path):
    path.write_bytes(write_edf(path).read_bytes()[:-700])
    recording = opened(path)
    assert_allclose(samples(recording), two_tones(2), atol=STEP)
    assert "cut short" in warnings_of(recording)


def test_a_header_that_claims_years_allocates_nothing(path):
    assert opened(write_edf(path, n_records=99_999_999)).groups[0].n_samples == 512


def test_bytes_past_the_stated_end_are_left_out_with_a_warning(path):
    path.write_bytes(write_edf(path).read_bytes() + bytes(600))
    assert opened(path).groups[0].n_samples == 512
    assert "600 bytes more" in warnings_of(opened(path))


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\r\n", b"\n"),
        lambda data: data.decode("latin-1").encode(),
        lambda data: data.decode(errors="replace").encode(),
    ],
)
def test_a_copy_made_in_text_mode_is_refused(path, damage):
    path.write_bytes(damage(write_edf(path, noise(400)).read_bytes()))
    with pytest.raises(RecordingError, match=r"damaged.*text mode"):
        opened(path)


def test_records_out_of_step_are_refused(path):
    data = write_edf(path, noise(20), variant="EDF+C", tals=timekeeping(range(20))).read_bytes()
    path.write_bytes(data[:4000] + data[4101:])
    with pytest.raises(RecordingError, match="out of step"):
        opened(path)


@pytest.mark.parametrize("bdf", [False, True])
def test_a_pause_is_a_break_and_later_events_keep_their_time(path, bdf):
    tals = timekeeping([0.25, 1.25, 30.25, 31.25], b"+30.75\x151\x14eyes closed")
    recording = opened(write_edf(path, variant="EDF+D", tals=tals, bdf=bdf))
    assert segments(recording) == [(0, 256, 0), (256, 512, 30)]
    assert marks(recording.annotations) == [(30.5, 1, "eyes closed")]
    assert recording.duration == 32


def test_a_discontinuous_file_without_pauses_is_one_segment(path):
    assert segments(opened(write_edf(path, variant="EDF+D", tals=timekeeping(range(4))))) == [(0, 512, 0)]


def test_a_continuous_file_with_useless_stamps_stays_whole(path):
    recording = opened(write_edf(path, variant="EDF+C", tals=timekeeping([0, 0, 0, 0])))
    assert segments(recording) == [(0, 512, 0)]
    assert "marked continuous" in warnings_of(recording)


def test_annotations_are_read_as_devices_write_them(path):
    tals = timekeeping(
        range(4), b"+1\x14ge\xf6ffnet\x14" + "zwölf".encode(), b"+2\x150.5\x14BAD_pop@@O2", b"+3\x14a\x1bb"
    )
    tals[1] = b"+1.000000\x14\x14+1.500000\x14no zero byte\x14\0"
    annotations = opened(write_edf(path, variant="EDF+C", tals=tals)).annotations
    assert marks(annotations) == [
        (1, 0, "geöffnet"),
        (1, 0, "zwölf"),
        (1.5, 0, "no zero byte"),
        (2, 0.5, "BAD_pop"),
        (3, 0, "a\ufffdb"),
    ]
    assert annotations[3].channels == ("O2",)


def test_the_patient_is_struck_from_annotations(path):
    tals = timekeeping(range(4), b"+1\x14Mrs ZZYZX, born 02-MAY-1951, moves")
    recording = opened(write_edf(path, variant="EDF+C", tals=tals, patient="P77 F 02-MAY-1951 Zzyzx_Ann"))
    assert recording.annotations[0].text == "Mrs [patient], born [patient], moves"


def test_filler_marked_as_skipped_is_missing(path):
    recording = opened(write_edf(path, variant="EDF+C", tals=timekeeping(range(4), b"+3.5\x150.5\x14BAD_ACQ_SKIP")))
    assert recording.groups[0].missing[1].tolist() == [[448, 512]]
    assert not recording.annotations


def test_each_channel_has_its_own_passband(path):
    write_edf(path, [signal("EMG", prefilter="HP:10Hz LP:60Hz"), signal("O1", prefilter="HP:0.5Hz LP:35Hz N:50Hz")])
    assert [(c.highpass, c.lowpass) for c in opened(path).channels] == [(10, 60), (0.5, 35)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("HP:0Hz LP:0Hz", (None, None)),
        ("HP: DC; LP: 417 Hz", (None, 417)),
        ("HP:0,16Hz LP:1kHz", (0.16, 1000)),
        ("HP:1s", (1 / (2 * np.pi), None)),
    ],
)
def test_filter_fields_are_understood(text, expected):
    assert passband(text) == expected


@pytest.mark.parametrize("name", ["a.edf", "a.rec"])
def test_threads_may_read_at_once(tmp_path, name):
    group = opened(write_edf(tmp_path / name)).groups[0]
    with ThreadPoolExecutor(4) as pool:
        blocks = list(pool.map(lambda start: group.read(start, start + 32), range(0, 512, 32)))
    assert_allclose(np.hstack(blocks), two_tones(), atol=STEP)


def test_memory_does_not_follow_the_size_of_the_annotation_signal(path):
    opened(write_edf(path))
    tals = [tal.ljust(4000, b"\0") for tal in timekeeping(range(1500))]
    write_edf(path, [signal("O1", tone(1500))], variant="EDF+C", tals=tals)
    tracemalloc.start()
    try:
        opened(path).groups[0].read(0, 1280)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < path.stat().st_size / 4


def test_a_file_that_shrinks_later_fails_by_name(path, monkeypatch):
    monkeypatch.setattr(decoding, "_MOST_KEPT_VALUES", 0)  # or so short a file would be read at opening
    group = opened(write_edf(path)).groups[0]
    path.write_bytes(path.read_bytes()[:1000])
    with pytest.raises(RecordingError, match=r"^a\.edf: "):
        group.read(0, 512)


@pytest.mark.parametrize(
    "typed", ["1951-05-02", "02.05.1951", "5/2/51", "May 2nd, 1951", "19510502", "MULLER", "Mueller"]
)
def test_the_patient_is_struck_in_other_spellings_too(path, typed):
    tals = timekeeping(range(4), f"+1\x14is {typed} at 02.05.2020".encode())
    recording = opened(write_edf(path, variant="EDF+C", tals=tals, patient="P77 M 02-MAY-1951 Müller_Jo"))
    assert recording.annotations[0].text == "is [patient] at 02.05.2020"
