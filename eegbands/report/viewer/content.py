"""All that the viewer's script knows of a recording, as plain values for JSON. Times are in seconds."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from eegbands.analysis.layout.channel_spans import ChannelSpans
from eegbands.analysis.layout.reasons import LOSSES, Reason
from eegbands.analysis.layout.review import is_named
from eegbands.analysis.result import Analysis, GroupSignals
from eegbands.arrays import Floats
from eegbands.io.recording import Annotation
from eegbands.report.excerpts import on_good_channels
from eegbands.report.palette import CAUSES, LEFT, RIGHT, band_colours
from eegbands.report.viewer.coverage import Coverage
from eegbands.report.viewer.display import HIGHPASS_HZ, Display
from eegbands.report.viewer.groups import overlaps
from eegbands.report.viewer.montages import montages
from eegbands.report.viewer.pieces import chunk_samples, packed_pieces
from eegbands.text import printable

MOST_ANNOTATIONS = 4000
_LONGEST_ANNOTATION = 120  # characters
_HIGHEST_SWING_HZ = 45.0  # below any hum
_PAGE_SECONDS = 10.0
_READABLE_SHARE = 0.5  # of a page that was kept; the opening gain suits kept time, and makes a tangle of the rest
_SWING_IN_RMS = 5.5  # from the troughs to the crests of usual waves; it sets the opening gain


def viewer_content(
    analysis: Analysis, groups: Sequence[GroupSignals], coverage: Coverage, displays: dict[float, Display]
) -> dict[str, Any]:
    """`displays` has one entry for each sampling rate among the `groups`."""
    channels = [
        {"group": index, "row": row, **channel}
        for index, signals in enumerate(groups)
        for row, channel in enumerate(_channels(analysis, signals, coverage.spans))
    ]
    banks = {signals.source.group.sfreq: signals.bank for signals in groups}
    bands = groups[0].bank.bands
    return {
        "name": printable(analysis.name),
        "duration": analysis.duration,
        "whole": coverage.whole,
        "carried": coverage.spans.round(4).tolist(),
        "recorded": coverage.recorded.round(3).tolist(),
        "opening": {**_opening(analysis, coverage), "swing": _swing(analysis)},
        "lowBits": coverage.detail.low_bits,
        "rates": [
            {
                "rate": display.rate,
                "chunkLength": int(chunk_samples(display) * display.ratio),
                "bandTaps": [_rounded(display.band_taps(band), 7) for band in banks[sfreq].bands],
            }
            for sfreq, display in displays.items()
        ],
        "groups": [
            {
                "rate": list(displays).index(signals.source.group.sfreq),
                "channelCount": len(signals.source.montage.names),
                "pieces": list(packed_pieces(signals, displays[signals.source.group.sfreq], coverage.spans)),
            }
            for signals in groups
        ],
        "corrected": bool(analysis.eye_patterns) and any(signals.source.corrections for signals in groups),
        "channels": channels,
        "montages": montages(analysis, groups),
        "sides": {"left": LEFT, "right": RIGHT},
        "bands": [
            {"title": f"{printable(band.name)}, {band.edges.describe()}", "colour": colour}
            for band, colour in zip(bands, band_colours([band.name for band in bands]), strict=True)
        ],
        "causes": {
            int(reason): {"key": reason.name.lower(), "words": reason.words, "colour": CAUSES[reason]}
            for reason in LOSSES
        },
        "badChannelCause": int(Reason.BAD_CHANNEL),
        "overview": _overview(analysis),
        "annotations": [
            {"start": round(own.onset, 4), "end": round(own.onset + own.duration, 4), "text": _annotation_text(own)}
            for own in carried_annotations(analysis, coverage)[:MOST_ANNOTATIONS]
        ],
        "conditions": [
            {"name": printable(name), "spans": spans[overlaps(coverage.spans, *spans.T)].round(3).tolist()}
            for name, spans in analysis.timeline.conditions.items()
        ],
        "decisions": [
            asdict(own.decision)
            | {"matched": own.matched, "touches": _touched(own.decision.channel, own.channels, channels)}
            for own in analysis.decisions
        ],
    }


def carried_annotations(analysis: Analysis, coverage: Coverage) -> Sequence[Annotation]:
    """Those in the carried time. A whole recording has them all, even those in its pauses."""
    if coverage.whole:
        return analysis.annotations
    onsets, durations = np.reshape([(own.onset, own.duration) for own in analysis.annotations], (-1, 2)).T
    return [
        analysis.annotations[index] for index in np.flatnonzero(overlaps(coverage.spans, onsets, onsets + durations))
    ]


def _annotation_text(annotation: Annotation) -> str:
    text = printable(annotation.text + (f" ({', '.join(annotation.channels)})" if annotation.channels else ""))
    return text if len(text) <= _LONGEST_ANNOTATION else text[: _LONGEST_ANNOTATION - 1] + "…"


def _channels(analysis: Analysis, signals: GroupSignals, carried: Floats) -> list[dict[str, Any]]:
    records = {record.name: record for record in analysis.channels}
    rejected, slow = (on_good_channels(signals, spans) for spans in (signals.rejected, signals.slow_waves))
    rejected, slow = (spans.select(overlaps(carried, spans.start, spans.end)) for spans in (rejected, slow))
    channels = []
    for row, name in enumerate(signals.source.montage.names):
        record = records.get(name)
        status = "bad" if row in signals.bad else "interpolated" if record and record.status == "interpolated" else ""
        channels.append(
            {
                "name": name,
                "status": status,
                "reason": printable(record.reason) if record and status else "",
                "rejected": _span_list(rejected.select(rejected.channel == row)),
                "slowWaves": _span_list(slow.select(slow.channel == row)),
            }
        )
    return channels


def _span_list(spans: ChannelSpans) -> list[int]:
    """Three numbers for each of one channel's spans: the ms since the last one ended, its length in ms, its value."""
    bounds = np.rint(1000 * np.column_stack([spans.start, spans.end])).ravel()
    gaps_and_lengths = np.diff(bounds, prepend=0).reshape(-1, 2)
    return np.column_stack([gaps_and_lengths, np.rint(spans.value)]).astype(int).ravel().tolist()


def _touched(typed: str, names: Sequence[str], channels: Sequence[dict[str, Any]]) -> list[int]:
    """The numbers of the shown channels that a decision is about."""
    return [number for number, own in enumerate(channels) if own["name"] in names or is_named(typed, own["name"])]


def _column_seconds(analysis: Analysis) -> Floats:
    """Reason × columns of time, in the average good channel."""
    seconds = analysis.timeline.seconds
    good = {record.name for record in analysis.channels if record.has_values}
    rows = [row for row, name in enumerate(analysis.power.channels) if name in good]
    return np.asarray((seconds[rows] if rows else seconds).mean(axis=0))


def _overview(analysis: Analysis) -> dict[str, Any]:
    """By cause, the percentage of each column of time that was left out, in the average good channel."""
    timeline, seconds = analysis.timeline, _column_seconds(analysis)
    percent = np.ceil(100 * seconds / np.diff(timeline.edges) - 1e-6).astype(int)
    return {
        "edges": timeline.edges.round(3).tolist(),
        "lost": {int(reason): percent[reason].tolist() for reason in LOSSES if percent[reason].any()},
    }


def _opening(analysis: Analysis, coverage: Coverage) -> dict[str, Any]:
    """A reader starts at the start. Chosen pages open at the cleanest, and so does a start that is mostly artefact."""
    start, cleanest = float(coverage.spans[0, 0]), analysis.excerpt
    if cleanest and not coverage.whole:
        return {"time": float(cleanest.onset)}
    first_page = _column_seconds(analysis)[:, analysis.timeline.edges[:-1] < start + _PAGE_SECONDS]
    clean, recorded = first_page[Reason.CLEAN].sum(), first_page.sum()
    if cleanest and cleanest.onset > start and clean < min(_READABLE_SHARE, cleanest.clean_share) * recorded:
        return {"time": float(cleanest.onset), "words": "This is the cleanest page. Most of the first was left out."}
    return {"time": start}


def _swing(analysis: Analysis) -> float:
    """The µV that a row needs. Drift below the bands is drawn too, and a quarter of the rows may swing twice as far."""
    power = analysis.power
    drawn = (power.freqs >= HIGHPASS_HZ) & (power.freqs <= _HIGHEST_SWING_HZ)
    with_drift = np.nansum(power.density[0][:, drawn] * np.diff(power.freqs, prepend=0)[drawn], axis=1)
    larger = np.sqrt(np.percentile(with_drift[with_drift > 0], 75)) if with_drift.any() else 0.0
    return _SWING_IN_RMS * max(_usual_rms(analysis), float(larger) / 2)


def _usual_rms(analysis: Analysis) -> float:
    """In µV, in the median channel: of the kept time, or where none was kept, of all of it."""
    for power in (analysis.power.total[0], np.nansum(analysis.power.unrejected[0], axis=1)):
        if (known := power[power > 0]).size:
            return float(np.sqrt(np.median(known)))
    return 1.0


def _rounded(values: Floats | None, digits: int) -> list[float] | None:
    return None if values is None else values.round(digits).tolist()
