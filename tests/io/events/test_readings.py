import pytest

from eegbands.errors import RecordingError
from eegbands.io.events.files import find_events
from tests.io.builders import marks, opened, signal, tone, warnings_of, write_brainvision, write_edf


def read(tmp_path, text, start="01.02.2023.59.00", name="e.csv"):
    """The events of `text`, for a recording of two minutes from `start`."""
    path = write_edf(tmp_path / "a.edf", [signal("O1", tone(120))], start=start)
    (tmp_path / name).write_text(text)
    return opened(path, tmp_path / name)


@pytest.mark.parametrize(
    "text",
    [
        "onset,duration,stage\n23:59:00,60,W\n00:00:00,60,N2\n",
        "Start;End;Stage\n11:59:00 PM;12:00:00 AM;W\n12:00:00 AM;12:01:00 AM;N2\n",
        "start,end,stage\n23:59,0:00,W\n0:00,0:01,N2\n",
        "Sleep Stage\tTime [hh:mm:ss]\tDuration[s]\nW\t23:59:00\t60\nN2\t00:00:00\t60\n",
        "start,end,stage\n0:00,1:00,W\n1:00,2:00,N2\n",
        "onset,duration,stage\n00:00:00,1:00,W\n00:01:00,00:01:00,N2\n",
        "onset,duration,stage\n2020-02-01 23:59:00,60,W\n2020-02-02T00:00:00.000,60,N2\n",
        "onset,duration,stage\n2020-02-02 00:59:00+01:00,60,W\n2020-02-02 01:00:00+01:00,60,N2\n",
        "onset,duration,stage\n01.02.2020 23:59:00,60,W\n02.02.2020 00:00:00,60,N2\n",
        "onset,duration,stage\n2/1/20 11:59 PM,60,W\n2/2/20 12:00 AM,60,N2\n",
        "onset,duration,stage\n43862.9993055556,60,W\n43863,60,N2\n",
        "onset;duration;stage\n23.59.00;60;W\n00.00.00;60;N2\n",
        "onset,duration,stage\n01-Feb-2020 23:59:00,60,W\n2 February 2020 00:00:00,60,N2\n",
        "onset;duration;stage\nFeb 1, 2020 11:59 PM;60;W\nFeb 2, 2020 12:00 AM;60;N2\n",
    ],
)
def test_times_are_read_in_the_notation_that_fits_the_recording(tmp_path, text):
    recording = read(tmp_path, text)
    assert marks(recording.annotations) == [(0, 60, "W"), (60, 60, "N2")]
    assert not warnings_of(recording)


def test_times_that_fit_in_two_ways_are_a_warning_unless_one_starts_with_the_recording(tmp_path):
    soon_after_midnight = "01.02.2000.00.30"
    recording = read(tmp_path, "onset,duration,stage\n00:00:30,30,W\n", soon_after_midnight)
    assert (marks(recording.annotations), warnings_of(recording)) == ([(0, 30, "W")], "")
    assert "also fit as times of day" in warnings_of(read(tmp_path, "onset,stage\n00:00:40,W\n", soon_after_midnight))


def test_another_date_is_a_warning_and_no_start_an_error(tmp_path):
    text = "onset,duration,stage\n1999-05-05 23:59:30,60,W\n"
    assert marks((recording := read(tmp_path, text)).annotations) == [(30, 60, "W")]
    assert "another date" in warnings_of(recording)
    with pytest.raises(RecordingError, match="does not say when it began"):
        read(tmp_path, text, start="01.01.8500.00.00")


def test_brainvisions_first_marker_gives_the_time_of_day(tmp_path):
    path = write_brainvision(tmp_path / "a.vhdr", markers=["New Segment,,1,1,0,20200201100000000000"])
    (tmp_path / "e.csv").write_text("onset,duration,label\n10:00:01,2,rest\n")
    assert marks(opened(path, tmp_path / "e.csv").annotations) == [(1, 2, "rest")]


@pytest.mark.parametrize("text", ["W\nW\nN2\nR\n", "Stage\r\nW\r\nW\r\nN2\r\nR", "epoch,stage\n1,W\n2,W\n3,N2\n4,R\n"])
def test_a_list_of_stages_is_in_epochs_of_30_s(tmp_path, text):
    recording = read(tmp_path, text, name="e.txt")
    assert marks(recording.annotations) == [(0, 30, "W"), (30, 30, "W"), (60, 30, "N2"), (90, 30, "R")]
    assert not warnings_of(recording)


@pytest.mark.parametrize(("count", "length"), [(6, 20), (2, 60), (17, 30)])
def test_a_list_of_stages_of_another_length_is_a_warning(tmp_path, count, length):
    assert f"{count} stages of {length} s" in warnings_of(read(tmp_path, "2\n" * count))


def test_scoring_is_read_from_xml(tmp_path):
    event = "<ScoredEvent><EventConcept>{}</EventConcept><Start>{}</Start><Duration>{}</Duration>{}</ScoredEvent>"
    events = event.format("Recording Start Time", 0, 120, "<ClockTime>x</ClockTime>") + event.format(
        "Wake|0", 30, 60, ""
    )
    nsrr = f'<?xml version="1.0"?><PSGAnnotation><ScoredEvents>{events}</ScoredEvents></PSGAnnotation>'
    assert marks(read(tmp_path, nsrr, name="a-nsrr.xml").annotations) == [(30, 60, "Wake")]
    assert find_events(tmp_path / "a.edf").name == "a-nsrr.xml"
    profusion = "<C><EpochLength>20</EpochLength><S><SleepStage>0</SleepStage><SleepStage>5</SleepStage></S></C>"
    assert marks(read(tmp_path, profusion, name="p.xml").annotations) == [(0, 20, "W"), (20, 20, "R")]


def test_the_cell_at_fault_is_named_whatever_the_notation(tmp_path):
    with pytest.raises(RecordingError, match="line 2: 'long' is not a time"):
        read(tmp_path, "onset,duration,stage\n11:59 PM,long,W\n")


def test_minutes_that_a_spreadsheet_took_for_hours_are_a_last_resort_and_a_warning(tmp_path):
    recording = read(tmp_path, "onset,duration,label\n00:05:00,00:40:00,a\n01:00:00,00:50:00,b\n", "01.02.2010.00.00")
    assert marks(recording.annotations) == [(5, 40, "a"), (60, 50, "b")]
    assert "took for hours" in warnings_of(recording)
    recording = read(tmp_path, "onset,duration,label\n0:00:00,9,a\n0:01:00,9,b\n0:05:00,9,c\n", "01.02.2010.00.00")
    assert marks(recording.annotations) == [(0, 9, "a"), (60, 9, "b")]


@pytest.mark.parametrize(
    ("text", "stages"),
    [
        ("0.000000e+00\n0.0\n2.000000e+00\n-1.0\n", ["0", "0", "2", "-1"]),
        ("Schlafstadium\nWach\nWach\nN2\nREM\n", ["Wach", "Wach", "N2", "REM"]),
        ("W\n\nN2\nR\n", ["W", None, "N2", "R"]),
        ("W\n\nN1\n\nN2\n\nR\n", ["W", "N1", "N2", "R"]),
    ],
)
def test_stages_keep_their_epochs_however_the_list_is_written(tmp_path, text, stages):
    expected = [(30 * epoch, 30, stage) for epoch, stage in enumerate(stages) if stage]
    assert marks(read(tmp_path, text).annotations) == expected
