"""Telling a table of samples from the notes and lists that lie beside recordings."""

import math
import re
from pathlib import Path

from eegbands.errors import RecordingError
from eegbands.io.channels.labels import is_electrode, standard_name
from eegbands.io.channels.types import other_kind
from eegbands.io.formats.text.headsets import muse_player_header
from eegbands.io.formats.text.layout import HEAD_CHARACTERS, TransposedError, find_layout
from eegbands.io.formats.text.records import column_key
from eegbands.io.formats.text.sources import TableText

_FEWEST_ROWS = 128
_NUMBERED = re.compile(r"(eeg|ch|chan|channel|electrode)[ _.]?\d+|eeg", re.IGNORECASE)
_OF_RESULTS = {"recording", "band", "power_uv2", "tap", "measure"}
_OF_LISTS = {"participant_id", "participant", "subject", "subject_id", "id", "age", "sex", "file", "filename", "name"}
_OF_TRIALS = {"rt", "reaction_time", "response_time", "response", "correct", "accuracy", "score", "trial_type"}


def why_not_samples(path: Path, *, named_as_events: bool = False) -> str:
    """Why a text file met in a search is no recording, or nothing if it may be one."""
    source = TableText(path, HEAD_CHARACTERS + 4)
    text = source.head
    if text.startswith("%OpenBCI") or muse_player_header(text):
        return ""
    if re.match(r'"?recording"?[\t;,|]', text, re.IGNORECASE):  # as our own tables, metadata and reviews start
        return "a table about recordings"
    try:
        layout = find_layout(text, text.count("\n") if source.is_whole else math.inf)
    except TransposedError:
        return ""
    except RecordingError:
        return "text, not a table of samples"
    keys = set(map(column_key, layout.names))
    has_electrodes = any(is_electrode(standard_name(name)) or _NUMBERED.fullmatch(name) for name in layout.names)
    is_long = len(layout.rows) >= _FEWEST_ROWS or len(text) > HEAD_CHARACTERS // 4
    if (named_as_events or "onset" in keys) and not has_electrodes:
        return "a table of events"
    if keys & (_OF_RESULTS | _OF_LISTS | _OF_TRIALS) and not (has_electrodes and is_long):
        return "a table of participants or results, not of samples"
    if has_electrodes:
        return ""
    if layout.names and all(other_kind(name) for name in layout.names if name):
        return "a table with no column of EEG"
    return "" if is_long else "a table with too few rows to be a recording"
