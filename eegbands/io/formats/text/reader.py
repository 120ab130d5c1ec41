"""A text table of samples: any CSV or TSV, and those of headsets' own programs."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.channels.guesses import SLOWEST_EEG_HZ
from eegbands.io.channels.units import parse_unit
from eegbands.io.contents import Contents, Decoder, Signal
from eegbands.io.formats.text.cells import Block, read_blocks
from eegbands.io.formats.text.columns import Column
from eegbands.io.formats.text.decoding import guessed_encoding_note
from eegbands.io.formats.text.headsets import muse_player_eeg, muse_player_header, recognise_headset
from eegbands.io.formats.text.layout import Layout, find_layout
from eegbands.io.formats.text.rows import keep_samples
from eegbands.io.formats.text.sources import TableText, transposed_table
from eegbands.io.formats.text.storage import StoredTable
from eegbands.io.formats.text.timing import ColumnReader, TimeColumn, stated_rate, table_track
from eegbands.io.recording import Note, ReadOptions
from eegbands.text import counted, listed

_CHANNEL_COLUMN = re.compile(r"(ch|chan|channel|electrode|sensor)s?([ _]?(name|label|id))?|variable", re.IGNORECASE)
_UNREADABLE = {"time": "it holds the time", "count": "it counts the rows", "text": "it holds text"}


def read_table(path: Path, options: ReadOptions) -> Contents:
    """The contents of a text table of samples."""
    layout, blocks, format_name, notes = _open_table(path)
    headset = recognise_headset(path, layout)
    if headset and headset.format == "OpenBCI":
        blocks = _without_opening_zeros(blocks)
    table, columns = _stored(blocks, layout.width)
    names = layout.names or (headset.names if headset else [])
    names = (names + [""] * layout.width)[: layout.width]
    units = (layout.units + [""] * layout.width)[: layout.width]
    kept = [n for n, column in enumerate(columns) if names[n] or column.words or column.numbers]
    labels = {n: names[n] or f"Column {place + 1}" for place, n in enumerate(kept)}
    roles = [column.role(labels.get(n, "")) for n, column in enumerate(columns)]
    for n, label in labels.items():
        if _CHANNEL_COLUMN.fullmatch(label) and roles[n] in ("text", "codes", "count"):
            raise RecordingError(
                f"its column '{label}' names a channel in each row, so the channels are interleaved. "
                "Pivot the table to a column for each channel."
            )
    words = keep_samples(table, columns, roles)
    notes += _notes(layout, {labels[n]: int(words[n]) for n in kept if roles[n] == "signal" and words[n]}, names)
    shared_unit = headset.unit if headset else _stated_unit(layout.preamble)
    if headset:
        notes.append(Note(f"EEG was read as {headset.unit}, in which {headset.format} writes it."))

    track, about_rate = table_track(
        len(table),
        _time_columns(table, columns, {n: labels[n] for n in kept if roles[n] == "time"}),
        next((_reader(table, n) for n in kept if roles[n] == "count"), None),
        (headset and headset.sfreq) or stated_rate([*layout.preamble, *layout.names[:1]]),
        options.sfreq,
    )
    if headset and headset.if_too_slow and track.sfreq < SLOWEST_EEG_HZ:
        raise RecordingError(f"at {track.sfreq:.2g} Hz its rows are too far apart for EEG. {headset.if_too_slow}")
    signals = [
        Signal(
            label=labels[n],
            track=track,
            unit=units[n] or (shared_unit if roles[n] == "signal" else ""),
            not_eeg="it holds only a few whole numbers" if roles[n] == "codes" else "",
            unreadable=_UNREADABLE.get(roles[n], ""),
        )
        for n in kept
    ]
    return Contents(
        format=headset.format if headset else format_name,
        signals=signals,
        decoder=lambda rows: Decoder(partial(table.read, [kept[row] for row in rows])),
        notes=notes + about_rate,
        holds_floats=True,
        states_units=False,
    )


def _open_table(path: Path) -> tuple[Layout, Iterator[Block], str, list[Note]]:
    """A table's layout, its rows, its format's name, and notes on how it is read."""
    source = TableText(path)
    notes = [Note(guessed_encoding_note(path.name, source.guessed_encoding))] if source.guessed_encoding else []
    head, parts, format_name, n_lines = source.head, source.parts(), "text table", source.count_lines()
    if header := muse_player_header(head):
        head, parts = header + muse_player_eeg(head), chain([header], map(muse_player_eeg, parts))
        format_name = "MusePlayer"
    elif turned := transposed_table(source, n_lines):
        head, parts, n_lines = turned, iter([turned]), turned.count("\n")
        notes.append(Note("Each row was read as a channel, named by its first cell."))
    layout = find_layout(head, n_lines)
    return layout, read_blocks(parts, layout), format_name, notes


def _stored(blocks: Iterable[Block], width: int) -> tuple[StoredTable, list[Column]]:
    table, columns = StoredTable(width), [Column() for _ in range(width)]
    for block in blocks:
        table.append(block.cells)
        for column, cells, is_clock in zip(columns, block.cells, block.is_clock, strict=True):
            column.add(cells, is_clock=is_clock)
    return table, columns


def _reader(table: StoredTable, column: int) -> ColumnReader:
    return lambda start, stop: table.read([column], start, stop)[0]


def _without_opening_zeros(blocks: Iterator[Block]) -> Iterator[Block]:
    """The OpenBCI GUI may start with rows of zeros, which beside its large offsets would be a huge step."""
    for block in blocks:
        is_live = (np.abs(block.cells[1:5]) > 0).any(axis=0)  # after the counter, the EEG that every board has
        yield replace(block, cells=block.cells[:, is_live.argmax() :])
        break
    yield from blocks


def _time_columns(table: StoredTable, columns: Sequence[Column], labels: Mapping[int, str]) -> list[TimeColumn]:
    """These columns, after their sum where one holds whole seconds and another the milliseconds within each."""
    times = {
        n: TimeColumn(label, _reader(table, n), columns[n].head, columns[n].is_clock) for n, label in labels.items()
    }
    by_name = {label.lower(): n for n, label in labels.items()}
    for name, whole in by_name.items():
        part = by_name.get(name.removesuffix("s") + "ms") if name.endswith("_s") else None
        if part is not None and columns[part].largest < 1000 and columns[whole].is_whole:

            def read(start: int, stop: int, pair: tuple[int, int] = (whole, part)) -> Floats:
                return np.array([1, 1e-3]) @ table.read(pair, start, stop)

            return [replace(times[whole], read=read), *times.values()]
    return list(times.values())


def _stated_unit(preamble: list[str]) -> str:
    """From a line such as `Unit: mV` or `Values in microvolts`."""
    for line in preamble:
        for word in re.findall(r"(?i)(?:\bunits?\b\W+|\bin\s+|[(\[])([^\W\d]+)", line[:2000]):
            if parse_unit(word):
                return word
    return ""


def _notes(layout: Layout, words: Mapping[str, int], names: Sequence[str]) -> list[Note]:
    """`words` holds, for each signal that has any, how many of its cells held no number."""
    notes = []
    if not layout.decimal_is_sure:
        text = "Numbers such as 1,234 were read with a decimal comma, though the comma could mark thousands."
        notes.append(Note(text, warning=layout.delimiter != ";"))
    if not any(names):
        notes.append(Note("It has no header row, so any column that varies like a signal is taken for EEG."))
    if words:
        text = f"{counted(sum(words.values()), 'cell')} of {listed(words, 4)} held no number, and counted as missing."
        notes.append(Note(text, warning=True))
    return notes
