"""Sleep scoring in forms of its own: a list of stages, and the XML of the NSRR and of Compumedics Profusion."""

import math
import re
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.events.readings import Reading
from eegbands.io.events.times import Origin
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.recording import Annotation

_STAGE = (
    r"(?:sleep[ _-]?)?(?:stage)?[ _-]?"
    r"(?:w|wake|awake|[ns]?-?\d|n?rem ?\d?|n?r|sws|mt?|movement|l|u|\?|unscored|art\w*)"
)
_LINE = re.compile(rf'(?:"?(\d{{1,6}})"?[\t,; ]+)?"?({_STAGE})"?[\t,; ]*', re.IGNORECASE)
_HEADER = re.compile(
    r"\W*(?:epoch\w*(?: (?:no|number))?\W+)?(?:sleep[ _]?)?(?:stages?|hypnogram|scores?)\W*", re.IGNORECASE
)
_PROFUSION_STAGES = {"0": "W", "1": "N1", "2": "N2", "3": "N3", "4": "N4", "5": "R"}


def stage_list(text: str) -> Reading | None:
    """The stages of a text with one in each line, perhaps after its epoch's number. None for any other text."""
    lines = [line for line in map(str.strip, text.split("\n")) if line and not line.startswith("#")]
    has_header = bool(lines and _HEADER.fullmatch(lines[0][:200]))
    rows = [found for line in lines[has_header:] if (found := _LINE.fullmatch(line[:200]))]
    if not rows or len(rows) < len(lines) - has_header:
        return None
    numbers = [int(row[1]) for row in rows if row[1]]
    # Numbers that do not count up could as well be seconds.
    if numbers and (numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(rows)))):
        return None
    return Reading(tuple(Annotation(epoch, 1, row[2]) for epoch, row in enumerate(rows)), Origin.FIRST_EPOCH)


def scored_xml(path: Path) -> Reading:
    """The stages and other scored events in an XML file."""
    from defusedxml import ElementTree

    try:
        root = ElementTree.parse(path).getroot()
    except (ElementTree.ParseError, ValueError, LookupError):
        raise RecordingError("it is not well-formed XML. Copy or download it again.") from None
    events = []
    for scored in root.iter("ScoredEvent"):
        # The NSRR writes a concept and then the scorer's own word for it: `Stage 2 sleep|2`.
        text = (scored.findtext("EventConcept") or scored.findtext("Name") or "").partition("|")[0].strip()
        onset, duration = (parse_number(scored.findtext(tag) or "") for tag in ("Start", "Duration"))
        if text and math.isfinite(onset) and scored.find("ClockTime") is None:  # that one spans the recording
            events.append(Annotation(onset, duration if duration > 0 else 0.0, text))
    length = parse_number(root.findtext("EpochLength") or "30")
    for epoch, stage in enumerate(root.iter("SleepStage") if length > 0 else ()):
        code = (stage.text or "").strip()
        events.append(Annotation(epoch * length, length, _PROFUSION_STAGES.get(code, f"stage {code}")))
    if not events:
        raise RecordingError("this XML holds no scored events. Give the NSRR's or Profusion's XML, or an events table.")
    return Reading(tuple(events))
