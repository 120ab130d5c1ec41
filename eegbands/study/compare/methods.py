"""The paragraph that describes one comparison, for a paper. Every sentence comes from what was done."""

from collections.abc import Iterator

from eegbands.report.comparison import wording
from eegbands.report.comparison.record import LEVEL, Comparison
from eegbands.settings.conditions import EVERYTHING
from eegbands.stats.resampling import SEED, Draws
from eegbands.study.compare.edges import Edges
from eegbands.study.compare.groups import Groups
from eegbands.text import counted, listed
from eegbands.version import __version__


def methods_text(comparison: Comparison, groups: Groups, edges: Edges, *, shared_channels: bool) -> str:
    """Describe the values, the test and the correction."""
    shared = f"Each {comparison.design.person}’s regions were taken over only the channels that had values every time."
    return " ".join([*_values(comparison, groups), *[shared] * shared_channels, *_own_edges(edges), *_test(comparison)])


def _values(comparison: Comparison, groups: Groups) -> Iterator[str]:
    design, unit = comparison.design, wording.unit_words(comparison.unit)
    measure = wording.measure_words(comparison.measure) + (f" in {unit}" if unit else "")
    bands = f" in {listed(comparison.bands, 100)}" if any(comparison.bands) else ""
    within = f", during the condition {design.condition}" if design.condition not in (None, EVERYTHING) else ""
    sites = counted(len(comparison.sites), wording.site_word(comparison))
    if comparison.by_region:
        sites += f" ({listed(comparison.sites, 100)})"
    yield f"The measure was {measure}{',' if unit and bands else ''}{bands}, at {sites}{within}."
    if design.where:
        yield f"Recordings were used only where {wording.subset_words(design)}."
    if design.subject_column == "recording":
        yield "Each recording was taken as one subject."
    if any(len(together) > 1 for together in groups.averaged_together()):
        yield f"Where a {design.subject_column} had several such recordings, their values were averaged."
    if design.change:
        before, after = design.change.labels
        yield f"Each {design.person}’s change was taken as {after} minus {before}."


def _own_edges(edges: Edges) -> Iterator[str]:
    """Give the range of each band's edges, where they are not the same in every recording."""
    for band, by_recording in edges.items():
        if len(set(by_recording.values())) > 1:
            low, high = (
                " to ".join(dict.fromkeys(f"{edge:.4g}" for edge in (min(side), max(side))))
                for side in zip(*by_recording.values(), strict=True)
            )
            yield f"The edges of {band} differed between recordings: the lower was {low} Hz, and the upper {high} Hz."


def _test(comparison: Comparison) -> Iterator[str]:
    design, draws = comparison.design, comparison.contrast.draws
    counts = [len(sample.subjects) for sample in comparison.samples]
    values = "The changes" if design.change else "The values"
    if design.is_correlation:
        yield (
            f"{values} were correlated with {design.by.column} over {counted(counts[0], design.person)} by Spearman’s "
            "rho, with uncorrected 95% confidence intervals from Fisher’s z and the Bonett–Wright variance."
        )
        yield f"Two-sided p-values came from {_drawn(draws[0])} permutations."
    else:
        first, second = design.by.labels
        if design.paired:
            sample = f"{second} and {first} ({counted(counts[0], 'pair')}) with a paired t statistic"
        else:
            sample = f"{second} (n = {counts[1]:,}) and {first} (n = {counts[0]:,}) with Welch’s t statistic"
        yield f"{values} were compared between {sample}."
        yield (
            f"Effects are mean differences ({second} minus {first}) with uncorrected 95% confidence intervals from "
            "the t distribution."
        )
        if design.paired:
            yield f"Two-sided p-values came from {_drawn(draws[0])} sign flips."
        else:
            yield (
                f"Each two-sided p-value is the larger of two: one from {_drawn(draws[0])} relabellings, and one from "
                f"a wild bootstrap with {_drawn(draws[1])} sign flips about the common mean, which allows the groups "
                "to differ in variance."
            )
    if (tests := int(comparison.tested.sum())) > 1:
        yield f"P-values were corrected over all {tests:,} tests by the maximum statistic."
    complete = counts[0] if design.paired else sum(counts)
    if (comparison.contrast.n[comparison.tested] < complete).any():
        yield f"A {design.person} without a value was left out of that test only."
    yield f"The significance level was {LEVEL} (eegbands {__version__})."


def _drawn(draws: Draws) -> str:
    return f"all {len(draws.rows):,}" if draws.exact else f"{len(draws.rows):,} random (seed {SEED})"
