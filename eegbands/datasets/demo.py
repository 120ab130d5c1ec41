"""`eegbands demo`: simulate a study, run it, and compare its two conditions."""

from pathlib import Path

from eegbands.datasets.simulate import LEVELS, simulated_files
from eegbands.settings.resolve import resolve_settings
from eegbands.study.compare.command import compare
from eegbands.study.progress import Observer
from eegbands.study.result import StudyResult
from eegbands.study.run import run
from eegbands.study.storage.folder import lock_output

_INPUTS = "simulated"


def run_demo(output: Path, observer: Observer) -> StudyResult:
    """Simulate, measure and compare. The simulated recordings stay in the folder, for trying other settings on."""
    files = {f"{_INPUTS}/{name}": content for name, content in simulated_files()}
    with lock_output(output, command="demo", tell=observer.noted) as folder:
        folder.require_free(files)
        folder.write(files)
    result = run(resolve_settings({"inputs": [output / name for name in files]}), output, observer)
    if not result.failed:
        compare(output, "condition", ",".join(LEVELS))
    return result
