"""Measuring one recording."""

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from eegbands.analysis.result import Analysis
from eegbands.api.keywords import FilePath, Names, Range, explain_unknown_keywords, settings_from, share_parameters
from eegbands.api.result import Result
from eegbands.errors import RecordingError
from eegbands.study.execution.single import analyze_source
from eegbands.threads import usable_cores

if TYPE_CHECKING:
    import pandas as pd


@explain_unknown_keywords
def band_power(
    source: Any,
    *,
    ch_names: Sequence[str] | None = None,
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
) -> "pd.DataFrame":
    """Measure the power in each band of one recording, with artefacts left out.

    A table cannot carry the recording's warnings, so each is issued as a UserWarning. `analyze` gives them with much
    else. A keyword that is left at None takes its value from `config`, or else the default that is stated here.

    Parameters
    ----------
    source : path, mne.io.Raw, mne.Epochs or array
        The recording, which is never changed. An array is channels × samples, and needs `sfreq`.
    ch_names : sequence of str, optional
        The names of an array's rows.
    channels : str or sequence of str, optional
        Take these as EEG, in place of the guess. Wildcards work: "O1,O2" or "P*".
    exclude : str or sequence of str, optional
        Leave these channels out.
    sfreq : float, optional
        The sampling rate in Hz, for an array or a file that does not state one.
    unit : {"uV", "mV", "V", "nV"}, optional
        The unit of the samples, where the source does not state it or states it wrongly.
    reference : str or sequence of str, default "as-recorded"
        Or "average", "bipolar", or channels such as ["A1", "A2"].
    montage : str or path, optional
        Electrode positions: one of MNE's caps, such as "biosemi64", or a file that MNE reads.
    regions : dict, optional
        Regions of your own, beside the standard ones: {"motor": ["C3", "Cz", "C4"]}.
    preset : {"standard", "alpha-beta", "split", "sleep", "ipeg"}, default "standard"
        A set of bands, with the filters and limits that suit them.
    bands : dict, optional
        Edges in Hz by name: {"alpha": (8, 13)}. An edge of None is open, and "iaf-2:iaf+2" follows the recording's
        own alpha peak. They replace the default bands, or add to those of `preset` if that is given.
    total : (float, float), default (1, 45)
        The range in Hz that relative power divides by.
    fit_range : (float, float), default (2, 40)
        The range in Hz of the aperiodic (1/f) fit.
    window : {"blackman", "hamming", "hann", "bartlett", "rectangular"}, default "blackman"
        The taper of the filters.
    transition : float, default 1
        The width of each filter's edges, in Hz.
    passes : int, default 1
        How many times each filter is applied, up to 8.
    edges : {"half-power", "half-amplitude"}, default "half-power"
        What a filter passes of a rhythm that lies exactly on a band's edge.
    conditions : dict or sequence of str, optional
        The parts to measure apart: annotations, {"task": ["T1", "T2"]}; seconds, {"rest": (0, 60)}; or seconds
        around events, {"move": "T1,T2@0.5:3.5"}. By default every annotation with a duration is a condition.
    events : path, optional
        An events table or a hypnogram. By default it is looked for beside the file.
    baseline : str, optional
        The condition that `change_percent` is measured from.
    time_course : (float, float), optional
        Also follow band power over these seconds around each condition's events, such as (-2, 5).
    reject : bool, default True
        Whether the automatic artefact checks are on. Breaks and BAD annotations are always left out.
    eyes : {"reject", "correct"}, default "reject"
        Whether blinks and eye movements are left out, or subtracted.
    interpolate : bool, default False
        Rebuild bad channels from their neighbours.
    review : path or sequence of paths, optional
        Files of a reader's decisions on what to reject or keep, which outrank the checks.
    epoch : float, default 2
        The seconds that are kept or rejected together, from 0.5 to 60.
    quality : dict, optional
        Limits of the artefact checks, such as {"large_uv": 300}.
    per_epoch : bool, default False
        Also give the band power of each epoch.
    spectra : bool, default False
        Also write each channel's spectrum to a study's spectra.csv. A `Result` always has it.
    config : path, optional
        A settings file. Keywords win over it.
    jobs : int, optional
        How many cores to use. By default, all that are usable.

    Returns
    -------
    pandas.DataFrame
        A row for each `condition`, `channel` and `band`, with `power_uv2`, `power_db`, `relative_power`,
        `seconds_used` and the other columns of bandpower.csv. The condition "all" is the whole recording.

    Raises
    ------
    SettingsError
        If a keyword or its value is wrong.
    RecordingError
        If the recording cannot be read, or no clean signal is left.

    Examples
    --------
    A sine with an amplitude of 20 µV has a power of 20² / 2 µV².

    >>> import numpy as np
    >>> import eegbands
    >>> sine = 20 * np.sin(2 * np.pi * 10 * np.arange(15000) / 250)
    >>> table = eegbands.band_power(sine, sfreq=250, unit="uV", ch_names=["O1"])
    >>> round(table.set_index("band").power_uv2["alpha"])
    200
    """
    analysis = _measure(**locals())
    if analysis.failure:
        raise RecordingError(analysis.failure)
    for text in (*analysis.settings.notes, *analysis.warnings):
        warnings.warn(text, UserWarning, stacklevel=3)  # past the decorator, to the caller's own line
    return Result(analysis).band_power


@explain_unknown_keywords
@share_parameters(band_power)
def analyze(
    source: Any,
    *,
    ch_names: Sequence[str] | None = None,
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
) -> Result:
    """Measure one recording: band power, the alpha peak and other measures, spectra, and what was rejected.

    The keywords are those of `band_power`. One that is left at None takes its value from `config`, or else its default.

    Parameters
    ----------
    source : path, mne.io.Raw, mne.Epochs or array
        The recording, which is never changed. An array is channels × samples, and needs `sfreq`.

    Returns
    -------
    Result
        The tables, with the warnings. Its `status` is "failed" if no clean signal is left.

    Raises
    ------
    SettingsError
        If a keyword or its value is wrong.
    RecordingError
        If the recording cannot be read.

    Examples
    --------
    >>> import eegbands
    >>> result = eegbands.analyze("datasets/simulated.edf", reference="average")
    >>> peaks = result.measures.query("measure == 'peak_alpha' and site == 'posterior'")
    >>> round(peaks.set_index("condition").value["eyes closed"])
    10
    """
    return Result(_measure(**locals()))


def _measure(source: Any, ch_names: Sequence[str] | None, **keywords: Any) -> Analysis:
    settings = settings_from({**keywords, "report": False})
    return analyze_source(source, settings, threads=settings.jobs or usable_cores(), ch_names=ch_names)
