"""A text table of samples: any CSV or TSV, muse-lsl's, and both layouts of the OpenBCI GUI."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.channels.labels import is_electrode, standard_name
from eegbands.io.channels.units import parse_unit
from eegbands.io.contents import Contents, Signal, array_decoder
from eegbands.io.formats.text.cells import Column, read_columns
from eegbands.io.formats.text.decoding import read_text
from eegbands.io.formats.text.layout import Layout, find_layout, no_table
from eegbands.io.formats.text.timing import is_counter, is_time_name, stated_rate, table_track
from eegbands.io.recording import Note, ReadOptions
from eegbands.text import counted, listed

_MOST_LABEL_VALUES = 12
_CHANNEL_COLUMN = re.compile(r"(ch|chan|channel|electrode|sensor)s?([ _]?(name|label|id))?|variable", re.IGNORECASE)


def read_table(path: Path, options: ReadOptions) -> Contents:
    """The contents of a text table of samples."""
    text, guessed_encoding = read_text(path)
    layout = find_layout(text)
    is_openbci = any(line.lstrip('"').startswith("%OpenBCI") for line in layout.preamble)
    columns = read_columns(text, layout)
    del text
    names = layout.names or (_openbci_names(layout) if is_openbci else [])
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
    notes = _notes(layout, labels, columns, roles, guessed_encoding)
    shared_unit = _stated_unit(layout.preamble)
    if is_openbci:
        shared_unit = "µV"
        notes.append(Note("EEG was read as µV, in which the OpenBCI GUI writes it."))
    entries = list(zip(labels, units, columns, roles, strict=True))
    track, about_rate = table_track(
        len(columns[0].values),
        [(label, column) for label, _, column, role in entries if role == "time"],
        [column.values for _, _, column, role in entries if role == "count"],
        stated_rate([*layout.preamble, *layout.names[:1]]),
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
        format="OpenBCI" if is_openbci else "text table",
        signals=signals,
        decoder=array_decoder(np.array([column.values for column in columns])),
        notes=notes + about_rate,
        holds_floats=True,
        states_units=False,
    )


def _openbci_names(layout: Layout) -> list[str]:
    """The old layout has no header row. Its columns get the names that the new one gives them."""
    stated = re.search(r"Number of channels = (\d{1,3})", "\n".join(layout.preamble))
    count = int(stated[1]) if stated else next((count for count in (16, 8) if layout.width >= count + 4), 4)
    names = ["Sample Index", *(f"EXG Channel {number}" for number in range(count))]
    for number, cell in enumerate(layout.rows[0][len(names) :]):
        if ":" in cell or re.fullmatch(r"\d{13}", cell):
            names.append("Timestamp (Formatted)" if ":" in cell else "Timestamp")
        else:
            names.append(f"Accel Channel {number}" if number < 3 else f"Aux Channel {number - 3}")
    return names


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
    if keep.all():
        return columns
    return [replace(column, values=column.values[keep]) for column in columns]


def _notes(
    layout: Layout, labels: list[str], columns: list[Column], roles: list[str], guessed_encoding: str | None
) -> list[Note]:
    notes = []
    if guessed_encoding:
        notes.append(Note(f"The text is not UTF-8, and was read as {guessed_encoding}."))
    if not layout.decimal_is_sure:
        text = "Numbers such as 1,234 were read with a decimal comma, though the comma could mark thousands."
        notes.append(Note(text, warning=layout.delimiter != ";"))
    if not layout.names and not any("OpenBCI" in line for line in layout.preamble):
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
