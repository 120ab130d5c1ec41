"""`--reference` as a montage over one group of channels."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from eegbands.analysis.artefacts.bad_channels import ChannelFault, clean_share
from eegbands.analysis.artefacts.survey import Survey
from eegbands.analysis.layout.montage import Montage
from eegbands.analysis.layout.preprocessed import Preprocessed, read_segment
from eegbands.analysis.layout.regions import EARS
from eegbands.analysis.layout.review import is_named
from eegbands.analysis.preprocessing.step import Fitted
from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.channels.labels import electrodes, has_standard_names, site, standard_name, stated_reference
from eegbands.io.recording import Channel, Note, SignalGroup
from eegbands.settings.model import AS_RECORDED, AVERAGE, BIPOLAR
from eegbands.text import counted, listed

# The longitudinal "double banana": left and right temporal, left and right parasagittal, midline.
BIPOLAR_CHAINS = ("Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")
OTHER_REFERENCE = "recorded against another reference than the rest, so it cannot be re-referenced"
_LAST_OF_A_NET = re.compile(r"E(33|65|129|257)")  # EGI stores its vertex reference after the other channels
_FEW_TO_AVERAGE = 8

_Referencing = tuple[Montage, str, dict[str, tuple[str, str]]]  # with the `reference` and `outcomes` of a Fitted


def as_recorded(group: SignalGroup) -> Fitted:
    """Every channel as it is. Labels such as `O1-LE` say what that was, which their standard names do not."""
    stated = sorted({reference for channel in group.channels if (reference := stated_reference(channel.label))})
    montage = Montage(tuple(channel.name for channel in group.channels), tuple(range(len(group.channels))))
    reference = f"as recorded ({listed(stated)})" if stated else "as recorded"
    return Fitted(source=Preprocessed(group, montage), reference=reference)


def rereference(fitted: Fitted, survey: Survey) -> Fitted:
    """The step that subtracts the chosen reference, leaving out of it the channels that the survey finds bad."""
    settings = survey.plan.settings
    if settings.reference == AS_RECORDED:
        return fitted
    channels, zeros = fitted.source.group.channels, stored_reference(survey)
    if zeros is not None and is_named(settings.reference, channels[zeros].name, channels[zeros].label):
        zeros = None  # if it is dead instead, subtracting it alone would pass for a new reference
    montage, description, outcomes = _new_reference(channels, survey, zeros)
    notes = fitted.notes
    if zeros is not None:
        notes += (Note(f"{channels[zeros].name} holds only zeros, and was taken as the recording's own reference."),)
    apart = [name for name, (_, reason) in outcomes.items() if reason == OTHER_REFERENCE]
    if lost := [name for name in apart if not set(electrodes(name)[:1]) & set(EARS)]:  # A2-A1 is no loss
        finding = f"Left out {listed(lost)}, which the file has against another reference than the rest."
        notes += (Note(finding, warning=True, remedy="Without --reference, every channel is measured."),)
    if settings.reference == AVERAGE and settings.channels and len(montage.common) < _FEW_TO_AVERAGE:
        finding = (
            f"The average reference is that of only the {len(montage.common)} selected channels, so each of them takes "
            "on much of the others' signal."
        )
        remedy = "For the average of the whole head, leave out --channels, and pick the channels from the tables."
        notes += (Note(finding, warning=True, remedy=remedy),)
    source = replace(fitted.source, montage=replace(montage, rebuilt=fitted.source.montage.rebuilt, zeros=zeros))
    return replace(fitted, source=source, reference=description, outcomes=outcomes, notes=notes)


def stored_reference(survey: Survey) -> int | None:
    """The row of the recording's own reference, if it is stored as zeros, from a survey under that reference.

    It must be the only such row, and lie where references do: a dead electrode elsewhere may be stored so too.
    """
    group = survey.plan.group
    silent = np.flatnonzero(survey.baseline.broad_power < 1e-9).tolist()
    if not silent:
        return None
    probes = [
        read_segment(group.read, own.block.segment, own.block.origin, own.block.origin + own.block.samples)[silent]
        for own in survey.signals[:: max(len(survey.signals) // 3, 1)]
    ]
    rebuilt = survey.plan.montage.interpolated
    zeros = [row for row, own in zip(silent, np.hstack(probes), strict=True) if not own.any() and row not in rebuilt]
    if len(zeros) != 1 or len(group.channels) < 3:
        return None
    name, names = group.channels[zeros[0]].name, [channel.name for channel in group.channels]
    if has_standard_names(names) and site(name):
        return zeros[0] if name.endswith("z") or name in (*EARS, "TP9", "TP10") else None
    return zeros[0] if "ref" in name.lower() or _LAST_OF_A_NET.fullmatch(name) or name == "Cz" else None


def _new_reference(channels: Sequence[Channel], survey: Survey, zeros: int | None) -> _Referencing:
    settings = survey.plan.settings
    rows = _sharing_a_reference(channels)
    outcomes = {channel.name: ("excluded", OTHER_REFERENCE) for row, channel in enumerate(channels) if row not in rows}
    bad = {row: fault for row, fault in survey.bad_channels.items() if row in rows and row != zeros}
    outcomes |= {channels[row].name: ("bad", fault.words) for row, fault in bad.items()}
    if settings.reference == BIPOLAR:
        return _bipolar(channels, rows, bad, outcomes)
    if settings.reference == AVERAGE:
        good = [row for row in rows if row not in bad]
        shares = np.where(np.arange(len(channels)) == zeros, 1.0, clean_share(survey.seconds))
        common, description = _average(channels, good, shares)
    else:
        common = [_named(name, channels, rows, bad) for name in settings.reference_channels]
        description = ("mean of " if len(common) > 1 else "") + listed((channels[row].name for row in common), 99)
        if len(common) <= 2:  # these would only mirror each other, or be zero
            outcomes |= {channels[row].name: ("reference", "the reference") for row in common}
    measured = [row for row in rows if channels[row].name not in outcomes and channels[row].status == "used"]
    if not measured:
        raise RecordingError(
            "no good channel is left beside the reference. Choose other channels or another reference."
        )
    names = tuple(_own_electrode(channels[row].name) for row in measured)
    for row, name in zip(measured, names, strict=True):
        if name != channels[row].name:
            outcomes[channels[row].name] = ("used", f"measured as {name} under the new reference")
    return Montage(names, tuple(measured), common=tuple(dict.fromkeys(common))), description, outcomes


def _own_electrode(name: str) -> str:
    """`C3` for `C3-A2`: the old reference cancels when a new one is subtracted."""
    return name.partition("-")[0] if len(electrodes(name)) == 2 else name


def _sharing_a_reference(channels: Sequence[Channel]) -> list[int]:
    """The largest set of rows recorded against one electrode. Only their differences mean anything."""
    against = [electrodes(channel.name)[1:] for channel in channels]
    commonest, count = Counter(against).most_common(1)[0]
    if commonest and (count < 2 or count <= len(channels) / 2):
        raise RecordingError(
            f"its channels ({listed((channel.name for channel in channels), 3)}) are already pairs with no common "
            "reference, so they cannot be re-referenced. Leave out --reference."
        )
    return [row for row, electrode in enumerate(against) if electrode == commonest]


def _average(channels: Sequence[Channel], good: list[int], shares: Floats) -> tuple[list[int], str]:
    if len(good) < 2:
        raise RecordingError(
            f"an average reference needs at least 2 good channels, and it has {len(good)}. "
            "Leave out --reference, or select more channels."
        )
    # A channel that is often faulty would cost every other channel that time too.
    steady = [row for row in good if shares[row] >= np.median(shares[good]) / 2]
    common = steady if len(steady) >= 2 else good
    left_out = [channel.name for row, channel in enumerate(channels) if row not in common]
    without = f" (without {listed(left_out, 20)})" if left_out else ""
    return common, f"average of {counted(len(common), 'channel')}{without}"


def _named(name: str, channels: Sequence[Channel], rows: list[int], bad: Mapping[int, ChannelFault]) -> int:
    wanted = standard_name(name)
    for row in rows:
        own = _own_electrode(channels[row].name)
        spellings = {text.casefold() for text in (own, channels[row].name, channels[row].label.strip())}
        if spellings & {name.casefold(), wanted.casefold()} or (site(wanted) and site(wanted) == site(own)):
            if row in bad:
                raise RecordingError(
                    f"the reference channel {own} is bad ({bad[row].words}), which would spoil every other channel. "
                    "Choose another --reference, or use --no-reject if it is sound."
                )
            return row
    raise RecordingError(
        f"it has no usable channel {name!r} to serve as the reference. "
        f"Give --reference average, bipolar, or some of {listed((channels[row].name for row in rows), 24)}."
    )


def _bipolar(
    channels: Sequence[Channel], rows: list[int], bad: Mapping[int, ChannelFault], outcomes: dict[str, tuple[str, str]]
) -> _Referencing:
    own = {row: _own_electrode(channels[row].name) for row in rows}
    row_at = {
        site(own[row]): row for row in reversed(rows) if row not in bad and has_standard_names(list(own.values()))
    }
    links = [
        (row_at[front], row_at[back])
        for chain in map(str.split, BIPOLAR_CHAINS)
        for front, back in pairwise(chain)
        if front in row_at and back in row_at
    ]
    if not links:
        raise RecordingError(
            "it has no two good neighbouring 10-20 electrodes (such as P3 and O1) for a bipolar montage. "
            "Use another --reference."
        )
    names = tuple(f"{own[front]}-{own[back]}" for front, back in links)
    for row in rows:
        if row not in bad:
            used_in = [name for name, link in zip(names, links, strict=True) if row in link]
            outcome = ("used", f"measured in {listed(used_in)}") if used_in else ("excluded", "in no bipolar pair")
            outcomes[channels[row].name] = outcome
    fronts, backs = zip(*links, strict=True)
    return Montage(names, fronts, minus=backs), "longitudinal bipolar", outcomes
