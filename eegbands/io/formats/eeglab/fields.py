"""The fields of an EEGLAB set, as pymatreader gives them from either kind of MATLAB file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pymatreader import read_mat

from eegbands.io.foreign import capture_warnings

Fields = dict[str, Any]


def read_fields(path: Path, names: Sequence[str]) -> Fields:
    """At least these fields of a set, where it has them. Older sets keep all in one structure, `EEG`."""
    with capture_warnings("pymatreader"):
        fields = read_mat(path, variable_names=["EEG", *names])
    fields = fields.get("EEG", fields)
    return dict(fields.get("EEG", fields))


def column(structures: Any, field: str, count: int | None = None) -> list[Any]:
    """One field of a structure array, as a list; empty if there is none. `count` is the array's length, if known."""
    if isinstance(structures, list):
        return [each.get(field) for each in structures if isinstance(each, dict)]
    if not isinstance(structures, dict) or field not in structures:
        return []
    values = structures[field]
    return list(values) if isinstance(values, list | np.ndarray) and count != 1 else [values]


def text_of(value: Any) -> str:
    """A field as text; nothing for MATLAB's empty value."""
    if isinstance(value, str):
        return value.strip()
    return f"{value:.15g}" if isinstance(value, int | float) else ""


def number_of(value: Any) -> float:
    """A field as a number; NaN for MATLAB's empty value."""
    return float(value) if isinstance(value, int | float | np.number) else np.nan
