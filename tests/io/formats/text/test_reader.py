import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.errors import RecordingError
from eegbands.io.formats.text.numbers import parse_number
from tests.io.builders import opened, samples, segments, tone, two_tones, used, warnings_of, write_table

N = 512
TIME = np.arange(N) / 128
O1, O2 = two_tones()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.csv"


def assert_read_rightly(recording, names=("O1", "O2")):
    assert used(recording) == list(names)
    assert recording.groups[0].sfreq == pytest.approx(128, rel=1e-6)
    assert segments(recording) == [(0, N, 0)]
    assert_allclose(samples(recording), two_tones()[: len(names)], atol=1e-6)


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"delimiter": ";", "decimal": ",", "encoding": "utf-8-sig", "newline": "\r\n"},
        {"delimiter": "\t", "encoding": "utf-16", "above": "Resting EEG\n\n"},
        {"delimiter": "\t", "decimal": ",", "encoding": "utf-16-le"},
        {"delimiter": "   ", "newline": "\r"},
        {"delimiter": " ", "decimal": ","},
        {"delimiter": " | "},
        {"delimiter": ", ", "above": "# Messung für Ärzte, 2024\n", "encoding": "cp1252"},
        {"delimiter": ";", "above": "sep=;\nSession;3;\n;;\n"},
        {"newline": "\r\r\n"},
    ],
)
def test_a_table_is_the_same_however_it_is_saved(path, form):
    recording = opened(write_table(path, **form))
    assert_read_rightly(recording)
    assert not warnings_of(recording)


def clock(seconds):
    return f"{int(seconds // 3600) % 24:02}:{int(seconds // 60) % 60:02}:{seconds % 60:010.7f}"


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Time (ms)", TIME * 1000),
        ("t", np.round(TIME * 1000)),
        ("time_us", TIME * 1e6),
        ("timestamp", 1.7e9 + TIME),
        ("timestamp", np.round(1.7e12 + TIME * 1000)),
        ("Zeit", np.round(TIME, 2)),
        ("", TIME),
        ("when", [clock(86398 + t) for t in TIME]),
        ("datetime", [f"2024-02-01T{clock(46800 + t)}+01:00" for t in TIME]),
        ("time", [f"{t:.6f}" if n % 16 == 0 else "" for n, t in enumerate(TIME)]),
    ],
)
def test_the_rate_comes_from_any_kind_of_time(path, name, cells):
    assert_read_rightly(opened(write_table(path, {name: cells, "O1": O1, "O2": O2})))


@pytest.mark.parametrize("line", ["# Sampling rate: 128 Hz", "fs=128", "Sample Rate (Hz),128", "Sampled at 0.128 kHz"])
def test_the_rate_may_stand_above_the_table(path, line):
    assert_read_rightly(opened(write_table(path, {"O1": O1, "O2": O2}, above=f"{line}\n")))


@pytest.mark.parametrize("extra", [{}, {"time": np.arange(N)}, {"time": np.zeros(N)}, {"sample": np.arange(N)}])
def test_without_a_usable_clock_the_rate_is_asked_for(path, extra):
    write_table(path, extra | {"O1": O1, "O2": O2})
    with pytest.raises(RecordingError, match="--sfreq"):
        opened(path)
    assert_read_rightly(opened(path, sfreq=128))


def test_a_given_rate_that_the_clock_contradicts_is_a_warning(path):
    assert "shows 128 Hz" in warnings_of(opened(write_table(path), sfreq=256))


def test_a_pause_in_the_times_is_a_break(path):
    recording = opened(write_table(path, {"time": TIME + 7 * (TIME >= 2), "O1": O1}))
    assert segments(recording) == [(0, 256, 0), (256, N, 9)]
    assert recording.groups[0].sfreq == 128


def test_a_counter_shows_lost_samples_but_may_wrap(path):
    counter = (np.arange(N) + 32 * (TIME >= 3)) % 256
    assert segments(opened(write_table(path, {"n": counter, "O1": O1}), sfreq=128)) == [(0, 384, 0), (384, N, 3.25)]


def test_other_columns_are_not_eeg(path):
    columns = {"": np.arange(N), "time": TIME, "O1": O1, "P": O2, "AccX": O1, "eyes": TIME // 2, "y_true": TIME // 1}
    recording = opened(write_table(path, columns | {"remark": ["rest"] * N, "wall": 1.7e9 + TIME}))
    assert_read_rightly(recording, ("O1", "P"))


@pytest.mark.parametrize(
    ("names", "above", "per_uv"),
    [(("O1 (mV)", "O2 [mV]"), "", 1e-3), (("O1_nV", "O2_nV"), "", 1e3), (("O1", "O2"), "Unit: V\n", 1e-6)],
)
def test_a_stated_unit_is_used(path, names, above, per_uv):
    recording = opened(
        write_table(path, {"time": TIME} | dict(zip(names, two_tones() * per_uv, strict=True)), above=above)
    )
    assert_read_rightly(recording)
    assert not warnings_of(recording)


def test_units_may_have_a_row_of_their_own(path):
    columns = {"time": ["ms", *TIME * 1000], "O1": ["mV", *O1 / 1000], "O2": ["µV", *O2]}
    assert_read_rightly(opened(write_table(path, columns)))


def test_volts_are_inferred_with_a_warning(path):
    recording = opened(write_table(path, {"time": TIME, "O1": O1 * 1e-6, "O2": O2 * 1e-6}))
    assert_read_rightly(recording)
    assert "read as V" in warnings_of(recording)


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "inf", "#DIV/0!", "1e300"])
@pytest.mark.parametrize("row", [0, 300])
def test_a_cell_without_a_value_is_missing_and_shifts_nothing(path, cell, row):
    recording = opened(write_table(path, {"time": TIME, "O1": O1, "O2": [*O2[:row], cell, *O2[row + 1 :]]}))
    assert {k: runs.tolist() for k, runs in recording.groups[0].missing.items()} == {1: [[row, row + 1]]}
    assert_allclose(np.delete(samples(recording), row, 1), np.delete(two_tones(), row, 1))


def test_an_empty_column_is_a_bad_channel(path):
    recording = opened(write_table(path, {"time": TIME, "Cz": [""] * N, "O1": O1, "O2": O2}))
    assert_read_rightly(recording)
    assert recording.channels[1].status == "bad"


@pytest.mark.parametrize("footer", ["Total,12,13\n", ",,\n,,\n", "4.0,1", "# end\n", "\x1a"])
def test_what_follows_the_last_sample_is_left_out(path, footer):
    path.write_text(write_table(path).read_text() + footer)
    assert_read_rightly(opened(path))


def test_two_tables_joined_have_a_break_between_them(path):
    path.write_text(write_table(path).read_text() * 2)
    assert segments(opened(path)) == [(0, N, 0), (N, 2 * N, 4)]


def test_row_names_without_a_header_do_not_shift_the_names(path):
    write_table(path, {"": [f'"{n + 1}"' for n in range(N)], "O1": O1, "O2": O2})
    path.write_text(path.read_text()[1:])
    assert_read_rightly(opened(path, sfreq=128))


@pytest.mark.parametrize("decimal", ".,")
def test_one_column_is_a_table_too(path, decimal):
    assert_read_rightly(opened(write_table(path, {"O1": O1}, decimal=decimal), sfreq=128), ["O1"])


@pytest.mark.parametrize("header", ["", "0,1\n"])
def test_a_table_needs_no_names(path, header):
    path.write_text(header + write_table(path, {"a": O1, "b": O2}).read_text().partition("\n")[2])
    assert_read_rightly(opened(path, sfreq=128), ("0", "1") if header else ("Column 1", "Column 2"))


def test_decimal_commas_between_commas_are_refused(path):
    with pytest.raises(RecordingError, match="wrong channel"):
        opened(write_table(path, decimal=","), sfreq=128)


def test_a_row_with_too_many_cells_is_refused(path):
    with pytest.raises(RecordingError, match="more cells"):
        opened(write_table(path, {"time": TIME, "O1": [*O1[:400], "4,5", *O1[401:]], "O2": O2}))


def test_channels_in_rows_are_refused(path):
    np.savetxt(path, two_tones(), delimiter=",")
    with pytest.raises(RecordingError, match="a column for each channel"):
        opened(path, sfreq=128)


def test_both_openbci_layouts_give_the_same_channels(tmp_path):
    eeg = [", ".join([f"{60000 + value:.2f}"] * 4) for value in tone(sfreq=200)]
    top = "%OpenBCI Raw EEG Data\n%Number of channels = 4\n%Sample Rate = 200.0 Hz\n"
    names = ", ".join(["Sample Index", *(f"EXG Channel {n}" for n in range(4)), "Accel Channel 0", "Timestamp"])
    rows = [(n % 201, row, 1557936053329 + n // 10 * 50) for n, row in enumerate(eeg)]
    (tmp_path / "old.txt").write_text(top + "".join(f"{n}, {row}, 0.04, 0.4, 0.2, {ms}\n" for n, row, ms in rows))
    (tmp_path / "new.txt").write_text(f"{top}{names}\n" + "".join(f"{n}, {row}, 0.04, {ms}\n" for n, row, ms in rows))
    for name in ("old.txt", "new.txt"):
        recording = opened(tmp_path / name)
        assert used(recording) == [f"EXG Channel {n}" for n in range(4)]
        assert segments(recording) == [(0, 800, 0)]
        assert_allclose(samples(recording)[3], 60000 + tone(sfreq=200), atol=0.006)
        assert not warnings_of(recording)


@pytest.mark.parametrize(
    ("cell", "decimal", "value"),
    [
        ("4,329.25", ".", 4329.25),
        ("4.329,25", ",", 4329.25),
        ("4\xa0329,25", ",", 4329.25),
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("−1,5E-3", ",", -0.0015),
        ("(2.5)", ".", -2.5),
    ],
)
def test_numbers_are_read_in_any_locale(cell, decimal, value):
    assert parse_number(cell, decimal) == value


@pytest.mark.parametrize("names", [("O1", "O2"), (1, 2)])
def test_a_table_with_a_row_for_each_channel_and_sample_is_refused(tmp_path, names):
    rows = [f"{number / 128},{name},{value}" for number, value in enumerate(tone()) for name in names]
    (tmp_path / "long.csv").write_text("\n".join(["time,channel,value", *rows]))
    with pytest.raises(RecordingError, match="Pivot"):
        opened(tmp_path / "long.csv")
