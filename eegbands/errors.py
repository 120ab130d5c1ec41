"""The errors a user can cause. Each message gives the cause and the remedy."""

from collections.abc import Iterator
from contextlib import contextmanager


class EegbandsError(Exception):
    """Base of every error that eegbands raises on purpose."""


class SettingsError(EegbandsError, ValueError):
    """The call or the settings are wrong, and nothing was started."""


class RecordingError(EegbandsError, ValueError):
    """One recording cannot be read or measured."""


class OutputError(EegbandsError, OSError):
    """Results cannot be written, or fetched data cannot be had. What was finished before is kept."""


@contextmanager
def name_in_errors(recording: str) -> Iterator[None]:
    """A RecordingError from inside gets the recording's name, unless it has it, as those from the readers do."""
    try:
        yield
    except RecordingError as error:
        raise RecordingError(str(error) if recording in str(error) else f"{recording}: {error}") from None
