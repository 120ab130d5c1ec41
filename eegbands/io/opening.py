"""The one way in: any source as a Recording."""

import os
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from eegbands.errors import RecordingError
from eegbands.io.assembly import assemble
from eegbands.io.bids.electrodes import apply_positions
from eegbands.io.bids.sidecars import apply_sidecars
from eegbands.io.channels.units import parse_unit
from eegbands.io.contents import Contents
from eegbands.io.damage import require_data
from eegbands.io.events.files import find_events
from eegbands.io.foreign import explain_errors
from eegbands.io.formats.arrays import from_array
from eegbands.io.formats.companions import header_of
from eegbands.io.formats.registry import TEXT_TABLE, MneReader, format_of, load_function
from eegbands.io.formats.text.sources import zipped_table
from eegbands.io.recording import ReadOptions, Recording
from eegbands.text import printable


def open_recording(
    source: Any, options: ReadOptions, *, events: Path | None = None, ch_names: Sequence[str] | None = None
) -> Recording:
    """Open a path, an MNE Raw or Epochs, or an array of channels × samples. The source is never changed.

    Parameters
    ----------
    events
        An events file, to add to the recording's own annotations. If it is the one that `find_events` gives and
        cannot be read, that is only a warning.
    ch_names
        The names of an array's rows.

    Raises
    ------
    RecordingError
        With the file's name, the cause and the remedy. Nothing else is raised.
    """
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    from_mne = any(kind.__module__.startswith("mne.") for kind in type(source).__mro__)
    name = printable(path.name) if path else type(source).__name__ if from_mne else "array"
    with explain_errors(name):
        if options.unit and not parse_unit(options.unit):
            raise RecordingError(f"--unit '{options.unit}' is not a voltage. Give uV, mV, V or nV.")
        if ch_names is not None and (path or from_mne):
            raise RecordingError("it names its own channels, and ch_names is for arrays. Choose with `channels`.")
        if path:
            path = header_of(path) or path
            contents = _read_file(path, options)
            apply_sidecars(path, contents)
            apply_positions(path, contents)
        elif from_mne:
            from eegbands.io.formats.mne_objects import from_object

            contents = from_object(source)
        else:
            contents = from_array(source, options.sfreq, ch_names)
    with explain_errors(name, contents.private):
        return assemble(name, contents, options, events, lambda file: bool(path and file == find_events(path)))


def _read_file(path: Path, options: ReadOptions) -> Contents:
    known = TEXT_TABLE if zipped_table(path) else None
    if known is None:
        require_data(path)
        known = format_of(path)
    if known is None and path.is_dir():
        raise RecordingError("it is a folder. Give one recording, or run the folder as a study.")
    if known is None:
        raise RecordingError(
            "it is in no format that eegbands reads. Export it as EDF, BDF, BrainVision, EEGLAB, FIF or CSV."
        )
    if known.extra and not find_spec(known.extra[0]):
        package, target = known.extra
        raise RecordingError(
            f"{known.name} files need the package {package}. In the eegbands folder: pip install {target}"
        )
    if isinstance(known.reader, MneReader):
        from eegbands.io.formats.vendors import read_with_mne

        return read_with_mne(path, known.name, known.reader)
    return load_function(known.reader)(path, options)
