"""Events in a table with a row for each: BIDS's events.tsv, and whatever people make of it."""

import math
import re
from dataclasses import replace
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.events.breaks import is_break
from eegbands.io.events.readings import Reading
from eegbands.io.events.times import DAY_S, Notation, Origin, elapsed, notations
from eegbands.io.formats.text.numbers import decimal_mark, is_blank
from eegbands.io.formats.text.records import Records, read_records
from eegbands.io.recording import Annotation
from eegbands.text import counted

_TIME = r"(?:{})(?:_time)?(?:_in)?(?:_(s|secs?|seconds|ms|msec|milliseconds|min|minutes)|_(?:hh?_)?mm?_ss)?"
_ONSET, _DURATION, _END = (re.compile(_TIME.format(n)) for n in ("onset|start", "duration", "end|stop|offset"))
_IN_SAMPLES = re.compile(r"(onset|start)(_in)?_samples?")
_TEXTS = ("trial_type", "description", "condition", "label", "annotation", "stage", "sleep_stage", "event")
_TEXTS_OF_LAST_RESORT = ("event_type", "stim_type", "type", "name", "value")
_SECONDS = {"ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3, "min": 60.0, "minutes": 60.0}
_OF_DAY = re.compile(r"(?:(?:start|onset)_)?(?:clock(?:_time)?|time_of_day)()")
_ANY_TIME = re.compile(_TIME.format("time|timestamp|date_?time|begin"))

_Column = tuple[int, float]  # its place, and the seconds in its unit


def table_readings(path: Path) -> tuple[list[Reading], tuple[str, ...]]:
    """A table's events under each notation that fits all its times, and the guesses made in reading the file."""
    patterns = (_ONSET, _OF_DAY, _ANY_TIME, _IN_SAMPLES)
    wanted = "the columns `onset`, `duration` and `trial_type`"
    records = read_records(path, lambda keys: any(p.fullmatch(key) for p in patterns for key in keys), wanted)
    onset = _time_column(records, _ONSET) or _time_column(records, _OF_DAY) or _time_column(records, _ANY_TIME)
    if onset is None:
        raise RecordingError("its onsets are in samples. Give them in seconds, under the header `onset`.")
    duration = _time_column(records, _DURATION)
    end = None if duration else _time_column(records, _END)
    columns = [onset, duration, end]
    _check_time_units(records, columns)
    decimal, sure = decimal_mark([cells[column[0]] for _, cells in records.rows for column in columns if column])
    if not sure and records.delimiter != ";":
        raise RecordingError("times such as 1,500 could be decimals or thousands. Write them as 1.5 or 1500.")

    rows = _named_rows(records, onset[0], {column[0] for column in columns if column})
    length = Notation("", Origin.FIRST_SAMPLE, lambda cell: elapsed(cell, decimal))

    def timed(line: int, cells: list[str], event: Annotation, notation: Notation) -> Annotation:
        start = _seconds(cells, onset, notation, line)
        lasting = notation if notation.is_last_resort else length
        seconds = _seconds(cells, end, notation, line) - start if end else _seconds(cells, duration, lasting, line)
        if end and notation.origin is Origin.MIDNIGHT and seconds < -DAY_S / 2:
            seconds += DAY_S
        if seconds < 0:
            raise RecordingError(f"line {line}: the event ends before it starts. Correct its times.")
        return replace(event, onset=start, duration=0.0 if math.isnan(seconds) else round(seconds, 9))

    candidates = notations(decimal)
    if _OF_DAY.fullmatch(records.keys[onset[0]]):
        candidates = [notation for notation in candidates if notation.origin is not Origin.FIRST_SAMPLE]
    readings, failures = [], []
    for notation in candidates:
        try:
            events = [timed(*row, notation) for row in rows]
        except RecordingError as error:
            failures.append((sum(math.isfinite(notation.parse(cells[onset[0]])) for _, cells, _ in rows), error))
        else:
            readings.append(Reading(tuple(events), notation.origin, notation.words, notation.is_last_resort))
    if not readings:
        raise max(failures, key=lambda failure: failure[0])[1]  # that of the notation that fits most onsets
    if lacking := len(records.rows) - len(rows):
        return readings, (*records.notes, f"Left out {counted(lacking, 'row')} of {path.name} with no onset or name.")
    return readings, records.notes


def _time_column(records: Records, pattern: re.Pattern[str]) -> _Column | None:
    matches = ((index, pattern.fullmatch(key)) for index, key in enumerate(records.keys))
    return next(((index, _SECONDS.get(match[1], 1.0)) for index, match in matches if match), None)


def _named_rows(records: Records, onset: int, time_columns: set[int]) -> list[tuple[int, list[str], Annotation]]:
    """The line, the cells and the event, as yet without its times, of each row that has a name and an onset."""
    texts = [records.keys.index(key) for key in _TEXTS + _TEXTS_OF_LAST_RESORT if key in records.keys]
    if not texts and len(others := set(range(len(records.keys))) - time_columns) == 1:
        texts = list(others)
    if not texts and _ANY_TIME.fullmatch(records.keys[onset]):  # as likely samples as events
        raise RecordingError("no column names the events. Give a table with `onset`, `duration` and `trial_type`.")
    texts = [index for index in texts if not all(_is_unnamed(cells[index]) for _, cells in records.rows)]
    channels = [index for index, key in enumerate(records.keys) if key in ("channel", "channels", "ch_names")]
    rows = []
    for line, cells in records.rows:
        text = cells[texts[0]] if texts else "event"
        # EEGLAB's export puts `boundary` under `value`, whatever the trial type.
        text = next((cells[index] for index in texts[1:] if is_break(Annotation(0, 0, cells[index]))), text)
        if not cells[onset] and not is_blank(text):
            raise RecordingError(f"line {line}: the event has no onset. Give one, or write n/a to leave it out.")
        if not (is_blank(cells[onset]) or _is_unnamed(text)):  # BIDS allows n/a for either
            names = tuple(name for index in channels for name in _channel_names(cells[index]))
            rows.append((line, cells, Annotation(0, 0, text, names)))
    return rows


def _channel_names(cell: str) -> list[str]:
    """The names in a cell such as `O1, O2`, or in a list as Python prints it."""
    names = (name.strip() for name in re.split("[,;|:]", re.sub(r"^[\[(](.*)[\])]$", r"\1", cell)))
    return [re.sub(r"""^(['"])(.*)\1$""", r"\2", name) for name in names if not is_blank(name)]


def _check_time_units(records: Records, columns: list[tuple[int, float] | None]) -> None:
    named = [(records.names[index], records.keys[index], unit) for index, unit in filter(None, columns)]
    bare = [name for name, key, _ in named if not re.search(r"_(s|secs?|seconds|ms\w*|milliseconds|min\w*)$", key)]
    if bare and (scaled := [name for name, _, unit in named if unit != 1]):
        raise RecordingError(f"'{scaled[0]}' is not in seconds, and '{bare[0]}' has no unit. Give both a unit.")


def _is_unnamed(text: str) -> bool:
    """Whether a cell names no event. `none` and `null` are common names of conditions."""
    return is_blank(text) and text.lower() not in ("none", "null")


def _seconds(cells: list[str], column: _Column | None, notation: Notation, line: int) -> float:
    if column is None or is_blank(cell := cells[column[0]]):
        return math.nan
    seconds = notation.parse(cell)
    if not math.isfinite(seconds):
        raise RecordingError(f"line {line}: '{cell[:40]}' is not a time. Give seconds from the recording's start.")
    return seconds * column[1] if notation.origin is Origin.FIRST_SAMPLE and ":" not in cell else seconds
