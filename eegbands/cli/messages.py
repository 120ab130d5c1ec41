"""Lines on the terminal, and errors as messages with an exit code."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import typer

from eegbands.errors import EegbandsError, SettingsError
from eegbands.text import printable

_INTERRUPTED = 130  # as shells report Ctrl-C


def say(line: str, *, result: bool = False) -> None:
    """Print a line: to stdout if it is the `result` that was asked for, and otherwise to stderr."""
    print(printable(line), file=sys.stdout if result else sys.stderr, flush=True)


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Rows of cells as indented lines whose columns line up."""
    widths = [min(max(map(len, column)), 40) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(printable(cell).ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Turn what a user can cause into a message and an exit code, with no traceback."""
    try:
        yield
    except EegbandsError as error:
        say(f"error: {error}")
        raise typer.Exit(2 if isinstance(error, SettingsError) else 1) from None
    except KeyboardInterrupt:
        say("Interrupted. What was finished is kept: give the same command again to go on.")
        raise typer.Exit(_INTERRUPTED) from None
