"""Every warning about artefacts and what was done about them."""

from collections.abc import Iterator, Sequence

from eegbands.analysis.diagnostics.slow_waves import slow_wave_notes
from eegbands.analysis.engine.channel_groups import Measured
from eegbands.analysis.result import ChannelRecord, Power
from eegbands.io.recording import Note


def cleaning_notes(measured: Measured, records: Sequence[ChannelRecord], power: Power) -> Iterator[Note]:
    """What rejection may have taken from the brain's signal, and the artefacts that it could not take out."""
    yield from slow_wave_notes(records)
