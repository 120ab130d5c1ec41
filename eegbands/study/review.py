"""Review files: a reader's decisions, saved from a report or typed in a spreadsheet."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from eegbands.analysis.layout.review import Decision
from eegbands.errors import RecordingError, SettingsError
from eegbands.io.formats.text.numbers import decimal_mark, is_blank, parse_number
from eegbands.io.formats.text.records import Records, read_records
from eegbands.study.discovery import Source
from eegbands.study.matching import Named, recording_finder
from eegbands.text import counted, listed, printable, suggestion

_SECONDS = "(_time)?(_in)?(_s|_secs?|_seconds)?"
# What each column may be called, as a pattern for its key.
_COLUMNS = {
    "recording": "recording|file|file_?name",
    "action": "action|decision",
    "channel": "channels?|electrodes?",
    "onset": f"(onset|start){_SECONDS}",
    "duration": f"duration{_SECONDS}",
    "end": f"(end|stop){_SECONDS}",
    "note": "notes?|comments?|reason",
}
_ELAPSED = re.compile(r"(?:(\d{1,3}):)?(\d{1,4}):([0-5]\d(?:[.,]\d+)?)")  # m:ss or h:mm:ss
# A page puts an apostrophe before what a spreadsheet would run, also where one that splits at ; would start a cell.
_FORMULA_GUARD = re.compile(r"(?:^|(?<=;))'(?=\s*[=+\-@])")


@dataclass
class Review:
    """The decisions of all review files, in their order."""

    decisions: dict[str, list[Decision]] = field(default_factory=dict)  # by recording
    unmatched: list[tuple[str, Decision]] = field(default_factory=list)  # each with the name that fits no recording
    notes: list[str] = field(default_factory=list)
    named: Named = field(default_factory=dict)


def read_review(paths: Sequence[Path], sources: list[Source]) -> Review:
    """Give each recording its decisions. A row that cannot be understood is a SettingsError."""
    review = Review()
    for path in paths:
        try:
            _add_file(review, path, sources)
        except RecordingError as error:
            raise SettingsError(printable(f"{path.name}: {error}")) from None
        except OSError as error:
            message = f"The review file {path} cannot be read ({error.strerror}). Check the path."
            raise SettingsError(printable(message)) from None
    # A page saves the decisions that were already applied along with the new ones, so repeats are usual.
    review.decisions = {name: list(reversed(dict.fromkeys(reversed(own)))) for name, own in review.decisions.items()}
    review.unmatched = list(dict.fromkeys(review.unmatched))
    review.notes = [printable(note) for note in dict.fromkeys(review.notes)]
    return review


def is_exclusion(decision: Decision) -> bool:
    """Whether it rejects the whole recording, and so leaves it out of the study."""
    return decision.action == "reject" and _is_about_everything(decision)


def exclusion(decisions: Sequence[Decision]) -> Decision | None:
    """The decision that leaves a recording out, unless there is none or a later one keeps the whole recording."""
    last = next(filter(_is_about_everything, reversed(decisions)), None)
    return last if last and is_exclusion(last) else None


def _is_about_everything(decision: Decision) -> bool:
    return not decision.channel and decision.onset is None


def _add_file(review: Review, path: Path, sources: list[Source]) -> None:
    records = read_records(path, _is_header, "the columns recording, action, channel, onset, duration and note")
    find = recording_finder(sources, path, review.notes, review.named)
    strays, undecided = [], []
    for line, name, decision in _rows(records):
        if decision is None:
            undecided.append(str(line))
        elif not name and len(sources) > 1:
            raise RecordingError(f"line {line} names no recording. Write its name in every row.")
        elif matches := find(name) if name else sources:
            review.decisions.setdefault(matches[0].name, []).append(decision)
            review.named.setdefault(path, {})[name] = [matches[0].name]  # `find` never sees an empty name
        else:
            review.unmatched.append((name, decision))
            strays.append(name)
    review.notes += [*records.notes, *_whole_minutes_note(records, path)]
    if undecided:
        rows = f"{counted(len(undecided), 'row')} (line {listed(undecided)})"
        review.notes.append(f"{path.name}: there is a note but no action in {rows}, so nothing was decided there.")
    if strays:
        rows, names = counted(len(strays), "row"), listed(dict.fromkeys(strays))
        review.notes.append(f"{path.name}: no recording matches {rows}, so these decisions were not applied: {names}.")


def _whole_minutes_note(records: Records, path: Path) -> list[str]:
    """A spreadsheet takes 1:30 for an hour and a half. What is left to show it is that no time has any seconds."""
    places = [place for column, place in _places(records).items() if column in ("onset", "duration", "end")]
    clocks = [found for _, cells in records.rows for place in places if (found := _ELAPSED.fullmatch(cells[place]))]
    if not clocks or not all(clock[1] and clock[3] == "00" for clock in clocks):
        return []
    return [
        f"{path.name}: {clocks[0][0]} was read as hours, minutes and seconds. If a spreadsheet made it out of minutes "
        "and seconds, write the times in plain seconds."
    ]


def _is_header(keys: list[str]) -> bool:
    return any(re.fullmatch(_COLUMNS["action"], key) for key in keys)


def _places(records: Records) -> dict[str, int]:
    """Where in a row each column is. Its own name wins over another name for it."""
    places = {}
    for column, pattern in _COLUMNS.items():
        fitting = [index for index, key in enumerate(records.keys) if re.fullmatch(pattern, key)]
        best = [index for index in fitting if records.keys[index] == column] or fitting
        if len(best) > 1 and column != "note":
            raise RecordingError(f"two columns give the {column}. Remove one of them.")
        if best:
            places[column] = best[0]
    # An empty cell widens a decision to all channels or all time, so a misspelt header must not pass for a missing one.
    lacking = [column for column in ("channel", "onset") if column not in places]
    lacking += ["duration"] * places.keys().isdisjoint({"duration", "end"})
    others = [i for i, key in enumerate(records.keys) if not any(re.fullmatch(own, key) for own in _COLUMNS.values())]
    unknown = [records.names[index] for index in others if any(cells[index] for _, cells in records.rows)]
    if lacking and (unknown := [name for name in unknown if name.strip("# ")]):
        raise RecordingError(
            f"there is a column '{unknown[0]}', and none called {listed(lacking)}. Use the header "
            "recording,action,channel,onset,duration,note with times in seconds. Other columns may follow these."
        )
    return places


def _rows(records: Records) -> Iterator[tuple[int, str, Decision | None]]:
    """Each row's line, recording and decision, which is None for a mere note. A bare name is passed over."""
    places = _places(records)
    rows = [
        (
            line,
            {column: _FORMULA_GUARD.sub("", cells[places[column]]) if column in places else "" for column in _COLUMNS},
        )
        for line, cells in records.rows
    ]
    decimal, sure = decimal_mark(row[column] for _, row in rows for column in ("onset", "duration", "end"))
    if not sure and records.delimiter != ";":
        raise RecordingError("times such as 1,500 could be decimals or thousands. Write them as 1.5 or 1500.")
    for line, row in rows:
        try:
            decision = _decision(row, decimal)
        except RecordingError as error:
            raise RecordingError(f"line {line}: {error}") from None
        if decision or row["note"]:
            yield line, printable(row["recording"]), decision


def _decision(row: dict[str, str], decimal: str) -> Decision | None:
    action = row["action"].lower()
    channel = "" if is_blank(row["channel"]) or row["channel"].lower() in ("all", "*") else row["channel"]
    onset, duration, end = (_seconds(row[column], decimal) for column in ("onset", "duration", "end"))
    if is_blank(action) and not channel and (onset, duration, end) == (None, None, None):
        return None
    if action not in ("reject", "keep"):
        found = f"the action is '{row['action'][:40]}'" if action else "there is no action"
        raise RecordingError(f"{found}.{suggestion(action, ['reject', 'keep'])} Write reject or keep.")
    if onset is None and (duration, end) != (None, None):
        raise RecordingError("the span has no onset. Give one, which is 0 for the recording's start.")
    if onset is not None and end is not None:
        if duration is not None and not math.isclose(onset + duration, end, abs_tol=0.01):
            raise RecordingError("its duration and its end disagree. Give only one of them.")
        duration = round(end - onset, 9)
    if duration is not None and duration <= 0:
        raise RecordingError("the span does not end after it starts. Give it a duration above 0.")
    note = " ".join(printable(row["note"]).split())
    return Decision("keep" if action == "keep" else "reject", printable(channel), onset, duration, note)


def _seconds(cell: str, decimal: str) -> float | None:
    if is_blank(cell):
        return None
    if elapsed := _ELAPSED.fullmatch(cell):
        return int(elapsed[1] or 0) * 3600 + int(elapsed[2]) * 60 + float(elapsed[3].replace(",", "."))
    seconds = parse_number(re.sub(r"(?<=\d)\s*s$", "", cell), decimal)
    if not 0 <= seconds < math.inf:
        raise RecordingError(f"'{cell[:40]}' is not a time. Give seconds from the recording's start, such as 12.5.")
    return seconds
