"""The list of commands. Each imports its work only when it runs, which keeps `--help` quick."""

from typing import Annotated

import typer

from eegbands.cli import compare, datasets, filters, inspect, results, run
from eegbands.cli.help import PlainHelp
from eegbands.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"eegbands {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """EEG band power from windowed-sinc filters. Start with `eegbands demo`, then `eegbands run FOLDER`.

    Exit code 0: everything was measured. 1: something failed, and the rest is complete. 2: the call is wrong, and
    nothing was started.
    """


app.command("run", cls=run.GroupedHelp)(run.run)
app.command("demo", cls=PlainHelp)(datasets.demo)
app.command("inspect", cls=PlainHelp)(inspect.inspect)
app.command("design", cls=PlainHelp)(filters.design)
app.command("filter", cls=PlainHelp)(filters.filter_signals)
app.command("table", cls=PlainHelp)(results.table)
app.command("compare", cls=PlainHelp)(compare.compare)
app.command("merge", cls=PlainHelp)(results.merge)
app.command("fetch", cls=PlainHelp)(datasets.fetch)
