"""GDF 1 and 2. MNE reads only the events: it scales few units, and mixes up calibrations when given some channels."""

import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import mne
import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.contents import Contents, Decoder, Signal, Track, calibration, check_channel_count, cut_short
from eegbands.io.damage import first_bytes
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.edf.header import field_text, passband
from eegbands.io.recording import Annotation, Note, ReadOptions

_UNIT_CODES = {4256: "V", 4274: "mV", 4275: "µV", 4276: "nV"}  # ISO 11073
_SAMPLE_TYPES = {1: "i1", 2: "u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 7: "<i8", 8: "<u8", 16: "<f4", 17: "<f8"}
_FLOAT_TYPES = (16, 17)
_NEW_SEGMENT = str(0x7FFE)


class _Header:
    """A GDF header. After 256 fixed bytes, each field has an entry for every channel in turn."""

    def __init__(self, path: Path) -> None:
        fixed = first_bytes(path, 256)
        if len(fixed) < 256 or not fixed.startswith(b"GDF "):
            raise RecordingError("it does not start with a GDF header. Copy or export it again.")
        self.is_old = fixed[4:7] < b"1.9"
        (self.count,) = struct.unpack_from("<I" if self.is_old else "<H", fixed, 252)
        check_channel_count(self.count)
        self.size = 256 * (self.count + 1)
        self.content = first_bytes(path, self.size)
        if len(self.content) < self.size:
            raise RecordingError("the file ends inside its header. Copy or download it again.")
        self.n_records, numerator, denominator = struct.unpack_from("<qII", fixed, 236)
        self.samples, self.types = self.field(216, "<u4").tolist(), self.field(220, "<u4").tolist()
        stated_size = struct.unpack_from("<q", fixed, 184)[0] if self.is_old else 256 * (fixed[184] + 256 * fixed[185])
        if stated_size != self.size or len(set(self.types)) > 1 or self.types[0] not in _SAMPLE_TYPES:
            raise RecordingError("this kind of GDF (extended header, or its sample type) is not read. Save it as EDF.")
        if not (numerator and denominator and any(self.samples)):
            raise RecordingError("its header gives no sampling rate. Export it again.")
        self.record_seconds = numerator / denominator
        self.sample_type = np.dtype(_SAMPLE_TYPES[self.types[0]])
        self.record_bytes = sum(self.samples) * self.sample_type.itemsize

    def field(self, offset: int, kind: str) -> Any:
        return np.frombuffer(self.content, kind, self.count, 256 + offset * self.count)

    def limits(self) -> list[Any]:
        """Physical minimum and maximum, then digital."""
        digital = "<i8" if self.is_old else "<f8"
        return [self.field(104, "<f8"), self.field(112, "<f8"), self.field(120, digital), self.field(128, digital)]

    def describe(self, row: int, track: Track) -> Signal:
        if self.is_old:
            unit = field_text(self.field(96, "S8")[row])
            highpass, lowpass = passband(field_text(self.field(136, "S80")[row]))
        else:
            unit = _UNIT_CODES.get(int(self.field(102, "<u2")[row])) or field_text(self.field(96, "S6")[row])
            highpass, lowpass = (hz if (hz := float(self.field(at, "<f4")[row])) > 0 else None for at in (208, 204))
        low, high, digital_low, digital_high = (float(limit[row]) for limit in self.limits())
        calibrated = 0 < abs((high - low) * (digital_high - digital_low)) < np.inf
        return Signal(
            label=field_text(self.field(0, "S16")[row]),
            track=track,
            unit=unit,
            fault="" if calibrated else "the header gives no range, so no calibration",
            unreadable="" if self.samples[row] else "it has no samples",
            highpass=highpass,
            lowpass=lowpass,
        )


def read_gdf(path: Path, _options: ReadOptions) -> Contents:
    """The contents of a GDF file."""
    header = _Header(path)
    held = (path.stat().st_size - header.size) // header.record_bytes
    n_records = min(held, header.n_records) if header.n_records > 0 else held
    if not n_records:
        raise RecordingError("it is cut short before the end of its first data record. Copy or download it again.")
    tracks = {count: Track.unbroken(count / header.record_seconds, count * n_records) for count in header.samples}
    annotations, notes = [], []
    if n_records == header.n_records:
        annotations = _events(path)
    elif header.n_records > 0:  # events are stored after the samples, and are lost with the end
        notes.append(cut_short(held, header.n_records, 1 / header.record_seconds))
    else:
        notes.append(Note("The header leaves the length open, so events could not be read.", warning=True))
    return Contents(
        format="GDF",
        signals=[header.describe(row, tracks[count]) for row, count in enumerate(header.samples)],
        decoder=lambda rows: _decoder(path, header, rows),
        annotations=annotations,
        notes=notes,
        holds_floats=header.types[0] in _FLOAT_TYPES,
    )


def _events(path: Path) -> list[Annotation]:
    reader = mne.io.read_raw_gdf
    with capture_warnings():  # its warnings are about units and ranges, which are checked here
        raw = reader(path, stim_channel=None)
    marks, point = raw.annotations, 1.01 / raw.info["sfreq"]
    return [
        Annotation(onset, duration if duration > point else 0.0, "New Segment" if text == _NEW_SEGMENT else str(text))
        for onset, duration, text in zip(marks.onset, marks.duration, marks.description, strict=True)
    ]


def _decoder(path: Path, header: _Header, rows: Sequence[int]) -> Decoder:
    gain, offset = calibration(np.column_stack(header.limits())[list(rows)])
    samples, edges = header.samples[rows[0]], np.cumsum([0, *header.samples])

    def read(start: int, stop: int) -> Floats:
        first, last = start // samples, -(-stop // samples)
        content = first_bytes(path, (last - first) * header.record_bytes, header.size + first * header.record_bytes)
        records = np.frombuffer(content, header.sample_type).reshape(-1, edges[-1])
        stored = np.array([records[:, edges[row] : edges[row + 1]].ravel() for row in rows], dtype=np.float64)
        return stored[:, start - first * samples : stop - first * samples] + offset[:, None]

    return Decoder(read, gain)
