"""MNE's Raw and Epochs, whether the caller's own or opened from a file. They are only ever read from."""

from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from itertools import pairwise
from typing import Any

import mne
import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.contents import Contents, Decoder, Signal, Track, check_sfreq, cut_short
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.epochs import EpochLayout, StoredEpochs
from eegbands.io.formats.mne_info import awaits_average, identity_of, prior_reference, projector_notes, signals_of
from eegbands.io.recording import Annotation, Note


def from_object(source: Any) -> Contents:
    """The contents of the caller's Raw or Epochs."""
    if isinstance(source, mne.BaseEpochs):
        return from_epochs(source, "MNE Epochs")
    if not isinstance(source, mne.io.BaseRaw):
        raise RecordingError(f"an MNE {type(source).__name__} cannot be measured. Give a Raw or Epochs.")
    if not source.preload and str(source.filenames[0]).lower().endswith(("edf", "bdf", "gdf")):
        # Where a file's rates differ, MNE resamples each read by itself, and two reads then disagree.
        stop = min(source.n_times - 1, round(4 * source.info["sfreq"]))
        with capture_warnings():
            if not np.array_equal(
                source.get_data(stop=stop)[:, stop // 2 :], source.get_data(start=stop // 2, stop=stop)
            ):
                source = source.copy().load_data()
    return from_raw(source, "MNE Raw", dated=True)


def from_raw(
    raw: Any,
    format_name: str,
    *,
    microvolts: bool = False,
    holds_floats: bool = True,
    n_samples: int | None = None,
    joins: Sequence[int] = (),
    dated: bool = False,
) -> Contents:
    """The contents of an MNE Raw.

    Parameters
    ----------
    microvolts
        The file held µV, which MNE made volts.
    n_samples
        How many samples can be read, if fewer than the Raw claims.
    joins
        Samples that no single read may reach across.
    dated
        Its date can be trusted. Vendors' readers disagree on the time zone.
    """
    check_sfreq(raw.info["sfreq"])
    track = Track.unbroken(raw.info["sfreq"], raw.n_times if n_samples is None else n_samples)
    signals = signals_of(raw.info, track, microvolts)

    def decoder(rows: Sequence[int]) -> Decoder:
        picks = np.array(rows)

        def read(start: int, stop: int) -> Floats:
            edges = [start, *(join for join in joins if start < join < stop), stop]
            parts = [raw.get_data(picks, first, last) for first, last in pairwise(edges)]
            if np.iscomplexobj(parts[0]):
                raise RecordingError("its values are complex numbers. Give the signal before its Hilbert transform.")
            fresh = len(parts) == 1 and (parts[0].flags.owndata or not raw.preload)
            return np.asarray(parts[0] if fresh else np.concatenate(parts, axis=1), dtype=np.float64, order="C")

        return Decoder(read, _gains(signals, rows))

    marks, date = raw.annotations, raw.info["meas_date"]
    start = date.replace(tzinfo=None) + timedelta(seconds=raw.first_time) if date else None
    is_raw_biosemi = "Status" in raw.ch_names and str(raw.filenames[0]).lower().endswith(".bdf")
    annotations = [
        # Several formats give a marker the length of one sample.
        Annotation(onset - raw.first_time, duration if _lasts(duration, text, track) else 0.0, str(text), tuple(names))
        for onset, duration, text, names in zip(
            marks.onset, marks.duration, marks.description, marks.ch_names, strict=True
        )
    ]
    return Contents(
        format=format_name,
        signals=signals,
        decoder=decoder,
        annotations=annotations,
        holds_floats=holds_floats,
        notes=projector_notes(raw.info),
        awaits_average=awaits_average(raw.info),
        start=start if dated else None,
        wall_clock=start,
        prior_reference=prior_reference(raw.info),
        needs_reference=is_raw_biosemi and not prior_reference(raw.info),
        first_time=float(raw.first_time),
        private=identity_of(raw.info),
    )


def _lasts(duration: float, text: str, track: Track) -> bool:
    return duration * track.sfreq > 1.01 or text.lower().startswith("bad")


def whole_records(start: int, stop: int, size: int, n_samples: int) -> tuple[int, int]:
    """The samples to read so as to start at a whole record of `size` samples. The last record may be a part of one."""
    last_whole = max(n_samples // size - 1, 0)
    return min(start // size, last_whole) * size, min(-(-stop // size) * size, n_samples)


def readable_length(raw: Any, record_samples: int = 1) -> tuple[int, list[Note]]:
    """How many of the samples that a file's header promises are really there."""

    def can_read(sample: int) -> bool:
        start, stop = whole_records(sample, sample + 1, record_samples, raw.n_times)
        try:
            with capture_warnings():
                return bool(raw.get_data(start=start, stop=stop).shape[1])
        except Exception:  # each reader fails in its own way past the end
            return False

    held, lacking = 0, int(raw.n_times)
    if can_read(lacking - 1):
        return lacking, []
    while lacking - held > 1:
        middle = (held + lacking) // 2
        held, lacking = (middle, lacking) if can_read(middle - 1) else (held, middle)
    if not held:
        raise RecordingError(
            "none of its samples can be read: it is cut short, damaged, or of a kind that MNE does not know. Copy it "
            "again, or export it as EDF."
        )
    return held, [cut_short(held, raw.n_times, raw.info["sfreq"])]


def from_epochs(epochs: Any, format_name: str, *, stay_in_file: bool = False) -> Contents:
    """The contents of MNE's Epochs: laid end to end, each annotated with its event's name.

    With `stay_in_file`, they are read as they are needed. That is only for saved ones, of which none will be dropped.
    """
    with capture_warnings() as notes:
        if not (epochs.preload or stay_in_file):
            epochs = epochs.copy().load_data()  # loading drops bad epochs, which must not happen to the caller's
        if not len(epochs):
            raise RecordingError("it holds no epochs. Check whether all were dropped.")
        shape = (len(epochs), len(epochs.ch_names), len(epochs.times))
        values = StoredEpochs(partial(_read_epochs, epochs), shape) if stay_in_file else epochs.get_data(copy=False)
    if np.iscomplexobj(values[0]):
        raise RecordingError("its values are complex numbers. Give the signal before its Hilbert transform.")
    starts = epochs.events[:, 0] / _event_rate(epochs) + epochs.tmin
    layout = EpochLayout(values, epochs.info["sfreq"], starts)
    names = {code: name for name, code in epochs.event_id.items()}
    lead = -float(epochs.tmin)
    annotations = [layout.whole(n, str(names.get(code, code)), lead) for n, code in enumerate(epochs.events[:, 2])]
    marks = epochs.annotations or mne.Annotations([], [], [])
    for onset, duration, text, channels in zip(
        marks.onset, marks.duration, marks.description, marks.ch_names, strict=True
    ):
        annotations += layout.placed(Annotation(float(onset), float(duration), str(text), tuple(channels)))
    return Contents(
        format=format_name,
        signals=signals_of(epochs.info, layout.track, microvolts=False),
        decoder=layout.decoder,
        annotations=annotations,
        notes=[*notes, layout.note(), *projector_notes(epochs.info)],
        holds_floats=True,
        epoched=True,
        awaits_average=awaits_average(epochs.info),
        prior_reference=prior_reference(epochs.info),
        private=identity_of(epochs.info),
    )


def _read_epochs(epochs: Any, first: int, stop: int) -> Any:
    return epochs.get_data(item=slice(first, stop), copy=False, verbose="error")


def _event_rate(epochs: Any) -> float:
    """The rate in Hz at which the events count samples: that of the Raw, before any resampling of the epochs.

    MNE keeps it private, but shows it in how long before an epoch it places an annotation at time zero.
    """
    latest = int(np.argmax(epochs.events[:, 0]))
    with capture_warnings():
        probe = epochs[latest].set_annotations(mne.Annotations([0], [1e9], ["probe"]))
        (found,) = probe.get_annotations_per_epoch()
    return float(epochs.events[latest, 0] / -found[0][0]) if found and found[0][0] else float(epochs.info["sfreq"])


def _gains(signals: Sequence[Signal], rows: Sequence[int]) -> Floats:
    return np.array([1e6 if signals[row].unit == "µV" else 1.0 for row in rows])
