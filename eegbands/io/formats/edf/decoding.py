"""Decoding the samples of an EDF or BDF file, each channel at its own rate."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from eegbands.io.contents import Decoder
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.edf import direct
from eegbands.io.formats.edf.header import Header

# The only spellings that MNE is sure to scale to volts, with the factor that undoes it.
_FROM_VOLTS = {"uV": 1e6, "mV": 1e3, "V": 1.0}
# Given a path, MNE loads and parses the annotation signals whole.
_MOST_ANNOTATION_BYTES = 1 << 20
# A short recording is decoded once and kept (16 MiB at most), since a run reads it several times.
_MOST_KEPT_VALUES = 1 << 21


def edf_decoder(path: Path, header: Header, rows: Sequence[int], *, as_stated: bool) -> Decoder:
    """A decoder for signals of one rate: MNE for an ordinary file, and the direct one for a long or unusual file.

    `as_stated` is false where `header` corrects what the file says, which MNE would not know.
    """
    is_long = header.width == 2 and path.stat().st_size >= direct.LONG_BYTES
    by_mne = _mne_decoder(path, header, rows) if as_stated and not is_long else None
    return by_mne or direct.direct_decoder(path, header, rows, single_precision=is_long)


def _mne_decoder(path: Path, header: Header, rows: Sequence[int]) -> Decoder | None:
    """MNE as the decoder, or None for a file that it would not read rightly."""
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
    import mne  # a long file never needs it

    reader = mne.io.read_raw_bdf if header.width == 3 else mne.io.read_raw_edf
    try:
        with capture_warnings():  # whatever it says about the header, our own checks have said more exactly
            raw = reader(path, stim_channel=None, encoding="latin1", include=labels, exclude_after_unique=True)
    except Exception:  # MNE trips over some field that has no bearing on the samples
        return None
    if raw.ch_names != labels:
        return None
    gain = np.array([_FROM_VOLTS[signal.unit] for signal in signals])
    if len(rows) * raw.n_times > _MOST_KEPT_VALUES:
        return Decoder(lambda start, stop: raw.get_data(start=start, stop=stop), gain)
    values = raw.get_data()
    return Decoder(lambda start, stop: values[:, start:stop].copy(), gain)
