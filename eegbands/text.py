"""Wording helpers, and keeping text from files harmless wherever it is shown."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

# Control codes, lone surrogates (undecodable file names) and marks that reorder the text around them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """One line that can neither steer a terminal nor fail to encode as UTF-8."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def folded(text: str) -> str:
    """The form in which typed text is compared, where letter case and spacing mean nothing."""
    return " ".join(text.casefold().split())


def without_accents(text: str) -> str:
    """The text with plain letters: `Muller` for `Müller`."""
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """A number with its noun: `1 channel`, `3 channels`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 8) -> str:
    """A list in words, `a, b and c`, cut short after `most` items."""
    names = list(items)
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join([", ".join(names[:-1]), names[-1]]) if len(names) > 1 else "".join(names)


def spoken_duration(seconds: float) -> str:
    """A duration in words: `4.2 s`, `3 min 2 s`, `8 h 5 min`."""
    if seconds < 10:
        return f"{seconds:.2g} s"
    if round(seconds) < 120:
        return f"{seconds:.0f} s"
    if round(seconds) < 3600:
        minutes, rest = divmod(round(seconds), 60)
        return f"{minutes} min {rest} s" if rest else f"{minutes} min"
    hours, rest = divmod(round(seconds / 60), 60)
    return f"{hours} h {rest} min" if rest else f"{hours} h"


def suggestion(typed: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, ` Did you mean 'x'?`, or nothing when none is near."""
    by_lowercase = {word.lower(): word for word in known}
    nearest = difflib.get_close_matches(typed.lower(), by_lowercase, n=1)
    return f" Did you mean '{by_lowercase[nearest[0]]}'?" if nearest else ""
