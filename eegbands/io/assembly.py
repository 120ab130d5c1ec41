"""From what a reader found to a Recording: the same decisions and checks for every format."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.channels.auxiliary import AuxiliaryReader
from eegbands.io.channels.placing import place_channels
from eegbands.io.channels.scaling import settle_units, typical_amplitudes
from eegbands.io.channels.selection import is_excluded_by_user, select_channels, unmatched_patterns
from eegbands.io.channels.types import auxiliary_kind
from eegbands.io.channels.units import parse_unit, unit_name
from eegbands.io.contents import Contents, Decoder, Signal, Track, check_channel_count, check_sfreq
from eegbands.io.events.annotations import gather_annotations
from eegbands.io.events.breaks import cut, find_missing, is_break, is_skip, joined, samples_at
from eegbands.io.events.privacy import without_private
from eegbands.io.foreign import explain_errors
from eegbands.io.recording import Annotation, Auxiliary, Channel, Note, ReadOptions, Recording, SignalGroup
from eegbands.text import counted, listed, printable, spoken_duration

SHORTEST_SEGMENT_S = 1.0


def assemble(
    name: str, contents: Contents, options: ReadOptions, events: Path | None, is_beside: Callable[[Path], bool]
) -> Recording:
    """The Recording for what a reader found: channels chosen, units settled, events added and breaks cut.

    `is_beside` says whether an events file merely lies beside the recording, and so must not fail it.
    """
    check_channel_count(len(contents.signals))
    channels, notes = select_channels(contents.signals, options)
    _require_channels(channels, notes, options)
    channels, about_positions = place_channels(channels, options.montage)
    annotations, about_events = gather_annotations(contents, channels, options.named_events, events, is_beside)
    notes += about_positions + about_events

    rows_by_track: dict[Track, list[int]] = {}
    for row, channel in enumerate(channels):
        if channel.status in ("used", "reference"):
            rows_by_track.setdefault(contents.signals[row].track, []).append(row)
    tracks = [(_broken(track, annotations), rows) for track, rows in rows_by_track.items()]
    _require_length([track for track, _ in tracks])

    builder = _GroupBuilder(name, contents, channels, options, [a for a in annotations if is_skip(a)])
    groups = [group for track, rows in tracks if track.n_samples and (group := builder.build(track, rows))]
    _require_channels(channels, builder.notes, options)
    notes = [*contents.notes, *notes, *builder.notes, *_timing_notes(groups, options)]
    if contents.interrupted and all(len(group.segments) == 1 for group in groups):
        text = "The JSON sidecar says that the recording is not continuous, but nothing marks where: filters run across"
        notes.append(Note(f"{text} the joins. Give each as a `boundary` event.", warning=True))
    if contents.awaits_average:
        text = "It holds a projector for the average reference, which was never applied, and is not applied here."
        remedy = "--reference average does the same."
        notes.append(Note(text) if options.is_rereferenced else Note(text, warning=True, remedy=remedy))
    kept = (annotation for annotation in annotations if not is_break(annotation) and not is_skip(annotation))
    return Recording(
        name=name,
        format=contents.format,
        channels=tuple(channels),
        groups=tuple(groups),
        annotations=tuple(sorted(dict.fromkeys(kept), key=lambda annotation: annotation.onset)),
        notes=tuple(
            dict.fromkeys(Note(printable(note.finding), bool(note.warning), printable(note.remedy)) for note in notes)
        ),
        prior_reference=printable(without_private(contents.prior_reference, contents.private)),
        needs_reference=contents.needs_reference and not contents.prior_reference,
    )


class _GroupBuilder:
    """Scales and scans the channels of each track, and revises `channels` with what that shows."""

    def __init__(
        self, name: str, contents: Contents, channels: list[Channel], options: ReadOptions, skips: list[Annotation]
    ) -> None:
        self.name, self.contents, self.channels, self.options, self.skips = name, contents, channels, options, skips
        self.notes: list[Note] = []

    def build(self, track: Track, rows: list[int]) -> SignalGroup | None:
        """The group of these signals, or None if none of them can be used."""
        decoder = self.contents.decoder(rows)
        factors, notes = settle_units(
            [self.channels[row] for row in rows],
            typical_amplitudes(decoder, track),
            self.options.unit,
            unit_expected=self.contents.states_units,
        )
        scales = {row: factor for row, factor in zip(rows, factors, strict=True) if factor}
        read = _in_microvolts(decoder, [factor or 1.0 for factor in factors])
        found = find_missing(read, len(rows), track.n_samples) if self.contents.holds_floats else {}
        missing = {rows[index]: joined(runs) for index, runs in found.items()}
        empty = [row for row, runs in missing.items() if np.diff(runs).sum() == track.n_samples]
        if len(empty) < len(rows):
            self.notes += notes
        if empty:
            names = listed(self.channels[row].name for row in empty)
            self.notes.append(Note(f"Left out {names}: no sample has a value.", warning=True))
        for row in rows:
            if row in empty or row not in scales:
                reason = "no sample has a value" if row in empty else "its unit is not known"
                self.channels[row] = replace(self.channels[row], status="bad", reason=reason)
            else:
                self.channels[row] = replace(self.channels[row], unit=unit_name(scales[row]))

        kept = [row for row in scales if row not in empty]
        if not kept:
            return None
        if kept != rows:
            read = _in_microvolts(self.contents.decoder(kept), [scales[row] for row in kept])
        skipped = np.array(samples_at(track, _edges(self.skips)), dtype=np.int64).reshape(-1, 2)
        if len(skipped := skipped[skipped[:, 1] > skipped[:, 0]]):
            missing = {row: joined([skipped, missing.get(row, skipped)]) for row in kept}
        return SignalGroup(
            channels=tuple(self.channels[row] for row in kept),
            sfreq=track.sfreq,
            n_samples=track.n_samples,
            segments=track.segments,
            read=_guarded(read, self.name, len(kept), self.contents.private),
            missing={index: missing[row] for index, row in enumerate(kept) if row in missing},
            auxiliary=tuple(self._auxiliary(self.contents.signals[kept[0]], scales[kept[0]])),
        )

    def _auxiliary(self, eeg: Signal, eeg_factor: float) -> Iterator[Auxiliary]:
        """The usable EOG and ECG channels that are not themselves measured, on the sample grid of `eeg`."""
        names = [channel.name for channel in self.channels]
        for row, (signal, channel) in enumerate(zip(self.contents.signals, self.channels, strict=True)):
            unusable = signal.unreadable or signal.fault or signal.marked_bad or not signal.track.n_samples
            if channel.status != "excluded" or unusable or is_excluded_by_user(channel, self.options):
                continue
            if kind := auxiliary_kind(channel.label.strip(), signal.stated_type, names):
                # What was settled about the EEG's unit also holds for a channel that states the same unit, or none.
                own_factor = parse_unit(signal.unit)
                factor = own_factor if own_factor and own_factor != parse_unit(eeg.unit) else eeg_factor
                open_decoder = partial(self.contents.decoder, [row])
                reader = AuxiliaryReader(open_decoder, factor, own=signal.track, grid=eeg.track)
                yield Auxiliary(channel.name, kind, _guarded(reader.read, self.name, 1, self.contents.private))


def _in_microvolts(decoder: Decoder, factors: Sequence[float]) -> Callable[[int, int], Floats]:
    scale = (np.array(factors) * decoder.gain)[:, None]
    unchanged = bool((scale == 1).all())

    def read(start: int, stop: int) -> Floats:
        with np.errstate(invalid="ignore", over="ignore"):  # such samples are listed as missing
            block = decoder.read(start, stop)
            return block if unchanged else np.multiply(block, scale.astype(block.dtype), out=block)

    return read


def _guarded(
    read: Callable[[int, int], Floats], name: str, n_rows: int, private: Sequence[str]
) -> Callable[[int, int], Floats]:
    """The same reader, whose every failure is a RecordingError that names the file."""

    def guarded(start: int, stop: int) -> Floats:
        if stop <= start:
            return np.empty((n_rows, 0))
        with explain_errors(name, private):
            block = read(int(start), int(stop))
            if block.shape != (n_rows, stop - start):
                raise RecordingError("it ended early while being read. Check that nothing is still writing to it.")
            return block

    return guarded


def _edges(spans: Sequence[Annotation]) -> list[float]:
    return [time for span in spans for time in (span.onset, span.onset + span.duration)]


def _broken(track: Track, annotations: Sequence[Annotation]) -> Track:
    """The track, cut at each break marker and around each skipped span."""
    check_sfreq(track.sfreq)
    times = [a.onset for a in annotations if is_break(a)] + _edges([a for a in annotations if is_skip(a)])
    return cut(track, samples_at(track, times))


def _require_channels(channels: Sequence[Channel], notes: Sequence[Note], options: ReadOptions) -> None:
    if any(channel.status == "used" for channel in channels):
        return
    causes = [note.text for note in notes if note.warning]
    if not causes:
        common = [reason for reason, _ in Counter(channel.reason for channel in channels).most_common(4)]
        causes = [f"{listed((c.name for c in channels if c.reason == reason), 3)}: {reason}." for reason in common]
        causes.append("Name the channels to measure with --channels, and give --unit if they are in no voltage.")
    elif unmatched_patterns(options.channels + options.exclude, channels):
        causes.append(f"Its channels are {listed((channel.name for channel in channels), 24)}.")
    raise RecordingError(f"no channel is left to measure. {' '.join(causes)}")


def _require_length(tracks: Sequence[Track]) -> None:
    longest = max((segment.stop - segment.start) / track.sfreq for track in tracks for segment in track.segments)
    if longest < SHORTEST_SEGMENT_S - 1e-9:
        count = max(len(track.segments) for track in tracks)
        what = "it lasts" if count == 1 else f"the longest of its {count:,} unbroken segments lasts"
        raise RecordingError(
            f"too short to measure: {what} {longest:.3g} s, and band power needs at least {SHORTEST_SEGMENT_S:g} s "
            "without a break. Use a longer recording."
        )


def _timing_notes(groups: Sequence[SignalGroup], options: ReadOptions) -> list[Note]:
    notes = []
    rates = listed(f"{rate:g} Hz" for rate in dict.fromkeys(group.sfreq for group in groups))
    if options.sfreq and any(abs(group.sfreq / options.sfreq - 1) > 1e-4 for group in groups):
        notes.append(
            Note(
                f"The recording states {rates}, and not the {options.sfreq:g} Hz that was given.",
                warning=True,
                remedy=f"--sfreq {options.sfreq:g} was not used.",
            )
        )
    if len({group.sfreq for group in groups}) > 1:
        notes.append(Note(f"Channels are sampled at {rates}; each is read at its own rate."))
    first = groups[0]
    if breaks := len(first.segments) - 1:
        paused = first.segments[-1].onset - first.segments[0].onset - first.segments[-1].start / first.sfreq
        length = f", with {spoken_duration(paused)} not recorded" if paused > 1e-3 else ""
        notes.append(Note(f"The recording has {counted(breaks, 'break')}{length}. No filter runs across a break."))
    return notes
