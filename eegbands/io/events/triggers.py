"""Events from the codes in a trigger channel."""

import re
from collections.abc import Sequence

import numpy as np

from eegbands.arrays import Floats, Ints
from eegbands.io.contents import Contents, Decoder, Signal, Track
from eegbands.io.recording import Annotation, Channel, Note
from eegbands.text import counted

_LABEL = re.compile(r"status|trig(gers?)?|trg|stim|sti ?(014|101)|markers?|events?", re.IGNORECASE)
_BLOCK = 1 << 16
_MOST_CODES = 256
_MOST_CHANGES_PER_S = 40  # a channel that changes more often holds a signal or a counter
_STATE_S = 1.0  # a code that is held this long is a state, and not a pulse


def trigger_events(contents: Contents, channels: Sequence[Channel]) -> tuple[list[Annotation], list[Note]]:
    """An event for each code in the first trigger channel that holds any."""
    if contents.epoched:
        return [], []
    rows = [
        row for row, signal in enumerate(contents.signals) if channels[row].status == "excluded" and _is_trigger(signal)
    ]
    # MNE's STI 014 and STI101 are the sums of the single lines STI 001 and on.
    for row in sorted(rows, key=lambda row: not _LABEL.fullmatch(contents.signals[row].label.strip()))[:2]:
        signal = contents.signals[row]
        runs = _runs(contents.decoder([row]), signal)
        if runs and (events := _events(*runs, signal.track)):
            return events, [
                Note(f"Read {counted(len(events), 'event')} from the trigger codes in {channels[row].name}.")
            ]
    return [], []


def _is_trigger(signal: Signal) -> bool:
    is_named = _LABEL.fullmatch(signal.label.strip()) or re.fullmatch(r"(?i)(trigger|marker) ?\d", signal.label.strip())
    is_readable = signal.track.n_samples and not (signal.unreadable or signal.fault)
    return bool(is_readable and (is_named or signal.stated_type in ("stim", "trig")))


def _runs(decoder: Decoder, signal: Signal) -> tuple[Ints, Ints] | None:
    """The first sample and the code of each run of one code. None if the channel holds something other than codes."""
    track = signal.track
    starts, codes, changes, last = [], [], 0, np.nan
    for start in range(0, track.n_samples, _BLOCK):
        values = decoder.read(start, min(start + _BLOCK, track.n_samples))[0].astype(np.float64) * decoder.gain
        values = np.where(np.abs(values) < 2**31, values, 0.0)  # an empty cell is no event
        whole = np.round(values)
        if np.abs(values - whole).max() > 0.25:
            return None
        if signal.label == "Status":  # BioSemi's upper bits report on the amplifier
            whole = np.mod(whole, 1 << 16)
        changed = np.flatnonzero(np.diff(whole, prepend=last) != 0)
        starts.append(changed + start)
        codes.append(whole[changed].astype(np.int64))
        changes, last = changes + len(changed), whole[-1]
        if changes > _MOST_CHANGES_PER_S * (start + len(whole)) / track.sfreq + 10:
            return None
    return np.concatenate(starts), np.concatenate(codes)


def _events(starts: Ints, codes: Ints, track: Track) -> list[Annotation]:
    distinct, which = np.unique(codes, return_inverse=True)
    if not 1 < len(distinct) <= _MOST_CODES:
        return []
    seconds: Floats = np.diff(starts, append=track.n_samples) / track.sfreq
    commonest = distinct[np.bincount(which, seconds).argmax()]
    rests_high = 0 not in distinct and np.median(seconds[codes != commonest]) < _STATE_S
    is_event = codes != (commonest if rests_high else 0)
    # Input lines that are not connected stay high, as the upper eight often do.
    stuck = int(np.bitwise_and.reduce(codes)) & 0xFF00 if (codes & 0xFF).any() else 0
    codes = codes & ~stuck
    are_states = np.median(seconds[is_event]) >= _STATE_S
    segment_starts = [segment.start for segment in track.segments]
    events = []
    for start, code, length in zip(starts[is_event], codes[is_event], seconds[is_event], strict=True):
        segment = track.segments[int(np.searchsorted(segment_starts, start, side="right")) - 1]
        if code:
            events.append(Annotation(segment.time_of(int(start), track.sfreq), float(length * are_states), str(code)))
    return events
