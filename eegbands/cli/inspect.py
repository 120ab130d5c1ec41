"""The `inspect` command."""

from pathlib import Path
from typing import Annotated

import typer

from eegbands.cli import options
from eegbands.cli.messages import reporting_errors, say


def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="One recording.", show_default=False)],
    channels: options.Channels = None,
    exclude: options.Exclude = None,
    sfreq: options.Sfreq = None,
    unit: options.Unit = None,
) -> None:
    """Show what `run` would see in a file: channels, rates, units, gaps and annotations."""
    with reporting_errors():
        from eegbands.cli.descriptions import describe_recording
        from eegbands.settings.resolve import resolve_settings
        from eegbands.study.execution.single import open_named_file

        settings = resolve_settings({"channels": channels, "exclude": exclude, "sfreq": sfreq, "unit": unit})
        for line in describe_recording(open_named_file(file, settings)):
            say(line, result=True)
