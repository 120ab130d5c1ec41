"""Which time, and which events, belong to which condition."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from eegbands.analysis.layout.segments import join_times
from eegbands.analysis.layout.spans import Span, merged_spans
from eegbands.arrays import Floats
from eegbands.io.recording import Annotation, Note, Recording
from eegbands.settings.conditions import EVERYTHING, ConditionRule, Selection, Window, parse_condition, parse_window
from eegbands.text import counted, folded, listed, printable, suggestion

MOST_AUTOMATIC = 50
_SHORTEST_AUTOMATIC = 0.5  # seconds; a briefer annotation marks a moment, not a state
_SERIOUS_CUT = 0.05  # of the windows' time


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """A recording's conditions by name, in alphabetical order and without `all`. Times are the recording's seconds."""

    spans: dict[str, Floats]  # n × 2 starts and ends, sorted and apart
    onsets: dict[str, Floats]  # of the events, for the conditions that have any
    reaches: dict[str, Floats]  # n × 2, for each of those: the joins between which time can be counted from it
    windows: dict[str, Window]  # for the conditions that take one and the same window around each event

    def named(self, typed: str) -> str | None:
        """The condition, or `all`, that typed text means."""
        names = {EVERYTHING, *self.spans}
        found = _matching(names, typed, literal=True)
        return found.pop() if len(found) == 1 else None


class _Part(NamedTuple):
    """One span of a condition, and the event that it came from, if any."""

    name: str
    start: float
    end: float
    onset: float | None = None
    window: Window | None = None
    named_by_event: bool = False
    reach: Span = (-math.inf, math.inf)


class _Events(NamedTuple):
    """A recording's annotations other than BAD marks, and what bounds their time."""

    marks: list[Annotation]
    duration: float
    joins: list[float]  # with minus and plus infinity at the ends
    slack: float  # half a sample, by which a time may have been rounded

    @classmethod
    def of(cls, recording: Recording) -> "_Events":
        group = max(recording.groups, key=lambda own: len(own.channels))
        marks = [event for event in recording.annotations if event.text and not event.is_bad]
        return cls(marks, recording.duration, [-math.inf, *join_times(group), math.inf], 0.5 / group.sfreq)

    def reach(self, event: Annotation) -> Span:
        """The joins before and after an event. Beyond them lies another epoch, or a time that is not known."""
        after = bisect_right(self.joins, event.onset + self.slack)
        return self.joins[after - 1], self.joins[after]


def find_conditions(recording: Recording, texts: Sequence[str]) -> tuple[Conditions, list[Note]]:
    """Apply the rules of `--condition`. With no rules, each lasting annotation makes a condition."""
    events, duration = _Events.of(recording), recording.duration
    parts, notes = _by_rules(texts, events) if texts else _automatic(events)

    by_name: dict[str, list[_Part]] = {}
    for part in _with_distinct_names(parts):
        name = f"{part.name} (annotation)" if part.name == EVERYTHING else printable(part.name)
        by_name.setdefault(name, []).append(part)
    spans = {name: merged_spans(_clipped(part, duration) for part in own) for name, own in by_name.items()}
    names = sorted(by_name)
    if not texts and len(names) > MOST_AUTOMATIC:
        text = f"Of {counted(len(names), 'kind')} of annotation, the {MOST_AUTOMATIC} longest became conditions."
        notes.append(Note(text, warning=True, remedy="Choose or merge them with --condition."))
        names = sorted(sorted(names, key=lambda name: -np.diff(spans[name]).sum())[:MOST_AUTOMATIC])

    timed = {
        name: sorted({(own.onset, *own.reach) for own in by_name[name] if own.onset is not None}) for name in names
    }
    windows = {name: {part.window for part in by_name[name]} for name in names}
    conditions = Conditions(
        spans={name: spans[name] for name in names},
        onsets={name: np.array(own)[:, 0] for name, own in timed.items() if own},
        reaches={name: np.array(own)[:, 1:] for name, own in timed.items() if own},
        windows={name: window for name, (window, *others) in windows.items() if window and not others},
    )
    return conditions, notes


def event_spans(recording: Recording, texts: set[str]) -> Floats:
    """The n × 2 starts and ends of the annotations with these texts. A marker lasts until the next annotation."""
    parts = _event_parts(_Events.of(recording), texts, None, None)
    return merged_spans(_clipped(part, recording.duration) for part in parts)


def shared_seconds(spans: Floats, others: Floats) -> float:
    """The time that lies in both of two n × 2 arrays of starts and ends, which are each sorted and apart."""
    if not len(spans):
        return 0.0
    elapsed = np.repeat(np.append(0, np.diff(spans).cumsum()), 2)[1:-1]  # the spans' own time at each of their bounds
    return float(np.diff(np.interp(others, spans.ravel(), elapsed)).sum())


def _clipped(part: _Part, duration: float) -> Span:
    """A part's span within the recording. A window also stops at the joins around its event."""
    first, last = part.reach if part.window else (0, duration)
    return max(part.start, first, 0), min(part.end, last, duration)


def _inside(parts: Sequence[_Part], duration: float) -> list[_Part]:
    spans = (_clipped(part, duration) for part in parts)
    return [part for part, (start, end) in zip(parts, spans, strict=True) if start < end]


def _automatic(events: _Events) -> tuple[list[_Part], list[Note]]:
    lasting = {event.text for event in events.marks if event.duration >= _SHORTEST_AUTOMATIC}
    spans_only = events._replace(marks=[event for event in events.marks if event.duration > 0])
    parts = _event_parts(spans_only, lasting, None, None)
    markers = sorted({event.text for event in events.marks} - lasting)
    text = f"Markers that do not last make no condition unless --condition names them: {listed(markers)}."
    return _inside(parts, events.duration), [Note(text)] if markers else []


def _by_rules(texts: Sequence[str], events: _Events) -> tuple[list[_Part], list[Note]]:
    known, duration = {event.text for event in events.marks}, events.duration
    parts, notes = [], []
    until_the_next: set[str] = set()  # the picked texts whose markers no window ends
    for text in texts:
        rule = parse_condition(text)
        own: list[_Part] = []
        doubts, missing = [], []
        for name, chosen, selection in _readings(rule, text, known):
            window = selection.window if selection else None
            own += _event_parts(events, chosen, name, window)
            if not window or window.end == math.inf:
                until_the_next |= chosen
            if selection:
                own += [_Part(name or rule.typed, start, end) for start, end in selection.ranges]
                doubts += _mistyped_window(text, name, selection, duration) if chosen else []
                missing += [item for item in selection.patterns if not _matching(known, item, literal=False)]
        if inside := _inside(own, duration):
            notes += [*(doubts or _partly_matched(text, missing, known)), *_stopped_at_joins(text, own, duration)]
        else:
            notes.append(_matches_nothing(text, rule, sorted(known), own))
        parts += inside
    return parts, notes + _cut_short(events.marks, until_the_next)


def _readings(
    rule: ConditionRule, typed: str, texts: set[str]
) -> Iterator[tuple[str | None, set[str], Selection | None]]:
    """What a rule picks: the condition's name, annotation texts, and the selection whose window and ranges apply.

    An annotation's own text may look like syntax ("Stim, left", "load=2", "cue@0:1"), so that reading comes first.
    """
    for name, whole in ((None, typed), (rule.name, rule.typed)):
        if chosen := _matching(texts, whole, literal=True):
            yield name, chosen, None
            return
    for selection in rule.selections:
        *_, last_item = selection.typed.split(",")
        patterns, window = selection.patterns, selection.window
        if window and _matching(texts, last_item.strip(), literal=True):
            patterns, window = (*patterns[:-1], last_item.strip()), None
        elif window and _matching(texts, selection.text, literal=True):
            patterns = (selection.text,)
        chosen = set()
        for pattern in patterns:
            chosen |= _matching(texts, pattern, literal=True) or _matching(texts, pattern, literal=False)
        unmatched = tuple(pattern for pattern in patterns if not _matching(texts, pattern, literal=True))
        yield rule.name, chosen, Selection(selection.typed, selection.text, unmatched, selection.ranges, window)


def _event_parts(events: _Events, chosen: set[str], name: str | None, window: Window | None) -> list[_Part]:
    """A part for each event with a chosen text: its own time, or the window around its onset."""
    onsets = np.array([*sorted(event.onset for event in events.marks), np.inf])
    parts = []
    for event in events.marks:
        if event.text in chosen:
            # Any later annotation ends a marker: stopping early loses time, but running on would mix two states.
            following = onsets[np.searchsorted(onsets, event.onset + 1e-6)]
            start, zero = event.onset, event.onset + event.lead
            end = event.onset + event.duration if event.duration > 0 else min(float(following), events.duration)
            if window:
                start, end = zero + window.start, end if window.end == math.inf else zero + window.end
            reach = events.reach(event)
            parts.append(_Part(name or event.text, start, end, zero, window, named_by_event=not name, reach=reach))
    return parts


def _with_distinct_names(parts: Sequence[_Part]) -> list[_Part]:
    """`T1@-1:0` and `T1@0:1` keep their windows in their names, or both would merge into T1."""
    windows = Counter(name for name, _ in {(part.name, part.window) for part in parts if part.named_by_event})
    return [
        part._replace(name=f"{part.name}@{part.window}")
        if part.named_by_event and part.window and windows[part.name] > 1
        else part
        for part in parts
    ]


def _mistyped_window(typed: str, name: str | None, selection: Selection, duration: float) -> list[Note]:
    """Warn of `T1,0.5:3.5` where `T1@0.5:3.5` was probably meant, and of a window in milliseconds."""
    if window := selection.window:
        text = f"The window of the condition '{typed}' is longer than the recording."
        too_long = duration < window.end - window.start < math.inf
        return [Note(text, warning=True, remedy="Give seconds, not milliseconds.")] if too_long else []
    items = [item.strip() for item in selection.text.split(",")]
    stray = [pattern for pattern in selection.patterns if parse_window(pattern)]
    if not selection.ranges and not stray:
        return []
    times = Window(*selection.ranges[0]) if selection.ranges else stray[0]
    meant = f"{f'{name}=' if name else ''}{','.join(item for item in items if not parse_window(item))}@{times}"
    effect = "counts from the start of the recording, and not from each event" if selection.ranges else "picks nothing"
    text = f"In the condition '{typed}', {times} {effect}."
    return [Note(text, warning=True, remedy=f"For those seconds around each event, write {meant}.")]


def _partly_matched(typed: str, missing: Sequence[str], known: set[str]) -> list[Note]:
    """Warn of the names in a list that pick nothing, since the condition is then made of the rest alone."""
    if not missing:
        return []
    text = f"In the condition '{typed}', no annotation matches {listed(missing)}.{suggestion(missing[0], known)}"
    remedy = "If only some recordings have it, use one pattern for all, such as T[12]."
    return [Note(f"{text} The recording has {listed(sorted(known))}.", warning=True, remedy=remedy)]


def _stopped_at_joins(typed: str, parts: Sequence[_Part], duration: float) -> list[Note]:
    """Say how much of the windows around events lay beyond their epochs, or beyond a break."""
    windows = [part for part in parts if part.window and part.window.end < math.inf]
    if all(part.reach[0] <= part.start and part.end <= part.reach[1] for part in windows):
        return []
    kept = sum(max(end - start, 0) for start, end in (_clipped(part, duration) for part in windows))
    if (lost := 1 - kept / sum(part.end - part.start for part in windows)) < 0.005:
        return []
    text = f"The windows of the condition '{typed}' stop at a break or at their epoch's end, which cuts {lost:.0%} off."
    return [Note(text, warning=lost > _SERIOUS_CUT)]


def _matches_nothing(typed: str, rule: ConditionRule, known: Sequence[str], outside: Sequence[_Part]) -> Note:
    present = f"Its annotations are {listed(known)}." if known else "It has no annotations."
    first = rule.selections[0]
    text = f"The condition '{typed}' matches nothing in this recording."
    if any(part.window for part in outside):
        finding = f"{text} Its windows lie outside it, or outside the unbroken signal around each event."
        return Note(finding, warning=True, remedy="Give seconds, not milliseconds.")
    remedy = "A window around events is written T1@0.5:3.5." if "@" in first.text else ""
    return Note(f"{text}{suggestion(first.text, known)} {present}", warning=True, remedy=remedy)


def _cut_short(events: Sequence[Annotation], picked: set[str]) -> list[Note]:
    """Say what ends the picked markers. With one marker its opposite is expected to; with several it is a surprise."""
    markers = {event.text for event in events if event.text in picked and not event.duration}
    enders = {
        after.text
        for before, after in pairwise(events)
        if before.text in markers and not before.duration and after.text not in picked and after.onset > before.onset
    }
    text = f"A marker lasts until the next annotation, so conditions also end at {listed(sorted(enders))}."
    return [Note(text, warning=len(markers) > 1)] if enders else []


def _matching(texts: set[str], pattern: str, *, literal: bool) -> set[str]:
    """The texts that a pattern means, in any letter case. Unless `literal`, it may hold wildcards."""
    if literal and pattern in texts:
        return {pattern}
    wanted = folded(pattern)
    # BrainVision prefixes each marker with its type, as in "Comment/Eyes closed".
    forms = {text: (folded(text), folded(text.rpartition("/")[2])) for text in texts}
    if literal:
        return {text for text in texts if wanted in forms[text]}
    return {text for text in texts if any(fnmatchcase(form, wanted) for form in forms[text])}
