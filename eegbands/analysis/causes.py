"""Why time is left out."""

from enum import IntEnum


class Cause(IntEnum):
    """Each piece of each channel has one. In tables, lost time is in a column `seconds_<name>`."""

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

    @property
    def words(self) -> str:
        """As a reader would say it."""
        return _WORDS[self]


_WORDS = {
    Cause.CLEAN: "kept",
    Cause.MARKED: "marked bad in the file",
    Cause.FLAT: "flat signal",
    Cause.CLIPPED: "clipping",
    Cause.SPIKE: "spikes or jumps",
    Cause.BLINK: "blinks or movement",
    Cause.MUSCLE: "muscle activity",
    Cause.LARGE: "very large amplitude",
    Cause.REFERENCE: "artefact in the reference",
    Cause.RINGING: "filter ringing beside an artefact",
    Cause.BAD_CHANNEL: "bad channel",
}
LOSSES = tuple(Cause)[1:]
