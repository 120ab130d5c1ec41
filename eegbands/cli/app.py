"""The commands. Each imports its work only when it runs, which keeps `--help` quick."""

from pathlib import Path
from typing import Annotated

import typer

from eegbands.cli import options
from eegbands.cli.messages import reporting_errors, say
from eegbands.cli.options import flag, switch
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


@app.command()
def run(
    inputs: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="INPUT...", help="Files, folders (searched in depth) or a BIDS root.", show_default=False
        ),
    ] = None,
    output: options.Output = Path("reports"),
    preset: options.Preset = None,
    bands: options.Band = None,
    reference: Annotated[
        str | None, flag("--reference", "REF", "as-recorded (default), average, bipolar, or channels such as A1,A2.")
    ] = None,
    conditions: Annotated[
        list[str] | None,
        flag(
            "--condition",
            "RULE",
            "Pick (T1), merge or rename (task=T1,T2) annotations, or give seconds (rest=0:60); repeat for more. "
            "A marker lasts until the next annotation. By default every annotation with a duration is a condition.",
        ),
    ] = None,
    events: Annotated[
        Path | None, flag("--events", "FILE", "An events table or EDF+ hypnogram. By default, each recording's own.")
    ] = None,
    epoch: Annotated[float | None, flag("--epoch", "SECONDS", "The unit that is kept or rejected (default 2).")] = None,
    per_epoch: Annotated[bool, switch("--per-epoch", "Also write epochs.csv, the time course.")] = False,
    no_reject: Annotated[bool, switch("--no-reject", "Turn the automatic artefact checks off.")] = False,
    channels: options.Channels = None,
    exclude: options.Exclude = None,
    sfreq: options.Sfreq = None,
    unit: options.Unit = None,
    subjects: Annotated[list[str] | None, flag("--subject", "LIST", "Only these BIDS subjects.")] = None,
    tasks: Annotated[list[str] | None, flag("--task", "LIST", "Only these BIDS tasks.")] = None,
    window: options.Window = None,
    transition: options.Transition = None,
    passes: options.Passes = None,
    edges: options.Edges = None,
    config: Annotated[Path | None, flag("--config", "FILE", "Settings in TOML. Flags win over it.")] = None,
    metadata: Annotated[
        Path | None, flag("--metadata", "FILE", "A table with a recording or subject column, to join to the results.")
    ] = None,
    jobs: Annotated[int | None, flag("--jobs", "N", "How many cores to use (default: all usable).")] = None,
    scheduler: Annotated[str | None, flag("--scheduler", "ADDRESS", "Run on this Dask cluster.")] = None,
    force: Annotated[bool, switch("--force", "Measure again what has not changed.")] = False,
    no_report: Annotated[bool, switch("--no-report", "Write tables only, which is much quicker.")] = False,
) -> None:
    """Measure recordings, and write tables and reports."""
    given = dict(locals())
    with reporting_errors():
        from eegbands.cli.progress import show_progress
        from eegbands.settings.resolve import resolve_settings
        from eegbands.study.run import run as run_study

        for key in ("output", "config", "no_reject", "no_report"):
            del given[key]
        given |= {"per_epoch": per_epoch or None, "force": force or None}
        given |= {"reject": False if no_reject else None, "report": False if no_report else None}
        settings = resolve_settings(given, config)
        with show_progress() as progress:
            result = run_study(settings, output, progress)
        say(
            f"{progress.tally()} " + (f"Open {output / 'index.html'}" if result.page else f"The tables are in {output}")
        )
    raise typer.Exit(1 if result.failed else 0)


@app.command()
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


@app.command()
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


@app.command()
def design(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="lowpass, highpass, bandpass or bandstop.")],
    cutoffs: Annotated[list[float], typer.Argument(metavar="HZ [HZ]", help="The half-amplitude points.")],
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


@app.command("filter")
def filter_signals(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT...", help="Files or folders.", show_default=False)],
    output: options.Output,
    file_format: Annotated[str, flag("--format", "NAME", "fif (default) or edf.")] = "fif",
    preset: options.Preset = None,
    bands: options.Band = None,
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
    with reporting_errors():
        from eegbands.cli.progress import show_progress
        from eegbands.settings.resolve import resolve_settings
        from eegbands.study.export.command import export_filtered

        with show_progress() as progress:
            failed = export_filtered(resolve_settings(given), output, file_format, progress)
        say(f"{progress.tally()} The filtered signals are in {output}")
    raise typer.Exit(1 if failed else 0)


@app.command()
def compare(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished run.", show_default=False)],
    by: Annotated[str, flag("--by", "COLUMN", "A metadata column, or `condition`.")],
    levels: Annotated[str, flag("--levels", "A,B", "Two of its values. Effects are B minus A.")],
    pair: Annotated[str | None, flag("--pair", "COLUMN", "Pair the levels by this column, such as subject.")] = None,
    condition: Annotated[
        str, flag("--condition", "NAME", "Compare groups within this condition (default all).")
    ] = "all",
) -> None:
    """Compare two groups or conditions of a finished run."""
    with reporting_errors():
        from eegbands.cli.descriptions import describe_comparison
        from eegbands.study.compare import command as comparing

        comparison = comparing.compare(folder, by, levels, pair, condition)
        for note in comparison.notes:
            say(f"note: {note}")
        for line in describe_comparison(comparison):
            say(line, result=True)
        say(f"Open {folder / comparing.PAGE}")


@app.command()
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
