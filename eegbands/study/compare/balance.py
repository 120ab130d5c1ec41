"""Whether the groups differ in the quality of their data, which can make an effect where the brain has none."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from eegbands.arrays import Floats, known_mean
from eegbands.report.comparison.record import LEVEL, Balance, Design
from eegbands.settings.conditions import EVERYTHING
from eegbands.study.compare.groups import Groups
from eegbands.study.compare.selection import Observation
from eegbands.study.compare.tables import read_table
from eegbands.text import listed

if TYPE_CHECKING:
    import pandas as pd


class _Sign(NamedTuple):
    """A sign of quality. A difference of `large` is pointed out, and so is half of that if its p is 0.05 or less."""

    title: str
    unit: str
    large: float
    is_relative: bool = False  # `large` is a share of the mean
    is_by_condition: bool = False  # or else known only for the whole recording


_SIGNS = (
    _Sign("time kept", "s", large=0.4, is_relative=True, is_by_condition=True),
    _Sign("share of time kept", "%", large=10),
    _Sign("bad channels", "", large=1),
)


def check_balance(folder: Path, groups: Groups, band_power: "pd.DataFrame") -> tuple[Balance, ...]:
    """Test time kept and bad channels as the measure is tested. With a change, test their change too."""
    with_time = band_power[band_power["seconds_used"] > 0]
    seconds = with_time.groupby(["recording", "condition"])["seconds_used"].mean().to_dict()
    bad = _bad_channels(folder)

    def signs_of(own: Observation) -> Floats:
        share, stated_bad = (_number(own.row.get(column, "")) for column in ("kept_share", "channels_bad"))
        return np.array([seconds.get(own.key, np.nan), 100 * share, np.fmax(stated_bad, bad[own.key[0]])])

    typical = known_mean(np.array([signs_of(own) for own in groups.observations()]))
    rows = []
    for as_change in (False, True)[: 2 if groups.design.change else 1]:
        samples = groups.samples(signs_of, as_change=as_change)
        contrast = groups.test(samples)
        for index, sign in enumerate(_SIGNS):
            if not sign.is_by_condition and _within_recordings(groups, as_change=as_change):
                continue
            values = [sample.values[:, index] for sample in samples]
            if not all(np.isfinite(own).any() for own in values):
                continue
            if groups.design.is_correlation:
                first, second = np.nanmin(values[0]), np.nanmax(values[0])
            else:
                first, second = map(np.nanmean, values)
            size = abs(second - first) / (sign.large * (typical[index] if sign.is_relative else 1))
            # In a correlation the size is a range, which is large in any big study, so there it is never enough.
            is_large = size >= 1 and not groups.design.is_correlation
            scope = "" if sign.is_by_condition or groups.design.condition == EVERYTHING else " in the whole recording"
            row = Balance(
                title=f"{'change in ' * as_change}{sign.title}{scope}",
                unit=sign.unit,
                values=(float(first), float(second)),
                effect=float(contrast.effect[index]),
                p_value=float(contrast.p_value[index]),
                differs=bool(is_large or (size >= 0.5 and contrast.p_value[index] <= LEVEL)),
            )
            rows.append(row)
    return tuple(rows)


def balance_notes(design: Design, rows: tuple[Balance, ...]) -> list[str]:
    """Return one note on all the signs that differ, or none."""
    differing = [row for row in rows if row.differs]
    if not differing:
        return []
    if design.is_correlation:
        found = f"'{design.by.column}' also correlates with "
        found += listed(f"{row.title} (rho {row.effect:+.2f})" for row in differing)
    else:
        found = "“{}” and “{}” differ in ".format(*design.by.labels)
        found += listed(f"{row.title} (on average {_against(row)})" for row in differing)
    only_in_length = all(row.unit == "s" for row in differing)
    check = "over times of equal length" if only_in_length else "among recordings of like quality"
    return [f"{found}. That alone can make an effect, so check that the result holds {check}."]


def _within_recordings(groups: Groups, *, as_change: bool) -> bool:
    """Tell whether both levels, or both times, are parts of the same recordings."""
    sides: list[set[str]] = [set(), set()]
    for own in groups.observations():
        sides[own.time if as_change else own.level].add(own.key[0])
    return sides[0] == sides[1]


def _against(row: Balance) -> str:
    unit = {"s": " s"}.get(row.unit, row.unit)
    return " against ".join(f"{value:z,.{0 if unit else 1}f}{unit}" for value in row.values)


def _bad_channels(folder: Path) -> Counter[str]:
    """Count them by recording. A channel that was rebuilt from its neighbours was bad too."""
    if not (folder / "channels.csv").exists():
        return Counter()
    rows = read_table(folder / "channels.csv", ["recording", "status"], only={"status": ("bad", "interpolated")})
    return Counter(rows["recording"])


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan
