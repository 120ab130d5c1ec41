"""Colours that stay apart for colour-blind readers, after the schemes of Okabe and Ito and of Paul Tol."""

from collections.abc import Sequence

from eegbands.analysis.layout.reasons import Reason

INK, MUTED, RULE, GRID = "#1d2733", "#5a6675", "#aab3bd", "#e7ebef"
ACCENT, BAR, ALERT = "#17628f", "#5ba3cc", "#c2410c"
LEFT, RIGHT = "#1a5fa8", "#b5432a"
# The whole recording and then its conditions, or a subject's recordings.
SERIES = ("#8b96a2", "#3b2f8f", "#1fa187", "#c9577a", "#b8960c", "#56b4e9", "#882255", "#1d2733")
CHANNELS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#b8960c", "#6a51a3", INK)
LOST = "#d5dae0"
KEPT_SLOW_WAVE = "#1fa187"

CAUSES = {
    Reason.CLEAN: "#eaf2ee",
    Reason.MARKED: "#117733",
    Reason.FLAT: "#5b4aa8",
    Reason.CLIPPED: "#882255",
    Reason.SPIKE: "#aa4499",
    Reason.BLINK: "#3d8fd1",
    Reason.MUSCLE: "#e08a00",
    Reason.LARGE: "#cc4c4c",
    Reason.REFERENCE: "#44aa99",
    Reason.RINGING: "#999933",
    Reason.BAD_CHANNEL: "#444c56",
    Reason.EYE_MOVEMENT: "#88ccee",
    Reason.MOVEMENT: "#8c5a2b",
    Reason.SLOW_WAVE: "#cc6677",
    Reason.REVIEW: "#1d2733",
}

_BY_NAME = {"alpha": "#0072b2", "beta": "#d55e00", "delta": "#6a51a3", "theta": "#009e73", "gamma": "#cc79a7"}
_SPARE = ("#b8960c", "#56b4e9", "#882255", "#555555")


def band_colours(bands: Sequence[str]) -> list[str]:
    """The classic bands keep their colours from page to page, and the first numbered part inherits its band's."""
    free = dict(_BY_NAME)
    named = [free.pop(name.casefold().rstrip("1 _-"), None) for name in bands]
    spare = [*_SPARE[:2], *free.values(), *_SPARE[2:]] if any(named) else [*free.values(), *_SPARE]
    return [colour or spare[named[:index].count(None) % len(spare)] for index, colour in enumerate(named)]
