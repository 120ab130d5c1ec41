"""Neuroscan's .cnt. Its header does not say how wide a sample is, and often not how many there are."""

import struct
from dataclasses import replace
from pathlib import Path

import numpy as np

from eegbands.errors import RecordingError
from eegbands.io.contents import Contents, check_channel_count
from eegbands.io.damage import first_bytes
from eegbands.io.formats.edf.header import field_text
from eegbands.io.formats.registry import MneReader
from eegbands.io.formats.vendors import add_warnings, checked_contents, open_raw
from eegbands.io.recording import Note, ReadOptions

_HEADER_BYTES, _CHANNEL_BYTES = 900, 75
_CHANNELS_AT, _SAMPLES_AT, _EVENTS_AT = 370, 864, 886
_PATIENT_FIELDS = (slice(21, 41), slice(121, 141))  # the code and the name
_LARGEST_WITH_EVENTS = 2e9  # in a larger file, the place of the event table overflows
_PROBE_SAMPLES = 2000


def read_neuroscan(path: Path, _options: ReadOptions) -> Contents:
    """The contents of a Neuroscan continuous recording."""
    header, size = first_bytes(path, _HEADER_BYTES), path.stat().st_size
    if len(header) < _HEADER_BYTES:
        raise RecordingError("the file ends inside its Neuroscan header. Copy or download it again.")
    (channels,) = struct.unpack_from("<H", header, _CHANNELS_AT)
    (promised,) = struct.unpack_from("<i", header, _SAMPLES_AT)
    (end,) = struct.unpack_from("<i", header, _EVENTS_AT)
    check_channel_count(channels)
    start, is_huge = _HEADER_BYTES + _CHANNEL_BYTES * channels, size >= _LARGEST_WITH_EVENTS
    end = size if is_huge else end
    if not start < end <= size:
        raise RecordingError("it is cut short, or is no Neuroscan or ANT recording. Copy or download it again.")

    stated = next((width for width in (2, 4) if promised * channels * width == end - start), None)
    width = stated or _apparent_width(
        first_bytes(path, min(4 * channels * _PROBE_SAMPLES, end - start), start), channels
    )
    is_credible = is_huge or 0 < promised * channels * width <= end - start
    reader = MneReader("read_raw_cnt", {"data_format": f"int{8 * width}", "recompute_n_samples": not is_credible})
    raw, warned = open_raw(path, reader)
    contents = checked_contents(raw, "Neuroscan", reader)
    # MNE makes up a position for every signal, from its place in a flat drawing.
    contents.signals = [replace(signal, position=None) for signal in contents.signals]
    contents.private += tuple(field_text(header[field].split(b"\0")[0]) for field in _PATIENT_FIELDS)
    if not stated:
        contents.notes.append(Note(f"The header leaves the samples' width open; their values show {8 * width} bits."))
    add_warnings(contents, warned)
    return contents


def _apparent_width(stored: bytes, channels: int) -> int:
    """The bytes in a sample, 2 or 4. Taken as 32-bit, only true 32-bit samples have upper halves that hardly change."""
    count = len(stored) // (4 * channels)
    if count < 2:
        return 2
    halves = np.frombuffer(stored, "<i2", 2 * count * channels).reshape(count, channels, 2)
    lower, upper = np.abs(np.diff(halves.astype(np.int32), axis=0)).mean(axis=0).T
    is_live = lower > 0
    return 4 if is_live.any() and np.median(upper[is_live] / lower[is_live]) < 0.05 else 2
