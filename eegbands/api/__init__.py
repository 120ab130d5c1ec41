"""The Python API. Its keyword arguments are the settings of docs/settings.md."""

from eegbands.api.recording import analyze, band_power
from eegbands.api.result import Result
from eegbands.api.study import run_study

__all__ = ["Result", "analyze", "band_power", "run_study"]
