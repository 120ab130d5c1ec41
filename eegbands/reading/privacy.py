"""Keeping the patient's identity and the user's folders out of everything that is reported."""

import re
from collections.abc import Iterable

# What people put in a patient field in place of a name, and what annotations need in order to mean something.
_NOT_NAMES = re.compile(
    r"anonym\w*|unknown|name|none|patient|subject|test|eeg|sleep|stage|rest|task|eyes|open|closed|bad", re.IGNORECASE
)


def without_private(text: str, private: Iterable[str]) -> str:
    """The text with each word of the patient's name, code or birth date struck out."""
    for field in private:
        for word in re.split(r"[\s_,^]+", field):
            if len(word) >= (4 if word.isdigit() else 3) and not _NOT_NAMES.fullmatch(word):
                text = re.sub(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", "[patient]", text, flags=re.IGNORECASE)
    return text


def without_paths(text: str) -> str:
    """The text with each absolute path cut down to its last part."""
    return re.sub(r"""(?<![^\s'"(\[=:])(?:[A-Za-z]:)?[/\\]+(?:[^/\\'"]*[^/\\'"\s][/\\]+)+""", "", text)
