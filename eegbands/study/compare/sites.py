"""Which names in a study's tables are channels, and what to say of those that were given another name."""

from collections.abc import Iterator, Mapping

from eegbands.report.group.names import OTHER_CAP, StudyNames
from eegbands.text import listed


def study_site(site: str, channels: Mapping[str, str]) -> str | None:
    """Return the study's name for one of a recording's channels, or two of them as in `O1/O2`. None for a region."""
    if site in channels:
        return channels[site]
    halves = ((site[:cut], site[cut + 1 :]) for cut, character in enumerate(site) if character == "/")
    return next((f"{channels[a]}/{channels[b]}" for a, b in halves if a in channels and b in channels), None)


def naming_notes(names: StudyNames) -> Iterator[str]:
    """Say which names were taken together, and which were kept apart."""
    changed = dict.fromkeys(pair for own in names.values() for pair in own.items() if pair[0] != pair[1])
    if joined := [f"{own} as {shared}" for own, shared in changed if shared != own + OTHER_CAP]:
        yield f"Old and new names of one electrode are taken together: {listed(joined)}."
    if apart := [own for own, shared in changed if shared == own + OTHER_CAP]:
        yield (
            f"Some recordings have a cap whose names are not those of the 10-20 system, so its {listed(apart)} "
            f"{'is' if len(apart) == 1 else 'are'} kept apart, as in “{apart[0]}{OTHER_CAP}”."
        )
