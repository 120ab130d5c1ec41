"""The band edges behind a comparison, which follow each recording's alpha peak or sampling rate in some runs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from eegbands.report.comparison.record import Comparison
from eegbands.study.compare.groups import Groups
from eegbands.text import counted, listed

if TYPE_CHECKING:
    import pandas as pd

Edges = dict[str, dict[str, tuple[float, float]]]  # by band and then recording, in Hz

# Their names hold a band's, but they come from the spectrum and not from the band's filter.
_FROM_THE_SPECTRUM = ("peak_alpha", "peak_alpha_amplitude", "peak_theta", "alpha_centre_of_gravity")


def band_edges(comparison: Comparison, groups: Groups, band_power: "pd.DataFrame") -> Edges:
    """Collect the edges of the bands that the measure is made from, in the recordings that were compared."""
    if comparison.measure in _FROM_THE_SPECTRUM:
        return {}
    used = band_power["recording"].isin({own.key[0] for own in groups.observations()})
    rows = band_power.loc[used, ["band", "recording", "low_hz", "high_hz"]].dropna().drop_duplicates()
    edges: Edges = {}
    for band, recording, low, high in rows.itertuples(index=False, name=None):
        if band in comparison.bands or f"_{band}_" in f"_{comparison.measure}_":
            edges.setdefault(band, {})[recording] = (low, high)
    return edges


def edge_notes(groups: Groups, edges: Edges) -> Iterator[str]:
    """Say if a subject is compared with itself in bands that are not the same."""
    if not (groups.design.paired or groups.design.change):
        return
    seen: dict[tuple[str, str], set[tuple[float, float]]] = {}
    for own in groups.observations():
        for band, by_recording in edges.items():
            if own.key[0] in by_recording:
                seen.setdefault((band, own.subject), set()).add(by_recording[own.key[0]])
    if moved := [key for key, found in seen.items() if len(found) > 1]:
        bands, subjects = (dict.fromkeys(names) for names in zip(*moved, strict=True))
        yield (
            f"For {counted(len(subjects), 'subject')}, the edges of {listed(bands)} differ between their own "
            "recordings, which is then part of the effect. A metadata column `iaf` gives them one alpha peak each."
        )
