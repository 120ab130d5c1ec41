"""`--reference` as a montage over one group of channels."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from eegbands.analysis.artefacts.bad_channels import FLAT, clean_share, find_bad_channels
from eegbands.analysis.artefacts.baseline import Baseline
from eegbands.analysis.layout.montage import Montage
from eegbands.analysis.layout.reasons import Reason
from eegbands.arrays import Floats
from eegbands.errors import RecordingError
from eegbands.io.channels.labels import electrodes, has_standard_names, site, standard_name, stated_reference
from eegbands.io.recording import Channel
from eegbands.settings.model import AVERAGE, BIPOLAR, Settings
from eegbands.text import counted, listed

# The longitudinal "double banana": left and right temporal, left and right parasagittal, midline.
_CHAINS = ("Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")


@dataclass(frozen=True)
class Referencing:
    """A montage, and what became of the recorded channels that are not measured under their own name."""

    montage: Montage
    description: str
    outcomes: Mapping[str, tuple[str, str]]  # channel name: status and reason


def as_recorded(channels: Sequence[Channel]) -> Referencing:
    """Every channel as it is. Labels such as `O1-LE` say what that was, which their standard names do not."""
    stated = sorted({reference for channel in channels if (reference := stated_reference(channel.label))})
    montage = Montage(tuple(channel.name for channel in channels), tuple(range(len(channels))))
    return Referencing(montage, f"as recorded ({listed(stated)})" if stated else "as recorded", {})


def rereference(channels: Sequence[Channel], surveyed: Floats, baseline: Baseline, settings: Settings) -> Referencing:
    """`surveyed` is the seconds by Reason of each channel as recorded."""
    rows = _sharing_a_reference(channels)
    outcomes = {
        channel.name: ("excluded", "recorded against another reference than the rest, so it cannot be re-referenced")
        for row, channel in enumerate(channels)
        if row not in rows
    }
    # Time that the user marked says nothing against a channel.
    judged = [row for row in rows if surveyed[row].sum() > surveyed[row, Reason.MARKED] + 1]
    bad = {row: reason for row, reason in find_bad_channels(surveyed, baseline, settings).items() if row in judged}
    hints = {FLAT: " (if it is the recording's own reference, stored as zeros, --no-reject keeps it)"}
    outcomes |= {channels[row].name: ("bad", reason + hints.get(reason, "")) for row, reason in bad.items()}
    if settings.reference == BIPOLAR:
        return _bipolar(channels, rows, bad, outcomes)
    if settings.reference == AVERAGE:
        common, description = _average(channels, [row for row in rows if row not in bad], clean_share(surveyed))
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
    return Referencing(Montage(names, tuple(measured), common=tuple(dict.fromkeys(common))), description, outcomes)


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


def _named(name: str, channels: Sequence[Channel], rows: list[int], bad: Mapping[int, str]) -> int:
    wanted = standard_name(name)
    for row in rows:
        own = _own_electrode(channels[row].name)
        spellings = {text.casefold() for text in (own, channels[row].name, channels[row].label.strip())}
        if spellings & {name.casefold(), wanted.casefold()} or (site(wanted) and site(wanted) == site(own)):
            if row in bad:
                raise RecordingError(
                    f"the reference channel {own} is bad ({bad[row]}), which would spoil every other channel. "
                    "Choose another --reference, or use --no-reject if it is sound."
                )
            return row
    raise RecordingError(
        f"it has no usable channel {name!r} to serve as the reference. "
        f"Give --reference average, bipolar, or some of {listed((channels[row].name for row in rows), 24)}."
    )


def _bipolar(
    channels: Sequence[Channel], rows: list[int], bad: Mapping[int, str], outcomes: dict[str, tuple[str, str]]
) -> Referencing:
    own = {row: _own_electrode(channels[row].name) for row in rows}
    row_at = {
        site(own[row]): row for row in reversed(rows) if row not in bad and has_standard_names(list(own.values()))
    }
    links = [
        (row_at[front], row_at[back])
        for chain in map(str.split, _CHAINS)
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
    return Referencing(Montage(names, fronts, minus=backs), "longitudinal bipolar", outcomes)
