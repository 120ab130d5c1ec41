"""Keeping the patient's identity and the user's folders out of everything that is reported."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.events.times import MONTHS
from eegbands.text import without_accents

# What people put in a patient field in place of a name, and what annotations need in order to mean something.
_NOT_NAMES = re.compile(
    r"anonym\w*|unknown|name|none|no|xx+|patient|subject|test|eeg|sleep|stage|wake|rem|rest|task|eyes|open|closed|eo|ec"
    r"|bad",
    re.IGNORECASE,
)
_UNSPACED_SCRIPT = re.compile(r"[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]")  # Chinese, Japanese and Korean
_IDENTITY_LINE = re.compile(
    r"(?im)(?:^\W{0,20}|[,;.|\t] {0,20})"
    r"(?:(?:patient|subject|participant|proband|pat\.?)(?:'?s)?[ _-]?(?:name|id|code|no\.?|number)?"
    r"|(?:(?:first|last|family|given|full|sur|vor|nach)[ _-]?)?name|id|mrn|dob|born"
    r"|birth[ _-]?(?:date|day)|date of birth)"
    r"[ \t]*[:=][ \t]*(\S.{0,99})"
)
_NAME_AFTER_ROLE = re.compile(
    r"\b(?:(?i:patient(?:in)?|subject|participant|proband(?:in)?)|Mrs?\.?|Ms\.?|Herr|Frau)"
    r"((?:,? [A-ZÀ-Þ][\w'’-]+){1,3})"
)


def without_private(text: str, private: Iterable[str]) -> str:
    """The text with each word of the patient's name, code or birth date struck out."""
    pattern = _pattern(tuple(private))
    return pattern.sub("[patient]", text) if pattern else text


def struck_texts(texts: Iterable[str], private: Iterable[str]) -> dict[str, str]:
    """What to show for each text that names the patient. Texts that differ still differ, by a number."""
    every, fields = sorted(set(texts)), tuple(private)
    struck = {text: shown for text in every if (shown := without_private(text, fields)) != text}
    counts = Counter(struck.get(text, text) for text in every)
    numbers: Counter[str] = Counter()
    for text, shown in struck.items():
        if counts[shown] > 1:
            numbers[shown] += 1
            struck[text] = f"{shown} ({numbers[shown]})"
    return struck


def identity_in(comment: str) -> tuple[str, ...]:
    """What follows words such as `Name:` or `Patient` in a header's free text."""
    named = [name for name in _NAME_AFTER_ROLE.findall(comment) if name.strip().lower() not in ("id", "code", "number")]
    return (*_IDENTITY_LINE.findall(comment), *named)


def names_in_old_name(old: str, new: str) -> tuple[str, ...]:
    """What may identify a patient in the name that a set had before it was renamed: its capitalised words."""
    words = re.findall(r"[^\W\d_]{3,}", old.rpartition(".")[0])
    return tuple(word for word in words if word[0].isupper() and word.lower() not in new.lower())


@contextmanager
def hide_old_names(named: Iterable[str], header: Path) -> Iterator[Callable[[str], str]]:
    """Keep the names that a renamed set's files once had, which may be the patient's, out of any RecordingError.

    Gives the function that hides them, for the notes.
    """
    old = [name for name in named if Path(name).stem.lower() != header.stem.lower()]

    def hide(text: str) -> str:
        for name in old:
            text = re.sub(rf"(?i)(?<!\S){re.escape(name)}", lambda found: f"[old name]{Path(found[0]).suffix}", text)
        return text

    try:
        yield hide
    except RecordingError as error:
        raise RecordingError(hide(str(error))) from None


@lru_cache(maxsize=8)
def _pattern(private: tuple[str, ...]) -> re.Pattern[str] | None:
    words = [word.strip(".'") for field in private for word in re.split(r'[\s_,;^=:()"]+', field)]
    dates = [spelling for word in words for spelling in _as_dates(word)]
    # Each half of a double name or a code can stand alone. The parts of a date mean nothing by themselves.
    words += [part for word in words if not _as_dates(word) for part in re.split(r"[-./'’]", word)]
    words += [re.sub(r"[-'’]", "", word) for word in words if not _as_dates(word)]  # O'Neil is also typed ONeil
    telling = sorted(filter(_is_telling, dict.fromkeys(words)), key=len, reverse=True)
    apart = "|".join([*dates, *(spelling for word in telling for spelling in _as_typed(word))])
    within = [re.escape(word) for word in telling if _UNSPACED_SCRIPT.match(word)]
    return re.compile("|".join([rf"(?<![^\W_])(?:{apart})(?![^\W_])", *within]), re.IGNORECASE) if apart else None


def _is_telling(word: str) -> bool:
    """Whether a word could identify someone: `Li` could, but `T1` and `007` are more likely an event's code."""
    shortest = 1 if _UNSPACED_SCRIPT.match(word) else 2 if word.isalpha() else 4 if word.isdigit() else 3
    return len(word) >= shortest and not _NOT_NAMES.fullmatch(word)


def _as_typed(word: str) -> list[str]:
    """The patterns for a word. Müller is also typed Muller and Mueller."""
    spelt_out = unicodedata.normalize("NFKD", word).replace("\u0308", "e")
    return [re.escape(form) for form in (word, without_accents(word), without_accents(spelt_out))]


def _as_dates(word: str) -> list[str]:
    """A date in the header's own form, in each usual order and with any separator."""
    found = re.fullmatch(r"(?P<d>\d\d?)-(?P<m>[a-z]{3})-(?P<y>\d{4})", word.lower())
    found = found or re.fullmatch(r"(?P<y>\d{4})-(?P<m>\d\d)-(?P<d>\d\d)", word)
    found = found or re.fullmatch(r"(?P<d>\d\d?)[./](?P<m>0?\d|1[0-2])[./](?P<y>\d{4})", word)
    number = found and (
        MONTHS.index(found["m"]) + 1 if found["m"] in MONTHS else found["m"].isdigit() and int(found["m"])
    )
    if not found or not number or number > 12:
        return []
    day, year = rf"0?{int(found['d'])}(?:st|nd|rd|th)?", rf"(?:{found['y'][:2]})?{found['y'][2:]}"
    month = rf"(?:0?{number}|{MONTHS[number - 1]}[a-z]*)"
    orders = ((day, month, year), (month, day, year), (year, month, day))
    digits = (f"{found['y']}{number:02d}{int(found['d']):02d}", f"{int(found['d']):02d}{number:02d}{found['y']}")
    return [*(r"[-./, ]+".join(order) for order in orders), *digits]


def without_paths(text: str) -> str:
    """The text with each absolute path cut down to its last part."""
    return re.sub(r"""(?<![^\s'"(\[=:])(?:[A-Za-z]:)?[/\\]+(?:[^/\\'"]*[^/\\'"\s][/\\]+)+""", "", text)
