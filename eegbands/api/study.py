"""Measuring a whole study."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Literal

from eegbands.api.keywords import FilePath, Names, Range, explain_unknown_keywords, settings_from, share_parameters
from eegbands.api.recording import band_power
from eegbands.study.progress import Observer
from eegbands.study.result import StudyResult
from eegbands.study.run import run


@explain_unknown_keywords
@share_parameters(band_power)
def run_study(
    inputs: FilePath | Iterable[FilePath] | None = None,
    output: FilePath = "reports",
    *,
    name_pattern: str | None = None,
    metadata: FilePath | None = None,
    subjects: Names | None = None,
    tasks: Names | None = None,
    report: bool | None = None,
    viewer: bool | None = None,
    scheduler: str | None = None,
    force: bool | None = None,
    channels: Names | None = None,
    exclude: Names | None = None,
    sfreq: float | None = None,
    unit: str | None = None,
    reference: Names | None = None,
    montage: FilePath | None = None,
    regions: Mapping[str, Names] | Names | None = None,
    preset: str | None = None,
    bands: Mapping[str, Range] | Names | None = None,
    total: Range | None = None,
    fit_range: Range | None = None,
    window: str | None = None,
    transition: float | None = None,
    passes: int | None = None,
    edges: Literal["half-power", "half-amplitude"] | None = None,
    conditions: Mapping[str, Names | Range] | Names | None = None,
    events: FilePath | None = None,
    baseline: str | None = None,
    time_course: Range | None = None,
    reject: bool | None = None,
    eyes: Literal["reject", "correct"] | None = None,
    interpolate: bool | None = None,
    review: FilePath | Sequence[FilePath] | None = None,
    epoch: float | None = None,
    quality: Mapping[str, float] | None = None,
    per_epoch: bool | None = None,
    spectra: bool | None = None,
    config: FilePath | None = None,
    jobs: int | None = None,
) -> StudyResult:
    """Measure many recordings, and write their tables and reports to a folder, as `eegbands run` does.

    It also takes the keywords of `band_power`. One that is left at None takes its value from `config`, or else its
    default.

    Parameters
    ----------
    inputs : path or iterable of paths, optional
        Files, folders or a BIDS root. They may be left out if `config` has them.
    output : path, default "reports"
        The result folder. Recordings that have not changed since the last run into it are not measured again.
    name_pattern : str, optional
        Read metadata from the end of each recording's path, as in "{subject}_{state}.edf".
    metadata : path, optional
        A CSV or .xlsx table with a `recording` or `subject` column, to join to the results.
    subjects : str or sequence of str, optional
        Measure only these BIDS subjects.
    tasks : str or sequence of str, optional
        Measure only these BIDS tasks.
    report : bool, default True
        Whether to write pages and figures. Without them a run is much quicker.
    viewer : bool, default True
        Whether the reports hold the scrolling EEG.
    scheduler : str, optional
        The address of a Dask cluster to run on.
    force : bool, default False
        Measure again what has not changed.

    Returns
    -------
    StudyResult
        The folder and its tables. A recording that fails is listed in `failed`, and raises nothing.

    Raises
    ------
    SettingsError
        If the call is wrong. Nothing has then been started.
    OutputError
        If results cannot be written.

    Examples
    --------
    >>> import eegbands
    >>> study = eegbands.run_study("datasets/simulated.edf", "reports/python", report=False)
    >>> study.band_power.band.unique().tolist()
    ['delta', 'theta', 'alpha', 'beta', 'gamma']
    """
    keywords = {key: value for key, value in locals().items() if key != "output"}
    if inputs is not None and not isinstance(inputs, str | os.PathLike):
        keywords["inputs"] = list(inputs)
    return run(settings_from(keywords), Path(output), Observer())
