"""The one stage between reading and measuring: each step is fitted on a survey of what the steps before it give."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from eegbands.analysis.artefacts.survey import Survey
from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.analysis.preprocessing.eyes import correct_eyes
from eegbands.analysis.preprocessing.interpolation import interpolate
from eegbands.analysis.preprocessing.reference import as_recorded, rereference
from eegbands.analysis.preprocessing.step import EyePattern, Fitted, Step
from eegbands.analysis.spectral.plan import Plan
from eegbands.io.recording import Channel, SignalGroup

# The eyes come first, so that no channel counts as bad for its blinks, and the reference last, so that an average has
# the rebuilt channels in it.
STEPS: tuple[Step, ...] = (correct_eyes, interpolate, rereference)


def fit_preprocessing(
    group: SignalGroup, unread: Sequence[Channel], make_plan: Callable[[Preprocessed], Plan], threads: int
) -> tuple[Fitted, Survey, Survey]:
    """Fit every step. Only one that changes the signal costs another survey.

    Returns what was fitted, the survey of the channels as recorded, and that of the result.
    """
    fitted = replace(as_recorded(group), unread=tuple(unread))
    first = survey = Survey(make_plan(fitted.source), threads)
    for step in STEPS:
        fitted = step(fitted, survey)
        if fitted.source is not survey.plan.source:
            survey = Survey(make_plan(fitted.source), threads)
    patterns = tuple(_as_measured(pattern, fitted.source) for pattern in fitted.eye_patterns)
    return replace(fitted, eye_patterns=patterns), first, survey


def _as_measured(pattern: EyePattern, source: Preprocessed) -> EyePattern:
    """A pattern of the recorded rows, on the channels of the final montage."""
    recorded = np.pad(pattern.weights, (0, len(source.group.channels) - len(pattern.weights)))
    weights = source.montage.derive(recorded[:, None])[:, 0]
    largest = weights[np.abs(weights).argmax()] or 1.0
    size = float(pattern.size_uv * abs(largest))
    return replace(pattern, channels=source.montage.names, weights=weights / largest, size_uv=size)
