import numpy as np
import pytest

from eegbands.io.formats import clock as clocks
from eegbands.io.formats.clock import fit_clock

N = 6000


def stamped(kind, times, rate):
    rng = np.random.default_rng(1)
    packet = {"packets": 12, "long packets": 120}.get(kind, 12)
    arrival = np.repeat(times[packet - 1 :: packet] + rng.exponential(0.004, N // packet), packet)
    return {
        "exact": times,
        "rounded": np.round(times, 3),
        "jitter": times + rng.uniform(-0.007, 0.007, N),
        "dated back from packets": np.round(arrival - np.tile(np.arange(packet)[::-1], N // packet) / rate, 3),
        "packets": np.round(arrival, 3),
        "long packets": arrival + np.tile(np.arange(packet), N // packet) * 1e-5,
    }[kind]


KINDS = ["exact", "rounded", "jitter", "dated back from packets", "packets", "long packets"]


@pytest.mark.parametrize("rate", [128, 250, 256, 600, 800, 2048])
@pytest.mark.parametrize("kind", KINDS)
def test_jitter_is_no_break(kind, rate):
    clock = fit_clock(stamped(kind, 1000 + np.arange(N) / rate, rate))
    assert clock.step * rate == pytest.approx(1, abs=0.002)
    assert clock.pauses == []


@pytest.mark.parametrize("seconds", [2, 600, -15])
@pytest.mark.parametrize("rate", [128, 256, 800])
@pytest.mark.parametrize("kind", KINDS)
def test_a_pause_or_restart_is_found_and_does_not_bias_the_rate(kind, rate, seconds):
    times = 1000 + np.arange(N) / rate + seconds * (np.arange(N) >= 2400)
    clock = fit_clock(stamped(kind, times, rate))
    assert clock.step * rate == pytest.approx(1, abs=0.003)
    assert clock.pauses == [(2400, pytest.approx(seconds, abs=0.05))]


def test_stamps_in_whole_seconds_still_give_the_rate():
    clock = fit_clock(np.floor(0.4 + np.arange(30000) / 250))
    assert 1 / clock.step == pytest.approx(250, rel=0.001)
    assert clock.pauses == []


def test_a_delay_that_is_caught_up_is_no_pause():
    times = np.arange(N) / 250
    times[3000:3200] = times[3200]
    clock = fit_clock(times)
    assert clock.pauses == []
    assert 1 / clock.step == pytest.approx(250, rel=1e-4)


@pytest.mark.parametrize("kind", ["exact", "jitter"])
@pytest.mark.parametrize("wrong", [0, 1e9])
def test_one_wrong_stamp_changes_nothing(kind, wrong):
    times = stamped(kind, 1000 + np.arange(N) / 250, 250)
    times[1234] = wrong
    clock = fit_clock(times)
    assert 1 / clock.step == pytest.approx(250, rel=1e-3)
    assert clock.pauses == []


def test_many_lost_samples_do_not_lower_the_rate():
    times = np.arange(N) / 250
    assert 1 / fit_clock(times[np.random.default_rng(0).random(N) > 0.1]).step == pytest.approx(250)


@pytest.mark.parametrize("rate", [250, 256])
@pytest.mark.parametrize("period", [0, 10])
def test_epochs_are_found_whether_time_restarts_or_jumps(period, rate):
    clock = fit_clock(np.round(np.concatenate([n * period + np.arange(500) / rate for n in range(12)]), 3))
    assert 1 / clock.step == pytest.approx(rate, rel=1e-4)
    assert [sample for sample, _ in clock.pauses] == list(range(500, N, 500))


@pytest.mark.parametrize("kind", ["exact", "packets"])
def test_a_long_clock_is_fitted_block_by_block_with_pauses_at_and_between_their_edges(monkeypatch, kind):
    monkeypatch.setattr(clocks, "_BLOCK_STAMPS", 1200)
    monkeypatch.setattr(clocks, "_MARGIN_STAMPS", 300)
    lost = {1200: 2.0, 3000: 1.0, 4788: 3.0}
    times = np.arange(N) / 250 + sum(seconds * (np.arange(N) >= sample) for sample, seconds in lost.items())
    stamps = times if kind == "exact" else stamped(kind, times, 250)
    clock = clocks.fit_long_clock(lambda start, stop: stamps[start:stop], N)
    assert 1 / clock.step == pytest.approx(250, rel=1e-3)
    assert dict(clock.pauses) == pytest.approx(lost, abs=0.02)
