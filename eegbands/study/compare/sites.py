"""Which names in a study's tables are channels, and which of them are the same place on the scalp."""

from collections.abc import Collection, Iterable

from eegbands.io.channels.labels import electrodes


def is_channel_or_pair(site: str, channels: Collection[str]) -> bool:
    """Tell whether a site of measures.csv is one of a recording's channels, or two of them as in `O1/O2`."""
    cuts = (index for index, character in enumerate(site) if character == "/")
    return site in channels or any(site[:cut] in channels and site[cut + 1 :] in channels for cut in cuts)


def shared_names(sites: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Give each channel or pair among (recording, name) the name that it has for the whole study.

    T5 in one file and P7 in another are one place, which takes the first name seen. Once any file has both, they are
    two electrodes, and each keeps its own name in every file.
    """
    name_in_recording: dict[tuple[str, object], str] = {}
    place_of: dict[str, object] = {}
    doubled = set()
    for recording, name in sites:
        if name not in place_of:
            place_of[name] = tuple(electrodes(part) or part for part in name.split("/"))
        if name_in_recording.setdefault((recording, place_of[name]), name) != name:
            doubled.add(place_of[name])
    first_names: dict[object, str] = {}
    return {name: name if place in doubled else first_names.setdefault(place, name) for name, place in place_of.items()}
