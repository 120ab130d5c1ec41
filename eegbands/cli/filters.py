"""The commands about the filters themselves: `design` and `filter`."""

from pathlib import Path
from typing import Annotated

import typer

from eegbands.cli import options
from eegbands.cli.messages import reporting_errors, say
from eegbands.cli.options import flag


def design(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="lowpass, highpass, bandpass or bandstop.")],
    cutoffs: Annotated[list[float], typer.Argument(metavar="HZ", help="The half-amplitude point, or two for a band.")],
    sfreq: Annotated[float, flag("--sfreq", "HZ", "The sampling rate.")],
    output: Annotated[Path | None, flag("--output -o", "DIR", "Write kernel.csv and response.png here.")] = None,
    window: options.Window = None,
    transition: options.Transition = None,
    taps: Annotated[int | None, flag("--taps", "N", "An odd length, in place of --transition.")] = None,
    attenuation: Annotated[
        float | None, flag("--attenuation", "DB", "Use a Kaiser window that reaches this, in place of --window.")
    ] = None,
    passes: options.Passes = None,
) -> None:
    """Design one kernel and show its measured response."""
    with reporting_errors():
        from eegbands.cli.descriptions import describe_kernel
        from eegbands.filters import design as designer

        kernel = designer.design(
            designer.check_kind(kind),
            tuple(cutoffs),
            sfreq,
            transition=transition,
            taps=taps,
            window=window,
            attenuation=attenuation,
            passes=1 if passes is None else passes,
        )
        if output:
            from eegbands.study.export.kernel import FILES, save_kernel

            save_kernel(kernel, output)
            say(f"Wrote {output / FILES[0]} and {output / FILES[1]}")
        for line in describe_kernel(kernel):
            say(line, result=True)


def filter_signals(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT", help="Files or folders.", show_default=False)],
    output: options.Output,
    file_format: Annotated[str, flag("--format", "NAME", "fif (default) or edf.")] = "fif",
    preset: options.Preset = None,
    bands: options.Band = None,
    reference: options.Reference = None,
    eyes: options.Eyes = None,
    interpolate: options.Interpolate = False,
    montage: options.Montage = None,
    channels: options.Channels = None,
    exclude: options.Exclude = None,
    sfreq: options.Sfreq = None,
    unit: options.Unit = None,
    window: options.Window = None,
    transition: options.Transition = None,
    passes: options.Passes = None,
    edges: options.Edges = None,
) -> None:
    """Write the filtered signals, a file per band."""
    given = {key: value for key, value in locals().items() if key not in ("output", "file_format")}
    given["inputs"] = options.expand_wildcards(inputs)
    with reporting_errors():
        from eegbands.cli.progress import show_progress
        from eegbands.settings.resolve import resolve_settings
        from eegbands.study.export.command import export_filtered

        with show_progress() as progress:
            failed = export_filtered(resolve_settings(given), output, file_format, progress)
        say(progress.tally() + (f" The filtered signals are in {output}" if len(failed) < progress.total else ""))
    raise typer.Exit(1 if failed else 0)
