"""Channels with gaps of their own: which share a timeline, and what is said of those that do not."""

import numpy as np
import pytest

from tests.head import SFREQ, Head
from tests.signals import analyze, cell, kept, measure, times, tone


def lopsided(gap_seconds):
    signals = np.array([tone(10, 30), tone(10, 10), tone(10, 10), tone(10, 10)])
    signals[0, (times() >= 20) & (times() < 20 + gap_seconds)] = np.nan
    return analyze(signals, ["O1", "O2", "P3", "P4"], reject=False)


def test_a_short_gap_in_one_channel_keeps_its_pair():
    result = lopsided(2)
    assert measure(result, "asymmetry_alpha", "O1/O2") == pytest.approx(100 * (50 - 450) / (50 + 450), abs=0.5)
    assert (kept(result, "O2"), result.warnings) == (pytest.approx(58), [])


def test_a_long_gap_costs_the_others_no_time_and_its_lost_pair_is_a_warning():
    result = lopsided(20)
    assert kept(result, "O2") == 60
    assert any("Measured O1 apart" in text and "no asymmetry for O1/O2" in text for text in result.warnings)


def test_a_channel_with_a_long_gap_is_still_found_bad_and_rebuilt():
    head = Head(2, seconds=60)
    data = head.rest + head.poor_contact("C4")
    data[head.row("C4"), 20 * SFREQ : 30 * SFREQ] = np.nan
    assert cell(head.analyze(data, interpolate=True), "C4", column="channel_status") == "interpolated"
