"""The commands that bring example data: `demo` and `fetch`."""

from pathlib import Path
from typing import Annotated

import typer

from eegbands.cli import options
from eegbands.cli.messages import reporting_errors, say
from eegbands.cli.options import flag


def demo(output: options.Output = Path("reports/demo")) -> None:
    """Simulate a small study and measure it."""
    with reporting_errors():
        from eegbands.cli.progress import show_progress
        from eegbands.datasets.demo import run_demo

        say("Simulating six recordings with eyes open and closed. One has a dead electrode, one a slowed rhythm.")
        with show_progress() as progress:
            result = run_demo(output, progress)
        say(f"{progress.tally()} Open this page in a browser:")
        say(str(result.page), result=True)
    raise typer.Exit(1 if result.failed else 0)


def fetch(
    dataset: Annotated[str, typer.Argument(metavar="DATASET", help="eegbci: PhysioNet's eyes open and closed runs.")],
    subjects: Annotated[str, flag("--subjects", "LIST", "From 1 to 109, as in 1-5 or 1,3,8 (default 1-10).")] = "1-10",
    output: options.Output = Path("datasets/eegbci"),
) -> None:
    """Download a public study, with its metadata table."""
    with reporting_errors():
        from eegbands.cli.progress import show_progress
        from eegbands.datasets import eegbci as fetching

        with show_progress() as progress:
            fetching.fetch(dataset, subjects, output, progress)
        say("EEG Motor Movement/Imagery data set (Schalk et al. 2004), from PhysioNet under ODC-By 1.0. Next:")
        say(f'eegbands run "{output}" --metadata "{output / fetching.METADATA}" -o reports/eegbci', result=True)
        say("eegbands compare reports/eegbci --by eyes --levels open,closed --pair subject", result=True)
