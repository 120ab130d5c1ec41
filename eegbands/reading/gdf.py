"""GDF 1 and 2. MNE scales only some units and keeps none, so they are read from the header here."""

import struct
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np

from eegbands.errors import RecordingError
from eegbands.reading.contents import Contents, Decoder, Track, check_channel_count
from eegbands.reading.damage import first_bytes
from eegbands.reading.edf.header import field_text, passband
from eegbands.reading.foreign import listening
from eegbands.reading.mne_objects import from_raw, readable_length

_UNIT_CODES = {4256: "V", 4274: "mV", 4275: "µV", 4276: "nV"}  # ISO 11073
_NEW_SEGMENT = str(0x7FFE)


def read_gdf(path: Path) -> Contents:
    fixed = first_bytes(path, 256)
    if len(fixed) < 256 or not fixed.startswith(b"GDF "):
        raise RecordingError("it does not start with a GDF header. Copy or export it again.")
    is_old = fixed[4:7] < b"1.9"
    (count,) = struct.unpack_from("<I" if is_old else "<H", fixed, 252)
    check_channel_count(count)
    table = first_bytes(path, 256 * count, 256)
    if len(table) < 256 * count:
        raise RecordingError("the file ends inside its header. Copy or download it again.")

    def column(offset: int, width: int) -> list[bytes]:
        return [table[offset * count + row * width :][:width] for row in range(count)]

    def numbers(offset: int, kind: str) -> list[float]:
        return np.frombuffer(table, kind, count, offset * count).tolist()

    samples = numbers(216, "<u4")
    if sum(samples) > path.stat().st_size:
        raise RecordingError("it is cut short before the end of its first data record. Copy or download it again.")
    if is_old:
        units = [field_text(field) for field in column(96, 8)]
        undo = [1e6 if unit.startswith("uV") else 1.0 for unit in units]
        filters = [passband(field_text(field)) for field in column(136, 80)]
    else:
        codes = [int(code) for code in numbers(102, "<u2")]
        units = [_UNIT_CODES.get(code) or field_text(text) for code, text in zip(codes, column(96, 6), strict=True)]
        undo = [{4274: 1e3, 4275: 1e6}.get(code, 1.0) for code in codes]
        cutoffs = zip(numbers(208, "<f4"), numbers(204, "<f4"), strict=True)
        filters = [(low if low > 0 else None, high if high > 0 else None) for low, high in cutoffs]
    digital = "<i8" if is_old else "<f8"
    limits = list(
        zip(numbers(104, "<f8"), numbers(112, "<f8"), numbers(120, digital), numbers(128, digital), strict=True)
    )

    reader = mne.io.read_raw_gdf
    with listening() as notes:
        raw = reader(path, stim_channel=None)  # its `include` would give channels one another's calibration
    n_samples, about_length = readable_length(raw)
    contents = from_raw(raw, "GDF", n_samples=n_samples)
    contents.notes += [note for note in notes if "physical" not in note.text.lower()] + about_length
    for row, label in enumerate(column(0, 16)):
        signal, (low, high, digital_low, digital_high) = contents.signals[row], limits[row]
        if samples[row] != max(samples):
            slower = Track.unbroken(signal.track.sfreq * samples[row] / max(samples), 0)
            reason = "it is slower than the file's fastest channel, which GDF reading cannot follow; save it as EDF"
            signal = replace(signal, track=slower, fault=reason)
        elif low == high or digital_low == digital_high:
            signal = replace(signal, fault="the header gives no range, so no calibration")
        contents.signals[row] = replace(
            signal, label=field_text(label), unit=units[row], highpass=filters[row][0], lowpass=filters[row][1]
        )
    scaled = contents.decoder

    def decoder(rows: Sequence[int]) -> Decoder:
        return Decoder(scaled(rows).read, np.array([undo[row] for row in rows]))

    contents.decoder = decoder
    contents.annotations = [
        replace(a, text="New Segment") if a.text == _NEW_SEGMENT else a for a in contents.annotations
    ]
    return contents
