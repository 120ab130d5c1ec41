"""The record of a reader's decisions and of what each did, for review_applied.csv and provenance.json."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from eegbands.analysis.layout.review import Applied, Decision
from eegbands.study.storage.cache import Entry

REVIEW_TABLE = "review_applied.csv"
REVIEW_COLUMNS = (
    *("recording", "action", "channel", "onset", "duration", "note"),
    *("outcome", "channels_touched", "seconds_changed"),
)
UNMATCHED = "unmatched_decisions"  # the key in provenance.json of the rows that fit no recording


def decision_record(decision: Decision, outcome: str) -> dict[str, Any]:
    """The record of a decision that did not reach the signal. docs/outputs.md lists the outcomes."""
    return asdict(decision) | {"outcome": outcome}


def applied_record(applied: Applied) -> dict[str, Any]:
    """The record of a decision that was given to the analysis."""
    if not applied.matched:
        return decision_record(applied.decision, "no_match")
    effect = {"channels_touched": len(applied.channels), "seconds_changed": round(float(applied.seconds), 6)}
    return decision_record(applied.decision, "applied") | effect


def unmatched_records(rows: Sequence[tuple[str, Decision]]) -> list[dict[str, Any]]:
    """The records of decisions, each with the name that fits no recording."""
    return [{"recording": name} | decision_record(decision, "no_recording") for name, decision in rows]


def review_rows(entries: Sequence[Entry], unmatched: Sequence[Mapping[str, Any]]) -> Iterator[Sequence[Any]]:
    """The header, each recording's decisions, and then those that fit no recording."""
    yield REVIEW_COLUMNS
    matched = ({"recording": entry.summary.name} | record for entry in entries for record in entry.decisions)
    for record in (*matched, *unmatched):
        yield [record.get(column) for column in REVIEW_COLUMNS]
