"""Which recording and condition goes where in a comparison."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from eegbands.errors import SettingsError
from eegbands.report.comparison.record import Design, Factor
from eegbands.settings.conditions import EVERYTHING
from eegbands.study.compare.recordings import CONDITION, Recordings, Row, find_value, numbers_in, value_key
from eegbands.study.compare.request import Request
from eegbands.study.compare.tables import spelling
from eegbands.study.subjects import Subjects, identify_subjects
from eegbands.text import folded, listed


@dataclass(frozen=True, kw_only=True)
class Observation:
    """One condition of one recording, and its place in the design."""

    row: Row  # of recordings.csv
    condition: str
    subject: str
    level: int  # 0 or 1; always 0 in a correlation
    time: int  # 0 or 1; always 0 without a change

    @property
    def key(self) -> tuple[str, str]:
        """The recording and the condition."""
        return self.row["recording"], self.condition


@dataclass(frozen=True, kw_only=True)
class Selection:
    """What a request picks from a run, before any value is read."""

    design: Design  # never paired yet, since that depends on which subjects have values
    levels_are_conditions: bool
    observations: list[Observation]
    numbers: dict[str, float]  # for a correlation, the value of `by` for each recording that has one
    notes: list[str]


@dataclass(frozen=True)
class _Choice:
    """Values of a column, or conditions where `column` is None, as the tables spell them."""

    column: str | None
    values: tuple[str, ...]

    def places(self, row: Row) -> list[tuple[int, str | None]]:
        """List the index of each value that a recording may have, with the condition that it stands for."""
        if self.column is None:
            return list(enumerate(self.values))
        # Someone who names both `1.1` and `1.10` means them as text.
        key = value_key if len(set(map(value_key, self.values))) == len(self.values) else folded
        return [(index, None) for index, value in enumerate(self.values) if key(row[self.column]) == key(value)]

    def number_notes(self, rows: Sequence[Row]) -> Iterator[str]:
        """Say which cells were taken for a value because they are the same number."""
        if self.column is None:
            return
        found = ((row[self.column], self.values[index]) for row in rows for index, _ in self.places(row))
        if taken := dict.fromkeys(f"{cell} as {value}" for cell, value in found if folded(cell) != folded(value)):
            yield f"In '{self.column}', equal numbers are taken together: {listed(taken)}."


def select(request: Request, recordings: Recordings, conditions: Sequence[str]) -> Selection:
    """Raises SettingsError, with what would work, for a column, value or condition that the run does not have."""
    by = _two_values(request.by, recordings, conditions) if request.by.values else None
    change = _two_values(request.change, recordings, conditions) if request.change else None
    where, wanted_conditions = _subset(request, recordings, conditions)
    condition = _condition(request, by, change, wanted_conditions, conditions)
    rows = [row for row in recordings.rows if all(choice.places(row) for choice in where)]
    if not rows:
        raise SettingsError("No measured recording fits every --where. Leave one out.")
    by_column = by.column if by else _number_column(request.by.column, recordings, conditions)
    if change and change.column == by_column:
        raise SettingsError(f"--by and --change both name '{request.by.column}'. Give --by the groups' column.")
    subject_column = _subject_column(request, recordings, change)
    cells = {row["recording"]: row[subject_column] for row in rows}
    subjects = Subjects(cells, []) if subject_column == "recording" else identify_subjects(cells)

    observations = []
    for row in rows:
        places = product(*(choice.places(row) if choice else [(0, None)] for choice in (by, change)))
        for (level, of_level), (time, of_time) in places:
            own = of_level or of_time or condition or EVERYTHING
            observations.append(
                Observation(row=row, condition=own, subject=subjects.names[row["recording"]], level=level, time=time)
            )
    numbers = numbers_in(by_column, [own.row for own in observations]) if by_column and not by else {}
    notes = [*recordings.notes, *subjects.notes]
    notes += [note for choice in (by, change, *where) if choice for note in choice.number_notes(rows)]
    if nameless := sorted({own.row["recording"] for own in observations if not own.subject}):
        notes.append(f"Left out for lack of a value in '{subject_column}': {listed(nameless)}.")
    for choice in filter(None, [by, change]):
        if choice.column and (blank := [row["recording"] for row in rows if not row[choice.column]]):
            notes.append(f"Left out for lack of a value in '{choice.column}': {listed(blank)}.")
    return Selection(
        design=Design(
            by=request.by,
            subject_column=subject_column,
            change=request.change,
            where=tuple(Factor(choice.column or CONDITION, choice.values) for choice in where),
            condition=condition,
        ),
        levels_are_conditions=by_column is None,
        observations=[own for own in observations if own.subject],
        numbers=numbers,
        notes=notes,
    )


def _choice(factor: Factor, recordings: Recordings, conditions: Sequence[str]) -> _Choice:
    column = None if recordings.means_conditions(factor.column, factor.values) else recordings.column(factor.column)
    known = recordings.values(column) if column else conditions
    return _Choice(column, tuple(find_value(value, known, column or CONDITION) for value in factor.values))


def _two_values(factor: Factor, recordings: Recordings, conditions: Sequence[str]) -> _Choice:
    choice = _choice(factor, recordings, conditions)
    if choice.values[0] == choice.values[1]:
        raise SettingsError(f"Both values of '{factor.column}' are '{choice.values[0]}'. Give two different ones.")
    return choice


def _subset(request: Request, recordings: Recordings, conditions: Sequence[str]) -> tuple[list[_Choice], list[str]]:
    """Return a choice for each column that --where names, and apart from those the conditions that it names."""
    wanted: dict[str | None, list[str]] = {}
    for rule in request.where:
        try:
            choice = _choice(rule, recordings, conditions)
        except SettingsError:  # commas separate values, unless the column has a value with those commas in it
            values = tuple(part.strip() for value in rule.values for part in value.split(","))
            choice = _choice(Factor(rule.column, values), recordings, conditions)
        wanted.setdefault(choice.column, []).extend(choice.values)
    named_conditions = wanted.pop(None, [])
    return [_Choice(column, tuple(dict.fromkeys(values))) for column, values in wanted.items()], named_conditions


def _condition(
    request: Request, by: _Choice | None, change: _Choice | None, from_where: list[str], conditions: Sequence[str]
) -> str | None:
    """Return the one condition that is measured, or None where conditions are compared with each other."""
    named = set(from_where)
    if request.condition != EVERYTHING:
        named.add(find_value(request.condition, conditions, CONDITION))
    for flag, choice in (("--by", by), ("--change", change)):
        if choice and choice.column is None:
            if named:
                raise SettingsError(
                    f"{flag} condition compares two conditions, so --condition has nothing to choose. Leave it out."
                )
            return None
    if len(named) > 1:
        raise SettingsError(
            f"The conditions {listed(sorted(named))} cannot be measured as one. Choose one, or merge them in the run "
            "with --condition NAME=A,B."
        )
    return named.pop() if named else EVERYTHING


def _number_column(typed: str, recordings: Recordings, conditions: Sequence[str]) -> str:
    if recordings.means_conditions(typed, ()):
        raise SettingsError(f"--by condition needs --levels, with two of {listed(conditions, 20)}.")
    return recordings.column(typed)


def _subject_column(request: Request, recordings: Recordings, change: _Choice | None) -> str:
    if request.pair:
        return recordings.column(request.pair)
    for name in ("subject", "participant_id"):
        if found := spelling(name, recordings.columns):
            return found
    if change and change.column:
        raise SettingsError(
            "--change needs to know which recordings are one subject's, and the run has no column 'subject'. "
            "Name the column that says so with --pair."
        )
    return "recording"
