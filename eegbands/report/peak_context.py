"""What a reader must know of each recording's alpha peak before setting it beside another."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eegbands.analysis.output.summary import Summary
from eegbands.report.peak_strength import is_weak_peak
from eegbands.report.stated_eyes import differing_columns, stated_eyes

_MOST_OF_THE_ALPHA = 0.8


class PeakContext(NamedTuple):
    """The state of the eyes behind a peak, if that is known, and whether the peak is only a bump."""

    eyes: str | None = None
    is_weak: bool = False

    @property
    def words(self) -> str:
        """What stands under the value in a table; empty for a firm peak that is not from open eyes."""
        return ", ".join(["weak"] * self.is_weak + ["eyes open"] * (self.eyes == "open"))


def peak_contexts(summaries: Sequence[Summary], metadata: Sequence[Mapping[str, str]]) -> list[PeakContext]:
    """One for each recording. Marks in a recording outrank its metadata, and that its name."""
    columns = differing_columns(metadata)
    return [_context(summary, own, columns) for summary, own in zip(summaries, metadata, strict=True)]


def _context(summary: Summary, metadata: Mapping[str, str], columns: Sequence[str]) -> PeakContext:
    headline, overview = summary.headline, summary.overview
    if headline.peak_alpha is None:
        return PeakContext()
    if headline.condition != "all":  # the stored spectrum is of all the time, and cannot judge this peak
        return PeakContext("closed")
    is_weak = is_weak_peak(headline.peak_alpha, np.array(overview.freqs), np.array(overview.density, float))
    if overview.alpha_by_eyes:
        return PeakContext("open" if _is_from_open_eyes(summary) else None, is_weak)
    return PeakContext(stated_eyes(summary.name, metadata, columns), is_weak)


def _is_from_open_eyes(summary: Summary) -> bool:
    """Whether only open eyes are marked, and the unmarked time, when they may have been shut, adds little alpha."""
    marked, site = summary.overview.alpha_by_eyes, summary.regions.get(summary.headline.site, summary.channels)
    if set(marked) != {"open"} or summary.headline.alpha is None:
        return False
    alpha = [own for name, own in zip(summary.channels, marked["open"], strict=True) if own and name in site]
    return bool(alpha) and float(np.mean(alpha)) >= _MOST_OF_THE_ALPHA * summary.headline.alpha
