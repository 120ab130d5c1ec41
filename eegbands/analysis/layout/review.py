"""A reader's decisions about a recording, which outrank the automatic checks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from eegbands.analysis.layout.montage import Montage
from eegbands.arrays import Bools, Floats
from eegbands.io.channels.labels import electrodes, standard_name
from eegbands.io.recording import Channel


@dataclass(frozen=True)
class Decision:
    """One row of a review file. Where two overlap, the later one holds."""

    action: Literal["reject", "keep"]
    channel: str = ""  # empty for all
    onset: float | None = None  # seconds; None for throughout
    duration: float | None = None  # seconds; None for up to the end
    note: str = ""

    @property
    def span(self) -> Floats:
        """Its start and end in seconds, as a 1 × 2 array."""
        if self.onset is None:
            return np.array([[-math.inf, math.inf]])
        return np.array([[self.onset, math.inf if self.duration is None else self.onset + self.duration]])


@dataclass(frozen=True, kw_only=True)
class Applied:
    """What a decision did."""

    decision: Decision
    matched: bool  # the recording has its channel and some of its time
    channels: tuple[str, ...]  # the measured channels that it touched
    seconds: float  # the time whose verdict it changed, in the average one of those channels


def channels_decided(decision: Decision, recorded: Sequence[Channel], montage: Montage) -> Bools:
    """Which of a montage's channels a decision is about: the one of that name, or those made from that electrode.

    A rejected span also reaches the channels in which the electrode weighs heavily, as a BAD mark does.
    """
    if not decision.channel:
        return np.ones(len(montage.names), bool)
    rows = [row for row, own in enumerate(recorded) if is_named(decision.channel, own.name, own.label)]
    if (
        decision.action == "reject"
        and decision.onset is None
        and montage.rebuilt
        and set(rows) & set(montage.rebuilt.rows)
    ):
        return np.zeros(len(montage.names), bool)  # its own signal is gone already
    measured = np.array([is_named(decision.channel, name) for name in montage.names])
    if not measured.any():
        measured = np.isin(np.arange(len(montage.names)), montage.channels_with(rows))
    if decision.action == "reject" and decision.onset is not None:
        return measured | montage.reached_by(np.isin(np.arange(len(recorded)), rows))
    return measured


def is_named(typed: str, name: str, label: str = "") -> bool:
    """Whether typed text means this channel, in any letter case and by its old or new 10-20 name."""
    wanted = standard_name(typed)
    spellings = {name.casefold(), label.strip().casefold()}
    same_sites = bool(electrodes(wanted)) and electrodes(wanted) == electrodes(name)
    return same_sites or bool(spellings & {typed.strip().casefold(), wanted.casefold()})
