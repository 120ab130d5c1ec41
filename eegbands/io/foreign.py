"""Calling other libraries' readers: their errors become ours, and their warnings become notes."""

import logging
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from eegbands.errors import RecordingError
from eegbands.io.events.privacy import without_paths, without_private
from eegbands.io.recording import Note
from eegbands.text import printable

# Warning filters and log levels belong to the whole process, so only one thread at a time may change them.
_LOCK = threading.RLock()

# Said better by our own checks, or without bearing on power. Only their wording tells, so a test provokes the usual
# ones; any that is reworded is merely shown.
_IRRELEVANT = re.compile(
    r"naming conventions|\bdate\b|meas_date|patient|subject.info|birthday|annotation\(s\)|'boundary' events"
    r"|head radius|montage|fiducial|digitiz|channel positions|coordinate|not unique|Setting preload"
    r"|(high|low)pass (filter|cutoff)|Unknown types found|multiple events|no event information|No PNT file"
    r"|chronologically|Complex objects|Could not decode log|pymatreader|Data file name in EEG",
    re.IGNORECASE,
)


_TRACEBACK = re.compile(r'Traceback|File ".*", line \d')
_CODE = re.compile(
    r"`|\w=\S|\w\(\)|\b(mne|numpy|np|scipy|pandas)\.\w|\b[a-z]+(_[a-z]+)+\b(?![.\w-]*\.\w)|\b(kwarg|keyword|parameter|argument)"
)


def _summary(message: object) -> str:
    """Another library's message without its traceback, and without sentences about its own functions and options."""
    if _TRACEBACK.search(str(message)):
        return ""
    sentences = re.split(r"(?<=[.;!?])\s+", without_paths(" ".join(str(message).split())))
    text = " ".join(sentence for sentence in sentences if not _CODE.search(sentence))
    return (text if len(text) <= 240 else text[:240] + "…").rstrip(".")


@contextmanager
def explain_errors(name: str, private: Sequence[str] = ()) -> Iterator[None]:
    """Turn whatever goes wrong inside into a one-line RecordingError that starts with the file's name."""
    try:
        yield
    except RecordingError as error:
        raise RecordingError(printable(f"{name}: {error}")) from error.__cause__
    except MemoryError as error:
        cause = "there is not enough memory to read it. Use fewer --jobs, or save it as EDF, which is read in blocks."
        raise RecordingError(printable(f"{name}: {cause}")) from error
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            cause = f"it cannot be read ({error.strerror}). Check that it is there and that you may read it."
        else:
            # Other kinds of error speak of a library's variables, and not of the file.
            is_about_file = isinstance(error, ValueError | RuntimeError | OSError | EOFError)
            is_about_file &= not isinstance(error, UnicodeError)
            detail = without_private(_summary(error), private) if is_about_file else ""
            cause = f"it cannot be decoded{f' ({detail})' if detail else ''}. Copy or export it again."
        raise RecordingError(printable(f"{name}: {cause}")) from error


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


@contextmanager
def capture_warnings(library: str = "mne") -> Iterator[list[Note]]:
    """Keep a library quiet. On leaving, the list holds its warnings that matter. Import the library first."""
    notes: list[Note] = []
    logger, collector = logging.getLogger(library), _Collector()
    with _LOCK, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        saved = logger.level, logger.handlers, logger.propagate
        logger.setLevel(logging.WARNING)
        logger.handlers, logger.propagate = [collector], False
        try:
            yield notes
        finally:
            logger.setLevel(saved[0])
            logger.handlers, logger.propagate = saved[1:]
    said = [str(w.message) for w in caught if issubclass(w.category, RuntimeWarning | UserWarning)]
    for message in dict.fromkeys([*said, *collector.messages]):
        if not _IRRELEVANT.search(without_paths(message)):
            speaker = "MNE" if library == "mne" else library
            summary = _summary(message) or "something in the file is not as it expects"
            notes.append(Note(f"{speaker} warns: {summary}.", warning=True))
