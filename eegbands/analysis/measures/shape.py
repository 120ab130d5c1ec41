"""The shape of every site's spectrum in every condition: its aperiodic fit, peaks and edge frequencies."""

from collections.abc import Iterator

import numpy as np

from eegbands.analysis.layout.regions import GLOBAL, POSTERIOR, REGIONS
from eegbands.analysis.measures.aperiodic import FIT_HZ, AperiodicFit, fit_aperiodic
from eegbands.analysis.measures.peaks import find_peaks
from eegbands.analysis.measures.sites import NO_POWER, Sites, measure_rows
from eegbands.analysis.measures.spectrum import frequency_below
from eegbands.analysis.result import Measure, Power, SiteSpectra
from eegbands.analysis.spectral.filterbank import BandFilter
from eegbands.arrays import Bools, Floats
from eegbands.settings.model import Settings

_NO_SPECTRUM = "no clean 2 s window"
_SHORT_SPECTRUM = "the spectrum does not reach high enough"
_NO_PEAK = "no clear peak"
_BEYOND_THE_FIT = "the band reaches far outside the range of the aperiodic fit"
_SAME_RHYTHM_HZ = 1.0


class SpectralShape:
    """Fits all spectra at once. Its private arrays have a row for each condition and site, with the sites inside.

    `passed_hz` is channels × 2: the lowest and highest frequencies that each one's filters and rate pass undimmed.
    """

    def __init__(self, power: Power, sites: Sites, settings: Settings, passed_hz: Floats) -> None:
        self._power, self._sites, self._settings = power, sites, settings
        self._shape = (len(power.conditions), len(sites.names))
        freqs = power.freqs
        self._density = density = sites.means(power.density).reshape(-1, len(freqs))
        self._windows = np.nan_to_num(sites.means(np.where(power.windows > 0, power.windows, np.nan))).ravel()
        bottoms = np.tile(-sites.lowest(-passed_hz[:, 0]), len(power.conditions))
        tops = np.tile(sites.lowest(passed_hz[:, 1]), len(power.conditions))
        self._fit = fit_aperiodic(freqs, density, tops, settings.fit_range, bottoms)
        # Peaks are always judged against the default fit, since a chosen range may lie far from them.
        self._peak_fit = (
            self._fit if settings.fit_range == FIT_HZ else fit_aperiodic(freqs, density, tops, FIT_HZ, bottoms)
        )
        peaks = find_peaks(freqs, density, self._peak_fit, self._windows)
        self._peaks = peaks.slow_ones_as_theta(self._unlike_posterior_rhythm(peaks.alpha).ravel())
        self._edge, self._median = (frequency_below(freqs, density, *settings.total, share) for share in (0.95, 0.5))

    def spectra(self) -> SiteSpectra:
        """The spectra with their fits."""
        return SiteSpectra(
            sites=self._sites.names,
            density=self._density.reshape(*self._shape, -1),
            aperiodic=self._fit.within_range(self._power.freqs).reshape(*self._shape, -1),
            exponent=self._fit.exponent.reshape(self._shape),
            offset=self._fit.offset.reshape(self._shape),
        )

    def alpha_peak(self, condition: int, site: str) -> float:
        """The alpha peak in Hz of a condition, by its index, at a site; NaN if there is no clear one."""
        return float(self._peaks.alpha.reshape(self._shape)[condition, self._sites.names.index(site)])

    def rows(self, condition: int) -> Iterator[Measure]:
        """The peaks, the fit and the edge frequencies of a condition, by its index."""
        own = self._rows_of(condition)
        no_fit = self._reasons(own, self._fit, _SHORT_SPECTRUM)
        no_peak = self._reasons(own, self._peak_fit, _NO_PEAK)
        for name, values, unit, reasons in (
            ("peak_alpha", self._peaks.alpha, "Hz", no_peak),
            ("peak_alpha_amplitude", self._peaks.amplitude, "uV", no_peak),
            ("alpha_centre_of_gravity", self._peaks.centre_of_gravity, "Hz", no_peak),
            ("peak_theta", self._peaks.theta, "Hz", no_peak),
            ("aperiodic_exponent", self._fit.exponent, "1", no_fit),
            ("aperiodic_offset", self._fit.offset, "log10(uV^2/Hz)", no_fit),
            ("spectral_edge", self._edge, "Hz", no_fit),
            ("median_frequency", self._median, "Hz", no_fit),
        ):
            yield from measure_rows(
                self._power.conditions[condition], name, self._sites.names, values[own], unit, reasons
            )

    def periodic_rows(self, condition: int, band: BandFilter, power: Floats) -> Iterator[Measure]:
        """A band's `power`, by site in µV², less what the aperiodic fit accounts for."""
        own = self._rows_of(condition)
        low, high = band.edges
        if self._settings.edges != "half-power" and band.kernel and len(band.kernel.response.half_power) == 2:
            low, high = band.kernel.response.half_power  # what the kernel really passes
        periodic = power - self._fit.power(low, high)[own]
        reasons = self._reasons(own, self._fit, _BEYOND_THE_FIT)
        for site in np.isnan(power).nonzero()[0].tolist():
            reasons[site] = band.edges.obstacle or NO_POWER
        name = self._power.conditions[condition]
        return measure_rows(name, f"periodic_{band.name}", self._sites.names, periodic, "uV^2", reasons)

    def _rows_of(self, condition: int) -> slice:
        return slice(condition * self._shape[1], (condition + 1) * self._shape[1])

    def _reasons(self, rows: slice, fit: AperiodicFit, despite_a_fit: str) -> list[str]:
        """By site, why a value that needs `fit` would be missing."""
        states = zip(np.isfinite(fit.offset[rows]).tolist(), self._windows[rows].tolist(), strict=True)
        return [despite_a_fit if fitted else _SHORT_SPECTRUM if windows else _NO_SPECTRUM for fitted, windows in states]

    def _unlike_posterior_rhythm(self, alpha: Floats) -> Bools:
        """Conditions × sites: the sites known to lie further forward, whose peak the back of the head does not have.

        Only a posterior rhythm is alpha however slow it is. Frontal midline theta, for one, is not.
        """
        sites = self._sites
        unlike = np.zeros(self._shape, bool)
        if POSTERIOR not in sites.regions:
            return unlike
        posterior = sites.regions[POSTERIOR]
        forward = {channel for region in REGIONS for channel in sites.regions.get(region, ())} - set(posterior)
        members = [*([channel] for channel in range(len(sites.channels))), *sites.regions.values()]
        is_forward = [
            name != GLOBAL and forward.issuperset(own) for name, own in zip(sites.names, members, strict=True)
        ]
        by_site = alpha.reshape(self._shape)
        shared = (np.abs(by_site[:, :, None] - by_site[:, None, posterior]) <= _SAME_RHYTHM_HZ).any(axis=2)
        measured = (self._windows.reshape(self._shape)[:, posterior] > 0).any(axis=1, keepdims=True)
        return ~shared & measured & np.array(is_forward)
