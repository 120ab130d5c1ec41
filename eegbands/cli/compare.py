"""The `compare` command. NumPy is imported only when it runs, which keeps `--help` quick."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from eegbands.cli.messages import aligned, reporting_errors, say
from eegbands.cli.options import flag
from eegbands.text import counted, listed

if TYPE_CHECKING:
    from eegbands.report.comparison.record import Comparison

# The page's typography in the characters that every terminal has.
_PLAIN = str.maketrans({"−": "-", "ρ": "rho", "₁": "1", "₀": "0"})


def compare(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished run.", show_default=False)],
    by: Annotated[str, flag("--by", "COLUMN", "A metadata column, or `condition`.")],
    levels: Annotated[
        str | None,
        flag(
            "--levels",
            "A,B",
            "Two of its values. Effects are B minus A. Leave it out to correlate with a column of numbers.",
        ),
    ] = None,
    pair: Annotated[str | None, flag("--pair", "COLUMN", "Pair the levels by this column, such as subject.")] = None,
    measure: Annotated[
        str,
        flag(
            "--measure",
            "NAME",
            "power_db (default), power_uv2, relative_power, change_percent, or one in measures.csv, as peak_alpha.",
        ),
    ] = "power_db",
    sites: Annotated[str | None, flag("--sites", "KIND", "channels (default) or regions.")] = None,
    where: Annotated[
        list[str] | None,
        flag("--where", "COLUMN=VALUE", "Use only these recordings, as in state=rest or site=A,B; repeat for more."),
    ] = None,
    change: Annotated[
        str | None, flag("--change", "COLUMN=A,B", "Test each subject's change, B minus A, as in time=pre,post.")
    ] = None,
    condition: Annotated[
        str, flag("--condition", "NAME", "Compare groups within this condition (default all).")
    ] = "all",
    name: Annotated[
        str | None, flag("--name", "NAME", "Write comparison-NAME.csv and .html, beside other comparisons.")
    ] = None,
) -> None:
    """Compare two groups or conditions of a finished run, or correlate with a number."""
    with reporting_errors():
        from eegbands.report.comparison.record import file_stem
        from eegbands.study.compare import command

        comparison = command.compare(
            folder,
            by,
            levels,
            pair=pair,
            measure=measure,
            sites=sites,
            where=where,
            change=change,
            condition=condition,
            name=name,
        )
        for note in comparison.notes:
            say(f"note: {note}")
        for line in describe_comparison(comparison):
            say(line, result=True)
        say(f"Open {folder / file_stem(comparison.name)}.html")


def describe_comparison(comparison: "Comparison") -> Iterator[str]:
    """Say what was tested, and for each band its strongest effect and the sites that survive correction."""
    from eegbands.report.comparison import wording
    from eegbands.report.comparison.record import LEVEL

    design, counts = comparison.design, [len(sample.subjects) for sample in comparison.samples]
    tested = comparison.measure
    if design.change:
        tested = f"change in {tested} {wording.change_words(design.change)}"
    if design.where:
        tested += f", where {wording.subset_words(design)}"
    if design.is_correlation:
        yield f"Spearman's correlation with {design.by.column}, {counted(counts[0], design.person)}: {tested}"
    else:
        first, second = design.by.labels
        sizes = counted(counts[0], "pair") if design.paired else f"n = {counts[1]} and {counts[0]} {design.person}s"
        yield f"{second} minus {first}, {sizes}: {tested}"

    clear_title = f"{wording.site_word(comparison)}s with corrected p <= {LEVEL}"
    rows = [("band" if any(comparison.bands) else "measure", "strongest effect", "95% interval", "n", clear_title)]
    for band, title in enumerate(comparison.bands):
        if sites := comparison.strongest_sites(band):
            effect, interval = (text.translate(_PLAIN) for text in wording.effect_texts(comparison, sites[0], band))
            clear = listed((comparison.sites[site] for site in sites if comparison.clear[site, band]), 6) or "none"
            place, count = comparison.sites[sites[0]], comparison.contrast.n[sites[0], band]
            rows.append((title or comparison.measure, f"{effect} at {place}", interval, f"{count:.0f}", clear))
    yield from aligned(rows) if rows[1:] else [f"  Nothing could be tested: too few {design.person}s share a site."]
