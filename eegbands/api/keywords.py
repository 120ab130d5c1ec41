"""What the functions that take settings as keywords have in common."""

import functools
import inspect
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from eegbands.errors import SettingsError
from eegbands.settings.model import Settings
from eegbands.settings.resolve import check_keys, resolve_settings

FilePath = str | os.PathLike[str]
Names = str | Sequence[str]  # a list, or one text with commas
Range = str | tuple[float | str | None, float | str | None]  # "8:13" or (8, 13)

_Parameters = ParamSpec("_Parameters")
_Returned = TypeVar("_Returned")
_Function = TypeVar("_Function", bound=Callable[..., Any])


def settings_from(keywords: Mapping[str, Any]) -> Settings:
    """The settings that a call's keywords stand for, laid over its `config` file if it has one."""
    given = dict(keywords)
    config = given.pop("config")
    return resolve_settings(given, None if config is None else Path(config))


def explain_unknown_keywords(function: Callable[_Parameters, _Returned]) -> Callable[_Parameters, _Returned]:
    """Make a keyword that `function` lacks raise SettingsError with the nearest right one, and not TypeError."""
    known = inspect.signature(function).parameters

    @functools.wraps(function)
    def checked(*args: _Parameters.args, **keywords: _Parameters.kwargs) -> _Returned:
        for key in [key for key in keywords if key not in known]:
            check_keys({key: keywords[key]}, also=known)
            raise SettingsError(f"'{key}' is a setting of run_study. Leave it out when measuring one recording.")
        return function(*args, **keywords)

    return checked


def share_parameters(documented: Callable[..., Any]) -> Callable[[_Function], _Function]:
    """Complete a docstring's Parameters with the entries of `documented`, so that each is written only once."""

    def complete(function: _Function) -> _Function:
        own, shared = _parameter_entries(function), _parameter_entries(documented)
        missing = [shared[name] for name in inspect.signature(function).parameters if name in shared.keys() - own]
        if missing:  # under `python -OO` there are no docstrings
            text = inspect.getdoc(function) or ""
            function.__doc__ = text.replace("\nReturns\n", "".join(missing) + "\nReturns\n", 1)
        return function

    return complete


def _parameter_entries(function: Callable[..., Any]) -> dict[str, str]:
    """Each `name : type` line of a docstring, with the indented lines under it, by name."""
    entries = re.finditer(r"^(\w+) : .*\n(?: +.*\n)+", inspect.getdoc(function) or "", re.MULTILINE)
    return {entry[1]: entry[0] for entry in entries}
