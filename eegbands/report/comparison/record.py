"""A finished comparison, as the page, the terminal and the tables all take it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from eegbands.arrays import Bools, Floats
from eegbands.stats.resampling import Contrast

LEVEL = 0.05
_CODE = re.compile(r"[-+\d.,]+|[A-Za-z]")


@dataclass(frozen=True)
class Factor:
    """A column of recordings.csv, or `condition`, and some of its values."""

    column: str
    values: tuple[str, ...]

    @property
    def labels(self) -> tuple[str, ...]:
        """The values for a sentence. Codes mean nothing alone, so they get the column's name, as in `state 2`."""
        are_codes = all(_CODE.fullmatch(value) for value in self.values)
        return tuple(f"{self.column} {value}" if are_codes else value for value in self.values)


@dataclass(frozen=True, kw_only=True)
class Design:
    """What is compared with what."""

    by: Factor  # two values, whose effect is the second minus the first; or none, for a correlation
    subject_column: str = "subject"
    paired: bool = False
    change: Factor | None = None  # each subject's value is the second minus the first of these
    where: tuple[Factor, ...] = ()
    condition: str | None = None  # None where conditions are the values of `by` or of `change`

    @property
    def is_correlation(self) -> bool:
        """Whether `by` is a number for each subject."""
        return not self.by.values

    @property
    def person(self) -> str:
        """The word for whatever counts once in the test."""
        return "recording" if self.subject_column == "recording" else "subject"


@dataclass(frozen=True, kw_only=True)
class Sample:
    """The subjects at one level. In a paired design, both samples have the same subjects in the same order."""

    subjects: tuple[str, ...]
    values: Floats  # subjects × sites × bands
    covariate: Floats | None = None  # each subject's number, in a correlation


@dataclass(frozen=True, kw_only=True)
class Balance:
    """One sign of data quality, tested in the same way as the measure."""

    title: str
    unit: str
    values: tuple[float, float]  # the mean at each level; in a correlation, the least and the greatest value
    effect: float  # their difference, or Spearman's rho
    p_value: float
    differs: bool


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The arrays of the contrast are sites × bands."""

    design: Design
    measure: str
    unit: str  # of the measure, as the tables write it
    by_region: bool
    sites: tuple[str, ...]
    bands: tuple[str, ...]  # ("",) for a measure that has no band
    samples: tuple[Sample, ...]  # one for each level, or one in all for a correlation
    contrast: Contrast
    name: str = ""
    positions: Mapping[str, Sequence[float]] = field(default_factory=dict)  # those that the files give
    balance: tuple[Balance, ...] = ()
    notes: tuple[str, ...] = ()
    methods: str = ""

    @property
    def clear(self) -> Bools:
        """Sites × bands: the tests that survive correction. Nothing else decides this."""
        return self.contrast.p_adjusted <= LEVEL

    @property
    def tested(self) -> Bools:
        """Sites × bands: the tests that enough subjects have values for."""
        return np.isfinite(self.contrast.effect)

    def points(self, site: int, band: int) -> list[Floats]:
        """Return each sample's values at one test, with NaN for a subject that the test leaves out."""
        values = [sample.values[:, site, band] for sample in self.samples]
        if self.design.paired:
            return [np.where(np.isfinite(values[0] + values[1]), own, np.nan) for own in values]
        return values

    def strongest_sites(self, band: int) -> list[int]:
        """Order a band's tested sites: the clear ones by the size of their effect, then the others by their p."""
        contrast, clear = self.contrast, self.clear[:, band]

        def rank(site: int) -> tuple[float, float, float]:
            p = (0, 0) if clear[site] else (contrast.p_adjusted[site, band], contrast.p_value[site, band])
            return *p, -abs(contrast.effect[site, band])

        return sorted(np.flatnonzero(self.tested[:, band]).tolist(), key=rank)


def file_stem(name: str) -> str:
    """Return the name of a comparison's table, page and methods text, without the suffix."""
    return f"comparison-{name}" if name else "comparison"


def figure_folder(name: str) -> str:
    """Return the folder of a comparison's figures, below the result folder and with a closing slash."""
    return f"figures/{file_stem(name)}/" if name else "figures/"
