"""Ten seconds of signal for a reader to look at."""

from collections.abc import Collection

import numpy as np

from eegbands.analysis.engine.accumulate import Accumulator
from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.spans import within
from eegbands.analysis.result import Excerpt
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Floats
from eegbands.filters.convolution import BlockFilter
from eegbands.filters.kinds import bandpass, highpass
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
    bounded = sfreq / 2 > _LOWPASS_HZ + 1
    display = bandpass(_HIGHPASS_HZ, _LOWPASS_HZ, sfreq) if bounded else highpass(_HIGHPASS_HZ, sfreq)
    rows = [row for row in range(len(plan.montage.names)) if row not in bad] or list(range(len(plan.montage.names)))

    def read(begin: int, end: int) -> Floats:
        return plan.source.read(segment, begin, end)[rows]

    engine = BlockFilter([display.taps, *shown.values()], segment.stop - segment.start, round(_SECONDS * sfreq))
    eeg, *filtered = engine.apply(read, start)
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
        passband=(_HIGHPASS_HZ, _LOWPASS_HZ if bounded else None),
        eeg=eeg,
        bands={name: signal - signal.mean(axis=1, keepdims=True) for name, signal in zip(shown, filtered, strict=True)},
    )
