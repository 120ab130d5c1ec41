"""The Python API. Keyword arguments are the settings of docs/settings.md."""

import os
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from eegbands.analysis.output.methods_text import methods_text
from eegbands.analysis.output.summary import summarise
from eegbands.analysis.output.tables import NUMBER_COLUMNS, PER_RECORDING
from eegbands.analysis.result import Analysis
from eegbands.errors import RecordingError, SettingsError
from eegbands.settings.resolve import resolve_settings
from eegbands.study.execution.single import analyze_source
from eegbands.study.progress import Observer
from eegbands.study.result import StudyResult
from eegbands.study.run import run
from eegbands.threads import usable_cores

if TYPE_CHECKING:
    import pandas as pd

_PathLike = str | os.PathLike[str]
_ONLY_FOR_STUDIES = ("inputs", "subjects", "tasks", "metadata", "report", "scheduler", "force")


class Result:
    """All that `analyze` found in one recording. The tables have the columns of the CSV files of the same name."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis

    def __repr__(self) -> str:
        power = self._analysis.power
        return f"<eegbands.Result of {self._analysis.name}: {self.status}, {len(power.channels)} channels>"

    @property
    def status(self) -> str:
        """`ok`, `warning`, or `failed` if no clean signal was left."""
        return self._analysis.status

    @property
    def warnings(self) -> list[str]:
        """What could change how far the numbers are trusted."""
        return [*filter(None, [self._analysis.failure]), *self._analysis.warnings]

    @property
    def notes(self) -> list[str]:
        """Guesses that seemed safe, and other lesser facts."""
        return [note.text for note in self._analysis.notes if not note.warning]

    @property
    def methods(self) -> str:
        """A paragraph for a paper."""
        return methods_text(self._analysis.settings, [summarise(self._analysis)])

    @property
    def band_power(self) -> "pd.DataFrame":
        """A row per condition, channel and band."""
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
    def spectrum(self) -> "pd.DataFrame":
        """The Welch spectrum of the clean time: `condition`, `channel`, `frequency_hz`, `density_uv2_per_hz`."""
        import pandas as pd

        power = self._analysis.power
        index = pd.MultiIndex.from_product(
            [power.conditions, power.channels, power.freqs.tolist()], names=["condition", "channel", "frequency_hz"]
        )
        return pd.DataFrame({"density_uv2_per_hz": np.ravel(power.density)}, index=index).reset_index()

    def _table(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        columns, make_rows = PER_RECORDING[name]
        table = pd.DataFrame(make_rows(self._analysis), columns=list(columns))
        return table.astype(dict.fromkeys(NUMBER_COLUMNS.intersection(columns), float))


def analyze(
    source: Any, *, ch_names: Sequence[str] | None = None, config: _PathLike | None = None, **settings: Any
) -> Result:
    """Measure one recording.

    Parameters
    ----------
    source : path, mne.io.Raw, mne.Epochs or array
        An array is channels × samples and needs `sfreq`. The source is never changed.
    ch_names : sequence of str, optional
        The names of an array's rows.
    config : path, optional
        A settings file. Keywords win over it.
    **settings
        Such as `preset="sleep"`, `bands={"alpha": (8, 13)}`, `reference="average"`, `unit="uV"` or `reject=False`.

    Raises
    ------
    SettingsError, RecordingError
    """
    for key in _ONLY_FOR_STUDIES:
        if key in settings:
            raise SettingsError(f"'{key}' is a setting of run_study. Leave it out when measuring one recording.")
    chosen = resolve_settings({**settings, "report": False}, None if config is None else Path(config))
    return Result(analyze_source(source, chosen, threads=chosen.jobs or usable_cores(), ch_names=ch_names))


def band_power(
    source: Any, *, ch_names: Sequence[str] | None = None, config: _PathLike | None = None, **settings: Any
) -> "pd.DataFrame":
    """The band-power table of one recording, with the arguments of `analyze`.

    A table cannot carry the recording's warnings, so each is issued as a UserWarning. If no clean signal is left,
    RecordingError is raised.
    """
    result = analyze(source, ch_names=ch_names, config=config, **settings)
    if result.status == "failed":
        raise RecordingError(result.warnings[0])
    for text in result.warnings:
        warnings.warn(text, UserWarning, stacklevel=2)
    return result.band_power


def run_study(
    inputs: _PathLike | Iterable[_PathLike] | None = None,
    output: _PathLike = "reports",
    *,
    config: _PathLike | None = None,
    **settings: Any,
) -> StudyResult:
    """Do what `eegbands run` does. A recording that fails is listed in the result's `failed`, and raises nothing.

    Parameters
    ----------
    inputs : path or paths, optional
        Files, folders or a BIDS root. May be left out if `config` has them.
    output : path
        The result folder.
    config : path, optional
        A settings file. Keywords win over it.
    **settings
        Those of `analyze`, and `metadata`, `subjects`, `tasks`, `report`, `jobs`, `scheduler` and `force`.

    Raises
    ------
    SettingsError
        Before anything is started.
    OutputError
        If results cannot be written.
    """
    paths = None if inputs is None else [Path(inputs)] if isinstance(inputs, str | os.PathLike) else list(inputs)
    chosen = resolve_settings({**settings, "inputs": paths}, None if config is None else Path(config))
    return run(chosen, Path(output), Observer())
