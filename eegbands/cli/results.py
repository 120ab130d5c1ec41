"""The commands that work on finished runs, apart from `compare`."""

from pathlib import Path
from typing import Annotated

import typer

from eegbands.cli import options
from eegbands.cli.messages import reporting_errors, say
from eegbands.cli.options import flag
from eegbands.cli.run import say_where
from eegbands.text import counted


def table(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished run.", show_default=False)],
    output: Annotated[Path, flag("--output -o", "FILE", "The file to write, ending in .csv or .xlsx.")],
    measures: Annotated[
        list[str] | None,
        flag(
            "--measure",
            "LIST",
            "power_db (default), power_uv2, relative_power, change_percent, or any name in measures.csv, "
            "such as peak_alpha.",
        ),
    ] = None,
    sites: Annotated[str | None, flag("--sites", "KIND", "regions (default) or channels.")] = None,
) -> None:
    """Write one row per recording, for SPSS, JASP, R or Excel."""
    with reporting_errors():
        from eegbands.study.export.table import wide_table
        from eegbands.study.export.table_file import check_target, write_table

        check_target(folder, output)
        wide = wide_table(folder, measures or (), sites)
        write_table(wide, output)
        for note in wide.notes:
            say(f"note: {note}")
        say(f"Wrote {output}: {counted(len(wide.texts['recording']), 'recording')}, {len(wide.header):,} columns.")


def merge(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR", help="The folders of finished runs.")],
    output: options.Output,
) -> None:
    """Join result folders that were made with the same settings."""
    with reporting_errors():
        from eegbands.cli.progress import show_progress
        from eegbands.study.merge import merge as merge_folders

        with show_progress() as progress:
            result = merge_folders(options.expand_wildcards(folders) or [], output, progress)
        say_where(progress, result, output)
    raise typer.Exit(1 if result.failed else 0)
