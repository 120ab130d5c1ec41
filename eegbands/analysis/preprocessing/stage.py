"""The one stage between reading and measuring: each step is fitted on a survey of what the steps before it give."""

from collections.abc import Callable

from eegbands.analysis.artefacts.survey import Survey
from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.analysis.preprocessing.reference import as_recorded, rereference
from eegbands.analysis.preprocessing.step import Fitted, Step
from eegbands.analysis.spectral.plan import Plan
from eegbands.io.recording import SignalGroup

STEPS: tuple[Step, ...] = (rereference,)


def fit_preprocessing(
    group: SignalGroup, make_plan: Callable[[Preprocessed], Plan], threads: int
) -> tuple[Fitted, Survey]:
    """Fit every step, and survey the result. Only a step that changes the signal costs another survey."""
    fitted = as_recorded(group)
    survey = Survey(make_plan(fitted.source), threads)
    for step in STEPS:
        fitted = step(fitted, survey)
        if fitted.source is not survey.plan.source:
            survey = Survey(make_plan(fitted.source), threads)
    return fitted, survey
