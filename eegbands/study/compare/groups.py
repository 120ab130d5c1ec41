"""The subjects of a comparison: each counts once at a level, however many recordings it has."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from eegbands.arrays import Floats, known_mean
from eegbands.errors import SettingsError
from eegbands.report.comparison.record import Design, Sample
from eegbands.stats.correlation import LEAST_SUBJECTS, spearman_test
from eegbands.stats.differences import LEAST_PER_LEVEL, group_test, paired_test
from eegbands.stats.resampling import Contrast
from eegbands.study.compare.selection import Observation, Selection
from eegbands.text import counted, listed

# A subject's observations at one level: one list, or with a change, one for before and one for after.
Times = list[list[Observation]]


@dataclass(frozen=True, kw_only=True)
class Groups:
    """For each level, each subject's observations."""

    design: Design
    levels: list[dict[str, Times]]
    covariate: dict[str, float]  # by subject; empty unless the design is a correlation
    notes: list[str]

    def averaged_together(self) -> Iterator[list[Observation]]:
        """Yield each set of observations whose mean is taken."""
        return (together for level in self.levels for times in level.values() for together in times)

    def observations(self) -> list[Observation]:
        """List all that enter the test."""
        return [own for together in self.averaged_together() for own in together]

    def samples(self, value_of: Callable[[Observation], Floats], *, as_change: bool = True) -> tuple[Sample, ...]:
        """Average each subject's values. With a change, take after minus before, or else the mean of the two."""

        def subject_value(times: Times) -> Floats:
            means = np.array([known_mean(np.array([value_of(own) for own in together])) for together in times])
            return means[1] - means[0] if self.design.change and as_change else means.mean(axis=0)

        return tuple(
            Sample(
                subjects=tuple(level),
                values=np.array([subject_value(times) for times in level.values()]),
                covariate=np.array([self.covariate[name] for name in level]) if self.covariate else None,
            )
            for level in self.levels
        )

    def test(self, samples: tuple[Sample, ...]) -> Contrast:
        """Apply the test that the design calls for."""
        if samples[0].covariate is not None:
            return spearman_test(samples[0].covariate, samples[0].values)
        return (paired_test if self.design.paired else group_test)(samples[0].values, samples[1].values)


def form_groups(selection: Selection, measured: Collection[tuple[str, str]], *, pair_asked: bool) -> Groups:
    """Gather by subject the observations whose (recording, condition) is among `measured`.

    Raises SettingsError if too few subjects are left.
    """
    design, notes = selection.design, []
    observations = [own for own in selection.observations if own.key in measured]
    with_values = {own.key[0] for own in observations}
    if empty := sorted({own.key[0] for own in selection.observations} - with_values):
        within = f" in the condition {design.condition}" if design.condition not in (None, "all") else ""
        notes.append(f"Left out for lack of any value of this measure{within}: {listed(empty)}.")
    covariate: dict[str, float] = {}
    if design.is_correlation:
        observations, covariate = _with_numbers(selection, observations, notes)

    levels: list[dict[str, Times]] = [{} for _ in design.by.values or [""]]
    for own in sorted(observations, key=lambda own: own.subject):
        levels[own.level].setdefault(own.subject, [[], []] if design.change else [[]])[own.time].append(own)
    if design.change:
        if partial := sorted({name for level in levels for name, times in level.items() if not all(times)}):
            lacking = " or ".join(design.change.values)
            notes.append(f"Left out for lack of {lacking}: {design.subject_column} {listed(partial)}.")
        levels = [{name: times for name, times in level.items() if all(times)} for level in levels]

    if design.is_correlation:
        _require_spread(design, [covariate[name] for name in levels[0]], notes)
    else:
        design = replace(design, paired=_is_paired(selection, levels, notes, asked=pair_asked))
        if design.paired:
            if single := sorted(set(levels[0]) ^ set(levels[1])):
                notes.append(f"Left out for lack of one of the two levels: {design.subject_column} {listed(single)}.")
            levels = [{name: times for name, times in level.items() if name not in single} for level in levels]
        _require_two_at_each_level(design, levels)
    return Groups(design=design, levels=levels, covariate=covariate, notes=notes)


def _with_numbers(
    selection: Selection, observations: list[Observation], notes: list[str]
) -> tuple[list[Observation], dict[str, float]]:
    """Return the observations that can be correlated, and each subject's number."""
    design, numbers = selection.design, selection.numbers
    by_subject: dict[str, dict[str, float]] = {}
    for own in observations:
        if own.key[0] in numbers:
            by_subject.setdefault(own.subject, {})[own.key[0]] = numbers[own.key[0]]
    # A change needs both of a subject's recordings, and the number may stand beside only one of them.
    kept = [own for own in observations if (own.subject in by_subject if design.change else own.key[0] in numbers)]
    if without := sorted({own.key[0] for own in observations} - {own.key[0] for own in kept}):
        notes.append(f"Left out for lack of a number in '{design.by.column}': {listed(without)}.")
    if varying := sorted(name for name, own in by_subject.items() if len(set(own.values())) > 1):
        notes.append(
            f"'{design.by.column}' differs between the recordings of {design.subject_column} {listed(varying)}, "
            "so its mean is used for each."
        )
    # Rounding keeps a tie between a subject with one recording and a subject with three.
    return kept, {name: float(f"{np.mean(list(own.values())):.12g}") for name, own in by_subject.items()}


def _is_paired(selection: Selection, levels: list[dict[str, Times]], notes: list[str], *, asked: bool) -> bool:
    design, at_both = selection.design, len(set(levels[0]) & set(levels[1]))
    column = design.subject_column
    if asked:  # with a change, --pair may be there only to say whose recordings belong together
        return bool(at_both) or not design.change
    if selection.levels_are_conditions and at_both >= LEAST_PER_LEVEL:
        notes.append(f"The two conditions come from the same {design.person}s, so they are paired by {column}.")
        return True
    if at_both:
        notes.append(
            f"{counted(at_both, 'value')} of '{column}' appear{'s' * (at_both == 1)} at both levels, yet the test "
            f"takes the two as independent groups. Add --pair {column} to compare each with itself."
        )
    return False


def _require_two_at_each_level(design: Design, levels: list[dict[str, Times]]) -> None:
    if min(map(len, levels)) >= LEAST_PER_LEVEL:
        return
    have = f"{len(levels[0])} with both" if design.paired else f"{len(levels[0])} and {len(levels[1])}"
    raise SettingsError(
        f"A comparison needs at least {LEAST_PER_LEVEL} values of '{design.subject_column}' at each level"
        f"{_with_both_times(design)}, and this run has {have}. {_remedy(design)}"
    )


def _require_spread(design: Design, numbers: list[float], notes: list[str]) -> None:
    column, distinct = design.by.column, sorted(set(numbers))
    if len(numbers) < LEAST_SUBJECTS:
        raise SettingsError(
            f"A correlation needs at least {LEAST_SUBJECTS} values of '{design.subject_column}' that have a number in "
            f"'{column}'{_with_both_times(design)}, and this run has {len(numbers)}. {_remedy(design)}"
        )
    if len(distinct) == 1:
        raise SettingsError(
            f"'{column}' is {distinct[0]:g} for every {design.person}, so nothing can correlate with it. "
            "To compare two of its values, name them with --levels. Otherwise choose another column."
        )
    if len(distinct) == 2:
        notes.append(f"'{column}' has only two values. If they stand for groups, --levels gives their difference.")


def _with_both_times(design: Design) -> str:
    return ", each with both {} and {}".format(*design.change.values) if design.change else ""


def _remedy(design: Design) -> str:
    flags = ["--pair"] * design.paired + ["--where"] * bool(design.where)
    return f"Add recordings, or leave out {' or '.join(flags)}." if flags else "Add recordings."
