"""`eegbands fetch`: a public study, ready to run."""

import re
from pathlib import Path

from eegbands.errors import OutputError, SettingsError
from eegbands.study.progress import Observer
from eegbands.study.storage.folder import lock_output
from eegbands.study.storage.serialise import csv_bytes
from eegbands.text import printable, suggestion

METADATA = "metadata.csv"
_SUBJECTS = 109
_STATES = {1: "open", 2: "closed"}  # by run: a minute of rest with the eyes open, and one with them closed
_FILE_NAME = re.compile(r"S(\d{3})R0([12])\.edf")


def fetch(dataset: str, subjects: str, output: Path, observer: Observer) -> None:
    """Download into MNE's cache what is not there yet, copy it to `output`, and describe all that is then there."""
    if dataset.lower() != "eegbci":
        raise SettingsError(f"There is no data set {dataset!r}.{suggestion(dataset, ['eegbci'])} Use: fetch eegbci")
    numbers = _subject_numbers(subjects)
    with lock_output(output, command="fetch", tell=observer.noted) as folder:
        folder.require_free([METADATA, *(f"S{number:03d}R{run:02d}.edf" for number in numbers for run in _STATES)])
        observer.started(len(numbers), (), ())
        for number in numbers:
            folder.write({path.name: path.read_bytes() for path in _download(number)})
            present = [found for name in sorted(folder.owned) if (found := _FILE_NAME.fullmatch(name))]
            rows = [(found[0], found[1], _STATES[int(found[2])]) for found in present if (output / found[0]).exists()]
            folder.write({METADATA: csv_bytes([("recording", "subject", "eyes"), *rows])})
            observer.finished(f"subject {number}", "ok", "")


def _subject_numbers(text: str) -> list[int]:
    numbers: set[int] = set()
    for part in text.split(","):
        found = re.fullmatch(r"\s*(\d{1,6})\s*(?:[-:–]\s*(\d{1,6})\s*)?", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= _SUBJECTS:
            raise SettingsError(f"--subjects is {text!r}. Give numbers from 1 to {_SUBJECTS}, as in 1-5 or 1,3,8-10.")
        numbers.update(range(first, last + 1))
    return sorted(numbers)


def _download(subject: int) -> list[Path]:
    from mne.datasets import eegbci

    try:
        return [Path(path) for path in eegbci.load_data(subject, list(_STATES), update_path=False, verbose="error")]
    except (OSError, ValueError) as error:  # a checksum that does not match is a ValueError
        no_network = any(kind.__name__ in ("ConnectionError", "Timeout") for kind in type(error).__mro__)
        cause = (
            "PhysioNet cannot be reached, so this machine seems to be offline" if no_network else printable(str(error))
        )
        raise OutputError(
            f"Subject {subject} could not be downloaded: {cause}. Check the network connection and MNE's data folder "
            "(MNE_DATA), then try again. `eegbands demo` needs no network."
        ) from None
