"""Warnings about a recording's conditions."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from eegbands.analysis.layout.conditions import shared_seconds
from eegbands.analysis.result import Power
from eegbands.analysis.spectral.plan import Plan
from eegbands.arrays import Floats
from eegbands.io.recording import Annotation, Note
from eegbands.settings.bands import PRESETS
from eegbands.text import listed

_ASLEEP = re.compile(r"\b((sleep|stage) ?(stage )?[nrs]?[1-4r]|n?rem[1-4]?|sws|n[23])\b")
_BARE_STAGES = {"w": "W", "wake": "W", "awake": "W", "n1": "N1", "r": "R"} | {f"s{n}": "S" for n in range(1, 5)}
_STAGE_CODES, _SCORED_SECONDS = set("0123456789") | {"-1", "-2"}, 30.0  # 0 is wake and 2 is N2 in every such scheme
_LEAST_STAGE_SECONDS = 20.0
_LITTLE_SHARE, _LITTLE_SECONDS = 0.3, 4.0
_SCORING_SECONDS = 10.0  # epochs this long are chosen to match a scoring


def condition_notes(
    power: Power, spans: Mapping[str, Floats], plan: Plan, annotations: Sequence[Annotation]
) -> Iterator[Note]:
    """Conditions with little clean time, sleep under waking limits, and epochs out of step with the conditions."""
    settings = plan.settings
    good = power.seconds[0] > 0
    segments = plan.group.segments
    onsets = np.array([segment.onset for segment in segments])
    ends = np.array([segment.time_of(segment.stop, plan.group.sfreq) for segment in segments])
    scarce = []
    for (name, own), seconds in zip(spans.items(), power.seconds[1:], strict=True):
        recorded = shared_seconds(np.column_stack([onsets, ends]), own)
        if good.any() and (kept := seconds[good].mean()) < max(_LITTLE_SECONDS, _LITTLE_SHARE * recorded):
            scarce.append(f"{name} ({kept:,.0f} of {recorded:,.0f} s)")
    if scarce:
        yield Note(f"Too little clean signal for steady values is left in {listed(scarce)}.", warning=True)

    waking_limits = settings.reject and settings.quality.slow_min_uv < PRESETS["sleep"]["quality"]["slow_min_uv"] / 2
    if waking_limits and _has_sleep_stages(spans, annotations):
        text = "The recording has sleep stages, but was judged by waking limits, which leave out slow waves."
        yield Note(text, warning=True, remedy="Use --preset sleep.")

    if settings.per_epoch and settings.epoch >= _SCORING_SECONDS and spans:
        starts = np.concatenate([own[:, 0] for own in spans.values()])
        into = (starts - onsets[np.maximum(np.searchsorted(onsets, starts, side="right") - 1, 0)]) % settings.epoch
        if np.mean(np.minimum(into, settings.epoch - into) > 0.05 * settings.epoch) > 0.5:
            text = f"The conditions do not start on the {settings.epoch:g} s epochs, so rows of the per-epoch table mix"
            yield Note(
                f"{text} them. The other tables are not affected.",
                warning=True,
                remedy="A shorter --epoch would mix less.",
            )


def _has_sleep_stages(conditions: Iterable[str], annotations: Sequence[Annotation]) -> bool:
    """Whether the conditions, or annotations as long as a scored epoch, name a stage of sleep.

    A bare `R` may mean right, and `N1` or `S1` a task, so those need a second stage beside them. `N2` and `N3` do not.
    """
    lasting = [event for event in annotations if event.duration >= _LEAST_STAGE_SECONDS]
    texts = (*conditions, *(event.text for event in lasting))
    names = {re.sub("[_-]", " ", text.casefold()).rpartition("/")[2].strip() for text in texts}
    bare = {_BARE_STAGES[name] for name in names & _BARE_STAGES.keys()}
    return any(map(_ASLEEP.search, names)) or len(bare) > 1 or _is_scored_in_numbers(lasting)


def _is_scored_in_numbers(events: Sequence[Annotation]) -> bool:
    """Whether codes for wake, N2 and another stage each last whole epochs of 30 s. A task's blocks seldom use 0."""
    coded = [event for event in events if event.text in _STAGE_CODES]
    codes = {event.text for event in coded}
    return codes > {"0", "2"} and all(abs(math.remainder(own.duration, _SCORED_SECONDS)) < 0.01 for own in coded)
