"""One group's filtered signals as FIF or EDF+ files, sample for sample with the input, in flat memory.

One pass filters every band into a scratch file of float32, a channel after a channel. EDF needs that, since its
header states each channel's range before any sample. FIF needs it because MNE saves in pieces only what it can read
in pieces, and with a small header the scratch file is a BrainVision recording.
"""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np

from eegbands.analysis.filterbank import BandFilter
from eegbands.analysis.stretches import split_by_gaps
from eegbands.arrays import Floats
from eegbands.filters.convolution import BlockFilter
from eegbands.reading.recording import Annotation, SignalGroup, Stretch
from eegbands.study.edf_writer import write_edf
from eegbands.threads import map_in_order

FORMATS = {"fif": "_raw.fif", "edf": ".edf"}
_BLOCK_VALUES = 1 << 21
_COARSE_STEP_UV = 0.5


class _Scratch:
    """Channels × samples of float32 on disk. Threads may write different parts at once."""

    def __init__(self, folder: Path, channels: int, samples: int) -> None:
        self.path = Path(tempfile.mkdtemp(dir=folder)) / "signal.eeg"
        self.channels, self.samples = channels, samples
        with self.path.open("wb") as file:
            file.truncate(4 * channels * samples)

    def write(self, rows: Sequence[int], start: int, values: Floats) -> None:
        with self.path.open("r+b") as file:
            for row, line in zip(rows, values.astype("<f4"), strict=True):
                file.seek(4 * (row * self.samples + start))
                file.write(line.data)

    def read(self, start: int, stop: int) -> Floats:
        values = np.empty((self.channels, stop - start), "<f4")
        with self.path.open("rb") as file:
            for row, line in enumerate(values):
                file.seek(4 * (row * self.samples + start))
                file.readinto(line.data)
        return values


def write_filtered(
    group: SignalGroup,
    annotations: Sequence[Annotation],
    bands: Mapping[str, BandFilter],
    kind: str,
    folder: Path,
    threads: int,
) -> tuple[dict[str, Path], list[str]]:
    """Returns the files written below `folder`, by the names in `bands`, and any warnings."""
    scratches = [_Scratch(folder, len(group.channels), group.n_samples) for _ in bands]
    kernels = [band.kernel.taps for band in bands.values() if band.kernel]
    extremes, holes = _filter_into(scratches, group, kernels, threads)
    labels = _unique_labels(group)
    events = sorted([*_on_sample_time(group, annotations), *holes], key=lambda event: event.onset)
    events = [
        replace(event, channels=tuple(labels[name] for name in event.channels if name in labels))
        for event in events
        if not event.channels or labels.keys() & set(event.channels)
    ]
    warnings = ["Missing samples, and stretches under 1 s, are left empty and marked BAD_missing."] * bool(holes)

    def save(index: int) -> dict[str, Path]:
        name, band = list(bands.items())[index]
        scratch = scratches[index]
        target = scratch.path.parent / "done" / PurePosixPath(name).name
        target.parent.mkdir()
        if kind == "fif":
            _save_fif(scratch, target, group.sfreq, list(labels.values()), events, band)
        elif (
            _save_edf(scratch, target, group.sfreq, list(labels.values()), events, band, extremes[index])
            > _COARSE_STEP_UV
        ):
            warnings.append(
                f"The {band.name} signal spans so much that EDF's 16 bits resolve it coarsely. Use --format fif."
            )
        scratch.path.unlink()
        return {
            str(PurePosixPath(name).with_name(part.name)): part for part in target.parent.iterdir()
        }  # FIF splits at 2 GB

    return {
        name: path for files in map_in_order(save, range(len(bands)), threads) for name, path in files.items()
    }, warnings


def _filter_into(
    scratches: Sequence[_Scratch], group: SignalGroup, kernels: Sequence[Floats], threads: int
) -> tuple[Floats, list[Annotation]]:
    """Returns bands × channels × (lowest, highest), and the spans that could not be filtered, which hold NaN."""
    extremes = np.zeros((len(kernels), len(group.channels), 2))
    holes = []
    for part in split_by_gaps(group, tolerance=0):
        rows = [group.channels.index(channel) for channel in part.channels]
        names = () if len(rows) == len(group.channels) else tuple(channel.name for channel in part.channels)
        bounds = [0, *(bound for stretch in part.stretches for bound in (stretch.start, stretch.stop)), group.n_samples]
        step = max(_BLOCK_VALUES // len(rows), 1)
        for start, stop in zip(bounds[::2], bounds[1::2], strict=True):
            holes += [Annotation(start / group.sfreq, (stop - start) / group.sfreq, "BAD_missing", names)] * (
                stop > start
            )
            for first in range(start, stop, step):
                for scratch in scratches:
                    scratch.write(rows, first, np.full((len(rows), min(step, stop - first)), np.nan))
        for stretch in part.stretches:
            low, high = _filter_stretch(scratches, part, rows, stretch, kernels, threads)
            extremes[:, rows, 0] = np.minimum(extremes[:, rows, 0], low)
            extremes[:, rows, 1] = np.maximum(extremes[:, rows, 1], high)
    return extremes, holes


def _filter_stretch(
    scratches: Sequence[_Scratch],
    part: SignalGroup,
    rows: list[int],
    stretch: Stretch,
    kernels: Sequence[Floats],
    threads: int,
) -> Floats:
    longest = max(map(len, kernels))
    size = max(min(1 << (_BLOCK_VALUES // len(rows)).bit_length() - 2, 1 << 16), 4 * longest)
    engine = BlockFilter(kernels, stretch.stop - stretch.start, size - longest + 1)

    def filter_block(start: int) -> Floats:
        found = []
        blocks = engine.apply(lambda first, last: part.read(stretch.start + first, stretch.start + last), start)
        for scratch, values in zip(scratches, blocks, strict=True):
            scratch.write(rows, stretch.start + start, values)
            found.append([values.min(axis=1), values.max(axis=1)])
        return np.array(found).swapaxes(0, 1)

    extremes = np.zeros((2, len(kernels), len(rows)))
    for low, high in map_in_order(filter_block, engine.starts, threads):
        extremes = np.array([np.minimum(extremes[0], low), np.maximum(extremes[1], high)])
    return extremes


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
    recorded = [time for s in group.stretches for time in (s.onset, s.onset + (s.stop - s.start) / group.sfreq)]
    sampled = [sample / group.sfreq for s in group.stretches for sample in (s.start, s.stop)]
    moved = []
    for event in annotations:
        start, end = np.interp([event.onset, event.onset + event.duration], recorded, sampled).tolist()
        if event.onset <= recorded[-1] and event.onset + event.duration >= 0:
            moved.append(replace(event, onset=start, duration=end - start))
    breaks = (s.start / group.sfreq for s in group.stretches[1:])
    return [*moved, *(Annotation(time, 0, f"{mark} boundary") for time in breaks for mark in ("BAD", "EDGE"))]


def _save_edf(
    scratch: _Scratch,
    target: Path,
    sfreq: float,
    labels: list[str],
    events: list[Annotation],
    band: BandFilter,
    extremes: Floats,
) -> float:
    limits = [f"{side}:{edge:g}Hz" for side, edge in zip(("HP", "LP"), band.edges, strict=True) if 0 < edge < np.inf]
    with target.open("wb") as file:
        return write_edf(
            file,
            scratch.read,
            n_samples=scratch.samples,
            sfreq=sfreq,
            labels=labels,
            extremes=extremes,
            annotations=events,
            prefilter=" ".join(limits),
        )


def _save_fif(
    scratch: _Scratch, target: Path, sfreq: float, labels: list[str], events: list[Annotation], band: BandFilter
) -> None:
    import mne

    header = scratch.path.with_suffix(".vhdr")
    lines = ["Brain Vision Data Exchange Header File Version 1.0", "[Common Infos]", "Codepage=UTF-8"]
    lines += [f"DataFile={scratch.path.name}", "DataFormat=BINARY", "DataOrientation=VECTORIZED"]
    lines += [f"NumberOfChannels={len(labels)}", f"SamplingInterval={1e6 / sfreq!r}"]
    lines += ["[Binary Infos]", "BinaryFormat=IEEE_FLOAT_32", "[Channel Infos]"]
    lines += [f"Ch{number}=signal{number},,1,µV" for number in range(1, len(labels) + 1)]
    header.write_text("\n".join([*lines, ""]), "utf-8")
    raw = mne.io.read_raw_brainvision(header, overrides={"marker_fname": False, "sfreq": sfreq}, verbose="error")
    raw.rename_channels(dict(zip(raw.ch_names, labels, strict=True)), verbose="error")
    raw.info["description"] = f"{band.edges.describe()}, filtered by eegbands".replace("–", "-")
    for event in events:
        raw.annotations.append(event.onset, event.duration, event.text, ch_names=[event.channels])
    raw.save(target, buffer_size_sec=_BLOCK_VALUES / 4 / len(labels) / sfreq, verbose="error")
