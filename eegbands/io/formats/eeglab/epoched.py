"""Epoched EEGLAB sets. MNE cannot be told which .fdt to read, and passes over their rejection marks."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.channels.positions import in_metres
from eegbands.io.channels.types import INTRACRANIAL, chosen_types
from eegbands.io.contents import Contents, Signal, Track, check_channel_count
from eegbands.io.formats.eeglab.fields import Fields, column, number_of, text_of
from eegbands.io.formats.epochs import EpochLayout, StoredEpochs
from eegbands.io.recording import Note
from eegbands.text import counted

EPOCH_FIELDS = ("nbchan", "pnts", "trials", "srate", "xmin", "data", "chanlocs", "epoch", "event", "urevent", "reject")
_METHODS = ("manual", "thresh", "const", "jp", "kurt", "freq", "global")  # by which EEGLAB marks epochs
_OTHER_TYPES = ("eog", "heog", "veog", "ecg", "ekg", "emg", "misc", "stim", "resp", "gsr", "bio", "meg", "temperature")


def wrong_size(data: Path) -> RecordingError:
    """The error for a .fdt that does not fit its set."""
    return RecordingError(
        f"its data file {data.name} is not the size that the set describes: it is cut short, or another "
        "recording's. Copy the pair again."
    )


def epoched_contents(fields: Fields, data: Path | None) -> Contents:
    """The contents of an epoched set. Its samples are in `data`, or else among its fields."""
    channels, length, count = (int(fields[name]) for name in ("nbchan", "pnts", "trials"))
    check_channel_count(channels)
    if data and data.stat().st_size != 4 * channels * length * count:
        raise wrong_size(data)
    if data:
        values: Any = StoredEpochs(partial(_read_epochs, data, channels, length), (count, channels, length))
    else:
        values = np.asarray(fields["data"]).reshape((channels, length, count), order="F").transpose(2, 0, 1)
    layout = EpochLayout(values, float(fields["srate"]), _original_starts(fields, length, count))
    lead = -float(np.nan_to_num(number_of(fields.get("xmin"))))
    annotations = [layout.whole(epoch, name, lead) for epoch, name in enumerate(_event_names(fields, count))]
    notes = [layout.note()]
    if marked := _marked_epochs(fields.get("reject"), count):
        annotations += [layout.whole(epoch, "BAD_marked in EEGLAB") for epoch in marked]
        notes.append(Note(f"The set marks {counted(len(marked), 'epoch')} for rejection, which counts as BAD time."))
    return Contents(
        format="EEGLAB epochs",
        signals=_signals(fields.get("chanlocs"), channels, layout.track),
        decoder=layout.decoder,
        annotations=annotations,
        notes=notes,
        holds_floats=True,
        epoched=True,
    )


def _read_epochs(data: Path, channels: int, length: int, first: int, stop: int) -> Any:
    """Epochs × channels × samples from a .fdt, which holds float32 with the channel changing fastest."""
    stored = np.fromfile(data, "<f4", (stop - first) * length * channels, offset=4 * first * length * channels)
    return stored.reshape(stop - first, length, channels).transpose(0, 2, 1)


def _event_names(fields: Fields, count: int) -> list[str]:
    """Each epoch's name as MNE gives it: the types of its events, with `/` between them."""
    types = column(fields.get("epoch"), "eventtype")
    if len(types) != count:
        return ["unknown"] * count
    return ["/".join(map(str, own)) if isinstance(own, list | np.ndarray) else str(own) for own in types]


def _original_starts(fields: Fields, length: int, count: int) -> Floats | None:
    """When each epoch began before the recording was cut up, in seconds, by the original latency of an event in it."""
    events = fields.get("event")
    originals = [number_of(latency) for latency in column(fields.get("urevent"), "latency")]
    starts = np.full(count, np.nan)
    for row in zip(*(column(events, name) for name in ("epoch", "latency", "urevent")), strict=False):
        epoch, latency, original = map(number_of, row)  # all count from 1
        if 1 <= epoch <= count and 1 <= original <= len(originals):
            starts[int(epoch) - 1] = originals[int(original) - 1] - (latency - (epoch - 1) * length)
    return starts / float(fields["srate"]) if np.isfinite(starts).all() else None


def _marked_epochs(reject: Any, count: int) -> list[int]:
    """The epochs that any method marked, on the channels or on their independent components."""
    marked = np.zeros(count, bool)
    for name in (f"{prefix}rej{method}" for prefix in ("", "ica") for method in _METHODS):
        flags = np.ravel(reject.get(name, ()) if isinstance(reject, dict) else ())
        if len(flags) == count:
            marked |= flags.astype(bool)
    return np.flatnonzero(marked).tolist()


def _signals(chanlocs: Any, count: int, track: Track) -> list[Signal]:
    def values(field: str) -> list[Any]:
        found = column(chanlocs, field, count)
        return found if len(found) == count else [None] * count

    labels = [text_of(label) or f"EEG {row:03d}" for row, label in enumerate(values("labels"))]
    types = [text_of(kind).lower() for kind in values("type")]
    types = [kind if kind in ("eeg", *_OTHER_TYPES, *INTRACRANIAL) else "" for kind in types]
    front, left, up = np.array([[number_of(value) for value in values(axis)] for axis in "XYZ"])
    return [
        Signal(
            label=label,
            track=track,
            unit="µV",
            stated_type=kind,
            not_eeg=f"the file gives its type as {kind}" if kind in _OTHER_TYPES else "",
            position=position,
        )
        for label, kind, position in zip(
            labels, chosen_types(labels, types), in_metres(np.column_stack([-left, front, up])), strict=True
        )
    ]
