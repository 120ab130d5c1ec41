"""Every warning about artefacts and what was done about them."""

from collections.abc import Iterator

from eegbands.analysis.diagnostics.eyes import eye_movement_notes, lopsided_blink_notes
from eegbands.analysis.diagnostics.heartbeat import heartbeat_notes
from eegbands.analysis.diagnostics.muscle import muscle_notes
from eegbands.analysis.diagnostics.slow_waves import suppression_notes, unknown_wave_notes
from eegbands.analysis.engine.channel_groups import GroupResult, Measured
from eegbands.analysis.layout.regions import homologous_pairs
from eegbands.io.recording import Note
from eegbands.text import listed


def cleaning_notes(measured: Measured) -> Iterator[Note]:
    """What rejection may have taken from the brain's signal, and the artefacts that it could not take out."""
    checks = (
        unknown_wave_notes,
        lopsided_blink_notes,
        suppression_notes,
        eye_movement_notes,
        muscle_notes,
        heartbeat_notes,
        _bridge_notes,
    )
    for group in measured.groups:
        for check in checks if group.plan.settings.reject else ():
            yield from check(group)
    yield from _apart_notes(measured)


def _apart_notes(measured: Measured) -> Iterator[Note]:
    """Channels on a timeline of their own. It is a warning where that splits a pair or weakens the checks."""
    main, *others = measured.groups
    if not others:
        return
    names = [name for group in measured.groups for name in group.plan.montage.names]
    sources = [group.plan.group.channels[row] for group in measured.groups for row in group.plan.montage.rows]
    group_of = [index for index, group in enumerate(measured.groups) for _ in group.plan.montage.names]
    split = [f"{names[a]}/{names[b]}" for a, b in homologous_pairs(names, sources) if group_of[a] != group_of[b]]
    apart = listed(names[len(main.plan.montage.names) :])
    finding = f"Measured {apart} apart from the other channels, because of another sampling rate or long gaps."
    if is_weakened := main.plan.settings.reject and main.baseline.scalp.shows_fields:
        finding += " The checks could not compare them with their neighbours, and may have missed artefacts there."
    if split:
        finding += f" There is no asymmetry for {listed(split)}, and that of the regions is from the other pairs."
    yield Note(finding, warning=bool(split) or is_weakened)


def _bridge_notes(group: GroupResult) -> Iterator[Note]:
    if group.bridges:
        pairs = listed(f"{first}/{second}" for first, second in group.bridges)
        finding = f"{pairs} carry almost the same signal, as bridged electrodes do. In every band, each has the mean of"
        yield Note(f"{finding} both sites.", warning=True)
