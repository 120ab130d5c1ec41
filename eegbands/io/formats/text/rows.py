"""Leaving only the samples in a table: without its empty rows, repeated headers, remarks and footer."""

from collections.abc import Sequence

import numpy as np

from eegbands.arrays import Floats, Ints
from eegbands.io.formats.text.columns import Column, Role
from eegbands.io.formats.text.layout import no_table
from eegbands.io.formats.text.storage import StoredTable

_HOUR_S, _DAY_S = 3600, 86400


def keep_samples(table: StoredTable, columns: Sequence[Column], roles: Sequence[Role]) -> Ints:
    """Drop the rows that are no samples, make words NaN, and let clock times run on past midnight.

    With no clock to say that it is no sample, an empty row in mid-table stays, as a break. Returns how many words each
    column had in the rows that are left.
    """

    def having(*wanted: Role) -> list[int]:
        return [n for n, role in enumerate(roles) if role in wanted and (columns[n].numbers or role == "text")]

    clocks, signals, texts = having("time", "count"), having("signal", "codes"), having("text")
    end = _end_of_samples(table, clocks, signals)
    words = np.zeros(len(columns), np.int64)
    latest = {number: np.empty(0) for number, column in enumerate(columns) if column.is_clock}

    def samples_of(start: int, block: Floats) -> Floats:
        present, is_word = np.isfinite(block), np.isinf(block)
        keep = np.arange(start, start + block.shape[1]) < end
        if clocks:
            keep &= present[clocks + signals].any(axis=0)
        if clocks and signals:  # a row with a time and a remark, and no value at all, is an event between two samples
            keep &= present[signals].any(axis=0) | ~is_word[texts].any(axis=0)
        words[:] += (is_word & keep).sum(axis=1)
        block[is_word] = np.nan
        for number, before in latest.items():
            period = _DAY_S if columns[number].largest >= _HOUR_S else _HOUR_S
            times = np.unwrap(np.concatenate([before, block[number, present[number]]]), period=period)
            block[number, present[number]], latest[number] = times[len(before) :], times[-1:]
        return block if keep.all() else block[:, keep]

    table.revise(samples_of)
    return words


def _end_of_samples(table: StoredTable, clocks: list[int], signals: list[int]) -> int:
    """The row after the last sample. Rows after the last time are a footer, unless times come only now and then."""
    filled = timed = end_of_filled = end_of_timed = 0
    for start, block in table.blocks():
        with_number = np.flatnonzero(np.isfinite(block[clocks + signals]).any(axis=0)) + start
        with_time = np.flatnonzero(np.isfinite(block[clocks[:1]]).any(axis=0)) + start
        filled, end_of_filled = filled + len(with_number), int(with_number.max(initial=end_of_filled - 1)) + 1
        timed, end_of_timed = timed + len(with_time), int(with_time.max(initial=end_of_timed - 1)) + 1
    if not filled:
        raise no_table()
    return end_of_timed if timed > 0.9 * filled else end_of_filled
