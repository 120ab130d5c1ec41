"""`--eyes correct`: learning this person's blinks and saccades from the survey, so that they can be subtracted.

Regression on the channels over the eyes would subtract frontal slowing with them. Instead each source is taken through
the spatial filter that passes its pattern and as little else of this recording as it can.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from eegbands.analysis.artefacts.eye_events import EyeEvents, find_saccades
from eegbands.analysis.artefacts.survey import Survey
from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.preprocessing.eye_subtraction import EyeSubtraction, Subtracted, events_to_subtract
from eegbands.analysis.preprocessing.step import EyePattern, Fitted
from eegbands.analysis.spectral.block_signals import BlockSignals
from eegbands.arrays import Bools, Floats, robust_sd, running_max, true_runs
from eegbands.io.recording import Note

_LEAST_EVENTS = {Reason.BLINK: 3, Reason.EYE_MOVEMENT: 8}
_KINDS: dict[Reason, Literal["blink", "saccade"]] = {Reason.BLINK: "blink", Reason.EYE_MOVEMENT: "saccade"}
_FAULTY = (Reason.FLAT, Reason.CLIPPED, Reason.MARKED, Reason.REVIEW)
_AROUND_BINS = 3  # a blink's tail reaches this far
_LOADING = 0.03  # of the mean variance, added to each row's, so that a slightly wrong pattern still passes
_FEW_BLINKS_SECONDS = 6.0


@dataclass(frozen=True, kw_only=True)
class _Examples:
    """The events of one kind that the survey holds."""

    fields: Floats  # events × rows: each one's size in µV in every row
    sizes: Floats  # events: its size in the source
    times: Floats  # events, in seconds


def correct_eyes(fitted: Fitted, survey: Survey) -> Fitted:
    """The step that subtracts eye activity. What it cannot fit, and what it leaves, the checks go on to reject."""
    plan, baseline = survey.plan, survey.baseline
    if plan.settings.eyes != "correct":
        return fitted
    usable = [_usable_bins(survey, signals) for signals in survey.signals]
    events = [events_to_subtract(own.slow, own.eog, plan, baseline) for own in survey.signals]
    examples = {
        Reason.BLINK: _blinks(survey.signals, [own.get(Reason.BLINK) for own in events], usable),
        Reason.EYE_MOVEMENT: _saccades(survey, usable),
    }
    examples = {kind: own for kind, own in examples.items() if len(own.sizes) >= _LEAST_EVENTS[kind]}
    notes = (*fitted.notes, *_unfitted_notes(survey, Reason.BLINK in examples, Reason.BLINK in events[0]))
    if not examples:
        return replace(fitted, notes=notes)

    patterns = np.array([_pattern(own) for own in examples.values()])
    between = [
        signals.slow[:, kept & ~running_max(own[Reason.BLINK].bins, _AROUND_BINS) if Reason.BLINK in own else kept]
        for signals, own, kept in zip(survey.signals, events, usable, strict=True)
    ]
    background = np.hstack([own.reshape(len(own), own[0].size) for own in between]).astype(float)
    rows = (
        baseline.scalp.rows if baseline.eyes.seen else [r for r in range(len(background)) if r not in baseline.outliers]
    )
    filters = np.zeros(patterns.shape)
    filters[:, rows] = _minimum_variance(patterns[:, rows], background[rows])
    subtracted = {
        kind: Subtracted(pattern=pattern, weights=weights, noise=robust_sd(weights @ background) ** 2)
        for kind, pattern, weights in zip(examples, patterns, filters, strict=True)
    }
    minutes = sum(own.sum() for own in usable) * plan.grid.bin_seconds / 60
    shown = tuple(
        _described(kind, own, subtracted[kind].pattern, plan.montage.names, minutes) for kind, own in examples.items()
    )
    source = replace(fitted.source, corrections=(EyeSubtraction(plan, baseline, subtracted),))
    return replace(fitted, source=source, eye_patterns=shown, notes=notes)


def _usable_bins(survey: Survey, signals: BlockSignals) -> Bools:
    """The time bins of a block's body in which no trusted channel is flat, clipped or marked."""
    block = signals.block
    _, verdict = survey.judged(block)
    rows = [row for row in range(len(verdict.reasons)) if row not in survey.bad_channels]
    usable = block.bins_touching(*block.body) & block.inner_bins(block.grid.sfreq / 2)
    usable[signals.parts.time_bin[np.isin(verdict.reasons[rows], _FAULTY).any(axis=0)]] = False
    return usable


def _blinks(survey: Sequence[BlockSignals], events: Sequence[EyeEvents | None], usable: Sequence[Bools]) -> _Examples:
    fields, sizes, times = [], [], []
    for signals, blinks, kept in zip(survey, events, usable, strict=True):
        for start, stop in true_runs(blinks.bins & kept) if blinks else ():
            assert blinks
            wave = blinks.signal[start:stop].ravel()
            peak = int(np.abs(wave).argmax())
            in_rows = signals.slow[:, start:stop].reshape(len(signals.slow), -1) @ wave / (wave @ wave)
            fields.append(in_rows * wave[peak])
            sizes.append(wave[peak])
            position = (start + peak / blinks.signal.shape[1]) * signals.block.grid.bin_samples
            times.append(signals.block.seconds(np.array(position)))
    return _Examples(fields=np.array(fields), sizes=np.array(sizes), times=np.array(times))


def _saccades(survey: Survey, usable: Sequence[Bools]) -> _Examples:
    fields: list[Floats] = []
    sizes: list[float] = []
    times: list[float] = []
    for signals, kept in zip(survey.signals, usable, strict=True):
        if Reason.EYE_MOVEMENT in survey.baseline.eyes.seen:
            per_bin, grid = signals.wide.shape[2], signals.block.grid
            places, in_source, in_rows = find_saccades(signals.wide, survey.baseline, survey.plan.settings.quality)
            chosen = kept[places // per_bin]
            fields += list(in_rows.T[chosen])
            sizes += in_source[chosen].tolist()
            times += signals.block.seconds(places[chosen] / per_bin * grid.bin_samples).tolist()
    return _Examples(fields=np.array(fields), sizes=np.array(sizes), times=np.array(times))


def _pattern(examples: _Examples) -> Floats:
    """By row, the size of the source in it. Large events count most, as the brain disturbs them least."""
    pattern = examples.sizes @ examples.fields / (examples.sizes @ examples.sizes)
    misfit = np.linalg.norm(examples.fields - np.outer(examples.sizes, pattern), axis=1)
    weights = examples.sizes / np.maximum(misfit, np.median(misfit) + 1e-9) ** 2  # less where something else happened
    return weights @ examples.fields / (weights @ examples.sizes)


def _minimum_variance(patterns: Floats, background: Floats) -> Floats:
    """Kinds × rows of weights. Each passes its own pattern whole, none of the other, and the least `background`."""
    covariance = background @ background.T
    covariance += (_LOADING * np.trace(covariance) / len(covariance) + 1e-9) * np.eye(len(covariance))
    whitened = np.linalg.solve(covariance, patterns.T)
    return np.linalg.pinv(patterns @ whitened) @ whitened.T


def _described(
    kind: Reason, examples: _Examples, pattern: Floats, names: tuple[str, ...], minutes: float
) -> EyePattern:
    by_size = np.argsort(np.abs(examples.sizes))
    typical = by_size[len(by_size) // 2]
    return EyePattern(
        kind=_KINDS[kind],
        channels=names,
        weights=pattern,
        per_minute=len(by_size) / minutes,
        size_uv=float(abs(examples.sizes[typical])),
        example=float(examples.times[typical]),
    )


def _unfitted_notes(survey: Survey, is_fitted: bool, can_see: bool) -> list[Note]:
    """Why blinks are rejected after all. It is a warning where that costs time."""
    if is_fitted:
        return []
    lost = survey.seconds[:, [Reason.BLINK, Reason.SLOW_WAVE]].sum(axis=1).max()
    if can_see:
        return [
            Note(
                "Too few blinks were found to learn their pattern, so any are rejected, not subtracted.",
                bool(lost > _FEW_BLINKS_SECONDS),
            )
        ]
    finding = (
        "Blinks are rejected, not subtracted: these channels cannot tell them from the brain's own slow waves. "
        "That takes a dozen electrodes with known places, some over the eyes, or a vertical EOG channel."
    )
    return [Note(finding, warning=True, remedy="Give --montage if the places are missing.")]
