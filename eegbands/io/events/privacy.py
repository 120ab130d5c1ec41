"""Keeping the patient's identity and the user's folders out of everything that is reported."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from eegbands.text import without_accents

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# What people put in a patient field in place of a name, and what annotations need in order to mean something.
_NOT_NAMES = re.compile(
    r"anonym\w*|unknown|name|none|patient|subject|test|eeg|sleep|stage|rest|task|eyes|open|closed|bad", re.IGNORECASE
)


def without_private(text: str, private: Iterable[str]) -> str:
    """The text with each word of the patient's name, code or birth date struck out."""
    for pattern in _patterns(tuple(private)):
        text = pattern.sub("[patient]", text)
    return text


@lru_cache(maxsize=8)
def _patterns(private: tuple[str, ...]) -> list[re.Pattern[str]]:
    words = [word for field in private for word in re.split(r"[\s_,^]+", field)]
    telling = [word for word in words if len(word) >= (4 if word.isdigit() else 3) and not _NOT_NAMES.fullmatch(word)]
    spellings = [spelling for word in telling for spelling in (*_as_dates(word), *_as_typed(word))]
    return [re.compile(rf"(?<![^\W_]){spelling}(?![^\W_])", re.IGNORECASE) for spelling in dict.fromkeys(spellings)]


def _as_typed(word: str) -> list[str]:
    """Müller is also typed Muller and Mueller."""
    spelt_out = unicodedata.normalize("NFKD", word).replace("\u0308", "e")
    return [re.escape(form) for form in (word, without_accents(word), without_accents(spelt_out))]


def _as_dates(word: str) -> list[str]:
    """A date in the header's own form, in each usual order and with any separator."""
    found = re.fullmatch(r"(?P<d>\d\d?)-(?P<m>[a-z]{3})-(?P<y>\d{4})", word.lower())
    found = found or re.fullmatch(r"(?P<y>\d{4})-(?P<m>\d\d)-(?P<d>\d\d)", word)
    number = found and (
        _MONTHS.index(found["m"]) + 1 if found["m"] in _MONTHS else found["m"].isdigit() and int(found["m"])
    )
    if not found or not number or number > 12:
        return []
    day, year = rf"0?{int(found['d'])}(?:st|nd|rd|th)?", rf"(?:{found['y'][:2]})?{found['y'][2:]}"
    month = rf"(?:0?{number}|{_MONTHS[number - 1]}[a-z]*)"
    orders = ((day, month, year), (month, day, year), (year, month, day))
    digits = (f"{found['y']}{number:02d}{int(found['d']):02d}", f"{int(found['d']):02d}{number:02d}{found['y']}")
    return [*(r"[-./, ]+".join(order) for order in orders), *digits]


def without_paths(text: str) -> str:
    """The text with each absolute path cut down to its last part."""
    return re.sub(r"""(?<![^\s'"(\[=:])(?:[A-Za-z]:)?[/\\]+(?:[^/\\'"]*[^/\\'"\s][/\\]+)+""", "", text)
