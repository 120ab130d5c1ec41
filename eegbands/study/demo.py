"""`eegbands demo`: simulate a study, run it, and compare its two conditions."""

from pathlib import Path

from eegbands.settings.resolve import resolve_settings
from eegbands.study.compare import compare
from eegbands.study.folder import holding
from eegbands.study.observer import Observer
from eegbands.study.result import StudyResult
from eegbands.study.run import run
from eegbands.study.simulate import LEVELS, simulated_files

_INPUTS = "simulated"


def run_demo(output: Path, observer: Observer) -> StudyResult:
    """The simulated recordings stay in the folder, for trying other settings on."""
    files = {f"{_INPUTS}/{name}": content for name, content in simulated_files()}
    with holding(output) as folder:
        folder.require_free(files)
        folder.write(files)
    result = run(resolve_settings({"inputs": [output / name for name in files]}), output, observer)
    if not result.failed:
        compare(output, "condition", ",".join(LEVELS))
    return result
