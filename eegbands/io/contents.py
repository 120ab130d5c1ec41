"""What a format's reader finds in a file, before anything is decided about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.recording import Annotation, Note, Segment
from eegbands.text import spoken_duration

MAX_CHANNELS = 4096
MAX_SFREQ = 200_000.0


@dataclass(frozen=True, eq=False)
class Track:
    """The time base that some signals share. Signals are read together when they hold the same Track."""

    sfreq: float
    n_samples: int
    segments: tuple[Segment, ...]

    @classmethod
    def unbroken(cls, sfreq: float, n_samples: int) -> "Track":
        """A track of one segment."""
        return cls(float(sfreq), int(n_samples), (Segment(0, int(n_samples), 0.0),))


@dataclass(frozen=True, kw_only=True)
class Signal:
    """One signal as its file describes it."""

    label: str
    track: Track
    unit: str = ""
    stated_type: str = ""  # as the file or its sidecar gives it, in lower case: `eeg`, `eog`, `seeg`
    not_eeg: str = ""  # why the file says it is something else
    marked_bad: str = ""  # who marked it
    fault: str = ""  # why its values mean nothing
    unreadable: str = ""  # why it has no values to read, though nothing is wrong with it
    highpass: float | None = None
    lowpass: float | None = None
    position: tuple[float, float, float] | None = None


@dataclass(frozen=True)
class Decoder:
    """Reads some signals' samples.

    `read(start, stop)` gives a fresh array of signals × samples. Times `gain`, by row, it is in each signal's own unit.
    """

    read: Callable[[int, int], Floats]
    gain: Floats | float = 1.0


@dataclass(kw_only=True)
class Contents:
    """Everything that a reader found in a file."""

    format: str
    signals: list[Signal]
    decoder: Callable[[Sequence[int]], Decoder]  # for these signals, in rising order, all on one track
    annotations: list[Annotation] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    holds_floats: bool = False  # so samples may be NaN
    states_units: bool = True  # False where leaving the unit out is usual, and µV the custom
    start: datetime | None = None  # only to line up a hypnogram; never reported
    wall_clock: datetime | None = None  # the same by the recorder's clock, in whatever zone; for times of day
    first_time: float = 0.0  # seconds from the start of MNE's clock to the first sample
    interrupted: bool = False  # a sidecar says that it has breaks
    epoched: bool = False
    prior_reference: str = ""  # see Recording
    needs_reference: bool = False
    awaits_average: bool = False  # it holds a projector for the average reference that was never applied
    private: tuple[str, ...] = ()  # the patient's name and the like, to be struck from any text


def array_decoder(values: Floats) -> Callable[[Sequence[int]], Decoder]:
    """The decoders for channels × samples that are already in memory."""

    def decoder(rows: Sequence[int]) -> Decoder:
        return Decoder(lambda start, stop: values[list(rows), start:stop].astype(np.float64, order="C", copy=False))

    return decoder


def check_channel_count(count: int) -> None:
    """Refuse a number of channels that only a damaged header would claim."""
    if not 1 <= count <= MAX_CHANNELS:
        raise RecordingError(
            f"it claims {count:,} channels, and eegbands reads 1 to {MAX_CHANNELS:,}. Check that the file is whole."
        )


def check_sfreq(sfreq: float) -> None:
    """Refuse a sampling rate, in Hz, that only a damaged header would claim."""
    if not 1e-6 <= sfreq <= MAX_SFREQ:
        raise RecordingError(
            f"it claims a sampling rate of {sfreq:g} Hz, and eegbands reads rates above 0 and up to "
            f"{MAX_SFREQ:,.0f} Hz. Check that the file is whole."
        )


def calibration(limits: ArrayLike) -> tuple[Floats, Floats]:
    """By row, the gain and offset in: value = gain × (stored number + offset).

    Each row of `limits` is the physical minimum and maximum, then the digital.
    """
    low, high, digital_low, digital_high = np.asarray(limits, float).T
    gain = (high - low) / (digital_high - digital_low)
    return gain, low / gain - digital_low


def cut_short(held: int, promised: int, sfreq: float) -> Note:
    """The warning for a file that holds fewer samples than its header promises."""
    lengths = f"{spoken_duration(held / sfreq)} of the {spoken_duration(promised / sfreq)} in its header"
    text = f"The file is cut short: it holds {lengths}, and that much was read. Copy or download it again for the rest."
    return Note(text, warning=True)
