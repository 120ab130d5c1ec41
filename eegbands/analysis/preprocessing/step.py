"""What a preprocessing step is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from eegbands.analysis.artefacts.survey import Survey
from eegbands.analysis.layout.preprocessed import Preprocessed
from eegbands.arrays import Floats
from eegbands.io.recording import Channel, Note


@dataclass(frozen=True, kw_only=True)
class EyePattern:
    """The field of one kind of eye activity, as it is subtracted."""

    kind: Literal["blink", "saccade"]
    channels: tuple[str, ...]
    weights: Floats  # channels: each one's share of the signal at the channel where it is largest
    per_minute: float  # how many the survey found
    size_uv: float  # their median size at that channel
    example: float  # the time of a typical one, in seconds


@dataclass(frozen=True, kw_only=True)
class Fitted:
    """The preprocessing of one group as far as it is fitted, and what there is to tell of it."""

    source: Preprocessed
    reference: str  # in words
    # Status and reason, by name, of the recorded channels that are not measured under their own name.
    outcomes: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    unread: tuple[Channel, ...] = ()  # the EEG channels at this rate that were found bad on opening, and so not read
    eye_patterns: tuple[EyePattern, ...] = ()
    # Why, by name, each channel that was rebuilt from its neighbours was bad.
    interpolated: Mapping[str, str] = field(default_factory=dict)


# A step gets what is fitted so far and a survey of that. If the settings do not ask for it, it returns the former.
Step = Callable[[Fitted, Survey], Fitted]
