"""Sleep scoring in forms of its own: a list of stages, and the XML of the NSRR and of Compumedics Profusion."""

import math
import re
from collections import Counter
from itertools import repeat
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.events.readings import Reading
from eegbands.io.events.times import Origin
from eegbands.io.formats.text.numbers import parse_number
from eegbands.io.recording import Annotation

_STAGE = re.compile(
    r"(?:sleep[ _-]?)?(?:stage)?[ _-]?"
    r"(?:w|wake|awake|[ns]?-?\d|n?rem ?\d?|n?r|sws|mt?|movement|l|u|\?|unscored|art\w*)",
    re.IGNORECASE,
)
_CODE_AS_FLOAT = re.compile(r"(-?\d)\.0+(?:e\+00)?")  # as NumPy and MATLAB save a list
_LINE = re.compile(r'(?:"?(\d{1,6})"?[\t,; ]+)?"?([\w?+.-]{1,30}(?: [\w?]{1,12}){0,2})"?[\t,; ]*')
_MOST_OTHER_NAMES = 4  # beside those that `_STAGE` knows, such as `Wach` or `Éveil`
_HEADER = re.compile(
    r"\W*(?:epoch\w*(?: (?:no|number))?\W+)?(?:sleep[ _]?)?(?:stages?|hypnogram|scores?)\W*", re.IGNORECASE
)
_PROFUSION_STAGES = {"0": "W", "1": "N1", "2": "N2", "3": "N3", "4": "N4", "5": "R"}


def stage_list(text: str) -> list[Reading]:
    """The stages of a text with one in each line, perhaps after its epoch's number. Nothing for any other text.

    A blank line may be an epoch that was not scored. There is then a second reading in which it counts.
    """
    lines = [line for line in map(str.strip, text.strip().split("\n")) if not line.startswith("#")]
    lines = lines[bool(lines and _HEADER.fullmatch(lines[0][:200])) :]
    filled = {place: line for place, line in enumerate(lines) if line.strip('\t,; "')}
    rows = {place: found for place, line in filled.items() if (found := _LINE.fullmatch(line[:200]))}
    if not rows or len(rows) < len(filled):
        return []
    stages = {place: code[1] if (code := _CODE_AS_FLOAT.fullmatch(row[2])) else row[2] for place, row in rows.items()}
    counts = Counter(stages.values())
    others = [name for name in counts if not _STAGE.fullmatch(name)]
    has_times = any(re.search(r"(?i)\d|onset|start|time", name) for name in others)
    if len(others) == len(counts) or len(others) > _MOST_OTHER_NAMES or has_times:
        return []
    first = min(stages)
    if stages[first] in others and counts[stages[first]] == 1:  # a header in another language
        del stages[first], rows[first]
    numbers = [int(row[1]) for row in rows.values() if row[1]]
    # Numbers that do not count up could as well be seconds.
    if numbers and (numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(rows)))):
        return []
    start = min(stages)
    with_blanks = [place - start for place in stages]
    return [
        Reading(tuple(map(Annotation, epochs, repeat(1), stages.values())), Origin.FIRST_EPOCH)
        for epochs in [range(len(stages)), *([] if numbers else [with_blanks])]
    ]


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
