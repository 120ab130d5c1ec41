"""What a recording's metadata or its name says of the eyes."""

from collections.abc import Iterable, Mapping, Sequence

from eegbands.analysis.layout.eye_states import eyes_conditions

STATES = ("open", "closed")


def differing_columns(metadata: Sequence[Mapping[str, str]]) -> list[str]:
    """The columns in which some recordings' metadata are not all alike."""
    columns = dict.fromkeys(column for own in metadata for column in own)
    return [column for column in columns if len({own.get(column, "") for own in metadata}) > 1]


def stated_eyes(name: str, metadata: Mapping[str, str], columns: Iterable[str]) -> str | None:
    """`open` or `closed`, from these columns or else from the name. None if they say neither, or both."""
    texts = [text for column in columns for text in _texts(column, metadata.get(column, ""))]
    said = _states_in(texts) or _states_in(name.split("/"))
    return said[0] if len(said) == 1 else None


def tells_of_eyes(column: str, value: str) -> bool:
    """Whether a cell of metadata names a state of the eyes."""
    return bool(_states_in(_texts(column, value)))


def _texts(column: str, value: str) -> list[str]:
    """A cell may say it alone, as `eyes_open` does, or with its heading, as `open` under `eyes` does."""
    return [value, f"{column} {value}"] if value[:1].isalpha() and not _states_in([column]) else []


def _states_in(texts: Iterable[str]) -> list[str]:
    every = list(texts)
    return [state for state in STATES if eyes_conditions(every, state)]
