"""The errors a user can cause. Each message gives the cause and the remedy."""


class EegbandsError(Exception):
    """Base of every error that eegbands raises on purpose."""


class SettingsError(EegbandsError, ValueError):
    """The call or the settings are wrong, and nothing was started."""


class RecordingError(EegbandsError, ValueError):
    """One recording cannot be read or measured."""


class OutputError(EegbandsError, OSError):
    """Results cannot be written, or fetched data cannot be had. What was finished before is kept."""
