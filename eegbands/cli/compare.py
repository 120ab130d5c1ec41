"""The `compare` command."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from eegbands.cli.messages import aligned, reporting_errors, say
from eegbands.cli.options import flag
from eegbands.text import counted, listed

if TYPE_CHECKING:
    from eegbands.stats.permutation import Comparison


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
        from eegbands.study.compare import command as comparing

        comparison = comparing.compare(folder, by, levels, pair, condition)
        for note in comparison.notes:
            say(f"note: {note}")
        for line in describe_comparison(comparison):
            say(line, result=True)
        say(f"Open {folder / comparing.PAGE}")


def describe_comparison(comparison: "Comparison") -> Iterator[str]:
    """For each band, its largest effect and how many channels survive correction."""
    import numpy as np  # not at the top, where it would slow `--help`

    result, (first, second) = comparison.contrast, comparison.levels
    sizes = counted(comparison.counts[0], "pair") if comparison.pair else "n = {} and {}".format(*comparison.counts)
    yield f"{second} minus {first}, {sizes}"
    rows = [("band", "largest effect", "95% interval", "channels with corrected p < 0.05")]
    for index, band in enumerate(comparison.bands):
        if np.isfinite(result.effect[:, index]).any():
            at = (int(np.nanargmax(np.abs(result.effect[:, index]))), index)
            clear = [comparison.channels[row] for row in np.flatnonzero(result.p_adjusted[:, index] < 0.05)]
            largest = f"{result.effect[at]:+.1f} dB at {comparison.channels[at[0]]}"
            rows.append((band, largest, f"{result.low[at]:+.1f} to {result.high[at]:+.1f}", listed(clear, 6) or "none"))
    yield from aligned(rows)
