"""The little that a study keeps of each recording, as plain data that can be stored and sent between processes."""

import math
from dataclasses import dataclass, field
from typing import Any

from eegbands.analysis.layout.eye_states import eyes_conditions
from eegbands.analysis.layout.regions import GLOBAL, POSTERIOR
from eegbands.analysis.output.facts import Facts, gather_facts
from eegbands.analysis.output.group_course import StoredCourse, stored_course
from eegbands.analysis.output.overview import Overview, overview
from eegbands.analysis.output.tables import recording_row
from eegbands.analysis.result import Analysis
from eegbands.analysis.spectral.filterbank import BandFilter
from eegbands.arrays import known_mean
from eegbands.filters.kernel import Kernel
from eegbands.settings.bands import band_parts


@dataclass(frozen=True, kw_only=True)
class Headline:
    """The values that stand for a recording. None where there is none."""

    site: str = GLOBAL  # `posterior` where the recording has such channels
    condition: str = "all"  # of the alpha peak: eyes closed where that is known
    peak_alpha: float | None = None  # Hz
    peak_alpha_amplitude: float | None = None  # µV
    alpha: float | None = None  # µV², the mean over `site` and all clean time
    beta: float | None = None
    alpha_reactivity: float | None = None  # %


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What a study keeps of one recording. One that could not be read, or was left out, has only its `row`."""

    row: dict[str, Any]  # cells of RECORDING_COLUMNS; empty ones are None or absent
    headline: Headline = Headline()
    channels: list[str] = field(default_factory=list)
    positions: dict[str, list[float]] = field(default_factory=dict)  # those that the file gives
    power: list[list[float | None]] = field(default_factory=list)  # channels × bands over all clean time, µV²
    kernels: list[dict[str, Any]] = field(default_factory=list)  # see `kernel_facts`
    overview: Overview = field(default_factory=Overview)
    regions: dict[str, list[str]] = field(default_factory=dict)  # the channels of each
    iaf: float | None = None  # Hz: what individual bands were placed around
    time_course: StoredCourse | None = None
    facts: Facts | None = None  # release 1.0 kept none

    @property
    def name(self) -> str:
        """The recording's name, as in the tables' `recording` column."""
        return str(self.row["recording"])

    @property
    def status(self) -> str:
        """`ok`, `warning`, `failed` or `excluded`."""
        return str(self.row["status"])


def failed_summary(name: str, message: str) -> Summary:
    """The Summary of a recording that gave no Analysis."""
    return Summary(row={"recording": name, "status": "failed", "message": message})


def summarise(analysis: Analysis) -> Summary:
    """The Summary of a measured recording. It holds no NaN, so it is valid JSON."""
    return Summary(
        row={column: _known(cell) for column, cell in recording_row(analysis).items()},
        headline=headline(analysis),
        overview=overview(analysis),
        channels=list(analysis.power.channels),
        positions={
            record.name: list(record.position)
            for record in analysis.channels
            if record.position and record.seconds is not None
        },
        power=[[_known(value) for value in by_band] for by_band in analysis.power.absolute[0].tolist()],
        kernels=[
            kernel_facts(band, band.kernel, is_total=band not in bank.bands)
            for bank in analysis.banks
            for band in (*bank.bands, *bank.total_parts)
            if band.kernel
        ],
        regions={name: [analysis.power.channels[at] for at in members] for name, members in analysis.regions.items()},
        iaf=analysis.iaf.hz if analysis.iaf else None,
        time_course=stored_course(analysis),
        facts=gather_facts(analysis),
    )


def headline(analysis: Analysis) -> Headline:
    """The values that stand for a recording. The posterior rhythm is taken with the eyes closed if it can be."""
    power = analysis.power
    groups = analysis.regions
    site = POSTERIOR if POSTERIOR in groups else GLOBAL
    closed = [power.conditions[index] for index in eyes_conditions(power.conditions, "closed")]
    condition = next((name for name in closed if _known(analysis.measure("peak_alpha", site, name))), "all")

    def mean_power(band: str) -> float | None:
        parts = band_parts(power.bands, band)
        return _known(float(known_mean(power.absolute[0, groups[site]][:, parts].sum(axis=1)))) if parts else None

    return Headline(
        site=site,
        condition=condition,
        peak_alpha=_known(analysis.measure("peak_alpha", site, condition)),
        peak_alpha_amplitude=_known(analysis.measure("peak_alpha_amplitude", site, condition)),
        alpha=mean_power("alpha"),
        beta=mean_power("beta"),
        alpha_reactivity=_known(analysis.measure("alpha_reactivity", site)),
    )


def kernel_facts(band: BandFilter, kernel: Kernel, *, is_total: bool) -> dict[str, Any]:
    """A kernel as plain data: enough to build it again with `bandpass` or its kin, and its measured response."""
    response = kernel.response
    return {
        "band": band.name,
        "is_total": is_total,
        "sfreq_hz": kernel.sfreq,
        "kind": kernel.kind,
        "window": kernel.window,
        "taps": len(kernel),
        "passes": kernel.passes,
        "design_cutoffs_hz": list(kernel.cutoffs),
        "half_amplitude_hz": list(response.cutoffs),
        "half_power_hz": list(response.half_power),
        "transition_hz": response.transition,
        "ripple": response.ripple,
        "attenuation_db": response.attenuation,
        "delay_s": response.delay,
    }


def _known(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
