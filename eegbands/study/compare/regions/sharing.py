"""Taking the difference of a region over the same channels, and saying where that cannot be done."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from eegbands.arrays import Bools
from eegbands.study.compare.groups import Groups
from eegbands.study.compare.regions.power import RegionPower
from eegbands.study.compare.selection import Observation
from eegbands.study.compare.values import Key, MeasureValues, lost_notes
from eegbands.text import listed

# A channel is uneven if the shares of subjects who have it differ by this much, and by two standard errors.
_LEAST_DIFFERENCE = 0.25
_LEAST_PART = 0.1  # of a region's channels: in a dense cap, a few are uneven by chance and count for little

Side = list[list[Observation]]  # by subject


@dataclass(frozen=True)
class Shared:
    """A measure whose regions are fit to be compared."""

    measure: MeasureValues
    was_narrowed: bool = False  # some value is over fewer channels than the run's own
    notes: tuple[str, ...] = ()


def share_channels(measure: MeasureValues, groups: Groups, regions: RegionPower) -> Shared:
    """Where subjects are compared with themselves, use only the channels that each has every time."""
    design = groups.design
    uneven = _uneven_regions(measure, groups, regions)
    between = " and ".join(f"“{label}”" for label in (design.change or design.by).labels)
    between = between if design.change or not design.is_correlation else f"low and high '{design.by.column}'"
    found = f"The channels with values differ between {between}: {uneven}."
    if not ((design.paired or design.change) and regions.can_make(measure.name)):
        remedy = "That alone can make an effect. Compare by channel, or run the study with only the shared --channels."
        return Shared(measure, notes=(f"{found} {remedy}",) if uneven else ())

    narrowed, comparable = (replace(measure, values=measure.values.copy()) for _ in range(2))
    for keys in _compared_together(groups):
        usable = np.array([regions.usable(measure.name, key) for key in keys])
        # A recording that has nothing in a band is left out there, and takes no channel from the others.
        shared = (usable | ~usable.any(axis=1, keepdims=True)).all(axis=0)
        lacking = np.isnan([measure.at(key) for key in keys]).any(axis=0)
        for key, own in zip(keys, usable, strict=True):
            comparable.at(key)[lacking] = np.nan  # so that no note tells of a difference that there never was
            if (own & ~shared).any():
                narrowed.at(key)[:] = regions.over(measure, key, own & shared, regions.membership(key[0]))
    notes = [f"{found} Each {design.person}’s regions use only the channels with values every time."] * bool(uneven)
    notes += lost_notes(comparable, narrowed)
    return Shared(narrowed, not np.array_equal(measure.values, narrowed.values, equal_nan=True), tuple(notes))


def _compared_together(groups: Groups) -> Iterator[list[Key]]:
    """Yield all that enters one subject's difference."""
    together: dict[tuple[str, int], list[Key]] = {}
    for own in groups.observations():
        together.setdefault((own.subject, 0 if groups.design.paired else own.level), []).append(own.key)
    return iter(together.values())


def _sides(groups: Groups) -> Iterator[tuple[Side, Side]]:
    """Yield the two sides of each difference that the design takes."""
    if groups.design.change:
        for level in groups.levels:
            yield [times[0] for times in level.values()], [times[1] for times in level.values()]
    elif groups.design.is_correlation:
        level = groups.levels[0]
        ranked = [level[name][0] for name in sorted(level, key=groups.covariate.__getitem__)]
        yield ranked[: len(ranked) // 2], ranked[len(ranked) // 2 :]
    else:
        first, second = ([times[0] for times in level.values()] for level in groups.levels)
        yield first, second


def _uneven_regions(measure: MeasureValues, groups: Groups, regions: RegionPower) -> str:
    """Name the regions and their channels that one side has in many more subjects than the other. Empty if none."""

    def has(own: Observation) -> Bools:
        return np.asarray(regions.usable(measure.name, own.key).any(axis=1))

    uneven = np.zeros(len(regions.channels), bool)
    for sides in _sides(groups):
        first, second = (np.array([np.mean(list(map(has, own)), axis=0) for own in side]) for side in sides)
        pooled = np.concatenate([first, second]).mean(axis=0)
        error = np.sqrt(pooled * (1 - pooled) * (1 / len(first) + 1 / len(second)))
        uneven |= np.abs(first.mean(axis=0) - second.mean(axis=0)) + 1e-9 >= np.maximum(_LEAST_DIFFERENCE, 2 * error)
    if not uneven.any():
        return ""

    inside = np.zeros((len(regions.regions), len(regions.channels)), bool)
    for own in groups.observations():
        inside |= (regions.membership(own.key[0]) != 0) & has(own)  # a region that is not known may hold any channel
    named: dict[str, list[str]] = {}
    for region, members in zip(regions.regions, inside, strict=True):
        if region in measure.site_names and (members & uneven).sum() >= max(1, _LEAST_PART * members.sum()):
            named.setdefault(listed(compress(regions.channels, members & uneven), 4), []).append(region)
    return "; ".join(f"{channels} in {listed(names)}" for channels, names in named.items())
