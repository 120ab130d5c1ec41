"""The `run` command."""

from pathlib import Path
from typing import Annotated

import typer

from eegbands.cli import options
from eegbands.cli.messages import reporting_errors, say
from eegbands.cli.options import flag, switch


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
    fit_range: Annotated[
        str | None, flag("--fit-range", "LOW:HIGH", "The Hz over which the 1/f background is fitted (default 2:40).")
    ] = None,
    reference: options.Reference = None,
    eyes: options.Eyes = None,
    interpolate: options.Interpolate = False,
    review: Annotated[
        list[Path] | None, flag("--review", "FILE", "A reader's decisions on what to reject or keep; repeat for more.")
    ] = None,
    montage: options.Montage = None,
    regions: Annotated[
        list[str] | None, flag("--region", "NAME=LIST", "A region of your own, as in motor=C3,Cz,C4; repeat for more.")
    ] = None,
    baseline: Annotated[
        str | None, flag("--baseline", "CONDITION", "Give every condition's change from this one, in percent.")
    ] = None,
    time_course: Annotated[
        str | None,
        flag("--time-course", "START:END", "Also write time_course.csv, over these seconds around each event."),
    ] = None,
    spectra: Annotated[bool, switch("--spectra", "Also write spectra.csv.")] = False,
    name_pattern: Annotated[
        str | None,
        flag("--name-pattern", "PATTERN", "Read metadata from the end of each path, as in '{subject}_{state}.edf'."),
    ] = None,
    no_viewer: Annotated[bool, switch("--no-viewer", "Keep the scrolling EEG out of the reports.")] = False,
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

        for key in ("output", "config", "no_reject", "no_report", "no_viewer"):
            del given[key]
        given |= {"per_epoch": per_epoch or None, "force": force or None}
        given |= {
            "interpolate": interpolate or None,
            "spectra": spectra or None,
            "viewer": False if no_viewer else None,
        }
        given |= {"reject": False if no_reject else None, "report": False if no_report else None}
        settings = resolve_settings(given, config)
        with show_progress() as progress:
            result = run_study(settings, output, progress)
        say(
            f"{progress.tally()} " + (f"Open {output / 'index.html'}" if result.page else f"The tables are in {output}")
        )
    raise typer.Exit(1 if result.failed else 0)
