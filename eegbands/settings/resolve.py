"""Defaults, then a settings file, then flags or keywords: each layer wins over the one before."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from eegbands.errors import SettingsError
from eegbands.settings.bands import PRESETS, parse_bands, preset_values
from eegbands.settings.file import load_settings_file
from eegbands.settings.model import Quality, Settings
from eegbands.text import listed, suggestion

_KEYS = ["preset", *Settings.model_fields]
_PRESET_KEYS = {key for values in PRESETS.values() for key in values} - {"quality"}
_PRESET_LIMITS = {key for values in PRESETS.values() for key in values.get("quality", ())}


def resolve_settings(given: Mapping[str, Any], config: Path | None = None) -> Settings:
    """Combine `given` with a settings file and the defaults, and check the result. A value of None is not given."""
    overrides = {key: value for key, value in given.items() if value is not None}
    if config is None:
        return _validated(_expanded(overrides))
    stored, notes = load_settings_file(config)
    try:
        base = _expanded(stored)
    except SettingsError as error:
        raise SettingsError(f"{config}: {error}") from None
    merged = _merged(_without_preset(base) if "preset" in overrides else base, _expanded(overrides))
    try:
        settings = _validated(merged)
    except SettingsError as error:
        # Name the file only where it holds the fault by itself.
        raise SettingsError(f"{config}: {error}" if _fault(base) == str(error) else str(error)) from None
    if not stored:
        return settings.with_notes(f"{config.name} holds no settings, so it changes nothing.")
    return settings.with_notes(*notes)


def _expanded(values: Mapping[str, Any]) -> dict[str, Any]:
    """Replace a preset by what it stands for. Bands given with it are added to its own."""
    check_keys(values)
    own = dict(values)
    if "preset" not in own:
        return own
    preset = preset_values(own.pop("preset"))
    return _merged(preset, own) | {"bands": parse_bands(preset["bands"]) | parse_bands(own.get("bands", ()))}


def _without_preset(values: Mapping[str, Any]) -> dict[str, Any]:
    """Drop all that presets decide. Otherwise sleep bands chosen over a file could meet its waking limits."""
    limits = {key: value for key, value in values.get("quality", {}).items() if key not in _PRESET_LIMITS}
    return {key: value for key, value in values.items() if key not in _PRESET_KEYS} | {"quality": limits}


def _merged(base: Mapping[str, Any], winner: Mapping[str, Any]) -> dict[str, Any]:
    return {**base, **winner, "quality": {**base.get("quality", {}), **winner.get("quality", {})}}


def check_keys(values: Mapping[str, Any], also: Iterable[str] = ()) -> None:
    """Raise SettingsError for a key that is no setting. It suggests the nearest of the settings and `also`."""
    limits = values.get("quality", {})
    if not isinstance(limits, Mapping):
        raise SettingsError(f"quality is {limits!r}. Give a table of limits, such as large_uv = 300 under [quality].")
    for key in values:
        if key in Quality.model_fields:
            raise SettingsError(f"The setting '{key}' belongs under [quality].")
        if key not in _KEYS:
            hint = suggestion(key, [*_KEYS, *also]) or f" The settings are {listed(sorted(_KEYS), len(_KEYS))}."
            raise SettingsError(f"There is no setting {key!r}.{hint}")
    for key in limits:
        if key in _KEYS:
            raise SettingsError(f"The setting '{key}' does not belong under [quality]. Move it above the first table.")
        if key not in Quality.model_fields:
            hint = suggestion(key, Quality.model_fields) or f" The limits are {listed(Quality.model_fields, 99)}."
            raise SettingsError(f"There is no setting 'quality.{key}'.{hint}")


def _validated(values: Mapping[str, Any]) -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        raise SettingsError(" ".join(dict.fromkeys(map(_explained, error.errors())))) from None


def _explained(problem: Mapping[str, Any]) -> str:
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, SettingsError):
        return str(cause)
    key = ".".join(part for part in problem["loc"] if isinstance(part, str))
    rule = str(cause or problem["msg"]).replace("Input should", "it should").replace("valid tuple", "list")
    return f"{key} is {problem['input']!r}, but {rule[0].lower()}{rule[1:]}."


def _fault(values: Mapping[str, Any]) -> str | None:
    try:
        _validated(values)
    except SettingsError as error:
        return str(error)
    return None
