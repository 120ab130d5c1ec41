"""The vendors' formats that MNE reads with no help beyond checks on what it returns."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

import mne
import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.contents import Contents, Decoder
from eegbands.io.events.privacy import without_private
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.mne_objects import from_raw, readable_length, whole_records
from eegbands.io.formats.registry import MneReader
from eegbands.io.recording import Note, ReadOptions


def read_with_mne(path: Path, format_name: str, reader: MneReader) -> Contents:
    """The contents of a file in a format that MNE reads rightly."""
    raw, warned = open_raw(path, reader)
    contents = checked_contents(raw, format_name, reader)
    add_warnings(contents, warned)
    return contents


def open_raw(path: Path, reader: MneReader) -> tuple[Any, list[Note]]:
    """MNE's Raw for a file, and the warnings that MNE gave on opening it."""
    function = getattr(mne.io, reader.function)
    try:
        with capture_warnings() as warned:
            raw = function(path, **reader.arguments)
    except FileNotFoundError as error:
        name = Path(error.filename or "").name
        which = f" ({name})" if name.startswith(path.stem) else ""  # another name may be the patient's
        raise RecordingError(f"a companion file is missing{which}. Put it beside this one.") from None
    return raw, warned


def checked_contents(
    raw: Any, format_name: str, reader: MneReader, *, joins: Sequence[int] = (), dated: bool = False
) -> Contents:
    """The contents of an opened file, as far as its samples can be read. `joins` and `dated` go to `from_raw`."""
    n_samples, about_length = readable_length(raw, reader.record_samples)
    contents = from_raw(
        raw,
        format_name,
        microvolts=not reader.in_volts,
        holds_floats=reader.holds_floats,
        n_samples=n_samples,
        joins=joins,
        dated=dated,
    )
    contents.decoder = _corrected(contents, reader, n_samples)
    contents.notes += about_length
    return contents


def _corrected(contents: Contents, reader: MneReader, n_samples: int) -> Callable[[Sequence[int]], Decoder]:
    """The decoders with the format's scale applied to all that has a unit, and reading whole records only."""
    decoder, size = contents.decoder, reader.record_samples
    scales = np.array([reader.scale if signal.unit else 1.0 for signal in contents.signals])

    def corrected(rows: Sequence[int]) -> Decoder:
        own = decoder(rows)

        def read(start: int, stop: int) -> Floats:
            first, last = whole_records(start, stop, size, n_samples)
            return own.read(first, last)[:, start - first : stop - first]

        return Decoder(read, own.gain * scales[list(rows)])

    return corrected


def add_warnings(contents: Contents, warned: Sequence[Note]) -> None:
    """Put MNE's warnings first among the notes, without the patient's identity."""
    contents.notes[:0] = [Note(without_private(note.text, contents.private), warning=True) for note in warned]


def refuse_bci2000(_path: Path, _options: ReadOptions) -> NoReturn:
    """Stands in for a reader, since MNE's would give numbers in no unit."""
    raise RecordingError("MNE reads BCI2000 files without their gains, so not in µV. Convert it to EDF first.")
