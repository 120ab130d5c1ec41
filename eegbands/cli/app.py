"""The list of commands. Each imports its work only when it runs, which keeps `--help` quick."""

from collections.abc import Callable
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

    Exit code 0: nothing failed. 1: something failed, and the rest is complete. 2: the call is wrong, and
    nothing was started.
    """


_COMMANDS: dict[str, Callable[..., None]] = {
    "run": run.run,
    "table": results.table,
    "compare": compare.compare,
    "merge": results.merge,
    "inspect": inspect.inspect,
    "filter": filters.filter_signals,
    "design": filters.design,
    "demo": datasets.demo,
    "fetch": datasets.fetch,
}
for _name, _function in _COMMANDS.items():
    # Without a short help of its own, a command's line in the list would be cut off.
    _summary = (_function.__doc__ or "").partition("\n")[0]
    app.command(_name, cls=run.GroupedHelp if _name == "run" else PlainHelp, short_help=_summary)(_function)
