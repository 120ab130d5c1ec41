"""Which time belongs to which condition."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from itertools import pairwise

import numpy as np

from eegbands.analysis.layout.spans import Span, merged_spans
from eegbands.arrays import Floats
from eegbands.io.recording import Annotation, Note, Recording
from eegbands.settings.conditions import EVERYTHING, ConditionRule, parse_condition
from eegbands.text import counted, folded, listed, printable, suggestion

MOST_AUTOMATIC = 50
_SHORTEST_AUTOMATIC = 0.5  # seconds; a briefer annotation marks a moment, not a state


def find_conditions(recording: Recording, texts: Sequence[str]) -> tuple[dict[str, Floats], list[Note]]:
    """Spans by condition name, without `all`. With no rules, each lasting annotation makes a condition."""
    duration = recording.duration
    events = [event for event in recording.annotations if event.text and not event.is_bad]
    found: dict[str, list[Span]] = {}
    notes = []

    def add(name: str, start: float, end: float) -> bool:
        inside = end > 0 and start < duration
        if inside:
            unique = f"{name} (annotation)" if name == EVERYTHING else printable(name)
            found.setdefault(unique, []).append((max(start, 0), min(end, duration)))
        return inside

    picked: set[str] = set()
    for text in texts:
        rule = parse_condition(text)
        parts, chosen = _selected(rule, text, events, duration)
        picked |= chosen
        if not sum(add(*part) for part in parts):
            known = sorted({event.text for event in events})
            present = f"Its annotations are {listed(known)}." if known else "It has no annotations."
            hint = suggestion(rule.selection, known)
            notes.append(
                Note(f"The condition '{text}' matches nothing in this recording.{hint} {present}", warning=True)
            )
    notes += _cut_short(events, picked)
    if not texts:
        lasting = {event.text for event in events if event.duration >= _SHORTEST_AUTOMATIC}
        for event in events:
            if event.text in lasting and event.duration > 0:
                add(event.text, event.onset, event.onset + event.duration)
        if markers := sorted({event.text for event in events} - lasting):
            notes.append(
                Note(f"Markers that do not last make no condition unless --condition names them: {listed(markers)}.")
            )
    conditions = {name: merged_spans(found[name]) for name in sorted(found)}
    if not texts and len(conditions) > MOST_AUTOMATIC:
        longest = sorted(conditions, key=lambda name: -np.diff(conditions[name]).sum())[:MOST_AUTOMATIC]
        text = f"Of {counted(len(conditions), 'kind')} of annotation, the {MOST_AUTOMATIC} longest became conditions."
        notes.append(Note(f"{text} Choose or merge them with --condition.", warning=True))
        conditions = {name: conditions[name] for name in sorted(longest)}
    return conditions, notes


def _selected(
    rule: ConditionRule, typed: str, events: Sequence[Annotation], duration: float
) -> tuple[list[tuple[str, float, float]], set[str]]:
    """Each span with its condition's name, and the annotation texts that the rule picks."""
    texts = {event.text for event in events}
    name, ranges = rule.name, rule.ranges
    # An annotation's own text may look like syntax ("Stim, left", "load=2", "1-2"), so that reading comes first.
    if chosen := _matching(texts, typed, literal=True):
        name, ranges = None, ()
    elif chosen := _matching(texts, rule.selection, literal=True):
        ranges = ()
    else:
        for pattern in rule.patterns:
            chosen |= _matching(texts, pattern, literal=True) or _matching(texts, pattern, literal=False)
    onsets = np.array([*sorted(event.onset for event in events), np.inf])
    parts = [(name or rule.selection, start, end) for start, end in ranges]
    for event in events:
        if event.text in chosen:
            # Any later annotation ends a marker: stopping early loses time, but running on would mix two states.
            following = onsets[np.searchsorted(onsets, event.onset + 1e-6)]
            end = event.onset + event.duration if event.duration > 0 else min(float(following), duration)
            parts.append((name or event.text, event.onset, end))
    return parts, chosen


def _cut_short(events: Sequence[Annotation], picked: set[str]) -> list[Note]:
    """With one marker picked, its opposite is expected to end it. With several, another ending is a surprise."""
    markers = {event.text for event in events if event.text in picked and not event.duration}
    enders = {
        after.text
        for before, after in pairwise(events)
        if before.text in markers and not before.duration and after.text not in picked and after.onset > before.onset
    }
    text = f"A marker lasts until the next annotation, so conditions also end at {listed(sorted(enders))}."
    return [Note(text, len(markers) > 1)] if enders else []


def _matching(texts: set[str], pattern: str, *, literal: bool) -> set[str]:
    if literal and pattern in texts:
        return {pattern}
    wanted = folded(pattern)
    # BrainVision prefixes each marker with its type, as in "Comment/Eyes closed".
    forms = {text: (folded(text), folded(text.rpartition("/")[2])) for text in texts}
    if literal:
        return {text for text in texts if wanted in forms[text]}
    return {text for text in texts if any(fnmatchcase(form, wanted) for form in forms[text])}
