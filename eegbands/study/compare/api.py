"""`eegbands.compare` and its result."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from eegbands.report.comparison.record import Comparison, file_stem
from eegbands.study.compare import command
from eegbands.study.compare.request import Levels, Rules
from eegbands.study.result import StudyResult

if TYPE_CHECKING:
    import pandas as pd


class ComparisonResult:
    """The outcome of `compare`.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each site and band, with the columns of comparison.csv.
    subjects : pandas.DataFrame
        The values that were tested.
    notes : tuple of str
        What the command prints as notes, such as who was left out, or that the groups differ in time kept. Read them.
    methods : str
        A paragraph for a paper.
    page : Path
        The HTML page. The table and the methods text are beside it, as .csv and .md.

    Examples
    --------
    Three simulated subjects at rest and in a task, in which alpha has half the amplitude:

    >>> import os, numpy as np, eegbands
    >>> os.makedirs("states", exist_ok=True)
    >>> alpha = np.sin(2 * np.pi * 10 * np.arange(3000) / 100)
    >>> for name, amplitude in dict(a_rest=20, a_task=10, b_rest=30, b_task=15, c_rest=8, c_task=4).items():
    ...     np.savetxt(f"states/{name}.csv", amplitude * alpha, header="O1", comments="")
    >>> study = eegbands.run_study(
    ...     "states", "reports/states", name_pattern="{subject}_{state}.csv", sfreq=100, unit="uV",
    ...     bands={"alpha": (8, 13)}, reject=False, report=False, jobs=1,
    ... )
    >>> result = eegbands.compare(study, by="state", levels=("rest", "task"), pair="subject", name="task")
    >>> result.table.effect.round(1).tolist(), result.page.name
    ([-6.0], 'comparison-task.html')
    >>> result.notes
    ('With so few subjects no p-value can fall below 0.25, however large the effect.',)
    """

    notes: tuple[str, ...]
    methods: str
    page: Path

    def __init__(self, comparison: Comparison, folder: Path) -> None:
        self._comparison = comparison
        self.notes = comparison.notes
        self.methods = comparison.methods
        self.page = folder / f"{file_stem(comparison.name)}.html"

    def __repr__(self) -> str:
        own = self._comparison
        return (
            f"<ComparisonResult: {own.measure} by {own.design.by.column}, "
            f"{own.clear.sum()} of {own.tested.sum()} tests clear, notes: {len(self.notes)}>"
        )

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each site and band, with the columns of comparison.csv."""
        import pandas as pd

        return pd.DataFrame(command.comparison_rows(self._comparison), columns=list(command.COLUMNS))

    @property
    def subjects(self) -> "pd.DataFrame":
        """The values that were tested, as `subject`, `level`, `channel`, `band` and `value`.

        A value is the mean of a subject's recordings, or its change. In a correlation, `level` is the subject's number.
        """
        import pandas as pd

        own, rows = self._comparison, []
        for index, sample in enumerate(own.samples):
            for (row, site, band), value in np.ndenumerate(sample.values):
                level = own.design.by.values[index] if sample.covariate is None else sample.covariate[row]
                rows.append((sample.subjects[row], level, own.sites[site], own.bands[band], value))
        return pd.DataFrame(rows, columns=["subject", "level", "channel", "band", "value"])


def compare(
    folder: str | os.PathLike[str] | StudyResult,
    by: str,
    levels: Levels | None = None,
    *,
    pair: str | None = None,
    measure: str = "power_db",
    sites: str | None = None,
    where: Rules | None = None,
    change: Rules | None = None,
    condition: str = "all",
    name: str | None = None,
) -> ComparisonResult:
    """Compare two groups or conditions of a finished run, or correlate a measure with a number.

    This does what `eegbands compare` does, and writes the same table, page and methods text into the folder.

    Parameters
    ----------
    folder : path or StudyResult
        The result folder of a run.
    by : str
        A metadata column, or "condition".
    levels : pair of str, optional
        Two of its values, as ("rest", "task") or "rest,task". Effects are the second minus the first. Without
        levels, `by` must hold numbers, and the effect is Spearman's correlation with them.
    pair : str, optional
        The column that tells subjects apart, to compare each subject with itself.
    measure : str
        "power_db", "power_uv2", "relative_power", "change_percent", or a name in measures.csv such as "peak_alpha".
    sites : "channels" or "regions", optional
        By default channels, or regions for a measure that only regions have.
    where : dict, optional
        Use only some recordings, as in {"state": "rest", "site": ["A", "B"]}. "state=rest" works too.
    change : dict, optional
        Test each subject's change between two values of a column, as in {"time": ("pre", "post")} or "time=pre,post".
    condition : str
        Measure within this condition of each recording.
    name : str, optional
        Write comparison-NAME.csv, .html and .md, and leave other comparisons in place.

    Returns
    -------
    ComparisonResult
        With the `table` of effects and p-values, the `subjects`' values, `notes`, `methods` and the `page`.

    Raises
    ------
    SettingsError
        If the run has no such column, value or measure, or too few subjects.
    OutputError
        If the files cannot be written.

    Examples
    --------
    Six simulated subjects, whose alpha rhythm is twice as large in the second half of the recording:

    >>> import os, numpy as np, eegbands
    >>> os.makedirs("halves", exist_ok=True)
    >>> time = np.arange(6000) / 100
    >>> for subject in range(6):
    ...     alpha = (10 + subject) * np.where(time < 30, 1, 2) * np.sin(2 * np.pi * 10 * time)
    ...     np.savetxt(f"halves/s{subject}.csv", alpha, header="O1", comments="")
    >>> study = eegbands.run_study(
    ...     "halves", "reports/halves", sfreq=100, unit="uV", bands={"alpha": (8, 13)},
    ...     conditions={"open": "5:25", "closed": "35:55"}, reject=False, report=False, jobs=1,
    ... )
    >>> result = eegbands.compare(study, by="condition", levels=("open", "closed"))
    >>> result.table[["channel", "band", "n", "effect", "unit", "p_adjusted"]].round(2)
      channel   band  n  effect unit  p_adjusted
    0      O1  alpha  6    6.02   dB        0.03
    """
    path = folder.folder if isinstance(folder, StudyResult) else Path(folder)
    comparison = command.compare(
        path,
        by,
        levels,
        pair=pair,
        measure=measure,
        sites=sites,
        where=where,
        change=change,
        condition=condition,
        name=name,
    )
    return ComparisonResult(comparison, path)
