"""The sentences of the methods text that give the rules for rejecting time."""

from collections.abc import Sequence

from eegbands.analysis.output.facts import Facts
from eegbands.analysis.output.phrases import hertz
from eegbands.settings.model import Settings


def artefact_sentences(settings: Settings, facts: Sequence[Facts]) -> list[str]:
    """The automatic checks with their limits, and time marked in the files. `facts` has one for each recording."""
    has_marks = any("MARKED" in own.lost_seconds for own in facts)
    if not settings.reject:
        marks = "; time marked bad, and filter ringing out of it, was excluded" if has_marks else ""
        return [f"No automatic artefact rejection was applied{marks}."]

    limits = settings.quality
    slow_hz, fast_hz = ([span for own in facts for span in own.watched.get(name, ())] for name in ("slow", "fast"))
    slow_limit = f"{limits.slow_max_uv:g} µV"
    if limits.slow_min_uv < limits.slow_max_uv:
        slow_limit = f"{limits.slow_ratio:g} times the usual level, held within {limits.slow_min_uv:g}–{slow_limit}"
    causes = [
        f"flat signal (constant for {limits.flat_seconds:g} s, or under {limits.flat_uv:g} µV RMS)",
        "clipping",
        f"spikes or jumps (a step over {limits.jump_ratio:g} times the usual step and {limits.jump_min_uv:g} µV)",
    ]
    if slow_hz:
        causes.append(f"blinks or movement (peaks over {slow_limit}, in {hertz(slow_hz)})")
    if fast_hz:
        causes.append(
            f"muscle activity (RMS over {limits.muscle_ratio:g} times the usual level, held within "
            f"{limits.muscle_min_uv:g}–{limits.muscle_max_uv:g} µV, in {hertz(fast_hz)})"
        )
    return [
        f"After filtering, {settings.epoch:g} s epochs were excluded channel by channel for {', '.join(causes)} or "
        f"amplitude over {limits.large_uv:g} µV RMS, as {'were time marked bad and' if has_marks else 'was'} filter "
        "ringing beside any of these."
    ]
