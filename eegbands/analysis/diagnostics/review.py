"""Warnings about a reader's decisions that could not be applied."""

from collections.abc import Iterator, Sequence

from eegbands.analysis.layout.review import Applied
from eegbands.io.recording import Note
from eegbands.text import printable, spoken_duration


def review_notes(decisions: Sequence[Applied], duration: float) -> Iterator[Note]:
    """A warning for each decision whose channel or time the recording does not have."""
    for decision in (applied.decision for applied in decisions if not applied.matched):
        start, end = decision.span[0]
        what = printable(decision.channel) or "all channels"
        when = "" if decision.onset is None else f" from {decision.onset:g} s"
        in_time = start < duration and end > max(start, 0)
        absent = "no such channel was measured" + ", or it holds no signal" * (decision.action == "keep")
        why = absent if in_time else f"the recording lasts {spoken_duration(duration)}"
        text = f"The review's decision to {decision.action} {what}{when} matches nothing: {why}. Correct that row."
        yield Note(text, warning=True)
