"""`--interpolate`: bad channels rebuilt from the good ones, by MNE's spherical splines."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eegbands.analysis.artefacts.survey import Survey
from eegbands.analysis.layout.montage import Montage, Rebuilt
from eegbands.analysis.layout.regions import EARS
from eegbands.analysis.preprocessing.reference import stored_reference
from eegbands.analysis.preprocessing.step import Fitted
from eegbands.arrays import Floats
from eegbands.io.channels.labels import electrodes, has_standard_names
from eegbands.io.recording import Channel, Note, SignalGroup
from eegbands.text import listed

_MOST_BAD_SHARE = 0.2
_LEAST_SOURCES = 8


def interpolate(fitted: Fitted, survey: Survey) -> Fitted:
    """The step that rebuilds the channels which the survey finds bad, or which the file marks so."""
    if not survey.plan.settings.interpolate:
        return fitted
    group = _with_unread(fitted.source.group, fitted.unread)
    channels, recorded = group.channels, len(fitted.source.group.channels)
    zeros = stored_reference(survey)
    bad = {row: fault.words for row, fault in survey.bad_channels.items() if row != zeros}
    bad |= {recorded + index: channel.reason for index, channel in enumerate(fitted.unread)}
    if not bad:
        return fitted

    def declined(rows: Sequence[int], why: str, remedy: str) -> tuple[Note, ...]:
        names = listed(channels[row].name for row in rows)
        return (*fitted.notes, Note(f"{names} could not be interpolated: {why}.", warning=True, remedy=remedy))

    places = _positions(channels)
    rows = [row for row in bad if row in places and channels[row].status == "used"]
    sources = [row for row in places if row not in bad]
    unplaced = ("the montage gives no place on the scalp against one common reference", "Give --montage if it can.")
    if not rows or len(sources) < _LEAST_SOURCES:
        few = ("too few good channels have a place on the scalp", "Give --montage, or select more channels.")
        return replace(fitted, notes=declined(list(bad), *(few if rows else unplaced)))
    if len(rows) > _MOST_BAD_SHARE * len(places):
        why = f"{len(rows)} of {len(places)} channels are bad, which is over a fifth"
        return replace(fitted, notes=declined(list(bad), why, "Consider leaving the recording out."))

    # An unread channel that cannot be placed stays out of the group.
    unread = [channels[row] for row in rows if row >= recorded]
    group = _with_unread(fitted.source.group, unread)
    new_rows = tuple(group.channels.index(channels[row]) for row in rows)
    weights = _spline_weights([places[row] for row in sources], [places[row] for row in rows])
    rebuilt = Rebuilt(new_rows, tuple(sources), weights)
    montage = Montage(tuple(own.name for own in group.channels), tuple(range(len(group.channels))), rebuilt=rebuilt)
    left = [row for row in bad if row not in rows]
    notes = declined(left, *unplaced) if left else fitted.notes
    told = [f"{channels[row].name} ({bad[row]})" for row in rows]
    return replace(
        fitted,
        source=replace(fitted.source, group=group, montage=montage),
        interpolated={channels[row].name: f"rebuilt from its neighbours: {bad[row]}" for row in rows},
        notes=(*notes, Note(f"Interpolated, so their values are estimates: {listed(told, 20)}.", warning=True)),
    )


def _with_unread(group: SignalGroup, unread: Sequence[Channel]) -> SignalGroup:
    """The group with a row of zeros added for each of these channels."""
    if not unread:
        return group

    def read(start: int, stop: int) -> Floats:
        return np.pad(group.read(start, stop), ((0, len(unread)), (0, 0)))

    return replace(group, channels=(*group.channels, *(replace(own, status="used") for own in unread)), read=read)


def _positions(channels: Sequence[Channel]) -> dict[int, Floats]:
    """By row, the place in metres of each channel that shares the commonest reference.

    They are the file's, or those of MNE's template head if that places more.
    """
    from mne import create_info

    names = [channel.name for channel in channels]
    sites = [electrodes(name) if has_standard_names(names) else () for name in names]
    against = [tuple("ear" if site in EARS else site for site in own[1:]) for own in sites]
    commonest, count = Counter(against).most_common(1)[0]
    if count <= len(channels) / 2:
        return {}
    rows = [row for row, own in enumerate(channels) if own.on_scalp and against[row] == commonest]
    given = {row: np.array(place) for row in rows if (place := channels[row].position)}
    named = {row: sites[row][0] for row in rows if sites[row]}
    if len(given) >= len(named):
        return given
    info = create_info(sorted(set(named.values())), 100.0, "eeg")
    info.set_montage("colin27_1005", on_missing="ignore", verbose="error")
    template = {own["ch_name"]: own["loc"][:3] for own in info["chs"]}
    return {row: template[site] for row, site in named.items() if np.isfinite(template[site]).all()}


def _spline_weights(sources: Sequence[Floats], targets: Sequence[Floats]) -> Floats:
    """Targets × sources. Interpolation is linear, so MNE shows its weights when given one source at a time."""
    import mne

    names = [str(number) for number in range(len(sources) + len(targets))]
    info = mne.create_info(names, 100.0, "eeg")
    raw = mne.io.RawArray(np.eye(len(names), len(sources)), info, verbose="error")
    places = dict(zip(names, [*sources, *targets], strict=True))
    raw.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"), verbose="error")
    raw.info["bads"] = names[len(sources) :]
    return raw.interpolate_bads(verbose="error").get_data()[len(sources) :]
