"""A finished run."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from eegbands.analysis.output.tables import NUMBER_COLUMNS

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class StudyResult:
    """Where a run's results are. Tables are read from the folder on each use.

    Attributes
    ----------
    folder : Path
    page : Path or None
        index.html, unless reports were turned off.
    failed : dict
        The message of each recording that failed, by name.
    notes : tuple of str
        About the study as a whole, such as metadata rows that match no recording.
    """

    folder: Path
    page: Path | None
    failed: dict[str, str]
    notes: tuple[str, ...]

    @property
    def band_power(self) -> "pd.DataFrame":
        """bandpower.csv."""
        return self._table("bandpower.csv")

    @property
    def measures(self) -> "pd.DataFrame":
        """measures.csv."""
        return self._table("measures.csv")

    @property
    def channels(self) -> "pd.DataFrame":
        """channels.csv."""
        return self._table("channels.csv")

    @property
    def recordings(self) -> "pd.DataFrame":
        """recordings.csv. Metadata stays text, so `007` is not 7."""
        return self._table("recordings.csv")

    def _table(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        table = pd.read_csv(self.folder / name, dtype=str, keep_default_na=False)
        for column in NUMBER_COLUMNS.intersection(table.columns):
            table[column] = pd.to_numeric(table[column].mask(table[column] == ""))
        return table
