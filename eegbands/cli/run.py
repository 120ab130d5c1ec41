"""The `run` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import typer

from eegbands.cli import options
from eegbands.cli.help import PlainHelp
from eegbands.cli.messages import reporting_errors, say
from eegbands.cli.options import flag, switch

if TYPE_CHECKING:
    from eegbands.cli.progress import TerminalProgress
    from eegbands.study.result import StudyResult


class GroupedHelp(PlainHelp):
    """The help of `run`, grouped by subject."""

    headings: ClassVar = {
        "inputs": "Recordings and their metadata",
        "channels": "Channels",
        "preset": "Bands and filters",
        "conditions": "Conditions and events",
        "eyes": "Artefacts",
        "output": "Results",
        "config": "Running",
    }


def run(
    inputs: Annotated[
        list[Path] | None,
        typer.Argument(metavar="INPUT", help="Files, folders (searched in depth) or a BIDS root.", show_default=False),
    ] = None,
    name_pattern: Annotated[
        str | None,
        flag("--name-pattern", "PATTERN", 'Read metadata from the end of each path, as in "{subject}_{state}.edf".'),
    ] = None,
    metadata: Annotated[
        Path | None,
        flag("--metadata", "FILE", "A CSV or .xlsx table with a recording or subject column, to join to the results."),
    ] = None,
    subjects: Annotated[list[str] | None, flag("--subject", "LIST", "Only these BIDS subjects.")] = None,
    tasks: Annotated[list[str] | None, flag("--task", "LIST", "Only these BIDS tasks.")] = None,
    sfreq: options.Sfreq = None,
    unit: options.Unit = None,
    channels: options.Channels = None,
    exclude: options.Exclude = None,
    reference: options.Reference = None,
    montage: options.Montage = None,
    regions: Annotated[
        list[str] | None, flag("--region", "NAME=LIST", "A region of your own, as in motor=C3,Cz,C4; repeat for more.")
    ] = None,
    preset: options.Preset = None,
    bands: options.Band = None,
    fit_range: Annotated[
        str | None, flag("--fit-range", "LOW:HIGH", "The Hz over which the 1/f background is fitted (default 2:40).")
    ] = None,
    window: options.Window = None,
    transition: options.Transition = None,
    passes: options.Passes = None,
    edges: options.Edges = None,
    conditions: Annotated[
        list[str] | None,
        flag(
            "--condition",
            "RULE",
            "Pick (T1), merge or rename (task=T1,T2) annotations, take seconds around their onsets "
            "(move=T1,T2@0.5:3.5), or give seconds of the file (rest=0:60); repeat for more. "
            "A marker lasts until the next annotation. By default every annotation with a duration is a condition.",
        ),
    ] = None,
    events: Annotated[
        Path | None, flag("--events", "FILE", "An events table or a hypnogram. By default, each recording's own.")
    ] = None,
    baseline: Annotated[
        str | None, flag("--baseline", "CONDITION", "Give every condition's change from this one, in percent.")
    ] = None,
    time_course: Annotated[
        str | None,
        flag("--time-course", "START:END", "Also write time_course.csv: these seconds around each event, as in -2:5."),
    ] = None,
    eyes: options.Eyes = None,
    interpolate: options.Interpolate = False,
    review: Annotated[
        list[Path] | None, flag("--review", "FILE", "A reader's decisions on what to reject or keep; repeat for more.")
    ] = None,
    epoch: Annotated[float | None, flag("--epoch", "SECONDS", "The unit that is kept or rejected (default 2).")] = None,
    no_reject: Annotated[bool, switch("--no-reject", "Turn the automatic artefact checks off.")] = False,
    output: options.Output = Path("reports"),
    per_epoch: Annotated[bool, switch("--per-epoch", "Also write epochs.csv, the band power of each epoch.")] = False,
    spectra: Annotated[bool, switch("--spectra", "Also write spectra.csv, the spectrum of each channel.")] = False,
    no_viewer: Annotated[bool, switch("--no-viewer", "Keep the scrolling EEG out of the reports.")] = False,
    no_report: Annotated[bool, switch("--no-report", "Write tables only, which is much quicker.")] = False,
    config: Annotated[Path | None, flag("--config", "FILE", "Settings in TOML. Flags win over it.")] = None,
    jobs: Annotated[int | None, flag("--jobs", "N", "How many cores to use (default: all usable).")] = None,
    scheduler: Annotated[str | None, flag("--scheduler", "ADDRESS", "Run on this Dask cluster.")] = None,
    force: Annotated[bool, switch("--force", "Measure again what has not changed.")] = False,
) -> None:
    """Measure recordings, and write tables and reports."""
    flags = {key: value for key, value in locals().items() if key not in ("output", "config")}
    flags |= {"inputs": options.expand_wildcards(inputs), "review": options.expand_wildcards(review)}
    with reporting_errors():
        from eegbands.cli.progress import show_progress
        from eegbands.settings.resolve import resolve_settings
        from eegbands.study.run import run as run_study

        settings = resolve_settings(_as_settings(flags), config)
        with show_progress() as progress:
            result = run_study(settings, output, progress)
        say_where(progress, result, output)
    raise typer.Exit(1 if result.failed else 0)


def say_where(progress: "TerminalProgress", result: "StudyResult", output: Path) -> None:
    """The last line of a run: how it went, and where to look."""
    say(f"{progress.tally()} " + (f"Open {output / 'index.html'}" if result.page else f"The tables are in {output}"))


def _as_settings(flags: dict[str, Any]) -> dict[str, Any]:
    """`--no-report` sets `report` to False. A switch that was not given sets nothing, so that a file can."""
    given = {key: value for key, value in flags.items() if value is not False}
    return {key.removeprefix("no_"): False if key.startswith("no_") else value for key, value in given.items()}
