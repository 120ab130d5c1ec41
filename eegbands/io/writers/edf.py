"""Writes EDF+C a few records at a time. edfio, which MNE exports through, needs the whole signal in memory."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import BinaryIO

import numpy as np

from eegbands.arrays import Floats, Reader
from eegbands.errors import RecordingError
from eegbands.io.recording import Annotation
from eegbands.io.writers.labels import ascii_labels

_DIGITAL_MAX = 32767
_LABEL_LENGTH = 16
_VALUES_PER_WRITE = 1 << 20
_RECORD_BYTES = 61_440  # the format's limit
_NOTE_BYTES = 2048  # of those, kept free for annotations
_LARGEST_UV = 9_999_999  # what eight characters hold, with a sign


def write_edf(
    file: BinaryIO,
    read: Reader,
    *,
    n_samples: int,
    sfreq: float,
    labels: Sequence[str],
    extremes: Floats,
    annotations: Sequence[Annotation],
    prefilter: str = "",
) -> float:
    """Write µV, each channel scaled to its row of `extremes` (lowest, highest). Returns the coarsest step in µV.

    NaN becomes 0 µV or the nearest value in range. No patient detail and no date is written.
    """
    per_record, duration = _record_layout(n_samples, sfreq, len(labels))
    records = -(-n_samples // per_record)
    if padding := records * per_record - n_samples:
        annotations = [*annotations, Annotation(n_samples / sfreq, padding / sfreq, "BAD_ACQ_SKIP")]
    ranges = [_range_texts(*pair) for pair in extremes]
    low, high = np.array(ranges, float).T[:, :, None]
    step = (high - low) / (2 * _DIGITAL_MAX)
    written = ascii_labels(labels, _LABEL_LENGTH)
    notes = _annotations_by_record(annotations, dict(zip(labels, written, strict=True)), records, float(duration))
    stamp_bytes = len(_stamp(records, float(duration))) + 8
    note_samples = (stamp_bytes + max(map(len, notes.values()), default=0)) // 2 + 1

    limits = [pair[0] for pair in ranges], [pair[1] for pair in ranges]
    file.write(_header(written, limits, prefilter, records, duration, samples=(per_record, note_samples)))

    batch = max(_VALUES_PER_WRITE // (per_record * len(labels)), 1)
    for first in range(0, records, batch):
        count = min(batch, records - first)
        samples = np.zeros((len(labels), count * per_record))
        stop = min((first + count) * per_record, n_samples)
        samples[:, : stop - first * per_record] = read(first * per_record, stop)
        samples[np.isnan(samples)] = 0
        samples -= (low + high) / 2
        samples /= step
        digital = np.rint(samples, out=samples).clip(-_DIGITAL_MAX, _DIGITAL_MAX, out=samples).astype("<i2")
        for offset, record in enumerate(digital.reshape(len(labels), count, per_record).swapaxes(0, 1)):
            note = _stamp(first + offset, float(duration)) + notes.get(first + offset, b"")
            file.write(record.tobytes() + note.ljust(2 * note_samples, b"\0"))
    return float(step.max())


def _header(
    labels: Sequence[str],
    limits: tuple[list[str], list[str]],
    prefilter: str,
    records: int,
    duration: str,
    *,
    samples: tuple[int, int],
) -> bytes:
    """The header. `limits` are the physical minima and maxima; `samples` are per record, of EEG and of annotations."""
    count = len(labels)
    of_file = {  # width, value
        "version": (8, 0),
        "patient": (80, "X X X X"),
        "recording": (80, "Startdate X X X eegbands"),
        "start date": (8, "01.01.85"),
        "start time": (8, "00.00.00"),
        "header bytes": (8, 256 * (count + 2)),
        "variant": (44, "EDF+C"),
        "records": (8, records),
        "record seconds": (8, duration),
        "signals": (4, count + 1),
    }
    of_signals: dict[str, tuple[int, Sequence[object], object]] = {  # width, the EEG's values, the annotations' value
        "label": (_LABEL_LENGTH, labels, "EDF Annotations"),
        "transducer": (80, [""] * count, ""),
        "unit": (8, ["uV"] * count, ""),
        "physical minimum": (8, limits[0], -1),
        "physical maximum": (8, limits[1], 1),
        "digital minimum": (8, [-_DIGITAL_MAX] * count, -32768),
        "digital maximum": (8, [_DIGITAL_MAX] * count, 32767),
        "prefiltering": (80, [prefilter] * count, ""),
        "samples per record": (8, [samples[0]] * count, samples[1]),
        "reserved": (32, [""] * count, ""),
    }
    fields = [
        *of_file.values(),
        *((width, value) for width, eeg, last in of_signals.values() for value in (*eeg, last)),
    ]
    return "".join(str(value).ljust(width) for width, value in fields).encode("ascii")


def _record_layout(n_samples: int, sfreq: float, n_signals: int) -> tuple[int, str]:
    """Samples and seconds per record: up to a second, and as far as can be exact, small enough and unpadded."""
    second = max(round(sfreq), 1)
    fitting = min(second, max((_RECORD_BYTES - _NOTE_BYTES) // (2 * n_signals), 1))

    def faults(count: int) -> tuple[int, ...]:
        error = round(abs(count / float(_decimal(count / sfreq, 6)) / sfreq - 1), 12)
        return error > 1e-6, count > fitting, error > 0, n_samples % count > 0, abs(count - fitting)

    count = min(range(fitting // 20 + 1, second + 1), key=faults)
    return count, _decimal(count / sfreq, 6)


def _range_texts(low: float, high: float) -> tuple[str, str]:
    largest = max(abs(low), abs(high), 1)
    if largest > _LARGEST_UV:
        raise RecordingError(f"a filtered signal reaches {largest:.3g} µV, more than EDF holds. Use --format fif.")
    places = max(6 - len(str(math.ceil(largest) + 1)), 0)
    scale = 10**places
    first = math.floor(low * scale)
    return _decimal(first / scale, places), _decimal(max(math.ceil(high * scale), first + 1) / scale, places)


def _decimal(value: float, places: int) -> str:
    text = f"{value:.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def _stamp(record: int, duration: float) -> bytes:
    return f"+{_decimal(record * duration, 6)}\x14\x14\0".encode()


def _annotations_by_record(
    annotations: Sequence[Annotation], labels: Mapping[str, str], records: int, duration: float
) -> dict[int, bytes]:
    """Each in the record of its onset. Every record is as large as the fullest, so a crowd is spread evenly instead."""
    entries = []
    for event in annotations:
        lasting = f"\x15{_decimal(event.duration, 6)}" if event.duration else ""
        stamp = f"{'-' if event.onset < 0 else '+'}{_decimal(abs(event.onset), 6)}{lasting}"
        texts = [f"{event.text}@@{labels[label]}" for label in event.channels] or [event.text]
        entries += [(event.onset, f"{stamp}\x14{text}\x14\0".encode()) for text in texts]

    def gathered(places: Iterable[int]) -> dict[int, bytes]:
        notes: dict[int, list[bytes]] = {}
        for record, (_, entry) in zip(places, entries, strict=True):
            notes.setdefault(record, []).append(entry)
        return {record: b"".join(own) for record, own in notes.items()}

    notes = gathered(min(max(int(onset / duration + 1e-9), 0), records - 1) for onset, _ in entries)
    if all(len(note) < _NOTE_BYTES - 64 for note in notes.values()):  # the rest is for the record's time
        return notes
    return gathered(index * records // len(entries) for index in range(len(entries)))
