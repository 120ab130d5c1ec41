"""The samples of a BrainVision data file, as the numbers that are stored."""

import io
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import mne
import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.contents import Decoder
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.text.decoding import read_text


def binary_decoder(path: Path, count: int, orientation: str, sample_format: str) -> Callable[[Sequence[int]], Decoder]:
    """The decoders of a binary file. MNE gets a stand-in header, so no spelling in the real one can mislead it."""
    lines = [
        "Brain Vision Data Exchange Header File Version 1.0",
        "[Common Infos]",
        "DataFormat=BINARY",
        f"DataOrientation={orientation}",
        f"NumberOfChannels={count}",
        "SamplingInterval=1000",
        "[Binary Infos]",
        f"BinaryFormat={sample_format}",
        "[Channel Infos]",
        *(f"Ch{number}={number},,1,V" for number in range(1, count + 1)),
    ]
    reader = mne.io.read_raw_brainvision
    with tempfile.TemporaryDirectory() as folder, capture_warnings():
        header = Path(folder, "stand-in.vhdr")
        header.write_text("\n".join(lines), encoding="ascii")
        raw = reader(header, overrides={"data_fname": path.absolute(), "marker_fname": False})
    return lambda rows: Decoder(lambda start, stop: raw.get_data(np.array(rows), start, stop))


def ascii_samples(path: Path, count: int, orientation: str, settings: dict[str, str]) -> Floats:
    """The channels × samples in a text data file. MNE reads only some of the layouts that Analyzer exports."""
    lines, columns = (int(n) if (n := settings.get(key, "")).isdecimal() else 0 for key in ("skiplines", "skipcolumns"))
    text = read_text(path)[0].replace(",", "." if settings.get("decimalsymbol") == "," else " ")
    rows = [" ".join(line.split()[columns:]) for line in text.split("\n")[lines:]]
    try:
        values = np.loadtxt(io.StringIO("\n".join(rows)), ndmin=2) if any(rows) else np.empty((0, 0))
    except ValueError:
        raise RecordingError(f"{path.name} is not an even table of numbers. Export the set again, as binary.") from None
    values = values if orientation == "VECTORIZED" else values.T
    if len(values) != count:
        raise RecordingError(f"{path.name} holds {len(values)} channels, not the header's {count}. Export it again.")
    return values
