"""Any measure of a finished run, read by its name from bandpower.csv or measures.csv."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from eegbands.arrays import ratio
from eegbands.errors import SettingsError
from eegbands.report.group.names import StudyNames, channel_names, condition_names
from eegbands.study.compare.regions.members import RegionMembers
from eegbands.study.compare.regions.power import RegionPower
from eegbands.study.compare.sites import naming_notes, study_site
from eegbands.study.compare.tables import column_names, read_table, spelling, stored_setting
from eegbands.study.compare.values import CHANNELS, COLUMN_OF_PREFIX, REGIONS, MeasureValues, lost_notes
from eegbands.text import listed, suggestion

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_MEASURE = "power_db"

_BAND_POWER, _MEASURES = "bandpower.csv", "measures.csv"
# The columns of bandpower.csv that are measures, with their units.
_COLUMN_UNITS = {
    "power_db": "dB",
    "power_uv2": "uV^2",
    "relative_power": "share",
    "change_percent": "%",
    "unrejected_uv2": "uV^2",
}
_NEWER_THAN_1_0 = re.compile(
    r"periodic(_.+)?|relative_.+|unrejected_uv2|slow_wave_share|peak_theta|alpha_centre_of_gravity", re.IGNORECASE
)


class MeasureReader:
    """The measures of one result folder. Use one reader for several measures, since it reads bandpower.csv once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        header = column_names(folder / _BAND_POWER)
        self._columns = [name for name in _COLUMN_UNITS if name in header]
        self.band_power = read_table(
            folder / _BAND_POWER,
            texts=("recording", "condition", "channel", "band"),
            numbers=(*self._columns, "low_hz", "high_hz", "seconds_used"),
        )
        self.channel_names = channel_names(_by_recording(self.band_power, "channel"))
        self._condition_names = condition_names(_by_recording(self.band_power, "condition"))
        self.band_power["condition"] = _renamed(self.band_power, "condition", self._condition_names)
        self.conditions: list[str] = list(self.band_power["condition"].unique())
        self._bands: list[str] = list(self.band_power["band"].unique())
        self._derived_names: list[str] | None = None

    def names(self) -> list[str]:
        """List the columns of bandpower.csv, the prefixes that stand for all bands, and the rest of measures.csv."""
        return list(dict.fromkeys([*self._columns, *self._prefixes(), *self._derived()]))

    def read(self, name: str, sites: str | None = None, conditions: Collection[str] | None = None) -> MeasureValues:
        """Read one measure.

        Parameters
        ----------
        name : str
            One of `names()`, in any letter case.
        sites : "channels" or "regions", optional
            By default channels, or regions for a name that measures.csv has only for regions.
        conditions : collection of str, optional
            Read only these, as the tables spell them.

        Raises
        ------
        SettingsError
            If the folder has no such measure at such sites.
        """
        if sites not in (None, CHANNELS, REGIONS):
            raise SettingsError(f"--sites is {sites!r}. Give {CHANNELS} or {REGIONS}.")
        name = spelling(name, self._columns) or self._known_name(name)
        if name in self._columns:
            if sites == REGIONS:
                return self._column_by_region(name, conditions)
            return self._column_by_channel(name, conditions)
        if name not in self._derived():
            return self._from_measures(name, {f"{name}_{band}": band for band in self._bands}, sites, conditions)
        prefix, _, band = name.partition("_")
        if sites == CHANNELS and prefix in COLUMN_OF_PREFIX and band in self._bands:
            whole = self._column_by_channel(COLUMN_OF_PREFIX[prefix], conditions)
            chosen = [index for index, own in enumerate(whole.bands) if own == band]
            return replace(whole, name=name, bands=("",) * len(chosen), values=whole.values[..., chosen])
        return self._from_measures(name, {name: ""}, sites, conditions)

    @cached_property
    def regions(self) -> RegionPower:
        """What lies behind the values of the regions."""
        return RegionPower(
            power=self._column_by_channel("power_uv2", None),
            relative=self._column_by_channel("relative_power", None),
            stated=self._column_by_region("power_uv2", None),
            members=RegionMembers(self._folder),
            names=self.channel_names,
            baselines=self._baselines,
        )

    def _derived(self) -> list[str]:
        if self._derived_names is None:
            self._derived_names = list(read_table(self._folder / _MEASURES, ["measure"])["measure"].unique())
        return self._derived_names

    def _prefixes(self) -> list[str]:
        return [
            prefix
            for prefix in ("asymmetry", "periodic")
            if any(f"{prefix}_{band}" in self._derived() for band in self._bands)
        ]

    def _known_name(self, typed: str) -> str:
        if name := spelling(typed, self.names()):
            return name
        if typed == "change_percent":
            raise self._no_baseline()
        if "change_percent" not in self._columns and _NEWER_THAN_1_0.fullmatch(typed):
            raise SettingsError(f"{self._folder} has no {typed}, which release 1.0 did not write. Run the study again.")
        raise SettingsError(
            f"{self._folder} has no measure '{typed}'.{suggestion(typed, self.names())} "
            f"It has {listed(self.names(), 60)}."
        )

    def _column_by_channel(self, name: str, conditions: Collection[str] | None) -> MeasureValues:
        table = self.band_power
        if name == "change_percent" and table[name].isna().all():
            raise self._no_baseline()
        if conditions is not None:
            table = table[table["condition"].isin(conditions)]
        rows = table.assign(site=_renamed(table, "channel", self.channel_names), value=table[name])
        return self._arranged(rows, name=name, unit=_COLUMN_UNITS[name], sites=CHANNELS)

    def _column_by_region(self, name: str, conditions: Collection[str] | None) -> MeasureValues:
        if name == "unrejected_uv2":
            raise SettingsError(f"{name} is measured only by channel. Use --sites {CHANNELS}.")
        prefix = "relative" if name == "relative_power" else "power"
        bands = {f"{prefix}_{band}": band for band in self._bands}
        if not set(bands) & set(self._derived()):
            raise SettingsError(
                f"{self._folder} has no {name} for regions, which earlier releases did not write. "
                f"Run the study again, or use --sites {CHANNELS}."
            )
        if name == "change_percent":
            if not self._baselines:
                raise self._no_baseline()
            conditions = conditions and [*conditions, *self._baselines.values()]
        measure = replace(self._from_measures(name, bands, REGIONS, conditions), unit=_COLUMN_UNITS[name])
        if name == "power_db":
            return replace(measure, values=10 * np.log10(np.where(measure.values > 0, measure.values, np.nan)))
        return self._change_by_region(measure) if name == "change_percent" else measure

    def _change_by_region(self, power: MeasureValues) -> MeasureValues:
        """Take each region's change over the channels that have power in both the condition and the baseline."""
        before = np.array([power.at((own, self._baselines.get(own, ""))) for own in power.recordings])[:, None]
        whole = replace(power, values=100 * ratio(power.values - before, before))
        change, regions = replace(whole, values=whole.values.copy()), self.regions
        for key in product(power.recordings, power.conditions):
            if np.isfinite(whole.at(key)).any() and regions.differs_from_baseline(key):
                change.at(key)[:] = regions.over(
                    whole, key, regions.usable(whole.name, key), regions.membership(key[0])
                )
        return replace(change, notes=tuple(lost_notes(whole, change)))

    def _from_measures(
        self, name: str, band_of: dict[str, str], sites: str | None, conditions: Collection[str] | None
    ) -> MeasureValues:
        """Read the rows of measures.csv whose names are the keys of `band_of`."""
        rows = read_table(
            self._folder / _MEASURES,
            texts=("recording", "condition", "measure", "site", "unit"),
            numbers=["value"],
            only={"measure": band_of},
        )
        places = zip(rows["recording"].tolist(), rows["site"].tolist(), strict=True)
        named = [study_site(site, self.channel_names.get(recording, {})) for recording, site in places]
        is_channel = np.array([name is not None for name in named])
        rows = rows.assign(
            site=[own or site for own, site in zip(named, rows["site"].tolist(), strict=True)],
            condition=_renamed(rows, "condition", self._condition_names),
        )
        sites = sites or (CHANNELS if is_channel.any() else REGIONS)
        rows = rows[is_channel == (sites == CHANNELS)]
        if rows.empty:
            other = REGIONS if sites == CHANNELS else CHANNELS
            raise SettingsError(f"{self._folder} has {name} only for {other}. Use --sites {other}.")
        unit = rows["unit"].iloc[0]
        if conditions is not None:
            rows = rows[rows["condition"].isin(conditions)]
        return self._arranged(rows.assign(band=rows["measure"].map(band_of)), name=name, unit=unit, sites=sites)

    def _arranged(self, rows: "pd.DataFrame", *, name: str, unit: str, sites: str) -> MeasureValues:
        """Turn rows of recording, condition, site, band and value into an array. Labels keep the table's order."""
        indices, labels = zip(
            *(rows[key].factorize() for key in ("recording", "condition", "site", "band")), strict=True
        )
        values = np.full([len(own) for own in labels], np.nan)
        values[indices] = rows["value"].to_numpy()
        recordings, conditions, site_names, bands = map(_strings, labels)
        return MeasureValues(
            name=name,
            unit=unit,
            sites=sites,
            recordings=recordings,
            conditions=conditions,
            site_names=site_names,
            bands=bands,
            values=values,
            notes=tuple(naming_notes(self.channel_names)) if sites == CHANNELS else (),
        )

    @cached_property
    def _baselines(self) -> dict[str, str]:
        """By recording, the condition that the run's baseline stands for, if it has that."""
        typed = str(stored_setting(self._folder, "baseline") or "")
        found = {}
        for recording, names in self._condition_names.items() if typed else ():
            short = {own.rpartition("/")[2]: own for own in names}  # BrainVision writes "Comment/Eyes closed"
            if own := spelling(typed, names) or short.get(spelling(typed, short) or ""):
                found[recording] = names[own]
        return found

    def _no_baseline(self) -> SettingsError:
        return SettingsError(
            f"{self._folder} has no change_percent, since the run had no baseline. Run it with --baseline CONDITION."
        )


def _by_recording(table: "pd.DataFrame", column: str) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for recording, name in table[["recording", column]].drop_duplicates().itertuples(index=False, name=None):
        found.setdefault(recording, []).append(name)
    return found


def _renamed(table: "pd.DataFrame", column: str, names: StudyNames) -> list[str]:
    cells = zip(table["recording"].tolist(), table[column].tolist(), strict=True)
    return [names.get(recording, {}).get(own, own) for recording, own in cells]


def _strings(labels: "Sequence[str] | pd.Index") -> tuple[str, ...]:
    return tuple(map(str, labels))
