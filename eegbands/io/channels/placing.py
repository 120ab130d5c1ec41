"""Giving a recording's channels the positions of a montage, or advising which montage would fit them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eegbands.errors import RecordingError
from eegbands.io.channels.caps import fitting_caps
from eegbands.io.channels.labels import has_standard_names, site, standard_name
from eegbands.io.channels.positions import TABLE_SUFFIXES, Position, cap_names, head_centre, read_positions
from eegbands.io.formats.text.decoding import guessed_encoding_note, read_text
from eegbands.io.recording import Channel, Note
from eegbands.text import listed, printable

_VERTEX = ("vref", "vertex reference", "e65", "e129", "e257")  # what EGI's files call the Cz of its nets


def place_channels(channels: Sequence[Channel], montage: str | None) -> tuple[list[Channel], list[Note]]:
    """The channels with the montage's positions in place of the file's. With no montage, any advice to give one."""
    measured = [channel for channel in channels if channel.status == "used" and channel.on_scalp]
    caps = fitting_caps([channel.name for channel in channels if channel.on_scalp]) if measured else ()
    if not montage:
        if not caps or any(channel.position for channel in measured):
            return _with_directions(channels, (channel.position for channel in channels)), []
        finding = "The channels have no positions and no standard names, so there are no standard regions or maps."
        remedy = f"The labels fit the cap {caps[0]}: if that is the one, give --montage {caps[0]}."
        return list(channels), [Note(finding, warning=True, remedy=remedy)]

    positions, name = read_positions(montage), printable(Path(montage).name)
    by_key = {key: position for label, position in reversed(positions.items()) for key in reversed(_keys(label))}
    if name.startswith("GSN") and "cz" in by_key:
        by_key = dict.fromkeys(_VERTEX, by_key["cz"]) | by_key

    def position(channel: Channel) -> Position | None:
        return next((by_key[key] for key in (*_keys(channel.label), *_keys(channel.name)) if key in by_key), None)

    unplaced = [channel.name for channel in measured if not position(channel)]
    advice = f"The labels fit the cap {caps[0]}." if caps else "Give the cap or the file that has these names."
    # In A1 to D32, a few names also spell 10-20 sites, and would be placed far from where they were.
    is_chance = len(unplaced) > len(measured) / 2 and not has_standard_names(channel.name for channel in channels)
    if measured and (len(unplaced) == len(measured) or is_chance):
        raise RecordingError(
            f"--montage {name} does not fit: it names {printable(listed(positions, 3))}, and has no position for "
            f"{listed(unplaced, 3)}. {advice}"
        )
    notes = [Note(f"Electrode positions come from {name}.")]
    if Path(montage).suffix.lower() in TABLE_SUFFIXES and (guessed := read_text(Path(montage))[1]):
        notes.append(Note(guessed_encoding_note(name, guessed)))
    if unplaced:
        notes.append(Note(f"{name} has no position for {listed(unplaced)}.", warning=len(unplaced) > len(measured) / 4))
    if caps and name not in caps and name in cap_names():
        notes.append(
            Note(f"Positions come from the cap {name}, which may not be this recording's.", warning=True, remedy=advice)
        )
    placed = [replace(channel, position=position(channel)) if channel.on_scalp else channel for channel in channels]
    return _with_directions(placed, positions.values()), notes


def _with_directions(channels: Sequence[Channel], cap: Iterable[Position | None]) -> list[Channel]:
    """The channels as seen from the centre of the whole cap. A part of a cap would give another centre."""
    points = [position for position in cap if position]
    if not points or (centre := head_centre(np.array(points))) is None:
        return list(channels)

    def direction(position: Position) -> Position:
        x, y, z = ((position - centre) / np.linalg.norm(position - centre)).tolist()
        return x, y, z

    return [replace(own, direction=direction(own.position)) if own.position else own for own in channels]


def _keys(label: str) -> list[str]:
    """The spellings under which a name is looked up, the most exact first: `T3` is also `t7`, and `E001` is `e1`."""
    name = standard_name(label)
    plain = re.sub(r"(?<=[a-z])0+(?=\d)", "", re.sub(r"^eeg (?=[a-z])", "", name.lower()))
    return [label.strip().lower(), name.lower(), (site(name) or plain).lower()]
