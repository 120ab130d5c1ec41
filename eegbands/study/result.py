"""A finished run."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from eegbands.analysis.output.tables import NUMBER_COLUMNS, RECORDING_COLUMNS
from eegbands.errors import SettingsError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class StudyResult:
    """The results of a study, as `run_study` returns them. Each table is read from the folder when it is used.

    Attributes
    ----------
    folder : Path
        The result folder.
    page : Path or None
        The study's index.html, unless reports were turned off.
    failed : dict of str to str
        The message of each recording that failed, by name.
    notes : tuple of str
        Remarks on the study as a whole, such as metadata rows that match no recording.

    Examples
    --------
    >>> import eegbands
    >>> study = eegbands.run_study("datasets/simulated.edf", "reports/python", report=False)
    >>> study.recordings.recording.tolist()
    ['simulated.edf']
    >>> study.failed
    {}
    """

    folder: Path
    page: Path | None
    failed: dict[str, str]
    notes: tuple[str, ...]

    @property
    def band_power(self) -> "pd.DataFrame":
        """bandpower.csv: a row for each recording, condition, channel and band."""
        return self._read("bandpower.csv")

    @property
    def measures(self) -> "pd.DataFrame":
        """measures.csv: the alpha peak, ratios and the rest, with a row for each condition, measure and site."""
        return self._read("measures.csv")

    @property
    def channels(self) -> "pd.DataFrame":
        """channels.csv: every signal of each recording, used or not, with the seconds that it lost by cause."""
        return self._read("channels.csv")

    @property
    def recordings(self) -> "pd.DataFrame":
        """recordings.csv: each recording's status, warnings and metadata. Metadata stays text, so `007` is not 7."""
        return self._read("recordings.csv")

    @property
    def epochs(self) -> "pd.DataFrame":
        """epochs.csv: band power epoch by epoch. The run needs `per_epoch=True`."""
        return self._read("epochs.csv", needs="per_epoch=True")

    @property
    def spectra(self) -> "pd.DataFrame":
        """spectra.csv: each channel's spectrum with its aperiodic fit. The run needs `spectra=True`."""
        return self._read("spectra.csv", needs="spectra=True")

    @property
    def time_course(self) -> "pd.DataFrame":
        """time_course.csv: band power around each condition's events. The run needs `time_course=(start, end)`."""
        return self._read("time_course.csv", needs="time_course=(start, end)")

    def table(
        self,
        measure: str | Sequence[str] = "power_db",
        sites: Literal["regions", "channels"] | None = None,
        *,
        output: str | os.PathLike[str] | None = None,
    ) -> "pd.DataFrame":
        """Arrange the results with one row for each recording, as `eegbands table` does.

        Parameters
        ----------
        measure : str or sequence of str, default "power_db"
            Any of `power_db`, `power_uv2`, `relative_power`, `change_percent` and the names in `measures`.
        sites : {"regions", "channels"}, optional
            By default regions, or channels for a measure that has no regions.
        output : path, optional
            Also write the table to this .csv or .xlsx file.

        Returns
        -------
        pandas.DataFrame
            `recording`, its metadata as text, `status`, `seconds_used` and `kept_share`. Then a column
            `<measure>_<band>_<site>` for each value, which ends in `_<condition>` for a named condition.

        Examples
        --------
        >>> import eegbands
        >>> study = eegbands.run_study("datasets/simulated.edf", "reports/python", report=False)
        >>> row = study.table(["power_db", "peak_alpha"]).iloc[0]
        >>> bool(row.power_db_alpha_occipital_eyes_closed > row.power_db_alpha_occipital_eyes_open)
        True
        """
        from eegbands.study.export.table import wide_table
        from eegbands.study.export.table_file import check_target, write_table

        wide = wide_table(self.folder, [measure] if isinstance(measure, str) else list(measure), sites)
        if output is not None:
            check_target(self.folder, Path(output))
            write_table(wide, Path(output))
        return wide.frame()

    def _read(self, name: str, needs: str = "") -> "pd.DataFrame":
        import pandas as pd

        if needs and not (self.folder / name).exists():
            raise SettingsError(f"This run did not write {name}. Run the study again with {needs}.")
        table = pd.read_csv(self.folder / name, dtype=str, keep_default_na=False)
        # A metadata column may share its name with a column of numbers in another table, such as `trials`.
        numbers = NUMBER_COLUMNS.intersection(RECORDING_COLUMNS if name == "recordings.csv" else table.columns)
        for column in numbers.intersection(table.columns):
            table[column] = pd.to_numeric(table[column].mask(table[column] == ""))
        return table
