"""The sentences of the methods text about artefacts: what was corrected, the rules for rejecting time, and the loss."""

from collections import Counter
from collections.abc import Iterator, Sequence

from eegbands.analysis.layout.reasons import Reason
from eegbands.analysis.output.facts import Facts
from eegbands.analysis.output.phrases import hertz, in_some, were
from eegbands.settings.model import Quality, Settings
from eegbands.text import counted, listed

_EYE_ACTIVITY = {"blink": "blinks", "saccade": "saccades"}
_MAIN_SHARE, _MOST_CAUSES = 0.1, 3  # of the excluded time, for a cause to be named


def correction_sentences(settings: Settings, facts: Sequence[Facts]) -> Iterator[str]:
    """Eye activity that was subtracted and channels that were rebuilt, in the order in which that is done."""
    if corrected := [own.eyes_subtracted for own in facts if own.eyes_subtracted]:
        kinds = listed(words for kind, words in _EYE_ACTIVITY.items() if any(kind in own for own in corrected))
        judged = "; the checks below then judged the corrected signal" if settings.reject else ""
        yield (
            f"{kinds.capitalize()} were subtracted{in_some(len(corrected), len(facts))}, by a minimum-variance spatial "
            f"filter that was fitted to each recording and applied only around them{judged}."
        )
    elif settings.eyes == "correct" and facts:
        yield "No eye activity was subtracted, since no pattern of it could be fitted."
    if rebuilt := [own.interpolated for own in facts if own.interpolated]:
        yield (
            f"{were(sum(rebuilt), 'bad channel')} interpolated by spherical splines"
            f"{in_some(len(rebuilt), len(facts))}, and entered no asymmetry."
        )


def rejection_sentences(settings: Settings, facts: Sequence[Facts]) -> Iterator[str]:
    """The automatic checks with their limits, and time marked in the files. `facts` has one for each recording."""
    has_marks = any(Reason.MARKED.name in own.lost_seconds for own in facts)
    if not settings.reject:
        marks = "; time marked bad, and filter ringing out of it, was excluded" if has_marks else ""
        yield f"No automatic artefact rejection was applied{marks}."
        return

    limits = settings.quality
    causes = [
        f"flat signal (constant for {limits.flat_seconds:g} s, or under {limits.flat_uv:g} µV RMS)",
        "clipping",
        f"spikes or jumps (a step over {limits.jump_ratio:g} times the usual step and {limits.jump_min_uv:g} µV)",
    ]
    if fast_hz := _watched(facts, "fast"):
        causes.append(
            f"bursts of muscle activity (RMS over {limits.muscle_ratio:g} times the usual level, held within "
            f"{limits.muscle_min_uv:g}–{limits.muscle_max_uv:g} µV, in {hertz(fast_hz)})"
        )
    yield (
        f"After filtering, {settings.epoch:g} s epochs were excluded channel by channel for {', '.join(causes)} or "
        f"amplitude over {limits.large_uv:g} µV RMS."
    )
    yield from _slow_waves(limits, facts)
    also = ["time marked bad in the file"] * has_marks
    also += ["time in which the reference carried an artefact"] * any(
        Reason.REFERENCE.name in own.lost_seconds for own in facts
    )
    yield f"The analysis further left out {listed([*also, 'filter ringing beside an artefact'])}."


def review_sentences(facts: Sequence[Facts]) -> Iterator[str]:
    """How many of a reader's decisions were applied, by kind."""
    reviewed = [own.decisions for own in facts if own.decisions]
    totals = sum(map(Counter, reviewed), Counter[str]())
    actions = []
    for action, done in (("reject", "rejected"), ("keep", "kept")):
        spans, channels = totals[f"{action} span"], totals[f"{action} channel"]
        things = [counted(spans, "span of time", "spans of time")] * bool(spans)
        things += [counted(channels, "channel")] * bool(channels)
        actions += [f"{done} {listed(things)}"] * bool(things)
    if actions:
        yield f"A reader {', and '.join(actions)}{in_some(len(reviewed), len(facts))}, overruling any automatic check."


def loss_sentences(facts: Sequence[Facts]) -> Iterator[str]:
    """The causes that took the most time."""
    seconds = {reason: sum(own.lost_seconds.get(reason.name, 0) for own in facts) for reason in Reason}
    if total := sum(seconds.values()):
        largest = sorted(seconds, key=seconds.__getitem__, reverse=True)[:_MOST_CAUSES]
        told = [f"{own.words} ({seconds[own] / total:.0%})" for own in largest if seconds[own] >= _MAIN_SHARE * total]
        if told:
            yield f"The main {'causes of loss were' if told[1:] else 'cause of loss was'} {listed(told)}."


def _slow_waves(limits: Quality, facts: Sequence[Facts]) -> Iterator[str]:
    """Which slow waves were taken for artefacts. That depends on how much each recording's montage could show."""
    if not (slow_hz := _watched(facts, "slow")):
        return
    limit = f"{limits.slow_max_uv:g} µV"
    if limits.slow_min_uv < limits.slow_max_uv:
        limit = f"{limits.slow_ratio:g} times the usual level, held within {limits.slow_min_uv:g}–{limit}"
    waves = f"waves that stood out in {hertz(slow_hz)} (peaks over {limit})"
    by_field = sum(own.judged_by_field for own in facts)
    if by_field:
        yield (
            f"Epochs were also excluded for blinks and eye movements, as recognised by their scalp field and shape"
            f"{in_some(by_field, len(facts))}. Other {waves} were excluded if they lay on one electrode alone, had a "
            "rough or uniform field, or lay where the montage could not rule out an artefact; the rest were kept as "
            "brain activity."
        )
        waves = "slow waves that stood out"
    if unjudged := len(facts) - by_field:
        yield (
            f"Too few electrodes had known positions to tell artefacts from brain activity by their field"
            f"{in_some(unjudged, len(facts))}, so all {waves} were excluded{' there' if by_field else ''}."
        )
    if with_eog := sum(own.has_eog for own in facts):
        yield f"Waves that were largest in an EOG channel counted as eye activity{in_some(with_eog, len(facts))}."


def _watched(facts: Sequence[Facts], name: str) -> list[list[float]]:
    return [span for own in facts for span in own.watched.get(name, ())]
