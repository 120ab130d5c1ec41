"""Ratios between bands, and the absolute and relative power of regions."""

from collections.abc import Iterator, Mapping

from eegbands.analysis.measures.sites import NO_POWER, Sites, measure_rows, summed_power, why_no_power
from eegbands.analysis.result import Measure
from eegbands.arrays import Floats
from eegbands.settings.bands import band_parts

RATIOS = {
    "alpha_beta_ratio": (("alpha",), ("beta",)),
    "theta_beta_ratio": (("theta",), ("beta",)),
    "delta_alpha_ratio": (("delta",), ("alpha",)),
    "delta_theta_alpha_beta_ratio": (("delta", "theta"), ("alpha", "beta")),
}


def ratio_rows(condition: str, sites: Sites, power: Floats, obstacles: Mapping[str, str]) -> Iterator[Measure]:
    """Each ratio whose bands are measured, from sites × bands in µV². `obstacles` has every band, in order."""
    bands = list(obstacles)
    for name, (over, under) in RATIOS.items():
        if all(band_parts(bands, band) for band in over + under):
            values = summed_power(power, bands, over) / summed_power(power, bands, under)
            yield from measure_rows(
                condition, name, sites.names, values, "ratio", why_no_power(obstacles, over + under)
            )


def region_power_rows(
    condition: str, sites: Sites, power: Floats, relative: Floats, obstacles: Mapping[str, str]
) -> Iterator[Measure]:
    """The regions' rows of two arrays of sites × bands. The channels' are in the table of band power."""
    for prefix, values, unit in (("power", power, "uV^2"), ("relative", relative, "share")):
        for (band, obstacle), own in zip(obstacles.items(), values[len(sites.channels) :].T, strict=True):
            yield from measure_rows(condition, f"{prefix}_{band}", list(sites.regions), own, unit, obstacle or NO_POWER)
