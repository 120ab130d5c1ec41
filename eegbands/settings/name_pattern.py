"""The syntax of `--name-pattern`."""

import re

from eegbands.errors import SettingsError

_EXAMPLE = "'{subject}_{state}.edf'"
_FIELD = re.compile(r"\{([^{}]*)\}")


def pattern_fields(pattern: str) -> list[str]:
    """The names between braces, in order and once each."""
    return list(dict.fromkeys(name.strip() for name in _FIELD.findall(pattern)))


def check_name_pattern(pattern: str) -> str:
    """The pattern without the spaces around it, if it can be used."""
    if set("{}") & set(_FIELD.sub("", pattern)):
        raise SettingsError(f"name_pattern {pattern!r} has a brace without its partner. Write it like {_EXAMPLE}.")
    if not pattern_fields(pattern):
        raise SettingsError(f"name_pattern {pattern!r} has no field. Put each name in braces, as in {_EXAMPLE}.")
    return pattern.strip()
