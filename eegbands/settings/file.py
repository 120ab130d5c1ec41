"""Settings as a TOML file."""

import os
import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from eegbands.errors import SettingsError
from eegbands.io.formats.text.decoding import decode
from eegbands.settings.model import Settings
from eegbands.settings.values import montage_file
from eegbands.text import listed, printable
from eegbands.version import __version__

FORMAT_VERSION = 1
_LARGEST_BYTES = 10_000_000
_PATH_KEYS = ("inputs", "metadata", "events", "review", "montage")
_VERSION_KEY = "eegbands_version"
_ORIGINAL_PATHS = "original_paths"
_HEADER = "# Every setting of a run, with any preset written out. Repeat it with: eegbands run --config settings.toml\n"
_ORIGINALS_COMMENT = (
    "\n# The paths above start from this file's folder. If none of them leads anywhere, these are used.\n"
)
# A comment and not a key, since release 1.0 must be able to read the joined settings of its own folders.
_JOINED_HEADER = "# This file may not repeat its results. They were joined from runs that differed in: "
# What word processors make of the characters that TOML needs.
_PLAIN = str.maketrans({"“": '"', "”": '"', "„": '"', "‘": "'", "’": "'", "\u00a0": " ", "\u200b": None, "−": "-"})


class SettingsFile(NamedTuple):
    """What a settings file holds."""

    values: dict[str, Any]  # not yet checked
    notes: list[str]  # why it may not give the results that it was stored with


def read_settings_file(path: Path) -> dict[str, Any]:
    """The values alone of `load_settings_file`."""
    return load_settings_file(path).values


def load_settings_file(path: Path) -> SettingsFile:
    """Read a file, checking only its format's version. Relative paths in it start from its own folder."""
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
    # Release 1.0 stated no version, but opened its files with the same comment.
    written_by = values.pop(_VERSION_KEY, "1.0" if _HEADER.strip() in text or _JOINED_HEADER in text else None)
    originals = values.pop(_ORIGINAL_PATHS, {})
    if not isinstance(originals, dict):
        raise SettingsError(f"{path} has {_ORIGINAL_PATHS} that is not a table. Remove it.")
    moved = _left_behind(values, path.parent, originals)
    values = _with_paths(values, lambda typed: moved.get(typed) or _anchored(typed, path.parent))
    notes = _release_notes(path.name, written_by)
    if moved:
        notes.append(
            f"None of the paths in {path.name} leads anywhere from its folder, so they were read as the places where "
            f"the files lay when it was written. It lists those under [{_ORIGINAL_PATHS}]."
        )
    if differing := joined_differences(text):
        notes.append(
            f"{path.name} was joined from runs that differed in {listed(differing)}, so this run can give other "
            "numbers. To repeat them, run each folder's own settings.toml and merge again."
        )
    return SettingsFile(values, list(map(printable, notes)))


def settings_toml(settings: Settings, folder: Path | None = None) -> str:
    """Text that `read_settings_file` gives back whole.

    Given the `folder` that the file will lie in, paths are written relative to it, so that a project can move as a
    whole. Their absolute forms are kept in a table, so that the file can also move alone.
    """
    originals: dict[str, str] = {}

    def portable(stored: str) -> str:
        if folder is None:
            return stored
        absolute = without_detours(Path(stored))
        relative = _relative(absolute, folder.resolve())
        if relative is not None:
            originals[printable(relative)] = printable(str(absolute))
        return printable(relative or str(absolute))

    values = {"format_version": FORMAT_VERSION, _VERSION_KEY: __version__, **_with_paths(settings.stored(), portable)}
    text = _HEADER + tomli_w.dumps(values)
    return text + _ORIGINALS_COMMENT + tomli_w.dumps({_ORIGINAL_PATHS: originals}) if originals else text


def marked_as_joined(text: str, differing: Sequence[str]) -> str:
    """A stored file's text, opening with a warning if it stands for runs that differed in these settings."""
    return f"{_JOINED_HEADER}{', '.join(differing)}\n" + re.sub(r"\A#.*\n", "", text) if differing else text


def joined_differences(text: str) -> list[str]:
    """The settings that `marked_as_joined` named in this text."""
    found = re.search(rf"^{re.escape(_JOINED_HEADER)}([\w, ]+)", text, re.MULTILINE)
    return re.findall(r"\w+", found[1]) if found else []


def _release_notes(name: str, written_by: object) -> list[str]:
    """A note if another release stored the file. `written_by` is None where a person wrote it."""
    if written_by in (None, __version__):
        return []
    cause = "The artefact checks have changed since then" if str(written_by) == "1.0" else f"This is {__version__}"
    return [
        f"{name} was written by eegbands {written_by}. {cause}, so the same settings can give other numbers. "
        f"To get the old numbers again, install eegbands {written_by}."
    ]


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


def _with_paths(values: Mapping[str, Any], change: Callable[[str], object]) -> dict[str, Any]:
    """A copy in which `change` has been applied to every text that names a file or a folder."""

    def changed(key: str, value: object) -> object:
        if isinstance(value, list):
            return [changed(key, item) for item in value]
        if not isinstance(value, str) or (key == "montage" and montage_file(value) is None):
            return value
        return change(value)

    return {key: changed(key, value) if key in _PATH_KEYS else value for key, value in values.items()}


def _anchored(typed: str, folder: Path) -> Path:
    """The path as seen from `folder`."""
    return folder / os.path.expanduser(typed.strip())  # noqa: PTH111, since Path raises on a name like ~old.edf


def _left_behind(values: Mapping[str, Any], folder: Path, originals: Mapping[str, object]) -> dict[str, Path]:
    """Where the stored paths led at first, if the file has moved away from all of them; or else nothing.

    It is all or none, so that a copy of a project that lacks one file never takes it from the original.
    """
    typed: list[str] = []
    _with_paths(values, typed.append)
    earlier = {own: Path(original) for own in typed if isinstance(original := originals.get(own), str)}
    is_at_home = any(os.path.lexists(_anchored(own, folder)) for own in earlier)
    return earlier if not is_at_home and any(map(os.path.lexists, earlier.values())) else {}


def without_detours(path: Path) -> Path:
    """Free of `..` and of linked folders. The last part stays even if it is a link, since it names a recording."""
    return path.resolve() if path.name == ".." else path.parent.resolve() / path.name


def _relative(path: Path, folder: Path) -> str | None:
    """The way from `folder` to `path`, or None if they share no folder but the root, and so cannot move together."""
    if path.parts[:2] != folder.parts[:2]:
        return None
    return Path(os.path.relpath(path, folder)).as_posix()
