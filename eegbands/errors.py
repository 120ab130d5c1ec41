"""The errors a user can cause. Each message gives the cause and the remedy."""

from collections.abc import Iterator
from contextlib import contextmanager


class EegbandsError(Exception):
    """The base of every error that eegbands raises on purpose.

    Examples
    --------
    >>> import eegbands
    >>> try:
    ...     eegbands.lowpass(60, sfreq=100)
    ... except eegbands.EegbandsError as error:
    ...     print(type(error).__name__)
    SettingsError
    """


class SettingsError(EegbandsError, ValueError):
    """The call or the settings are wrong, and nothing was started.

    Examples
    --------
    >>> import eegbands
    >>> try:
    ...     eegbands.band_power("datasets/simulated.edf", referense="average")
    ... except eegbands.SettingsError as error:
    ...     print(error)
    There is no setting 'referense'. Did you mean 'reference'?
    """


class RecordingError(EegbandsError, ValueError):
    """One recording cannot be read or measured.

    Examples
    --------
    >>> import eegbands
    >>> try:
    ...     eegbands.band_power("missing.edf")
    ... except eegbands.RecordingError:
    ...     print("skipped")
    skipped
    """


class OutputError(EegbandsError, OSError):
    """Results cannot be written, or fetched data cannot be had. What was finished before is kept.

    Examples
    --------
    >>> import eegbands
    >>> study = eegbands.run_study("datasets/simulated.edf", "reports/python", report=False)
    >>> try:
    ...     study.table(output="datasets/simulated.edf/table.csv")
    ... except eegbands.OutputError:
    ...     print("not written")
    not written
    """


@contextmanager
def name_in_errors(recording: str) -> Iterator[None]:
    """Put the recording's name on a RecordingError from inside, unless it has it, as those from the readers do."""
    try:
        yield
    except RecordingError as error:
        raise RecordingError(str(error) if recording in str(error) else f"{recording}: {error}") from None
