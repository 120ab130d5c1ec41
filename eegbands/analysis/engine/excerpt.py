"""Ten seconds of signal for a reader to look at."""

from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np

from eegbands.analysis.engine.accumulate import Accumulator
from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.analysis.layout.spans import within
from eegbands.analysis.result import Excerpt
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Floats
from eegbands.filters.convolution import BlockFilter
from eegbands.filters.kinds import bandpass, highpass
from eegbands.io.recording import Segment
from eegbands.settings.bands import band_parts

_SECONDS = 10.0
_HIGHPASS_HZ, _LOWPASS_HZ = 0.5, 45.0


def choose_excerpt(plan: Plan, accumulator: Accumulator, bad: Collection[int]) -> Excerpt:
    """Filter the cleanest run of epochs for display; among equals, the one nearest the middle of the recording."""
    grid, sfreq = plan.grid, plan.group.sfreq
    onsets, lengths, clean = np.concatenate(accumulator.outline, axis=1)
    counts = [grid.epochs_in(segment) for segment in plan.group.segments]
    segment_of = np.repeat(np.arange(len(counts)), counts)
    firsts = np.arange(len(onsets))
    stops = np.minimum(firsts + max(round(_SECONDS / grid.epoch_seconds), 1), np.cumsum(counts)[segment_of])

    def over_runs(values: Floats) -> Floats:
        running = np.append(0, values.cumsum())
        return running[stops] - running[firsts]

    names = list(plan.conditions)
    closed = np.zeros(len(onsets), bool)
    for index in eyes_conditions(names, "closed"):
        bounds = plan.conditions[names[index]].ravel()
        closed |= within(bounds, onsets + 0.01) & within(bounds, onsets + grid.epoch_seconds - 0.01)
    score = np.round(over_runs(clean * (1 + 0.5 * closed)), 2) - 1e-3 * np.abs(firsts / len(firsts) - 0.5)
    first = int(score.argmax())

    segment = plan.group.segments[segment_of[first]]
    start = round((onsets[first] - segment.onset) * sfreq)
    bands = [band for band in plan.bank.bands if band.kernel]
    wanted = [index for name in ("alpha", "beta") for index in band_parts([band.name for band in bands], name)[:1]]
    shown = {band.name: band.kernel.taps for band in [bands[index] for index in wanted] or bands[:2] if band.kernel}
    rows = [row for row in range(len(plan.montage.names)) if row not in bad] or list(range(len(plan.montage.names)))
    eeg, *filtered = _read_filtered(plan.source, segment, start, rows, list(shown.values()))
    end = onsets[first] + eeg.shape[1] / sfreq
    covering = [
        name
        for name, spans in plan.conditions.items()
        if ((spans[:, 0] <= onsets[first] + 0.05) & (spans[:, 1] >= end - 0.05)).any()
    ]
    judged = over_runs(lengths)[first] * len(rows) / len(plan.montage.names)
    return Excerpt(
        onset=float(onsets[first]),
        sfreq=sfreq,
        channels=tuple(plan.montage.names[row] for row in rows),
        condition=covering[0] if covering else None,
        clean_share=float(min(over_runs(clean)[first] / judged, 1)),
        passband=_passband(sfreq),
        eeg=eeg,
        bands={name: signal - signal.mean(axis=1, keepdims=True) for name, signal in zip(shown, filtered, strict=True)},
    )


def read_excerpt(source: Preprocessed, channels: Sequence[str], start: float, end: float) -> Excerpt:
    """Some channels around a span of seconds, filtered for display. Of a long span it holds the beginning.

    It lies within one segment, and starts at a whole second where it can. Nothing is said of how clean it is.
    """
    sfreq, segments = source.group.sfreq, source.group.segments
    segment = next((own for own in reversed(segments) if own.onset <= start + 1e-6), segments[0])
    lead_in = max((_SECONDS - (end - start)) / 2, 1.0)
    last = max(segment.stop - segment.start - round(_SECONDS * sfreq), 0)
    first = min(max(round((round(start - lead_in) - segment.onset) * sfreq), 0), last)
    (eeg,) = _read_filtered(source, segment, first, [source.montage.names.index(name) for name in channels], [])
    return Excerpt(
        onset=segment.onset + first / sfreq,
        sfreq=sfreq,
        channels=tuple(channels),
        condition=None,
        clean_share=np.nan,
        passband=_passband(sfreq),
        eeg=eeg,
        bands={},
    )


def _read_filtered(
    source: Preprocessed, segment: Segment, start: int, rows: list[int], kernels: Sequence[Floats]
) -> list[Floats]:
    """Rows × samples from a segment's sample `start`: through the display filter, then through each kernel."""
    sfreq = source.group.sfreq
    engine = BlockFilter([_display_taps(sfreq), *kernels], segment.stop - segment.start, round(_SECONDS * sfreq))
    return list(engine.apply(lambda begin, end: source.read(segment, begin, end)[rows], start))


def _passband(sfreq: float) -> tuple[float, float | None]:
    return _HIGHPASS_HZ, _LOWPASS_HZ if sfreq / 2 > _LOWPASS_HZ + 1 else None


@lru_cache(maxsize=8)
def _display_taps(sfreq: float) -> Floats:
    low, high = _passband(sfreq)
    return (bandpass(low, high, sfreq) if high else highpass(low, sfreq)).taps
