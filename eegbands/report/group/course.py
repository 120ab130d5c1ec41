"""The mean of a study's curves around events."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from eegbands.analysis.output.group_course import MOST_CHANNELS, StoredCourse
from eegbands.analysis.output.summary import Summary
from eegbands.arrays import Floats, Ints, ratio
from eegbands.report.group.names import channel_names, condition_names


@dataclass(frozen=True, kw_only=True)
class GroupCourse:
    """The mean of the recordings' curves. The first three axes of its arrays are conditions, sites and bands."""

    times: Floats  # seconds from the event
    conditions: tuple[str, ...]
    sites: tuple[str, ...]  # the regions, then the channels
    regions: tuple[str, ...]
    bands: tuple[str, ...]
    unit: str  # `%` for change from the baseline, or `µV²`
    baseline: str | None
    mean: Floats  # × times
    standard_error: Floats  # × times, over recordings
    recordings: Ints  # how many have a curve
    resolution: Floats  # bands: the worst of any recording, in seconds
    windows: dict[str, tuple[float, float]]  # for the conditions that have the same one in every recording


def group_time_course(summaries: Sequence[Summary]) -> GroupCourse | None:
    """Average the curves of recordings that were measured with the same settings; None if none has any."""
    courses = _under_shared_names(summaries)
    if not courses:
        return None
    model = courses[0]
    conditions = sorted({name for course in courses for name in course.conditions})
    regions = list(dict.fromkeys(name for course in courses for name in course.regions))
    commonest = Counter(name for course in courses for name in course.channels if name not in regions)
    sites = [*regions, *(name for name, _ in commonest.most_common(MOST_CHANNELS))]
    sums, squares, counts = np.zeros((3, len(conditions), len(sites), len(model.bands), len(model.times)))
    for course in courses:
        own = {name: row for row, name in enumerate([*course.regions, *course.channels]) if name in sites}
        at = np.ix_([conditions.index(name) for name in course.conditions], [sites.index(name) for name in own])
        values = course.values[:, list(own.values())].astype(float)
        sums[at] += np.nan_to_num(values)
        squares[at] += np.nan_to_num(values) ** 2
        counts[at] += np.isfinite(values)
    mean = ratio(sums, counts)
    variance = ratio(np.maximum(squares - counts * mean**2, 0), counts - 1)
    return GroupCourse(
        times=np.array(model.times),
        conditions=tuple(conditions),
        sites=tuple(sites),
        regions=tuple(regions),
        bands=tuple(model.bands),
        unit=model.unit,
        baseline=next((course.baseline for course in courses if course.baseline), None),
        mean=mean,
        standard_error=np.sqrt(ratio(variance, counts)),
        recordings=counts[..., 0].astype(int),
        resolution=np.fmax.reduce(np.array([course.resolution for course in courses], float), axis=0),
        windows={name: window for name in conditions if (window := _common_window(courses, name))},
    )


def _under_shared_names(summaries: Sequence[Summary]) -> list[StoredCourse]:
    """The curves of the recordings that have any, with the study's names for their channels and conditions."""
    measured = [(own, own.time_course) for own in summaries if own.time_course]
    channels = channel_names({own.name: own.channels for own, _ in measured})
    conditions = condition_names({own.name: course.conditions for own, course in measured})
    return [
        replace(
            course,
            channels=[channels[own.name][name] for name in course.channels],
            conditions=[conditions[own.name][name] for name in course.conditions],
            baseline=course.baseline and conditions[own.name].get(course.baseline, course.baseline),
            windows={conditions[own.name].get(name, name): window for name, window in course.windows.items()},
        )
        for own, course in measured
    ]


def _common_window(courses: Iterable[StoredCourse], condition: str) -> tuple[float, float] | None:
    windows = {course.windows.get(condition) for course in courses if condition in course.conditions}
    return windows.pop() if len(windows) == 1 else None
