"""What the names of conditions mean, where a measure depends on it."""

import re
from collections.abc import Sequence

_EYES = {
    "open": re.compile(r"eyes? ?(are )?open|open ?eyes?|\beo\b|^open$|augen (auf|offen)|yeux ouverts|ojos abiertos"),
    "closed": re.compile(
        r"eyes? ?(are )?(clos|shut)|closed? ?eyes?|\bec\b|^closed?$|augen (zu|geschlossen)|yeux ferm|ojos cerrados"
    ),
}


def eyes_conditions(conditions: Sequence[str], state: str) -> list[int]:
    """The conditions whose names say that the eyes were `open`, or `closed`, and not the opposite too."""
    words = [re.sub(r"[\W_]+", " ", name.casefold().rpartition("/")[2]).strip() for name in conditions]
    return [
        index
        for index, text in enumerate(words)
        if [said for said, pattern in _EYES.items() if pattern.search(text)] == [state]
    ]
