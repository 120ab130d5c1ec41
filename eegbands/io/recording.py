"""What every reader returns, whatever the format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from eegbands.arrays import Floats, Ints


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The user's word on what a file leaves open."""

    channels: tuple[str, ...] = ()  # names, labels or globs; overrides the guess of what is EEG
    exclude: tuple[str, ...] = ()
    references: tuple[str, ...] = ()  # read even where `channels` or `exclude` leaves them out
    sfreq: float | None = None
    unit: str | None = None
    montage: str | None = None  # the name of one of MNE's caps, or the path of a positions file
    named_events: tuple[str, ...] = ()  # the texts that the user's conditions ask for
    is_rereferenced: bool = False  # the user chose a reference


@dataclass(frozen=True)
class Note:
    """A guess or a finding. A warning is one that could change how far the numbers are trusted."""

    finding: str  # what is so, in words that need no terminal
    warning: bool = False
    remedy: str = ""  # for whoever runs eegbands; the only part of a warning that may name a flag

    @property
    def text(self) -> str:
        """The finding and the remedy together."""
        return f"{self.finding} {self.remedy}".strip()


@dataclass(frozen=True, kw_only=True)
class Channel:
    """One signal in the file, and what was decided about it."""

    name: str  # the standard name, unique within the recording
    label: str  # as the file has it
    status: Literal["used", "reference", "excluded", "bad"]  # `reference`: read, but only to be subtracted
    reason: str = ""
    sfreq: float | None = None
    unit: str = ""  # the unit its values were read in
    highpass: float | None = None  # the channel's own hardware passband, in Hz
    lowpass: float | None = None
    position: tuple[float, float, float] | None = None  # in metres, x right, y front, z up
    # The unit vector to `position` from the centre of the whole cap, whichever channels are selected.
    direction: tuple[float, float, float] | None = None
    on_scalp: bool = True  # False for a depth or cortical contact, whatever scalp site its name spells

    @property
    def place(self) -> tuple[float, float, float] | None:
        """What best tells where it lies on the head: its direction, or else its position."""
        return self.direction or self.position


@dataclass(frozen=True)
class Segment:
    """Samples `start` to `stop` (exclusive), recorded without a break from `onset` seconds."""

    start: int
    stop: int
    onset: float

    def time_of(self, sample: int, sfreq: float) -> float:
        """The time of a sample, in the recording's seconds. The time of `stop` is the segment's end."""
        return self.onset + (sample - self.start) / sfreq


@dataclass(frozen=True)
class Annotation:
    """An event or a span of time. Times are seconds from the first sample, pauses included."""

    onset: float
    duration: float
    text: str
    channels: tuple[str, ...] = ()  # standard names; empty means all
    lead: float = 0.0  # where it spans an epoch: the seconds from its onset to the event that it was cut around

    @property
    def is_bad(self) -> bool:
        """Whether it marks time to leave out. By MNE's convention its text then starts with `bad`, in any case."""
        return self.text.lower().startswith("bad")


@dataclass(frozen=True)
class Auxiliary:
    """An EOG or ECG channel, which is not measured but can help to clean the EEG."""

    name: str
    kind: Literal["eog", "ecg"]
    # (start, stop) gives a fresh 1 × samples array on its group's sample grid, in µV where the unit is known.
    # It holds no NaN, does not depend on how reads are cut, and is safe to call from several threads.
    read: Callable[[int, int], Floats]


@dataclass(frozen=True, kw_only=True)
class SignalGroup:
    """The channels to be read that share a sampling rate."""

    channels: tuple[Channel, ...]
    sfreq: float
    n_samples: int
    segments: tuple[Segment, ...]  # in order; together they hold every sample
    # (start, stop) gives a fresh array of channels × samples in µV. Safe to call from several threads.
    # It is float64, or float32 where that is far finer than the file's own steps.
    read: Callable[[int, int], Floats]
    # By row, for the channels that have any: (n, 2) starts and stops of the runs of samples with no value.
    missing: Mapping[int, Ints] = field(default_factory=dict)
    auxiliary: tuple[Auxiliary, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Recording:
    """An opened recording. Samples stay in the file until a group is read."""

    name: str  # the file's name, for messages
    format: str
    channels: tuple[Channel, ...]  # every signal in the file, in its order
    groups: tuple[SignalGroup, ...]  # at least one
    annotations: tuple[Annotation, ...] = ()  # by onset
    notes: tuple[Note, ...] = ()
    # What the file says it was re-referenced to, as words that follow "re-referenced to": `the average`.
    prior_reference: str = ""
    needs_reference: bool = False  # raw BioSemi: stored against the CMS electrode, with its common noise still in

    @property
    def duration(self) -> float:
        """Seconds from the first sample to the end of the last, pauses included."""
        ends = ((group.segments[-1], group.sfreq) for group in self.groups)
        return max(last.time_of(last.stop, sfreq) for last, sfreq in ends)
