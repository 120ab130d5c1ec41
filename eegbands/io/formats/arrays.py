"""An array of channels × samples, given from Python."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from eegbands.errors import RecordingError
from eegbands.io.contents import MAX_CHANNELS, Contents, Signal, Track, array_decoder, check_sfreq


def from_array(source: Any, sfreq: float | None, ch_names: Sequence[str] | None) -> Contents:
    """The contents of an array of channels × samples, or of one channel's samples."""
    try:
        values = np.asarray(source)
    except (TypeError, ValueError):
        raise RecordingError("its rows differ in length. Give channels × samples.") from None
    if values.dtype.kind not in "fiu":
        held = "text" if values.dtype.kind == "U" else values.dtype.name
        raise RecordingError(
            f"a {type(source).__name__} of {held} is not a signal. Give real numbers as channels × "
            "samples, one path, or an MNE Raw or Epochs. Several paths go to run_study."
        )
    if values.ndim not in (1, 2) or not values.size:
        raise RecordingError(f"its shape is {values.shape}. Give channels × samples, or mne.EpochsArray for epochs.")
    if np.ma.is_masked(source):
        values = np.ma.filled(source.astype(np.float64), np.nan)
    values = np.atleast_2d(values)
    if len(values) > min(values.shape[1], MAX_CHANNELS):
        raise RecordingError(f"its shape is {values.shape}, which looks like samples × channels. Transpose it (.T).")
    if sfreq is None:
        raise RecordingError("an array has no sampling rate of its own. Give sfreq, in Hz.")
    check_sfreq(sfreq)
    labels = [ch_names] if isinstance(ch_names, str) else ch_names
    if labels is None:
        labels = [f"Channel {number + 1}" for number in range(len(values))]
    if len(labels) != len(values):
        raise RecordingError(f"it has {len(values)} channels but {len(labels)} ch_names. Give one name for each row.")
    track = Track.unbroken(sfreq, values.shape[1])
    return Contents(
        format="array",
        signals=[Signal(label=str(label), track=track) for label in labels],
        decoder=array_decoder(values),
        holds_floats=values.dtype.kind == "f",
        states_units=False,
    )
