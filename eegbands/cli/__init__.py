"""The command line: flags become settings, and errors become messages."""

import atexit
import codecs
import gc
import io
import os
import sys

from eegbands.threads import one_thread_per_library

_ALLOCATIONS_PER_COLLECTION = 100_000  # at Python's 700, collecting takes a tenth of the time that imports do


def main() -> None:
    """The `eegbands` program."""
    one_thread_per_library()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    atexit.register(gc.freeze)  # spares a last sweep through every imported library
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_register_fallback())
    from eegbands.cli.app import app

    # Windows shells expand neither `~` nor wildcards. Typer would do both, and so turn `--channels p*` into file
    # names. The commands expand the wildcards of their inputs themselves.
    arguments = [os.path.expanduser(word) if os.name == "nt" else word for word in sys.argv[1:]]  # noqa: PTH111
    app(arguments, prog_name="eegbands", windows_expand_args=False)


def _register_fallback() -> str:
    """A console with a legacy code page gets `uV^2` for `µV²`, and never an encoding error."""
    plain = {"µ": "u", "²": "^2", "–": "-", "−": "-", "×": "x", "’": "'", "…": "..."}

    def replace(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return "".join(plain.get(char, "?") for char in error.object[error.start : error.end]), error.end

    codecs.register_error("eegbands.plain", replace)
    return "eegbands.plain"
