"""LabRecorder's XDF: one stream of EEG among others, with markers on a shared clock."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from eegbands.errors import RecordingError
from eegbands.io.channels.guesses import SLOWEST_EEG_HZ
from eegbands.io.channels.labels import is_electrode, standard_name
from eegbands.io.channels.types import INTRACRANIAL, chosen_types
from eegbands.io.contents import Contents, Decoder, Signal, Track, array_decoder, check_sfreq
from eegbands.io.damage import first_bytes
from eegbands.io.events.breaks import paused_track
from eegbands.io.foreign import capture_warnings
from eegbands.io.formats.clock import fit_clock, rounded_rate
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.recording import Annotation, Note, ReadOptions
from eegbands.text import listed

Stream = dict[str, Any]
_MAYBE_EEG = ("", "eeg", "exg", "data", "signal", "signals")
_MARKER_WORDS = re.compile(r"mark|event|trig|stim|cue|ttl|annot", re.IGNORECASE)


def read_xdf(path: Path, options: ReadOptions) -> Contents:
    """The contents of an XDF file, with the stream most like EEG first."""
    if not first_bytes(path).startswith((b"XDF:", b"\x1f\x8b")):  # plain or compressed
        raise RecordingError("it does not start as an XDF file does. Copy or download it again.")
    with capture_warnings("pyxdf") as notes:
        streams, _ = pyxdf.load_xdf(str(path), dejitter_timestamps=False)
    numeric = [stream for stream in streams if _text(stream["info"], "channel_format") != "string"]
    sampled = [stream for stream in numeric if _nominal_rate(stream) > 0 or _is_unrated_eeg(stream)]
    filled = [stream for stream in sampled if len(stream["time_stamps"]) > 1]
    if not filled:
        raise RecordingError("it holds no stream with samples at a regular rate. Check that EEG was recorded.")
    main = max(filled, key=lambda stream: (_likeness_to_eeg(stream), stream["time_series"].size))
    if rivals := [s for s in filled if s is not main and _likeness_to_eeg(s) == _likeness_to_eeg(main) > 0]:
        text = f"It holds several EEG streams. The largest, {_name(main)}, is measured by default, and not"
        notes.append(Note(f"{text} {listed(map(_name, rivals))}.", warning=True, remedy="--channels chooses."))

    signals, places, scales = [], [], []
    main_track = _track(main, main, options.sfreq, notes)
    for stream in [main, *(stream for stream in sampled if stream is not main)]:
        track = main_track if stream is main else _track(stream, main, None, [])
        kind = _text(stream["info"], "type")
        channels = _channels(stream)
        labels = [_text(channel, "label") or f"Channel {row + 1}" for row, channel in enumerate(channels)]
        kinds = [_text(channel, "type") or kind for channel in channels]
        chosen = chosen_types(labels, [own_kind.lower() for own_kind in kinds])
        for row, (channel, label, own_kind) in enumerate(zip(channels, labels, kinds, strict=True)):
            reason = "" if own_kind.lower() in _MAYBE_EEG + INTRACRANIAL else f"the file gives its type as {own_kind}"
            signals.append(
                Signal(
                    label=label if stream is main else f"{_name(stream)} {label}",
                    track=track,
                    unit=_text(channel, "unit"),
                    stated_type=chosen[row],
                    not_eeg=reason or ("" if stream is main else "it is in another stream than the EEG"),
                    unreadable="" if track.n_samples else "its stream is empty",
                )
            )
            places.append((stream, row))
            scales.append(_scaling_factor(channel))

    def decoder(rows: Sequence[int]) -> Decoder:
        stored = array_decoder(places[rows[0]][0]["time_series"].T)([places[row][1] for row in rows])
        return Decoder(stored.read, np.array([scales[row] for row in rows]))

    if any(scale != 1 for scale, (stream, _) in zip(scales, places, strict=True) if stream is main):
        notes.append(Note("Values were multiplied by the scaling factor that the stream states."))
    irregular = [stream for stream in streams if not any(stream is other for other in sampled)]
    markers = list(filter(_holds_markers, irregular))
    if others := [_name(stream) for stream in irregular if not _holds_markers(stream)]:
        notes.append(Note(f"The numbers in {listed(others)} are neither EEG nor markers, and were passed over."))
    return Contents(
        format="XDF",
        signals=signals,
        decoder=decoder,
        annotations=[mark for stream in markers for mark in _markers(stream, main, main_track)],
        notes=notes,
        holds_floats=True,
    )


def _text(node: Any, key: str) -> str:
    value = (node.get(key) or [""])[0] if isinstance(node, dict) else ""
    return value.strip() if isinstance(value, str) else ""


def _name(stream: Stream) -> str:
    return f"{_text(stream['info'], 'name')} #{stream['info']['stream_id']}"


def _nominal_rate(stream: Stream) -> float:
    return float(_text(stream["info"], "nominal_srate") or 0)


def _scaling_factor(channel: Any) -> float:
    factor = parse_number(_text(channel, "scaling_factor"))
    return factor if 0 < abs(factor) < np.inf else 1.0


def _is_unrated_eeg(stream: Stream) -> bool:
    """Whether a stream that states no rate is EEG all the same, stamped evenly and fast enough."""
    if not _likeness_to_eeg(stream) or len(stream["time_stamps"]) < 2 * SLOWEST_EEG_HZ:
        return False
    clock = fit_clock(stream["time_stamps"])
    return clock is not None and clock.step * SLOWEST_EEG_HZ <= 1 and clock.error <= 0.01 * clock.step


def _holds_markers(stream: Stream) -> bool:
    """Whether an irregular stream holds events. Numbers could as well be heartbeats or a mouse's position."""
    info = stream["info"]
    if _text(info, "channel_format") == "string":
        return True
    return bool(_MARKER_WORDS.search(f"{_text(info, 'type')} {_text(info, 'name')}")) or (
        not _text(info, "type") and _text(info, "channel_format").startswith("int")
    )


def _channels(stream: Stream) -> list[Any]:
    count = stream["time_series"].shape[1]
    try:
        described = stream["info"]["desc"][0]["channels"][0]["channel"]
    except (TypeError, KeyError, IndexError):
        described = []
    return described if len(described) == count else [None] * count


def _likeness_to_eeg(stream: Stream) -> int:
    kind = _text(stream["info"], "type").lower()
    named = any(is_electrode(standard_name(_text(channel, "label"))) for channel in _channels(stream))
    return 2 if kind == "eeg" else int(named or kind in _MAYBE_EEG)


def _track(stream: Stream, main: Stream, given: float | None, notes: list[Note]) -> Track:
    nominal, stamps = _nominal_rate(stream), stream["time_stamps"]
    clock = fit_clock(stamps)
    if clock is None:
        return Track.unbroken(nominal, len(stamps))
    source = "The stream states" if nominal else "The rate given is"
    if not nominal:
        nominal = given or rounded_rate(clock, 1.0)
        origin = "is from --sfreq" if given else "was fitted to its time stamps"
        notes.append(Note(f"The stream states no sampling rate; {nominal:g} Hz {origin}."))
    check_sfreq(nominal)
    if abs(clock.step * nominal - 1) > 0.01:
        text = f"{source} {nominal:g} Hz, which was used, but its time stamps show {1 / clock.step:.5g} Hz."
        notes.append(Note(f"{text} Samples were lost, or the stated rate is wrong.", warning=True))
    return paused_track(nominal, len(stamps), clock.pauses, float(stamps[0] - main["time_stamps"][0]))


def _markers(stream: Stream, main: Stream, track: Track) -> list[Annotation]:
    """A stream's events, placed by the nearest sample's stamp: the nominal rate drifts from the shared clock."""
    stamps = np.maximum.accumulate(main["time_stamps"])
    starts = [segment.start for segment in track.segments]
    marks = []
    for time, values in zip(stream["time_stamps"], stream["time_series"], strict=True):
        sample = min(int(np.searchsorted(stamps, time)), len(stamps) - 1)
        segment = track.segments[int(np.searchsorted(starts, sample, side="right")) - 1]
        onset = segment.time_of(sample, track.sfreq) + (time - stamps[sample])
        if len(values) == 1 or isinstance(values[0], str):
            marks.append(Annotation(float(onset), 0.0, values[0] if isinstance(values[0], str) else f"{values[0]:g}"))
    return marks
