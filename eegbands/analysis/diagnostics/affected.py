"""Naming the channels and bands that an artefact changes."""

from collections.abc import Sequence

import numpy as np

from eegbands.analysis.engine.channel_groups import GroupResult
from eegbands.analysis.layout.regions import EARS
from eegbands.arrays import Floats, any_along, ratio
from eegbands.io.channels.labels import electrodes
from eegbands.text import listed

SERIOUS_SHARE = 0.15  # of a band's power: less is within what choosing other clean time would change


def kept_power(group: GroupResult) -> Floats:
    """Channels × bands over all clean time, in µV². NaN for a bad channel."""
    whole = group.accumulator.conditions[0]
    power = ratio(whole.energy[:, :-1], whole.seconds[:, None])
    power[list(group.bad)] = np.nan
    return power


def affected(shares: Floats, group: GroupResult, least: float = SERIOUS_SHARE) -> str:
    """`up to 40% of the beta and gamma power at T7 and F7`, from channels × bands of shares; empty if none is large."""
    shares = np.clip(np.nan_to_num(shares), 0, 1)
    serious = shares > least
    if not serious.any():
        return ""
    names: Sequence[str] = group.plan.montage.names
    rows = [row for row in np.argsort(-shares.max(axis=1), kind="stable") if serious[row].any()]
    bands = [band.name for band, found in zip(group.plan.bank.bands, any_along(serious, 0), strict=True) if found]
    most = round(shares.max() * 20) / 20
    return f"up to {most:.0%} of the {listed(bands)} power at {listed(names[row] for row in rows)}"


def in_bands(group: GroupResult, density: Floats) -> Floats:
    """Channels × bands of power in µV², from channels × the plan's frequencies of density in µV²/Hz."""
    freqs = group.plan.freqs
    bounds = np.append(freqs, freqs[-1] + freqs[1]) - freqs[1] / 2
    return density @ np.column_stack([np.diff(np.clip(bounds, *band.edges)) for band in group.plan.bank.bands])


def ear_channels(group: GroupResult) -> list[int]:
    """The ears of a whole cap. They are in no region and on no map, so their artefacts need no warning."""
    sites = map(electrodes, group.plan.montage.names)
    return [row for row, own in enumerate(sites) if own and set(own) <= set(EARS) and group.baseline.scalp.shows_fields]
