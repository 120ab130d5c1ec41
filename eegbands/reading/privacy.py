"""Keeping the patient's identity and the user's folders out of everything that is reported."""

import re
from collections.abc import Iterable

_NOT_NAMES = {
    "anonymous",
    "anonymized",
    "unknown",
    "name",
    "none",
    "patient",
    "subject",
    "test",
    "sleep",
    "rest",
    "eeg",
}


def without_private(text: str, private: Iterable[str]) -> str:
    """The text with each word of the patient's name, code or birth date struck out."""
    for field in private:
        for word in re.split(r"[\s_,^]+", field):
            if len(word) >= (4 if word.isdigit() else 3) and word.lower() not in _NOT_NAMES:
                text = re.sub(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", "[patient]", text, flags=re.IGNORECASE)
    return text


def without_paths(text: str) -> str:
    """The text with each absolute path cut down to its last part."""
    return re.sub(r"""(?<![^\s'"(\[=:])(?:[A-Za-z]:)?[/\\]+(?:[^/\\'"]*[^/\\'"\s][/\\]+)+""", "", text)
