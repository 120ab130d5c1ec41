"""A reader's decisions, as the recording's page lists them."""

from eegbands.analysis.layout.review import Applied
from eegbands.analysis.result import Analysis
from eegbands.report.columns import Cell, Column, filled, text_column
from eegbands.report.numbers import fixed
from eegbands.text import counted, listed, spoken_duration


def decision_table(analysis: Analysis) -> list[Column]:
    """A row for each decision, in the order in which they were applied. Empty if there is none."""
    applied = analysis.decisions
    return filled(
        [
            text_column("Decision", (own.decision.action.capitalize() for own in applied)),
            text_column("Channel", (own.decision.channel or "all" for own in applied)),
            Column("Time", [_time(own) for own in applied]),
            text_column("What it did", map(_effect, applied)).toned(
                "" if own.matched else "flagged" for own in applied
            ),
            text_column("Note", (own.decision.note for own in applied), "prose"),
        ]
    )


def _time(applied: Applied) -> Cell:
    onset, duration = applied.decision.onset, applied.decision.duration
    if onset is None:
        return Cell("throughout")
    end = "the end" if duration is None else f"{fixed(onset + duration)} s"
    return Cell(f"{fixed(onset)} s to {end}", time=max(onset, 0) if applied.matched else None)


def _effect(applied: Applied) -> str:
    if not applied.matched:
        return "nothing: the recording has no such channel or time"
    if applied.decision.action == "reject" and applied.decision.onset is None and not applied.decision.channel:
        return "left the recording out of the study"
    where = listed(applied.channels) if len(applied.channels) <= 4 else counted(len(applied.channels), "channel")
    verb = "left out" if applied.decision.action == "reject" else "kept"
    if applied.seconds > 0:
        average = ", on average" * (len(applied.channels) > 1)
        return f"{verb} {spoken_duration(applied.seconds)} more at {where}{average}"
    if applied.decision.onset is None:
        return f"{verb} {where}"
    return f"nothing: that time was {verb} already"
