"""Every row of measures.csv, from a recording's band power and spectra."""

from collections.abc import Collection

import numpy as np

from eegbands.analysis.measures.asymmetry import PairPower, asymmetry_rows
from eegbands.analysis.measures.ratios import ratio_rows, region_power_rows
from eegbands.analysis.measures.reactivity import reactivity_rows
from eegbands.analysis.measures.shape import SpectralShape
from eegbands.analysis.measures.sites import Sites, measure_rows
from eegbands.analysis.result import Measure, Power
from eegbands.analysis.spectral.filterbank import FilterBank

INTERPOLATED = "interpolated"


def derive_measures(
    power: Power,
    *,
    sites: Sites,
    shape: SpectralShape,
    pairs: PairPower,
    bank: FilterBank,
    interpolated: Collection[str],
) -> list[Measure]:
    """The rows by condition, then measure, then site. `interpolated` names the channels that were rebuilt."""
    obstacles = {band.name: band.edges.obstacle for band in bank.bands}
    absolute = sites.means(power.absolute)
    # A region's share divides its mean power by the mean total of the same channels.
    totals = np.where(np.isnan(power.absolute), np.nan, power.total[:, :, None])
    relative = sites.means(np.where(np.isnan(totals), np.nan, power.absolute)) / sites.means(totals)
    slow_waves = sites.means(power.slow_wave_share)

    rows: list[Measure] = []
    for index, condition in enumerate(power.conditions):
        rows += shape.rows(index)
        for band, own in zip(bank.bands, absolute[index].T, strict=True):
            rows += shape.periodic_rows(index, band, own)
        rows += ratio_rows(condition, sites, absolute[index], obstacles)
        rows += region_power_rows(condition, sites, absolute[index], relative[index], obstacles)
        rows += measure_rows(condition, "slow_wave_share", sites.names, slow_waves[index], "share", "no clean time")
        rows += asymmetry_rows(condition, sites, pairs.channels, pairs.power[index], obstacles, interpolated)
        if index == 0:
            rows += reactivity_rows(power, sites, obstacles)
    if not interpolated:
        return rows
    return [row._replace(reason=row.reason or INTERPOLATED) if row.site in interpolated else row for row in rows]
