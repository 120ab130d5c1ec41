"""An Analysis as rows of plain values. None and NaN stand for an empty cell."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from eegbands.analysis.layout.reasons import KINDS_OF_BLINK, Reason
from eegbands.analysis.layout.spans import within
from eegbands.analysis.result import Analysis
from eegbands.arrays import Floats, Ints, ratio

Row = tuple[Any, ...]

_POWER = ("power_uv2", "power_db", "relative_power", "seconds_used")
# The `seconds_` columns add up to the recorded time, so the parts of `seconds_blink` are named in another way.
_STORED_REASONS = tuple(reason for reason in Reason if reason.stored == reason)
_LOST = tuple(f"seconds_{reason.name.lower()}" for reason in _STORED_REASONS[1:])
_PARTS_OF_BLINK = tuple(f"{reason.name.lower()}_s" for reason in KINDS_OF_BLINK)
_TO_STORED = np.array([[reason.stored == column for column in Reason] for reason in Reason], float)

BAND_POWER_COLUMNS = (
    *("recording", "condition", "channel", "band", "low_hz", "high_hz", *_POWER),
    *("unrejected_uv2", "change_percent", "channel_status"),
)
MEASURE_COLUMNS = ("recording", "condition", "measure", "site", "value", "unit", "reason")
CHANNEL_COLUMNS = (
    *("recording", "channel", "label", "status", "reason", "sfreq_hz", "unit", "mains_uv", "seconds_used"),
    *_LOST,
    *_PARTS_OF_BLINK,
)
EPOCH_COLUMNS = ("recording", "onset_s", "duration_s", "condition", "channel", "band", *_POWER, "rejected", "reason")
SPECTRUM_COLUMNS = ("recording", "condition", "channel", "frequency_hz", "density_uv2_per_hz", "aperiodic_uv2_per_hz")
TIME_COURSE_COLUMNS = ("recording", "condition", "channel", "band", "time_s", "power_uv2", "change_percent", "trials")
RECORDING_COLUMNS = (
    *("recording", "status", "message", "sfreq_hz", "duration_s", "channels_total", "channels_used", "channels_bad"),
    *("format", "reference", "seconds_used", "kept_share", "mains_hz", "mains_uv", "spectrum_difference", "notes"),
    "channels_interpolated",
)
_TEXT_COLUMNS = {
    *("recording", "condition", "channel", "band", "measure", "site", "unit", "reason", "label", "status"),
    *("rejected", "message", "format", "reference", "notes", "channel_status"),
}
NUMBER_COLUMNS = {*BAND_POWER_COLUMNS, *MEASURE_COLUMNS, *CHANNEL_COLUMNS, *EPOCH_COLUMNS, *RECORDING_COLUMNS}
NUMBER_COLUMNS = {*NUMBER_COLUMNS, *SPECTRUM_COLUMNS, *TIME_COURSE_COLUMNS} - _TEXT_COLUMNS


def band_power_rows(analysis: Analysis) -> Iterator[Row]:
    """The rows of bandpower.csv. An open high-pass band ends at the channel's Nyquist frequency."""
    power = analysis.power
    records = {record.name: record for record in analysis.channels}
    bands = {name: (math.nan, math.nan) if edges.obstacle else edges for name, edges in analysis.settings.bands.items()}
    values = _power_cells(power.absolute, power.total, power.seconds, power.unrejected, power.change_percent)
    for condition, by_channel in zip(power.conditions, values, strict=True):
        for channel, by_band in zip(power.channels, by_channel, strict=True):
            record = records[channel]
            for (band, (low, high)), cells in zip(bands.items(), by_band, strict=True):
                top = (record.sfreq or math.nan) / 2 if high == math.inf else high
                yield analysis.name, condition, channel, band, low, top, *cells, record.status


def measure_rows(analysis: Analysis) -> Iterator[Row]:
    """The rows of measures.csv, by condition, then measure, then site."""
    return ((analysis.name, *measure) for measure in analysis.measures)


def channel_rows(analysis: Analysis) -> Iterator[Row]:
    """The rows of channels.csv. Seconds are by reason, and empty for a signal that was not filtered."""
    for record in analysis.channels:
        seconds = [None] * len(Reason)
        if record.seconds is not None:
            stored = record.seconds @ _TO_STORED
            seconds = [*stored[list(_STORED_REASONS)].tolist(), *record.seconds[list(KINDS_OF_BLINK)].tolist()]
        described = (record.name, record.label, record.status, record.reason, record.sfreq, record.unit)
        yield analysis.name, *described, record.mains_uv, *seconds


def epoch_rows(analysis: Analysis) -> Iterator[Row]:
    """The rows of epochs.csv. An epoch's conditions are those that hold its middle, joined by `; `.

    `rejected` is the main cause of any loss in the words of release 1.0, and `reason` tells the kinds of `blink` apart.
    """
    bad = {record.name for record in analysis.channels if record.status == "bad"}
    for channels, bank, sums in analysis.epochs:
        seconds = np.moveaxis(sums.seconds, 2, 0)  # epochs × channels × Reason
        clean = seconds[:, :, Reason.CLEAN] * [name not in bad for name in channels]
        power = ratio(np.moveaxis(sums.energy, 2, 0), clean[:, :, None] * bank.measurable)
        power[power <= 0] = np.nan
        lengths = seconds[:, 0].sum(axis=1)
        inside = {
            name: within(spans.ravel(), sums.onsets + lengths / 2)
            for name, spans in analysis.timeline.conditions.items()
        }
        losses = _main_losses(seconds)
        for epoch, by_channel in enumerate(_power_cells(power[:, :, :-1], power[:, :, -1], clean)):
            time = (float(sums.onsets[epoch]), float(lengths[epoch]), "; ".join(n for n in inside if inside[n][epoch]))
            for channel, loss, by_band in zip(channels, losses[epoch], by_channel, strict=True):
                cause = Reason(loss or (Reason.BAD_CHANNEL if channel in bad else Reason.CLEAN))
                causes = (cause.stored.name.lower(), cause.name.lower()) if cause else ("", "")
                for band, cells in zip(bank.bands, by_band, strict=True):
                    yield analysis.name, *time, channel, band.name, *cells, *causes


def spectrum_rows(analysis: Analysis) -> Iterator[Row]:
    """The rows of spectra.csv, whether or not the settings ask for that table."""
    power, spectra = analysis.power, analysis.spectra
    freqs = power.freqs.tolist()
    for index, condition in enumerate(power.conditions):
        for row, channel in enumerate(power.channels):
            curves = spectra.density[index, row].tolist(), spectra.aperiodic[index, row].tolist()
            for cells in zip(freqs, *curves, strict=True):
                yield analysis.name, condition, channel, *cells


def time_course_rows(analysis: Analysis) -> Iterator[Row]:
    """The rows of time_course.csv, by condition, then channel, then band."""
    course = analysis.time_course
    if course is None:
        return
    times = course.times.tolist()
    for at in np.ndindex(course.power.shape[:3]):
        condition, channel, band = at
        names = (course.conditions[condition], analysis.power.channels[channel], analysis.power.bands[band])
        trials = int(course.trials[condition, channel])
        for cells in zip(times, course.power[at].tolist(), course.change_percent[at].tolist(), strict=True):
            yield analysis.name, *names, *cells, trials


def recording_row(analysis: Analysis) -> dict[str, Any]:
    """The cells of RECORDING_COLUMNS. `message` has the failure and warnings, `notes` the guesses and lesser facts."""
    cells = (
        analysis.name,
        analysis.status,
        " ".join(filter(None, [analysis.failure, *analysis.warnings])),
        analysis.banks[0].sfreq,
        analysis.duration,
        sum(bool(record.label) or record.seconds is None for record in analysis.channels),
        sum(record.has_values for record in analysis.channels),
        sum(record.status == "bad" for record in analysis.channels),
        analysis.format,
        analysis.reference,
        float(analysis.seconds[Reason.CLEAN]),
        analysis.kept_share,
        analysis.mains_hz,
        analysis.mains_uv,
        analysis.agreement,
        " ".join(note.text for note in analysis.notes if not note.warning),
        sum(record.status == "interpolated" for record in analysis.channels),
    )
    return dict(zip(RECORDING_COLUMNS, cells, strict=True))


def _spectrum_rows_if_asked(analysis: Analysis) -> Iterator[Row]:
    return spectrum_rows(analysis) if analysis.settings.spectra else iter(())


def _main_losses(seconds: Floats) -> Ints:
    """The Reason that cost the most, or CLEAN, from … × Reason of seconds. The kinds of `blink` compete as one."""
    lost = seconds * (np.arange(len(Reason)) != Reason.CLEAN)
    stored = (lost @ _TO_STORED).argmax(axis=-1)
    return (lost * _TO_STORED.T[stored]).argmax(axis=-1)


def _power_cells(absolute: Floats, total: Floats, seconds: Floats, *more: Floats) -> list[Any]:
    """Nested lists of ... × channels × bands that end in the four power columns, and then those of `more`."""
    used = np.broadcast_to(seconds[:, :, None], absolute.shape)
    return np.stack([absolute, 10 * np.log10(absolute), absolute / total[:, :, None], used, *more], axis=-1).tolist()


# The tables that are each recording's rows one after another, by file name.
PER_RECORDING = {
    "bandpower.csv": (BAND_POWER_COLUMNS, band_power_rows),
    "measures.csv": (MEASURE_COLUMNS, measure_rows),
    "channels.csv": (CHANNEL_COLUMNS, channel_rows),
    "epochs.csv": (EPOCH_COLUMNS, epoch_rows),
    "spectra.csv": (SPECTRUM_COLUMNS, _spectrum_rows_if_asked),
    "time_course.csv": (TIME_COURSE_COLUMNS, time_course_rows),
}
