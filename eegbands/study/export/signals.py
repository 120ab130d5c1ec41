"""One group's filtered signals as FIF or EDF+ files, sample for sample with the input, in flat memory.

One pass filters every band. FIF takes the samples as they come. EDF states each channel's range before any sample, so
its bands wait in scratch files of float32.
"""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TypedDict

import numpy as np

from eegbands.analysis.layout.segments import split_by_gaps
from eegbands.analysis.spectral.filterbank import BandFilter
from eegbands.arrays import Floats
from eegbands.filters.convolution import BlockFilter
from eegbands.io.recording import Annotation, Segment, SignalGroup
from eegbands.io.writers.edf import write_edf
from eegbands.io.writers.fif import FifWriter
from eegbands.study.storage.paths import new_folder
from eegbands.threads import map_in_order

FORMATS = {"fif": "_raw.fif", "edf": ".edf"}
_BLOCK_VALUES = 1 << 21
_COARSE_STEP_UV = 0.5


class _Scratch:
    """Channels × samples of float32 on disk, and each channel's range. Threads may write different parts at once."""

    def __init__(self, path: Path, channels: int, samples: int) -> None:
        self.path, self.channels, self.samples = path, channels, samples
        self.extremes = np.zeros((channels, 2))  # lowest, highest
        self._lock = threading.Lock()
        with self.path.open("wb") as file:
            file.truncate(4 * channels * samples)

    def write(self, rows: Sequence[int], start: int, values: Floats) -> None:
        values = values.astype("<f4")
        low, high = values.min(axis=1), values.max(axis=1)
        with self._lock:  # fmin and fmax pass over the NaN of a hole
            self.extremes[rows, 0] = np.fmin(self.extremes[rows, 0], low)
            self.extremes[rows, 1] = np.fmax(self.extremes[rows, 1], high)
        with self.path.open("r+b") as file:
            for row, line in zip(rows, values, strict=True):
                file.seek(4 * (row * self.samples + start))
                file.write(line.data)

    def read(self, start: int, stop: int) -> Floats:
        values = np.empty((self.channels, stop - start), "<f4")
        with self.path.open("rb") as file:
            for row, line in enumerate(values):
                file.seek(4 * (row * self.samples + start))
                file.readinto(line.data)
        return values


_Sink = FifWriter | _Scratch


class _Layout(TypedDict):
    """What every band's file has in common."""

    n_samples: int
    sfreq: float
    labels: list[str]
    annotations: list[Annotation]


def write_filtered(
    group: SignalGroup,
    annotations: Sequence[Annotation],
    bands: Mapping[str, BandFilter],
    kind: str,
    folder: Path,
    threads: int,
) -> tuple[dict[str, Path], list[str]]:
    """Returns the files written below `folder`, by the names in `bands`, and any warnings."""
    parts = split_by_gaps(group, tolerance=0)
    labels = _unique_labels(group)
    holes = [
        Annotation(start / group.sfreq, (stop - start) / group.sfreq, "BAD_missing", _names_if_some(group, part))
        for part in parts
        for start, stop in _unfiltered_spans(part)
    ]
    events = [
        replace(event, channels=tuple(labels[name] for name in event.channels if name in labels))
        for event in sorted([*_on_sample_time(group, annotations), *holes], key=lambda event: event.onset)
        if not event.channels or labels.keys() & set(event.channels)
    ]
    warnings = ["Missing samples, and segments under 1 s, are left empty and marked BAD_missing."] * bool(holes)
    if lead := next((event.lead for event in events if event.lead), 0):
        warnings.append(f"Each epoch's annotation starts at its first sample. Its event is at {lead:+g} s from there.")
    layout = _Layout(n_samples=group.n_samples, sfreq=group.sfreq, labels=list(labels.values()), annotations=events)
    targets = {name: new_folder(folder) / PurePosixPath(name).name for name in bands}
    kernels = [band.kernel.taps for band in bands.values() if band.kernel]

    if kind == "fif":
        writers = {
            name: FifWriter(
                targets[name],
                description=_description(band),
                passband=_passband(band),
                positions=[channel.position for channel in group.channels],
                **layout,
            )
            for name, band in bands.items()
        }
        _filter_into(list(writers.values()), group, parts, kernels, threads)
        return {
            str(PurePosixPath(name).with_name(path.name)): path for name in bands for path in writers[name].paths
        }, warnings

    scratches = {name: _Scratch(targets[name].with_name("scratch"), len(labels), group.n_samples) for name in bands}
    _filter_into(list(scratches.values()), group, parts, kernels, threads)
    steps = map_in_order(lambda name: _save_edf(scratches[name], targets[name], bands[name], layout), bands, threads)
    warnings += [
        f"The {band.name} signal spans so much that EDF's 16 bits resolve it coarsely. Use --format fif."
        for band, step in zip(bands.values(), steps, strict=True)
        if step > _COARSE_STEP_UV
    ]
    return targets, warnings


def _names_if_some(group: SignalGroup, part: SignalGroup) -> tuple[str, ...]:
    return () if len(part.channels) == len(group.channels) else tuple(channel.name for channel in part.channels)


def _unfiltered_spans(part: SignalGroup) -> list[tuple[int, int]]:
    bounds = [0, *(bound for segment in part.segments for bound in (segment.start, segment.stop)), part.n_samples]
    return [(start, stop) for start, stop in zip(bounds[::2], bounds[1::2], strict=True) if stop > start]


def _filter_into(
    sinks: Sequence[_Sink], group: SignalGroup, parts: Sequence[SignalGroup], kernels: Sequence[Floats], threads: int
) -> None:
    """A sink for each kernel. Spans that cannot be filtered get NaN."""
    for part in parts:
        rows = [group.channels.index(channel) for channel in part.channels]
        step = max(_BLOCK_VALUES // len(rows), 1)
        for start, stop in _unfiltered_spans(part):
            for first in range(start, stop, step):
                for sink in sinks:
                    sink.write(rows, first, np.full((len(rows), min(step, stop - first)), np.nan))
        for segment in part.segments:
            _filter_segment(sinks, part, rows, segment, kernels, threads)


def _filter_segment(
    sinks: Sequence[_Sink],
    part: SignalGroup,
    rows: list[int],
    segment: Segment,
    kernels: Sequence[Floats],
    threads: int,
) -> None:
    longest = max(map(len, kernels))
    size = max(min(1 << (_BLOCK_VALUES // len(rows)).bit_length() - 2, 1 << 16), 4 * longest)
    engine = BlockFilter(kernels, segment.stop - segment.start, size - longest + 1)

    def filter_block(start: int) -> None:
        blocks = engine.apply(lambda first, last: part.read(segment.start + first, segment.start + last), start)
        for sink, values in zip(sinks, blocks, strict=True):
            sink.write(rows, segment.start + start, values)

    for _ in map_in_order(filter_block, engine.starts, threads):
        pass


def _unique_labels(group: SignalGroup) -> dict[str, str]:
    """The file's own label by standard name; the standard name itself where a label is blank or repeated."""
    labels = [channel.label.strip() for channel in group.channels]
    chosen = [
        label if label and labels.count(label) == 1 else c.name for label, c in zip(labels, group.channels, strict=True)
    ]
    names = [channel.name for channel in group.channels]
    return dict(zip(names, chosen if len(set(chosen)) == len(chosen) else names, strict=True))


def _on_sample_time(group: SignalGroup, annotations: Sequence[Annotation]) -> list[Annotation]:
    """Pauses take no samples, so later events move up, and MNE's usual pair of marks shows each break."""
    recorded = [time for s in group.segments for time in (s.onset, s.time_of(s.stop, group.sfreq))]
    sampled = [sample / group.sfreq for s in group.segments for sample in (s.start, s.stop)]
    moved = []
    for event in annotations:
        start, end = np.interp([event.onset, event.onset + event.duration], recorded, sampled).tolist()
        if event.onset <= recorded[-1] and event.onset + event.duration >= 0:
            moved.append(replace(event, onset=start, duration=end - start))
    breaks = (s.start / group.sfreq for s in group.segments[1:])
    return [*moved, *(Annotation(time, 0, f"{mark} boundary") for time in breaks for mark in ("BAD", "EDGE"))]


def _passband(band: BandFilter) -> tuple[float | None, float | None]:
    return band.edges.low or None, band.edges.high if band.edges.high < np.inf else None


def _description(band: BandFilter) -> str:
    return f"{band.edges.describe()}, filtered by eegbands".replace("–", "-")


def _save_edf(scratch: _Scratch, target: Path, band: BandFilter, layout: _Layout) -> float:
    """Returns the coarsest step in µV."""
    limits = [f"{side}:{edge:g}Hz" for side, edge in zip(("HP", "LP"), band.edges, strict=True) if 0 < edge < np.inf]
    with target.open("wb") as file:
        step = write_edf(file, scratch.read, extremes=scratch.extremes, prefilter=" ".join(limits), **layout)
    scratch.path.unlink()
    return step
