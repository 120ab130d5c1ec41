"""How much of a recording the page carries: all of it where that fits, and otherwise the pages that matter most."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

import numpy as np

from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.analysis.layout.spans import merged_spans
from eegbands.analysis.result import Analysis, GroupSignals
from eegbands.arrays import Floats
from eegbands.report.excerpts import on_good_channels
from eegbands.report.viewer.display import DETAILS, Detail, rate_ratio
from eegbands.report.viewer.groups import overlaps, recorded_spans
from eegbands.report.viewer.packing import bits_per_sample

SIGNAL_BYTES = 4_100_000  # a third more as text, which leaves 2.5 MB of 8 for the rest of the report
_CELL_SECONDS = 5.0  # time is chosen in cells of this length
_REACH_SECONDS = 7.0  # on each side of a chosen moment: half a page, and the run-in of a band's filter
_MOST_CHOSEN_SECONDS = 3600.0  # more would slow the run, and no one would page through it
_EXAMPLES = 12  # of each kind
_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples fall evenly over 0 to 1, however many of them are taken


@dataclass(frozen=True)
class Coverage:
    """The time that the page carries, and in what detail."""

    detail: Detail
    spans: Floats  # n × (start, end) in seconds, within the recorded time
    recorded: Floats  # likewise: where any channel has samples
    whole: bool


def choose_coverage(analysis: Analysis, groups: Sequence[GroupSignals], budget: float = SIGNAL_BYTES) -> Coverage:
    """The best detail at which the whole recording fits `budget` bytes, or else chosen pages in the least detail."""
    recorded = merged_spans(map(tuple, np.concatenate([recorded_spans(group) for group in groups])))
    for detail in DETAILS:
        room = budget / sum(_bytes_per_second(analysis, group, detail) for group in groups)
        if np.diff(recorded).sum() <= room:
            return Coverage(detail, recorded, recorded, whole=True)
    most_cells = min(room, _MOST_CHOSEN_SECONDS) / _CELL_SECONDS
    cells: set[int] = set()
    for moment in _moments(analysis, groups, recorded):
        first, last = (int((moment + side * _REACH_SECONDS) // _CELL_SECONDS) for side in (-1, 1))
        near = np.arange(first, last + 1)
        wanted = near[overlaps(recorded, near * _CELL_SECONDS + 1e-6, (near + 1) * _CELL_SECONDS - 1e-6)].tolist()
        if cells and len(cells) + len(set(wanted) - cells) > most_cells:
            break
        cells.update(wanted)
    chosen = merged_spans((cell * _CELL_SECONDS, (cell + 1) * _CELL_SECONDS) for cell in cells)
    return Coverage(detail, np.concatenate([shared_time(recorded, *span) for span in chosen]), recorded, whole=False)


def shared_time(spans: Floats, start: float, end: float) -> Floats:
    """The parts of (n, 2) spans that lie between two times."""
    clipped = np.clip(spans, start, end)
    return clipped[clipped[:, 1] > clipped[:, 0]]


def _bytes_per_second(analysis: Analysis, signals: GroupSignals, detail: Detail) -> float:
    source = signals.source
    traces = len(source.montage.names) + (len(analysis.eye_patterns) if source.corrections else 0)
    rate = source.group.sfreq * float(rate_ratio(source.group.sfreq, detail))
    return traces * rate * bits_per_sample(detail.low_bits) / 8


def _moments(analysis: Analysis, groups: Sequence[GroupSignals], recorded: Floats) -> Iterator[float]:
    """Times worth seeing, the most needed first: one of each kind in turn, and then the rest of the time evenly."""
    slow = _together([on_good_channels(group, group.slow_waves) for group in groups])
    rejected = _together([on_good_channels(group, group.rejected) for group in groups])
    kinds = [
        _largest(slow),
        [analysis.excerpt.onset + _CELL_SECONDS] if analysis.excerpt else [],
        *(_examples(rejected.select(rejected.value == reason)) for reason in np.unique(rejected.value)),
        *(list(islice(_evenly(spans), _EXAMPLES)) for spans in analysis.timeline.conditions.values() if len(spans)),
        [own.decision.onset for own in analysis.decisions if own.matched and own.decision.onset is not None],
        [pattern.example for pattern in analysis.eye_patterns],
        [recorded[0, 0], recorded[-1, 1]],
    ]
    in_turn = (moment for turn in zip_longest(*kinds) for moment in turn if moment is not None)
    enough_to_fill = round(4 * _MOST_CHOSEN_SECONDS / _CELL_SECONDS)
    return chain(in_turn, islice(_evenly(recorded), enough_to_fill))


def _together(parts: Sequence[ChannelSpans]) -> ChannelSpans:
    """The spans of all groups, of which only the times and values still mean anything."""
    names = ("channel", "start", "end", "value")
    return ChannelSpans(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in names})


def _largest(waves: ChannelSpans) -> list[float]:
    """The times of the largest waves, no two of them on one page."""
    middles, sizes = (waves.start + waves.end) / 2, waves.value.astype(float)
    moments: list[float] = []
    while len(moments) < 2 * _EXAMPLES and sizes.max(initial=0) > 0:
        moments.append(middles[sizes.argmax()])
        sizes[np.abs(middles - moments[-1]) < _REACH_SECONDS] = 0
    return moments


def _examples(spans: ChannelSpans) -> list[float]:
    """The starts of a span of typical length, of the longest, and of others from all through the recording."""
    by_length = spans.start[np.argsort(spans.end - spans.start, kind="stable")]
    shares = np.arange(1, _EXAMPLES - 1) * _GOLDEN % 1
    return [by_length[len(spans) // 2], by_length[-1], *np.sort(spans.start)[(shares * len(spans)).astype(int)]]


def _evenly(spans: Floats) -> Iterator[float]:
    """Ever more moments within (n, 2) spans, from the middle of their time on, each far from those before it."""
    elapsed = np.cumsum(spans[:, 1] - spans[:, 0])
    share = 0.5
    while True:
        index = np.searchsorted(elapsed, share * elapsed[-1])
        yield float(spans[index, 1] - (elapsed[index] - share * elapsed[-1]))
        share = (share + _GOLDEN) % 1
