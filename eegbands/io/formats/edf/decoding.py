"""Having MNE decode the samples of an EDF or BDF file, each channel at its own rate."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from eegbands.arrays import Floats
from eegbands.io.contents import Decoder, calibration
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.edf import direct
from eegbands.io.formats.edf.header import BDF_MARK, FIELD_WIDTHS, Header

# The only spellings that MNE is sure to scale to volts, with the factor that undoes it.
_FROM_VOLTS = {"uV": 1e6, "mV": 1e3, "V": 1.0}
# Given a path, MNE loads and parses the annotation signals whole.
_MOST_ANNOTATION_BYTES = 1 << 20


def edf_decoder(path: Path, header: Header, rows: Sequence[int], *, in_place: bool) -> Decoder:
    """Straight from the file where MNE reads it rightly, and otherwise from clean excerpts, which is slower."""
    if header.width == 2 and path.stat().st_size >= direct.LONG_BYTES:
        return direct.direct_decoder(path, header, rows)
    return (_from_file(path, header, rows) if in_place else None) or _from_excerpts(path, header, rows)


def _open(source: Any, header: Header, **options: Any) -> Any:
    import mne  # a long file never needs it

    reader = mne.io.read_raw_bdf if header.width == 3 else mne.io.read_raw_edf
    with capture_warnings():  # whatever it says about the header, our own checks have said more exactly
        return reader(source, stim_channel=None, encoding="latin1", **options)


def _from_file(path: Path, header: Header, rows: Sequence[int]) -> Decoder | None:
    signals = [header.signals[row] for row in rows]
    labels = [signal.label for signal in signals]
    annotation_share = header.width * sum(s.samples for s in header.signals if s.is_annotations) / header.record_bytes
    if (
        path.suffix.lower() != (".bdf" if header.width == 3 else ".edf")
        or not header.plain_units  # MNE takes such a unit for volts
        or any(signal.unit not in _FROM_VOLTS for signal in signals)
        or annotation_share * path.stat().st_size > _MOST_ANNOTATION_BYTES
    ):
        return None
    try:
        raw = _open(path, header, include=labels, exclude_after_unique=True)
    except Exception:  # MNE trips over some field that an excerpt leaves out
        return None
    if raw.ch_names != labels:
        return None
    gain = np.array([_FROM_VOLTS[signal.unit] for signal in signals])
    return Decoder(lambda start, stop: raw.get_data(start=start, stop=stop), gain)


def _from_excerpts(path: Path, header: Header, rows: Sequence[int]) -> Decoder:
    samples = header.signals[rows[0]].samples
    gain, offset = calibration([header.signals[row].limits for row in rows])
    names = [str(row) for row in rows]

    def read(start: int, stop: int) -> Floats:
        first, last = start // samples, -(-stop // samples)
        with path.open("rb") as file:
            file.seek(header.size + first * header.record_bytes)
            excerpt = _plain_header(header, last - first) + file.read((last - first) * header.record_bytes)
        raw = _open(io.BytesIO(excerpt), header, include=names, preload=True)
        return raw[:, start - first * samples : stop - first * samples][0] + offset[:, None]

    return Decoder(read, gain)


def _plain_header(header: Header, n_records: int) -> bytes:
    """The same layout with numbers for labels and a gain of one, so that MNE gives the stored integers."""
    count = len(header.signals)
    fixed = [("X", 80), ("X", 80), ("01.01.85", 8), ("00.00.00", 8), (header.size, 8), ("", 44), (n_records, 8)]
    fields = [*fixed, (1, 8), (count, 4)]
    table = [(row, "", "V", 0, 1, 0, 1, "", signal.samples, "") for row, signal in enumerate(header.signals)]
    fields += [(entry[column], width) for column, width in enumerate(FIELD_WIDTHS) for entry in table]
    mark = BDF_MARK if header.width == 3 else b"0".ljust(8)
    return mark + "".join(str(value).ljust(width) for value, width in fields).encode()
