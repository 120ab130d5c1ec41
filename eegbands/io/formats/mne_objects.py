"""MNE's Raw and Epochs, whether the caller's own or opened from a file. They are only ever read from."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise
from typing import Any

import mne
import numpy as np
from mne.io.constants import FIFF

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.contents import Contents, Decoder, Signal, Track, check_sfreq, cut_short
from eegbands.io.events.breaks import is_break, paused_track
from eegbands.io.foreign import capture_warnings
from eegbands.io.recording import Annotation, Note
from eegbands.text import counted

_INTRACRANIAL = ("ecog", "seeg", "dbs")
_OTHER_UNITS = {FIFF.FIFF_UNIT_T: "T", FIFF.FIFF_UNIT_T_M: "T/m", FIFF.FIFF_UNIT_V_M2: "V/m²"}


def from_object(source: Any) -> Contents:
    """The contents of the caller's Raw or Epochs."""
    if isinstance(source, mne.BaseEpochs):
        return from_epochs(source, "MNE Epochs")
    if not isinstance(source, mne.io.BaseRaw):
        raise RecordingError(f"an MNE {type(source).__name__} cannot be measured. Give a Raw or Epochs.")
    if not source.preload and str(source.filenames[0]).lower().endswith(("edf", "bdf", "gdf")):
        with capture_warnings() as notes:
            source.get_data(stop=min(source.n_times - 1, round(60 * source.info["sfreq"])))
        if any("mixed sampling" in note.text for note in notes):  # MNE's wording, which a test holds it to
            with capture_warnings():  # read in blocks, MNE would resample each block by itself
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
    signals = _signals(raw.info, track, microvolts)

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
        start=date.replace(tzinfo=None) + timedelta(seconds=raw.first_time) if date and dated else None,
        first_time=float(raw.first_time),
        private=_private(raw.info),
    )


def _lasts(duration: float, text: str, track: Track) -> bool:
    return duration * track.sfreq > 1.01 or text.lower().startswith("bad")


def readable_length(raw: Any) -> tuple[int, list[Note]]:
    """How many of the samples that a file's header promises are really there."""

    def can_read(sample: int) -> bool:
        try:
            with capture_warnings():
                return bool(raw.get_data(start=sample, stop=sample + 1).shape[1])
        except Exception:  # each reader fails in its own way past the end
            return False

    held, lacking = 0, int(raw.n_times)
    if can_read(lacking - 1):
        return lacking, []
    while lacking - held > 1:
        middle = (held + lacking) // 2
        held, lacking = (middle, lacking) if can_read(middle - 1) else (held, middle)
    if not held:
        raise RecordingError("none of its samples can be read: it is cut short or damaged. Copy or download it again.")
    return held, [cut_short(held, raw.n_times, raw.info["sfreq"])]


def from_epochs(epochs: Any, format_name: str, *, microvolts: bool = False) -> Contents:
    """The epochs end to end, each a segment, annotated with its event's name."""
    with capture_warnings() as notes:
        if not epochs.preload:
            epochs = epochs.copy().load_data()  # loading drops bad epochs, which must not happen to the caller's
        if not len(epochs):
            raise RecordingError("it holds no epochs. Check whether all were dropped.")
        values = epochs.get_data(copy=False)
        marks = epochs.get_annotations_per_epoch()
    if np.iscomplexobj(values):
        raise RecordingError("its values are complex numbers. Give the signal before its Hilbert transform.")
    count, _, length = values.shape
    sfreq = epochs.info["sfreq"]
    check_sfreq(sfreq)
    track = paused_track(sfreq, count * length, [(number * length, 0.0) for number in range(count)])
    signals = _signals(epochs.info, track, microvolts)

    def decoder(rows: Sequence[int]) -> Decoder:
        def read(start: int, stop: int) -> Floats:
            numbers = range(start // length, -(-stop // length))
            parts = [values[n][list(rows), max(start - n * length, 0) : stop - n * length] for n in numbers]
            return np.concatenate(parts, axis=1, dtype=np.float64)

        return Decoder(read, _gains(signals, rows))

    names = {code: name for name, code in epochs.event_id.items()}
    seconds = length / sfreq
    annotations = []
    for segment, code, inside in zip(track.segments, epochs.events[:, 2], marks, strict=True):
        annotations.append(Annotation(segment.onset, seconds, str(names.get(code, code))))
        for onset, duration, text, *_ in inside:
            first, last = max(onset - epochs.tmin, 0), min(onset - epochs.tmin + duration, seconds)
            if is_break(mark := Annotation(segment.onset + first, 0.0, str(text))):
                annotations.append(mark)
            elif text.lower().startswith("bad") and last > first:
                annotations.append(Annotation(segment.onset + first, last - first, str(text)))
    notes.append(Note(f"It holds {counted(count, 'epoch')} of {seconds:.3g} s; times count them end to end."))
    return Contents(
        format=format_name,
        signals=signals,
        decoder=decoder,
        annotations=annotations,
        notes=notes,
        holds_floats=True,
        private=_private(epochs.info),
    )


def _gains(signals: Sequence[Signal], rows: Sequence[int]) -> Floats:
    return np.array([1e6 if signals[row].unit == "µV" else 1.0 for row in rows])


def _signals(info: Any, track: Track, microvolts: bool) -> list[Signal]:
    kinds = info.get_channel_types()
    untyped = set(kinds) <= {"misc", "stim"}  # `misc` is what create_info gives when it is told nothing
    signals = []
    for channel, kind in zip(info["chs"], kinds, strict=True):
        typed = f"the file gives its type as {kind}"
        maybe_eeg = kind == "eeg" or kind in _INTRACRANIAL or (untyped and kind == "misc")
        unit = "V" if channel["unit"] == FIFF.FIFF_UNIT_V else _OTHER_UNITS.get(channel["unit"], "")
        x, y, z = map(float, channel["loc"][:3])
        placed = kind == "eeg" and 0.01 < float(np.linalg.norm([x, y, z])) < 0.3
        signals.append(
            Signal(
                label=channel["ch_name"],
                track=track,
                unit="µV" if microvolts else unit,
                stated_type="" if untyped and kind == "misc" else kind,
                not_eeg="" if maybe_eeg else typed,
                doubt=typed if kind in _INTRACRANIAL else "",
                marked_bad="the file marks it as bad" if channel["ch_name"] in info["bads"] else "",
                highpass=float(info["highpass"]) if info["highpass"] > 0 else None,
                lowpass=float(info["lowpass"]) if 0 < info["lowpass"] < 0.499 * track.sfreq else None,
                position=(x, y, z) if placed else None,
            )
        )
    return signals


def _private(info: Any) -> tuple[str, ...]:
    subject = info["subject_info"] or {}
    keys = ("first_name", "middle_name", "last_name", "his_id", "birthday")
    return tuple(str(subject[key]) for key in keys if subject.get(key))
