"""Every warning about artefacts and what was done about them."""

from collections.abc import Iterator

from eegbands.analysis.diagnostics.eyes import eye_movement_notes, lopsided_blink_notes
from eegbands.analysis.diagnostics.heartbeat import heartbeat_notes
from eegbands.analysis.diagnostics.muscle import muscle_notes
from eegbands.analysis.diagnostics.slow_waves import suppression_notes, unknown_wave_notes
from eegbands.analysis.engine.channel_groups import GroupResult, Measured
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


def _bridge_notes(group: GroupResult) -> Iterator[Note]:
    if group.bridges:
        pairs = listed(f"{first}/{second}" for first, second in group.bridges)
        finding = f"{pairs} carry almost the same signal, as bridged electrodes do. In every band, each has the mean of"
        yield Note(f"{finding} both sites.", warning=True)
