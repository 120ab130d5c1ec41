"""Notes on what could mislead the reader of a comparison."""

from collections.abc import Iterator, Sequence

import numpy as np

from eegbands.arrays import known_mean, ratio
from eegbands.report.comparison.record import LEVEL, Comparison
from eegbands.study.compare.groups import Groups
from eegbands.study.compare.recordings import value_key
from eegbands.text import counted, listed

# With fewer in one group and more spread there, simulated studies give 7% false positives or more.
_SMALL_GROUP = 6
_STRONG_SKEW = 1.0


def averaging_notes(groups: Groups, metadata_columns: Sequence[str]) -> Iterator[str]:
    """Say that recordings are averaged, and which column tells them apart."""
    averaged = [together for together in groups.averaged_together() if len(together) > 1]
    if not averaged:
        return
    design = groups.design
    subjects = {together[0].subject for together in averaged}
    recordings = {own.key[0] for together in averaged for own in together}
    note = (
        f"{len(recordings):,} recordings of {counted(len(subjects), 'subject')} are averaged, so that each "
        f"{design.subject_column} counts once{'' if design.is_correlation else ' at a level'}."
    )
    differing = {}
    for column in (name for name in metadata_columns if name != design.subject_column):
        mixed = [together for together in averaged if len({value_key(own.row[column]) for own in together}) > 1]
        if values := {own.row[column] for together in mixed for own in together} - {""}:
            differing[column] = sorted(values)
    if differing:
        column = min(differing, key=lambda name: len(differing[name]))
        values_seen = differing[column]
        note += (
            f" They differ in '{column}' ({listed(values_seen, 4)}). "
            f"To use one kind only, add --where {column}={values_seen[0]}."
        )
        if len(values_seen) == 2 and not design.change:
            note += f" To test the change from one to the other, add --change {column}=FIRST,SECOND."
    yield note


def reference_notes(groups: Groups) -> Iterator[str]:
    """Say if files that the run did not re-reference state different references."""
    stated = {own.row.get("reference", "") for own in groups.observations()}
    references = sorted(reference for reference in stated if reference.startswith(("as recorded", "as saved")))
    if len(references) > 1:
        yield (
            f"The recordings do not share a reference: {listed(references)}. That alone changes power. "
            "Run them with --reference average."
        )


def statistical_notes(comparison: Comparison) -> Iterator[str]:
    """Say where the sample is too small or too skewed for the p-values to mean what they seem to."""
    design, least_p = comparison.design, comparison.contrast.least_p
    if comparison.measure == "change_percent" and design.condition == "all":
        yield "This is the whole recording's change from the baseline. For one condition's, add --condition NAME."
    if least_p > LEVEL:
        yield f"With so few {design.person}s no p-value can fall below {least_p:.2g}, however large the effect."
    if design.is_correlation or design.paired or not comparison.clear.any():
        return
    smaller, larger = sorted(len(sample.subjects) for sample in comparison.samples)
    if smaller < _SMALL_GROUP and larger >= 2 * smaller:
        yield (
            f"One group has only {counted(smaller, design.person)}. If it also varies more than the other, "
            f"false positives are more common than {LEVEL:.0%}."
        )
    if _typical_skew(comparison) > _STRONG_SKEW:
        remedy = " Power in dB (--measure power_db) is safer." if comparison.unit == "uV^2" else ""
        yield (
            f"The values are strongly skewed, so a few {design.person}s can decide a mean, and false positives are "
            f"more common than {LEVEL:.0%} if the groups differ in spread. Look at the points.{remedy}"
        )


def _typical_skew(comparison: Comparison) -> float:
    """Return the median, over the clear tests, of the size of the skewness within the groups."""
    residuals = np.concatenate([sample.values - known_mean(sample.values) for sample in comparison.samples])
    skewness = ratio(known_mean(residuals**3), known_mean(residuals**2) ** 1.5)
    return float(np.median(np.abs(np.nan_to_num(skewness[comparison.clear]))))
