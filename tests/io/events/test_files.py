import mne
import pytest

from eegbands.errors import RecordingError
from eegbands.io.events.files import find_events, read_events
from tests.io.builders import marks, notes_of, opened, segments, timekeeping, warnings_of, write_edf

EVENTS = [(0.5, 1.25, "müde"), (2, 0, "tap")]


def written(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("onset\tduration\ttrial_type\tvalue\n2\tn/a\ttap\t2\n0.5\t1.25\tmüde\t1\nn/a\t1\tlost\t3\n", "utf-8"),
        ("Events, onset in s\r\n\r\nOnset;Duration;Trial Type\r\n0,5;1,25;müde\r\n;;\r\n2;;tap\r\n", "cp1252"),
        ('label,start (ms),end (ms)\n"müde",500,1750\ntap,2000,2000', "utf-16"),
        ("onset duration stage\n00:00:00.5  1.25  müde\n00:00:02  0  tap\n", "utf-8-sig"),
        ("onset\ttrial_type\tduration\tvalue\n0.5\tn/a\t1.25\tmüde\n2\tn/a\t0\ttap\n", "utf-8"),
    ],
)
def test_an_events_table_is_the_same_however_it_is_saved(tmp_path, text, encoding):
    assert marks(read_events(written(tmp_path / "e.tsv", text, encoding))) == EVENTS


@pytest.mark.parametrize("name", ["e.txt", "e.csv"])
def test_annotations_saved_by_mne_are_read(tmp_path, name):
    mne.Annotations([0.5, 2], [1.25, 0], ["rest", "tap"]).save(tmp_path / name, verbose="error")
    assert marks(read_events(tmp_path / name)) == [(0.5, 1.25, "rest"), (2, 0, "tap")]


def test_a_lone_quotation_mark_swallows_no_rows(tmp_path):
    events = read_events(written(tmp_path / "e.tsv", 'onset\tduration\ttrial_type\n1\t1\t"a\n2\t1\tb\n'))
    assert marks(events) == [(1, 1, '"a'), (2, 1, "b")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n", "onset"),
        ("onset,duration,trial_type\n1,2,a\nsoon,2,b\n", "line 3: 'soon'"),
        ("onset,duration,trial_type\n1,-2,a\n", "ends before"),
        ("onset,duration,trial_type\n,2,a\n", "no onset"),
        ("onset,duration,trial_type\n1,5,2,5,a\n", "5 cells"),
        ("onset\tduration\ttrial_type\n1,500\t2\ta\n", "thousands"),
        ("", "empty"),
    ],
)
def test_a_faulty_table_is_refused_by_name(tmp_path, text, cause):
    with pytest.raises(RecordingError, match=rf"^e\.csv: .*{cause}"):
        read_events(written(tmp_path / "e.csv", text))


def test_events_join_the_recordings_own_without_repeats(tmp_path):
    tals = timekeeping(range(4), b"+0.5039\x151\x14rest", b"+3\x150.5\x14BAD_move")
    path = write_edf(tmp_path / "a.edf", variant="EDF+C", tals=tals)
    table = "onset,duration,trial_type\n0.50,1,rest\n2,0,New Segment/\n2,1,task\n60,1,late\n"
    recording = opened(path, written(tmp_path / "e.csv", table))
    assert marks(recording.annotations) == [(0.5039, 1, "rest"), (2, 1, "task"), (3, 0.5, "BAD_move")]
    assert len(segments(recording)) == 2
    assert not warnings_of(recording)


def test_events_that_miss_the_recording_are_a_warning(tmp_path):
    events = written(tmp_path / "e.csv", "onset,duration,trial_type\n500,1000,rest\n")
    assert "in seconds" in warnings_of(opened(write_edf(tmp_path / "a.edf"), events))


@pytest.mark.parametrize(
    ("start", "onset"),
    [("01.02.2010.00.00", 1), ("01.02.2010.00.02", 3), ("01.01.8500.00.00", 1), ("05.05.9909.59.59", 0)],
)
def test_a_hypnogram_is_lined_up_by_its_start_time(tmp_path, start, onset):
    tals = timekeeping([0], b"+1\x1530\x14Sleep stage W")
    hypnogram = write_edf(tmp_path / "h.edf", [], variant="EDF+C", tals=tals, seconds=0, start=start)
    assert marks(opened(write_edf(tmp_path / "a.edf"), hypnogram).annotations) == [(onset, 30, "Sleep stage W")]
    with pytest.raises(RecordingError, match="--events"):
        opened(hypnogram)


@pytest.mark.parametrize(
    ("recording", "others", "expected"),
    [
        ("a.edf", ["a_events.tsv", "ab_events.tsv"], "a_events.tsv"),
        ("a.edf", ["A-Events.CSV"], "A-Events.CSV"),
        ("a.edf", ["ab_events.tsv", "events.tsv", "a_1_events.tsv"], None),
        ("a_raw.fif", ["a_events.tsv"], "a_events.tsv"),
        ("a_raw.fif", ["a_events.tsv", "a.edf"], None),
        ("SC4001E0-PSG.edf", ["SC4001EC-Hypnogram.edf", "SC4002EC-Hypnogram.edf"], "SC4001EC-Hypnogram.edf"),
        ("SC4001E0-PSG.edf", ["SC4002EC-Hypnogram.edf"], None),
        ("sub-1_task-a_run-1_eeg.edf", ["sub-1_task-a_run-2_events.tsv"], None),
        ("sub-1/eeg/sub-1_task-a_eeg.edf", ["dataset_description.json", "task-a_events.tsv"], "task-a_events.tsv"),
        ("sub-1/eeg/sub-1_task-a_eeg.edf", ["dataset_description.json", "task-b_events.tsv"], None),
    ],
)
def test_only_a_recordings_own_events_are_found(tmp_path, recording, others, expected):
    for name in (recording, *others):
        written(tmp_path / name, "")
    assert find_events(tmp_path / recording) == (expected and tmp_path / expected)


def test_a_hypnogram_allows_for_a_start_within_the_second(tmp_path):
    hypnogram = write_edf(tmp_path / "h.edf", [], variant="EDF+C", tals=timekeeping([0], b"+1\x152\x14W"), seconds=0)
    path = write_edf(tmp_path / "a.edf", variant="EDF+C", tals=timekeeping([0.25, 1.25, 2.25, 3.25]))
    assert marks(opened(path, hypnogram).annotations) == [(0.75, 2, "W")]


def test_none_is_a_name_and_a_boundary_counts_under_any_column(tmp_path):
    table = "onset\tduration\ttrial_type\tvalue\n-1\t2\tnone\t1\n2\tn/a\tn/a\tboundary\n3\t0\tn/a\t7\n"
    recording = opened(write_edf(tmp_path / "a.edf"), written(tmp_path / "e.tsv", table))
    assert marks(recording.annotations) == [(-1, 2, "none")]
    assert segments(recording) == [(0, 256, 0), (256, 512, 2)]


@pytest.mark.parametrize(
    ("header", "remedy"),
    [("onset (ms),duration,label", "Give both a unit"), ("onset (samples),duration,label", "in seconds")],
)
def test_times_whose_unit_is_in_doubt_are_refused(tmp_path, header, remedy):
    (tmp_path / "events.csv").write_text(f"{header}\n0,30000,a\n")
    with pytest.raises(RecordingError, match=remedy):
        read_events(tmp_path / "events.csv")


def test_a_file_that_merely_lies_beside_a_recording_never_fails_it(tmp_path):
    path = write_edf(tmp_path / "a.edf")
    for name in ("a_annotations.txt", "given.txt"):
        written(tmp_path / name, "Went well.\n")
    assert "a_annotations.txt lies beside" in warnings_of(opened(path, find_events(path)))
    with pytest.raises(RecordingError, match=r"given\.txt"):
        opened(path, tmp_path / "given.txt")


def test_a_guessed_encoding_is_on_record(tmp_path):
    events = written(tmp_path / "e.csv", "onset,duration,label\n0,1,détendu\n", "cp1252")
    assert "e.csv is not UTF-8; its encoding was guessed to be cp1252" in notes_of(
        opened(write_edf(tmp_path / "a.edf"), events)
    )


def test_quotation_marks_that_span_rows_of_a_tsv_are_text(tmp_path):
    events = written(tmp_path / "e.tsv", 'onset\ttrial_type\tword\n0\ta\t"Hi\n1\tb\tthere\n2\t"c"\tyou"\n')
    assert [event.text for event in read_events(events)] == ["a", "b", "c"]


@pytest.mark.parametrize("cell", ["O2", "['O2']", "O2 O2"])
def test_a_mark_on_one_channel_stays_there_though_the_recordings_copy_names_none(tmp_path, cell):
    path = write_edf(tmp_path / "a.edf", variant="EDF+C", tals=timekeeping(range(4), b"+1\x151\x14BAD_pop"))
    events = written(tmp_path / "e.tsv", f"onset\tduration\ttrial_type\tchannel\n1\t1\tBAD_pop\t{cell}\n")
    assert [set(mark.channels) for mark in opened(path, events).annotations] == [{"O2"}]


def test_the_same_mark_on_two_channels_is_kept_on_both(tmp_path):
    path = write_edf(tmp_path / "a.edf", variant="EDF+C", tals=timekeeping(range(4), b"+1\x151\x14BAD_pop@@O1"))
    events = written(tmp_path / "e.tsv", "onset\tduration\ttrial_type\tchannel\n1\t1\tBAD_pop\tO2\n")
    assert [mark.channels for mark in opened(path, events).annotations] == [("O1",), ("O2",)]


def test_rows_that_give_no_event_are_on_record(tmp_path):
    (tmp_path / "e.csv").write_text("onset,duration,trial_type\nn/a,1,a\n1,1,n/a\n2,1,b\n")
    recording = opened(write_edf(tmp_path / "a.edf"), tmp_path / "e.csv")
    assert marks(recording.annotations) == [(2, 1, "b")]
    assert "Left out 2 rows of e.csv" in notes_of(recording)
