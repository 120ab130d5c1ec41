"""Why time is left out."""

from enum import IntEnum


class Reason(IntEnum):
    """Why a moment of one channel is left out, or that it is not. Tables give lost time as `seconds_<name>`."""

    CLEAN = 0
    MARKED = 1
    FLAT = 2
    CLIPPED = 3
    SPIKE = 4
    BLINK = 5
    MUSCLE = 6
    LARGE = 7
    REFERENCE = 8
    RINGING = 9
    BAD_CHANNEL = 10
    EYE_MOVEMENT = 11
    MOVEMENT = 12
    SLOW_WAVE = 13
    REVIEW = 14

    @property
    def words(self) -> str:
        """The reason as a reader would say it."""
        return _WORDS[self]

    @property
    def stored(self) -> "Reason":
        """The reason that tables count it under. Their `blink` has always meant any slow wave that was left out."""
        return Reason.BLINK if self in KINDS_OF_BLINK else self


_WORDS = {
    Reason.CLEAN: "kept",
    Reason.MARKED: "marked bad in the file",
    Reason.FLAT: "flat signal",
    Reason.CLIPPED: "clipping",
    Reason.SPIKE: "spikes or jumps",
    Reason.BLINK: "blinks",
    Reason.MUSCLE: "muscle activity",
    Reason.LARGE: "very large amplitude",
    Reason.REFERENCE: "artefact in the reference",
    Reason.RINGING: "filter ringing beside an artefact",
    Reason.BAD_CHANNEL: "bad channel",
    Reason.EYE_MOVEMENT: "eye movements",
    Reason.MOVEMENT: "movement or a loose electrode",
    Reason.SLOW_WAVE: "slow waves of unknown origin",
    Reason.REVIEW: "a reader's decision",
}
KINDS_OF_BLINK = (Reason.EYE_MOVEMENT, Reason.MOVEMENT, Reason.SLOW_WAVE)
LOSSES = tuple(Reason)[1:]
