"""The syntax of `--name-pattern`: fields in braces, `*` for text of no interest, and literal text."""

import re
import unicodedata

from eegbands.errors import SettingsError
from eegbands.io.bids.sidecars import ENTITY_COLUMNS

_EXAMPLE = "'{subject}_{state}.edf'"
_FIELD = re.compile(r"\{([^{}]*)\}")
_FIELD_OR_STAR = re.compile(r"(\{[^{}]*\}|\*+)")


def check_name_pattern(pattern: str) -> str:
    """Return the pattern without the spaces around it, or raise SettingsError if it cannot be used."""
    fields = pattern_fields(pattern)
    if set("{}") & set(_FIELD.sub("", pattern)):
        fault = "has a brace without its partner"
    elif not fields:
        fault = "has no field in braces"
    elif not all(re.fullmatch(r"\w[\w -]*", name) for name in fields):
        fault = "has a field whose name is not a word"
    elif re.search(r"\}\**\{", pattern):
        fault = "has two fields with no text between them, so nothing shows where the first one ends"
    else:
        return pattern.strip()
    raise SettingsError(f"name_pattern {pattern!r} {fault}. Write it like {_EXAMPLE}.")


def pattern_fields(pattern: str) -> list[str]:
    """The names of the fields, in order and once each."""
    return list(dict.fromkeys(map(_field_name, _FIELD.findall(pattern))))


def match_name(pattern: str, path: str, *, longest: bool = False) -> dict[str, str] | None:
    """The fields at the end of `path`, or None if it does not fit. Letter case is ignored.

    Where a name can be split in several ways, each field takes as little as it can, or with `longest` as much.
    """
    fields = pattern_fields(pattern)
    lazy = "" if longest else "?"
    text = plain_path(pattern)
    expression, seen = _start_of(text), set()
    for token in _FIELD_OR_STAR.split(text):
        if token.startswith("*"):
            expression += f"[^/]*{lazy}"
        elif token.startswith("{"):
            group = f"field{fields.index(_field_name(token[1:-1]))}"
            expression += f"(?P={group})" if group in seen else f"(?P<{group}>[^/]+{lazy})"
            seen.add(group)
        else:
            expression += re.escape(token)
    found = re.search(expression + r"\Z", plain_path(path), re.IGNORECASE)
    return dict(zip(fields, found.groups(), strict=True)) if found else None


def plain_path(text: str) -> str:
    """One spelling of a path. macOS stores accents apart from their letters, and Windows writes backslashes."""
    return unicodedata.normalize("NFC", text).replace("\\", "/").removeprefix("./")


def _field_name(typed: str) -> str:
    """`{Subject}` is the `subject` column that the rest of the program looks for."""
    name = unicodedata.normalize("NFC", typed).strip()
    return name.lower() if name.lower() in ENTITY_COLUMNS else name


def _start_of(pattern: str) -> str:
    """An expression for where a match may begin: never in the middle of a word or of a number."""
    if pattern[0].isalpha():
        return r"(?<![^\W\d_])"
    if pattern[0].isdigit():
        return r"(?<!\d)"
    return "(?<![^/])" if pattern[0] in "{*" else ""
