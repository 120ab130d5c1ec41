"""A table's sampling rate and pauses: from its header, from --sfreq, or from its time column."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.contents import Track, check_sfreq
from eegbands.io.events.breaks import paused_track
from eegbands.io.formats.clock import Clock, fit_long_clock, rounded_rate
from eegbands.io.formats.text.records import column_key
from eegbands.io.recording import Note

_UNIT_WORDS = {
    r"s|secs?|seconds?|sek|sekunden": 1.0,
    r"ms|msecs?|millis|milliseconds?": 1e-3,
    r"[uµμ]s|[uµμ]secs?|micros|microseconds?": 1e-6,
    r"ns|nanoseconds?": 1e-9,
    r"min|minutes?": 60.0,
}
_UNIT_NAMES = {1.0: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds", 60.0: "minutes"}
_TIME_WORD = re.compile(r"\w*time(s|stamps?)?|t|ts|elapsed|clock|unix|date|zeit\w*|temps|tiempo|tempo|tijd|czas|время")
_STATED_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\b(?:fs|srate|sfreq)\b|\btime(?=:\d+hz)|\bsampling(?=:\d)"
    r"|\bsampl\w*(?= *[:=] *eeg_|.{1,12}hz))"
    r"\W*(?:(?:in )?hz\W*|eeg_|at |of |is )?(\d+(?:[.,]\d+)?) ?(khz)?",
    re.IGNORECASE,
)
_INFERRED_RATES = (20.0, 10_001.0)  # under a factor of 1000, so that only one unit of time can fit
_GIVE_RATE = "Give the sampling rate with --sfreq."
_BLOCK_ROWS = 1 << 18

ColumnReader = Callable[[int, int], Floats]  # gives the rows `start` to `stop` of one column


@dataclass(frozen=True)
class TimeColumn:
    """A column that may hold the time of each row."""

    name: str
    read: ColumnReader
    head: Floats  # its first numbers
    is_clock: bool  # the values are seconds, from times such as 12:00:53.329


def stated_rate(lines: Sequence[str]) -> float | None:
    """The sampling rate in Hz, from a line such as `Sample Rate = 250 Hz`."""
    for line in lines:
        if found := _STATED_RATE.search(line[:2000]):
            number = float(found[1].replace(",", "."))
            if re.fullmatch(r"\d[.,]\d{3}", found[1]) and not found[2]:  # 1,000 Hz: no EEG is sampled at 1 Hz
                number = round(number * 1000)
            return number * (1000 if found[2] else 1) or None
    return None


def _stated_unit(name: str) -> float | None:
    words = column_key(name).split("_")
    return next((unit for pattern, unit in _UNIT_WORDS.items() if re.fullmatch(pattern, words[-1])), None)


def is_time_name(name: str) -> bool:
    """Whether a column's name says that it holds the time."""
    words = column_key(name).split("_")
    if words[0] in ("t", "ts") and len(words) > 1:
        return _stated_unit(name) is not None
    return any(_TIME_WORD.fullmatch(word) for word in words) or (len(words) == 1 and _stated_unit(name) is not None)


def _seconds_per_unit(column: TimeColumn, clock: Clock) -> float | None:
    if column.is_clock:
        return 1.0
    if stated := _stated_unit(column.name):
        return stated
    size = float(np.median(column.head))
    for unit in (1.0, 1e-3, 1e-6, 1e-9):
        if 9e8 < size * unit < 5e9 and clock.step * unit > 1e-6 and (unit < 1 or clock.step < 0.5):  # Unix time
            return unit
    if 2e4 < size < 8e4 and clock.step < 1e-6:
        return 86400.0  # a spreadsheet's date
    if math.isclose(clock.step, 1, rel_tol=1e-6):
        return None  # as likely a count of samples as milliseconds
    low, high = _INFERRED_RATES
    return next((unit for unit in (1.0, 1e-3, 1e-6, 1e-9) if low <= 1 / (clock.step * unit) <= high), None)


def table_track(
    n_samples: int,
    times: Sequence[TimeColumn],
    counter: ColumnReader | None,
    stated: float | None,
    given: float | None,
) -> tuple[Track, list[Note]]:
    """A table's track. The rate is the header's, or else the one given, or else the time column's."""
    with np.errstate(all="ignore"):
        fits = [(column, clock) for column in times if (clock := fit_long_clock(column.read, n_samples))]
    timed = [(column.name, clock, _seconds_per_unit(column, clock)) for column, clock in fits]
    name, clock, unit = next((entry for entry in timed if entry[2]), timed[0] if timed else ("", None, None))
    fitted = rounded_rate(clock, unit) if clock and unit else None
    sfreq = stated or given or fitted
    if not sfreq:
        if clock:
            cause = f"its time column, {name}, steps by {clock.step:.4g}, which does not show its unit"
        else:
            cause = f"its time column, {times[0].name}, does not advance" if times else "it has no time column"
        raise RecordingError(f"{cause}, and it states no sampling rate. {_GIVE_RATE}")
    check_sfreq(sfreq)

    source = "the file's header" if stated else "--sfreq"
    if stated or given:
        notes = [Note(f"The sampling rate, {sfreq:g} Hz, is from {source}.")]
    else:
        read_as = f", read as {_UNIT_NAMES[unit]}" if unit in _UNIT_NAMES else ""
        notes = [Note(f"The sampling rate, {sfreq:g} Hz, was fitted to the column {name}{read_as}.")]
    if fitted and abs(fitted / sfreq - 1) > 0.01:
        text = f"The column {name} shows {fitted:.5g} Hz, but {sfreq:g} Hz was used. If that is wrong, every band is."
        apart = "" if stated else " It holds for every table of a run, so measure those of another rate apart."
        notes.insert(0, Note(text, warning=True, remedy=f"That rate is from {source}.{apart}"))
    if clock and clock.wander / clock.step > max(0.75 * sfreq, 0.01 * n_samples):
        text = f"The times in {name} stray {clock.wander / clock.step / sfreq:.2g} s from an even rate"
        notes.append(Note(f"{text}: samples may be lost, or the rate may change.", warning=True))
    elif clock and not (stated or given) and clock.error > 0.01 * clock.step:
        notes.append(
            Note(f"The times in {name} are too coarse to fix the rate to 1%.", warning=True, remedy=_GIVE_RATE)
        )
    pauses = {sample: lost / sfreq for sample, lost in _skipped_counts(counter, n_samples)} if counter else {}
    if clock:
        pauses |= {sample: lost / clock.step / sfreq for sample, lost in clock.pauses}
    return paused_track(sfreq, n_samples, sorted(pauses.items())), notes


def _skipped_counts(counter: ColumnReader, n_samples: int) -> list[tuple[int, float]]:
    """Where a sample counter shows lost samples, and how many. A return to its start is no loss."""
    skips, usual = [], math.nan
    for start in range(0, n_samples, _BLOCK_ROWS):
        steps = np.diff(counter(start, min(start + _BLOCK_ROWS + 1, n_samples)))
        if math.isnan(usual) and np.isfinite(steps).any():
            usual = float(np.nanmedian(steps))
        for place in np.flatnonzero(steps > usual).tolist() if usual > 0 else ():
            skips.append((start + place + 1, float(steps[place] / usual - 1)))
    return skips
