"""What `analyze` returns."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from eegbands.analysis.output.methods_text import methods_text
from eegbands.analysis.output.summary import summarise
from eegbands.analysis.output.tables import NUMBER_COLUMNS, PER_RECORDING, SPECTRUM_COLUMNS, Row, spectrum_rows
from eegbands.analysis.result import Analysis
from eegbands.api.notebook import summary_html

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """All that `analyze` found in one recording. A notebook shows it as a short table of band power by region.

    Attributes
    ----------
    band_power, measures, channels, epochs, spectra, time_course : pandas.DataFrame
        Tables with the columns of the CSV files that a study gets.
    spectrum : pandas.DataFrame
        The Welch spectrum alone.
    status : str
        Whether the numbers come with warnings.
    warnings, notes : list of str
        What could change the numbers, and lesser facts.
    methods : str
        A paragraph for a paper.

    Examples
    --------
    >>> import numpy as np
    >>> import eegbands
    >>> sine = 20 * np.sin(2 * np.pi * 10 * np.arange(15000) / 250)
    >>> result = eegbands.analyze(sine, sfreq=250, unit="uV", ch_names=["O1"])
    >>> result.channels[["channel", "status"]].to_dict("records")
    [{'channel': 'O1', 'status': 'used'}]
    """

    def __init__(self, analysis: Analysis) -> None:
        self._summary = summarise(analysis)
        self._analysis = replace(analysis, signals=())  # its readers would keep the source alive, and do not pickle

    def __repr__(self) -> str:
        power = self._analysis.power
        return f"<eegbands.Result of {self._analysis.name}: {self.status}, {len(power.channels)} channels>"

    def _repr_html_(self) -> str:
        return summary_html(self._analysis)

    @property
    def status(self) -> str:
        """The outcome: `ok`, `warning`, or `failed` if no clean signal was left."""
        return self._analysis.status

    @property
    def warnings(self) -> list[str]:
        """What could change how far the numbers are trusted."""
        return [*filter(None, [self._analysis.failure]), *self._analysis.warnings]

    @property
    def notes(self) -> list[str]:
        """Guesses that seemed safe, and other lesser facts."""
        return [*self._analysis.settings.notes, *(note.text for note in self._analysis.notes if not note.warning)]

    @property
    def methods(self) -> str:
        """A paragraph for a paper."""
        return methods_text(self._analysis.settings, [self._summary])

    @property
    def band_power(self) -> "pd.DataFrame":
        """Band power, with a row for each condition, channel and band."""
        return self._table("bandpower.csv")

    @property
    def measures(self) -> "pd.DataFrame":
        """The alpha peak, ratios, asymmetries and the rest, a row per condition, measure and site."""
        return self._table("measures.csv")

    @property
    def channels(self) -> "pd.DataFrame":
        """Every signal in the source, used or not, with the seconds that it lost by cause."""
        return self._table("channels.csv")

    @property
    def epochs(self) -> "pd.DataFrame":
        """Band power epoch by epoch. It has no rows unless `per_epoch=True` was given."""
        return self._table("epochs.csv")

    @property
    def time_course(self) -> "pd.DataFrame":
        """Band power around each condition's events. It has no rows unless `time_course=(start, end)` was given."""
        return self._table("time_course.csv")

    @property
    def spectra(self) -> "pd.DataFrame":
        """Each channel's Welch spectrum over the clean time, with its aperiodic fit."""
        return _frame(SPECTRUM_COLUMNS, spectrum_rows(self._analysis))

    @property
    def spectrum(self) -> "pd.DataFrame":
        """The spectrum alone: `condition`, `channel`, `frequency_hz` and `density_uv2_per_hz`."""
        return self.spectra[["condition", "channel", "frequency_hz", "density_uv2_per_hz"]]

    def _table(self, name: str) -> "pd.DataFrame":
        columns, make_rows = PER_RECORDING[name]
        return _frame(columns, make_rows(self._analysis))


def _frame(columns: Sequence[str], rows: Iterable[Row]) -> "pd.DataFrame":
    import pandas as pd

    table = pd.DataFrame(rows, columns=list(columns))
    return table.astype(dict.fromkeys(NUMBER_COLUMNS.intersection(columns), float))
