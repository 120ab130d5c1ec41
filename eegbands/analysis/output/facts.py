"""What was really done to one recording, as far as the methods text tells of it."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from eegbands.analysis.layout.reasons import LOSSES
from eegbands.analysis.layout.regions import REGIONS, scalp_sites
from eegbands.analysis.preprocessing.reference import OTHER_REFERENCE
from eegbands.analysis.result import Analysis
from eegbands.io.channels.labels import stated_reference


@dataclass(frozen=True, kw_only=True)
class Facts:
    """Plain data that is valid JSON. A range is a list of its two ends, in Hz."""

    rates: list[float] = field(default_factory=list)  # of sampling, in Hz
    prior_reference: str = ""  # what the file says that it was re-referenced to
    labelled_references: list[str] = field(default_factory=list)  # those that labels such as `O1-LE` state
    watched: dict[str, list[list[float]]] = field(default_factory=dict)  # the `slow` and `fast` ranges at each rate
    judged_by_field: bool = False  # whether the montage could tell slow waves apart by their field
    has_eog: bool = False  # whether the checks saw an EOG channel
    lost_seconds: dict[str, float] = field(default_factory=dict)  # by a Reason's name, in the average channel
    bad_channels: dict[str, int] = field(default_factory=dict)  # how many, by reason
    interpolated: int = 0  # electrodes
    other_reference: int = 0  # channels left out because they could not share the new reference
    eyes_subtracted: list[str] = field(default_factory=list)  # `blink`, `saccade`
    decisions: dict[str, int] = field(default_factory=dict)  # how many matched, as in `reject span` or `keep channel`
    iaf_source: str = ""
    has_relative_power: bool = False
    window_seconds: float | None = None  # of the spectrum; None if there is none
    fit_ranges: list[list[float]] = field(default_factory=list)  # of the aperiodic fits
    has_periodic_power: bool = False
    regions_by_position: bool = False
    windows: dict[str, tuple[float, float | None]] = field(default_factory=dict)  # seconds; None is the event's end
    baseline: str | None = None
    trials: list[float] = field(default_factory=list)  # of each time course, at its median good channel


def gather_facts(analysis: Analysis) -> Facts:
    """Read them from an Analysis."""
    power, course = analysis.power, analysis.time_course
    good = power.seconds[0] > 0
    in_fit = np.isfinite(analysis.spectra.aperiodic[0])
    fitted_freqs = np.where(in_fit, power.freqs, np.nan)[in_fit.any(axis=1)]
    fitted = set(zip(np.fmin.reduce(fitted_freqs, 1).tolist(), np.fmax.reduce(fitted_freqs, 1).tolist(), strict=True))
    named = scalp_sites(power.channels)
    standard_regions = (analysis.regions.get(name, ()) for name in REGIONS if name not in analysis.settings.regions)
    decisions = Counter[str]()
    for applied in (applied for applied in analysis.decisions if applied.matched):
        if applied.decision.onset is None:
            decisions[f"{applied.decision.action} channel"] += len(applied.channels)
        else:
            decisions[f"{applied.decision.action} span"] += 1
    return Facts(
        rates=[bank.sfreq for bank in analysis.banks],
        prior_reference=analysis.prior_reference,
        labelled_references=sorted(
            {stated_reference(record.label) for record in analysis.channels if record.seconds is not None} - {""}
        ),
        watched={name: [list(own) for own in ranges] for name, ranges in analysis.watched.items()},
        judged_by_field=any(group.judged_by_field for group in analysis.signals),
        has_eog=any(group.eog for group in analysis.signals),
        lost_seconds={
            reason.name: float(analysis.seconds[reason]) for reason in LOSSES if analysis.seconds[reason] > 0
        },
        bad_channels=dict(Counter(record.reason for record in analysis.channels if record.status == "bad")),
        interpolated=sum(len(own.rows) for group in analysis.signals if (own := group.source.montage.rebuilt)),
        other_reference=sum(record.reason == OTHER_REFERENCE for record in analysis.channels),
        eyes_subtracted=sorted({pattern.kind for pattern in analysis.eye_patterns}),
        decisions=dict(decisions),
        iaf_source=analysis.iaf.source if analysis.iaf and analysis.iaf.hz else "",
        has_relative_power=bool(np.isfinite(power.relative).any()),
        window_seconds=float(1 / power.freqs[1]) if power.windows.any() else None,
        fit_ranges=[list(own) for own in sorted(fitted)],
        has_periodic_power=any(
            row.measure.startswith("periodic_") and row.value == row.value for row in analysis.measures
        ),
        regions_by_position=any(not named[index] for members in standard_regions for index in members),
        windows={name: (start, end if end < np.inf else None) for name, (start, end) in analysis.windows.items()},
        baseline=power.baseline,
        trials=np.median(course.trials[:, good], axis=1).tolist() if course and good.any() else [],
    )
