"""A region's band power over only some of its channels."""

from collections.abc import Mapping

import numpy as np

from eegbands.analysis.measures.ratios import RATIOS
from eegbands.analysis.measures.sites import summed_power
from eegbands.arrays import Bools, Floats, member_means, ratio
from eegbands.report.group.names import StudyNames
from eegbands.study.compare.regions.members import RegionMembers
from eegbands.study.compare.values import COLUMN_OF_PREFIX, Key, MeasureValues

_ROUNDING = 1e-5  # the tables have seven digits


class RegionPower:
    """Makes the values of regions again from those of channels, by the run's own formulas.

    Arrays follow `channels`, `regions` and `bands`, which are those of the whole study.
    """

    def __init__(
        self,
        *,
        power: MeasureValues,
        relative: MeasureValues,
        stated: MeasureValues,
        members: RegionMembers,
        names: StudyNames,
        baselines: Mapping[str, str],
    ) -> None:
        """`power` and `relative` are by channel, and `stated` is the run's power by region."""
        self._power, self._relative, self._stated = power, relative, stated
        self._members, self._names, self._baselines = members, names, baselines
        self.channels, self.regions, self.bands = power.site_names, stated.site_names, power.bands

    def usable(self, measure: str, key: Key) -> Bools:
        """Channels × bands: those that enter a region's value of this measure."""
        usable = np.isfinite(self._power.at(key))
        return usable & np.isfinite(self._baseline_power(key)) if measure == "change_percent" else usable

    def membership(self, recording: str) -> Floats:
        """Regions × channels: 1 or 0, and NaN for a region whose channels do not give the run's own power."""
        names = self._names[recording]
        found = self._members.of(recording, list(names))
        held = ({names.get(name) for name in found.get(region, ())} for region in self.regions)
        membership = np.array([[name in own for name in self.channels] for own in held], float)
        for condition in self._stated.conditions:
            power, stated = (own.at((recording, condition), self._stated.bands) for own in (self._power, self._stated))
            agrees = np.isclose(member_means(membership, power), stated, rtol=_ROUNDING, atol=0) | np.isnan(stated)
            membership[~agrees.all(axis=1)] = np.nan
        return membership

    def can_make(self, measure: str) -> bool:
        """Tell whether the tables hold what the measure is made from. A peak needs spectra, for example."""
        return measure in ("power_db", "change_percent", *COLUMN_OF_PREFIX.values(), *RATIOS) or bool(self._of(measure))

    def over(self, measure: MeasureValues, key: Key, chosen: Bools, membership: Floats) -> Floats:
        """The measure's sites × bands, from only the `chosen` channels × bands.

        A region that loses no channel keeps the run's own value.
        """

        def mean(values: Floats) -> Floats:
            return member_means(membership, np.where(chosen, values, np.nan))

        column, bands = self._of(measure.name) or (measure.name, measure.bands)
        power = self._power.at(key)
        made = mean(power)
        if column in RATIOS:
            over, under = (summed_power(made, self.bands, parts) for parts in RATIOS[column])
            made = ratio(over, under)[:, None]
        else:
            if column == "power_db":
                made = 10 * np.log10(np.where(made > 0, made, np.nan))
            elif column == "relative_power":
                made = ratio(made, mean(ratio(power, self._relative.at(key))))
            elif column == "change_percent":
                made = 100 * (ratio(made, mean(self._baseline_power(key))) - 1)
            made = made[:, [self.bands.index(band) for band in bands]]

        entered = np.isfinite(power)
        if column == "change_percent":
            entered |= np.isfinite(self._baseline_power(key))
        loses = membership @ (entered & ~chosen).any(axis=1) != 0
        rows = [self.regions.index(region) for region in measure.site_names]
        return np.where(loses[rows, None], made[rows], measure.at(key))

    def differs_from_baseline(self, key: Key) -> bool:
        """Tell whether some channel has power in only one of a condition and its baseline."""
        return bool((np.isfinite(self._power.at(key)) != np.isfinite(self._baseline_power(key))).any())

    def _baseline_power(self, key: Key) -> Floats:
        return self._power.at((key[0], self._baselines.get(key[0], "")))

    def _of(self, measure: str) -> tuple[str, tuple[str, ...]] | None:
        """The column and the band behind a name such as `power_alpha`."""
        prefix, _, band = measure.partition("_")
        return (COLUMN_OF_PREFIX[prefix], (band,)) if prefix in COLUMN_OF_PREFIX and band in self.bands else None
