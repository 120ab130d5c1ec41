"""EEG band power from windowed-sinc filters.

`band_power` and `analyze` measure one recording, and `run_study` many. `compare` tests a study's results.
`lowpass`, `highpass`, `bandpass` and `bandstop` design filters.

The names in `__all__` are the public API. Everything else in the package may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eegbands.errors import EegbandsError, OutputError, RecordingError, SettingsError
from eegbands.version import __version__ as __version__

if TYPE_CHECKING:
    from eegbands.api import Result, analyze, band_power, run_study
    from eegbands.filters.kernel import Kernel
    from eegbands.filters.kinds import bandpass, bandstop, highpass, lowpass
    from eegbands.filters.response import Response
    from eegbands.study.compare.api import ComparisonResult, compare
    from eegbands.study.result import StudyResult

__all__ = [
    "ComparisonResult",
    "EegbandsError",
    "Kernel",
    "OutputError",
    "RecordingError",
    "Response",
    "Result",
    "SettingsError",
    "StudyResult",
    "analyze",
    "band_power",
    "bandpass",
    "bandstop",
    "compare",
    "highpass",
    "lowpass",
    "run_study",
]

# Loaded on first use, so that `eegbands --help` need not wait for NumPy.
_HOMES = {
    **dict.fromkeys(("Result", "analyze", "band_power", "run_study"), "api"),
    **dict.fromkeys(("bandpass", "bandstop", "highpass", "lowpass"), "filters.kinds"),
    **dict.fromkeys(("ComparisonResult", "compare"), "study.compare.api"),
    "Kernel": "filters.kernel",
    "Response": "filters.response",
    "StudyResult": "study.result",
}

if not TYPE_CHECKING:  # a type checker would take any misspelt name for valid

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'eegbands' has no attribute {name!r}")
        return getattr(import_module(f"eegbands.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
