"""A text table of samples: any CSV or TSV, and those of headsets' own programs."""

import re
from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.channels.labels import is_electrode, standard_name
from eegbands.io.channels.units import parse_unit
from eegbands.io.contents import Contents, Decoder, Signal
from eegbands.io.formats.text.cells import Column, read_columns
from eegbands.io.formats.text.decoding import guessed_encoding_note
from eegbands.io.formats.text.headsets import muse_player_eeg, muse_player_header, recognise_headset
from eegbands.io.formats.text.layout import Layout, find_layout, no_table
from eegbands.io.formats.text.sources import TableText, transposed_table
from eegbands.io.formats.text.timing import is_counter, is_time_name, stated_rate, table_track
from eegbands.io.recording import Note, ReadOptions
from eegbands.text import counted, listed

_MOST_LABEL_VALUES = 12
_CHANNEL_COLUMN = re.compile(r"(ch|chan|channel|electrode|sensor)s?([ _]?(name|label|id))?|variable", re.IGNORECASE)


def read_table(path: Path, options: ReadOptions) -> Contents:
    """The contents of a text table of samples."""
    layout, columns, format_name, notes = _read_cells(path)
    headset = recognise_headset(path, layout)
    if headset and headset.format == "OpenBCI":
        columns = _without_opening_zeros(columns)
    names = layout.names or (headset.names if headset else [])
    names = (names + [""] * layout.width)[: layout.width]
    units = (layout.units + [""] * layout.width)[: layout.width]
    kept = [n for n, column in enumerate(columns) if names[n] or column.words or np.isfinite(column.values).any()]
    labels = [names[n] or f"Column {place + 1}" for place, n in enumerate(kept)]
    columns, units = [columns[n] for n in kept], [units[n] for n in kept]

    with np.errstate(all="ignore"):
        roles = [_role(label, column) for label, column in zip(labels, columns, strict=True)]
    for label, role in zip(labels, roles, strict=True):
        if _CHANNEL_COLUMN.fullmatch(label) and role in ("text", "codes", "count"):
            raise RecordingError(
                f"its column '{label}' names a channel in each row, so the channels are interleaved. "
                "Pivot the table to a column for each channel."
            )
    columns = _without_filler_rows(columns, roles)
    notes += _notes(layout, labels, columns, roles, is_named=any(names))
    shared_unit = headset.unit if headset else _stated_unit(layout.preamble)
    if headset:
        notes.append(Note(f"EEG was read as {headset.unit}, in which {headset.format} writes it."))
    entries = list(zip(labels, units, columns, roles, strict=True))
    track, about_rate = table_track(
        len(columns[0].values),
        _times([(label, column) for label, _, column, role in entries if role == "time"]),
        [column.values for _, _, column, role in entries if role == "count"],
        (headset and headset.sfreq) or stated_rate([*layout.preamble, *layout.names[:1]]),
        options.sfreq,
    )
    reasons = {"time": "it holds the time", "count": "it counts the rows", "codes": "it holds only a few whole numbers"}
    signals = [
        Signal(
            label=label,
            track=track,
            unit=unit or ("" if role else shared_unit),
            not_eeg=reasons[role] if role == "codes" else "",
            unreadable="it holds text" if role == "text" else reasons[role] if role in ("time", "count") else "",
        )
        for label, unit, _, role in entries
    ]
    return Contents(
        format=headset.format if headset else format_name,
        signals=signals,
        decoder=_column_decoder([column.values for column in columns]),
        notes=notes + about_rate,
        holds_floats=True,
        states_units=False,
    )


def _read_cells(path: Path) -> tuple[Layout, list[Column], str, list[Note]]:
    """A table's layout, its columns, its format's name, and notes on how it was read."""
    source = TableText(path)
    notes = [Note(guessed_encoding_note(path.name, source.guessed_encoding))] if source.guessed_encoding else []
    head, parts, format_name = source.head, source.parts(), "text table"
    n_lines = sum(part.count("\n") for part in source.parts())
    if header := muse_player_header(head):
        head, parts = header + muse_player_eeg(head), chain([header], map(muse_player_eeg, parts))
        format_name = "MusePlayer"
    elif turned := transposed_table(source, n_lines):
        head, parts, n_lines = turned, iter([turned]), turned.count("\n")
        notes.append(Note("Each row was read as a channel, named by its first cell."))
    layout = find_layout(head, n_lines)
    return layout, read_columns(parts, layout, n_lines + 1), format_name, notes


def _column_decoder(columns: list[Floats]) -> Callable[[Sequence[int]], Decoder]:
    return lambda rows: Decoder(lambda start, stop: np.array([columns[row][start:stop] for row in rows]))


def _without_opening_zeros(columns: list[Column]) -> list[Column]:
    """The OpenBCI GUI may start with a row of zeros, which beside its large offsets would be a huge step."""
    if any(abs(column.values[0]) > 0 for column in columns[:5]):  # the counter, and the EEG that every board has
        return columns
    return [column.at(slice(1, None)) for column in columns]


def _times(named: list[tuple[str, Column]]) -> list[tuple[str, Column]]:
    """The time columns, after their sum where one holds whole seconds and another the milliseconds within each."""
    by_name = {name.lower(): column for name, column in named}
    for name, column in named:
        fraction = by_name.get(name.lower().removesuffix("s") + "ms") if name.lower().endswith("_s") else None
        if fraction and not (fraction.values >= 1000).any() and not (column.values % 1 > 0).any():
            return [(name, Column(column.values + fraction.values / 1000)), *named]
    return named


def _stated_unit(preamble: list[str]) -> str:
    """From a line such as `Unit: mV` or `Values in microvolts`."""
    for line in preamble:
        for word in re.findall(r"(?i)(?:\bunits?\b\W+|\bin\s+|[(\[])([^\W\d]+)", line[:2000]):
            if parse_unit(word):
                return word
    return ""


def _role(label: str, column: Column) -> str:
    """`time`, `count`, `codes` or `text`; nothing for what may be a signal."""
    if column.is_text and not is_electrode(standard_name(label)):
        return "text"
    if column.is_clock or is_time_name(label):
        return "time"
    values = column.values[np.isfinite(column.values)]
    if is_electrode(standard_name(label)) or not len(values):
        return ""
    if is_counter(values):
        return "count"
    if (values == np.round(values)).all() and len(np.unique(values)) <= _MOST_LABEL_VALUES:
        return "codes"
    return "time" if _only_rises(values) else ""


def _only_rises(values: Floats) -> bool:
    """Whether a column climbs evenly from start to end, as a clock does and no drifting electrode."""
    steps = np.diff(values)
    if len(steps) < 16 or not values[-1] > values[0]:
        return False
    if 9e8 < values.min() < values.max() < 1.01 * values.min():
        return True  # Unix time, which may jitter
    usual = np.median(steps)
    return bool(usual > 0 and np.mean(steps > 0) > 0.99 and np.mean(np.abs(steps - usual) <= 0.51 * usual) > 0.95)


def _without_filler_rows(columns: list[Column], roles: list[str]) -> list[Column]:
    """Empty rows and repeated headers are no samples. With no clock to say so, one in mid-table stays as a break."""
    present = [np.isfinite(column.values) for column in columns]
    filled = np.any([known for known, role in zip(present, roles, strict=True) if role != "text"], axis=0)
    if not np.any(filled):
        raise no_table()
    clocks = [known for known, role in zip(present, roles, strict=True) if role in ("time", "count") and known.any()]
    keep = filled.copy() if clocks else np.ones_like(filled)
    # Rows after the last time are a footer, such as totals, unless times are given only now and then.
    last = clocks[0] if clocks and clocks[0].sum() > 0.9 * filled.sum() else filled
    keep[np.flatnonzero(last)[-1] + 1 :] = False
    # A row with a time and a remark, and no value at all, is an event between two samples.
    has_remark = np.any(
        [c.has_word for c, role in zip(columns, roles, strict=True) if role == "text" and c.has_word is not None],
        axis=0,
    )
    has_signal = np.any([known for known, role in zip(present, roles, strict=True) if role in ("", "codes")], axis=0)
    if clocks and np.any(has_signal):
        keep &= has_signal | ~has_remark
    if keep.all():
        return columns
    return [column.at(keep) for column in columns]


def _notes(layout: Layout, labels: list[str], columns: list[Column], roles: list[str], *, is_named: bool) -> list[Note]:
    notes = []
    if not layout.decimal_is_sure:
        text = "Numbers such as 1,234 were read with a decimal comma, though the comma could mark thousands."
        notes.append(Note(text, warning=layout.delimiter != ";"))
    if not is_named:
        notes.append(Note("It has no header row, so any column that varies like a signal is taken for EEG."))
    wordy = {
        label: count
        for label, column, role in zip(labels, columns, roles, strict=True)
        if not role and (count := min(column.words, int(np.isnan(column.values).sum())))
    }
    if wordy:
        text = f"{counted(sum(wordy.values()), 'cell')} of {listed(wordy, 4)} held no number, and counted as missing."
        notes.append(Note(text, warning=True))
    return notes
