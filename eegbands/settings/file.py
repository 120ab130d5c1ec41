"""Settings as a TOML file."""

import re
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from eegbands.errors import SettingsError
from eegbands.io.formats.text.decoding import decode
from eegbands.settings.model import Settings

FORMAT_VERSION = 1
_LARGEST_BYTES = 10_000_000
_PATH_KEYS = ("inputs", "metadata", "events")
_HEADER = "# Every setting of a run, with any preset written out. Repeat it with: eegbands run --config settings.toml\n"
# What word processors make of the characters that TOML needs.
_PLAIN = str.maketrans({"“": '"', "”": '"', "„": '"', "‘": "'", "’": "'", "\u00a0": " ", "\u200b": None, "−": "-"})


def read_settings_file(path: Path) -> dict[str, Any]:
    """The file's values, unchecked but for its version. Relative paths in it start from its own folder."""
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise SettingsError(f"{path} is too large to be a settings file. Give --config a TOML file.")
        text, _ = decode(path.read_bytes())
    except OSError as error:
        raise SettingsError(f"The settings file {path} cannot be read ({error.strerror}). Check the path.") from None
    values = _keys_as_in_python(_parse(text, path), path)
    version = values.pop("format_version", FORMAT_VERSION)
    if str(version) != str(FORMAT_VERSION):
        raise SettingsError(
            f"{path} has format_version {version!r}, and this eegbands reads version {FORMAT_VERSION}. "
            "Upgrade eegbands, or correct the number."
        )
    if isinstance(values.get("quality"), dict):
        values["quality"] = _keys_as_in_python(values["quality"], path)
    for key in _PATH_KEYS:
        if key in values:
            values[key] = _anchored(values[key], path.parent)
    return values


def settings_toml(settings: Settings) -> str:
    """Text that `read_settings_file` gives back whole."""
    return _HEADER + tomli_w.dumps({"format_version": FORMAT_VERSION, **settings.stored()})


def _parse(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        problem = str(error)
    try:
        return tomllib.loads(text.translate(_PLAIN))
    except tomllib.TOMLDecodeError:
        place = re.search(r"line (\d+)", problem)
        line = f" The line is: {text.splitlines()[int(place[1]) - 1].strip()[:80]}" if place else ""
        raise SettingsError(
            f"{path} is not valid TOML: {problem}. Write one `key = value` to a line, with text in quotes "
            f"(single quotes for Windows paths), true or false in lower case, and a dot in decimals.{line}"
        ) from None


def _keys_as_in_python(table: dict[str, Any], path: Path) -> dict[str, Any]:
    """`per-epoch`, as the flag has it, means `per_epoch`."""
    values = {key.strip().lower().replace("-", "_"): value for key, value in table.items()}
    if len(values) < len(table):
        raise SettingsError(f"{path} gives one setting twice, in two spellings. Remove one of them.")
    return values


def _anchored(value: object, folder: Path) -> object:
    if isinstance(value, list):
        return [_anchored(item, folder) for item in value]
    return folder / Path(value.strip()).expanduser() if isinstance(value, str) else value
