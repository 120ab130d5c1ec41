"""How much of a recording each cause took."""

from dataclasses import dataclass

from eegbands.analysis.layout.reasons import LOSSES, Reason
from eegbands.analysis.result import Analysis
from eegbands.report.palette import CAUSES


@dataclass(frozen=True)
class Loss:
    """A cause's share of the recorded time."""

    cause: Reason
    share: float
    colour: str


def losses(analysis: Analysis) -> list[Loss]:
    """What the average good channel lost, the largest cause first."""
    shares = analysis.seconds / analysis.seconds.sum()
    causes: list[Reason] = sorted((cause for cause in LOSSES if shares[cause] > 0), key=lambda cause: -shares[cause])
    return [Loss(cause, float(shares[cause]), CAUSES[cause]) for cause in causes]
