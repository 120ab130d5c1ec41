"""Slow waves of the brain are kept and those of artefacts are not, on any cap and under any reference."""

import numpy as np
import pytest

import eegbands
from tests.head import SFREQ, Head
from tests.signals import cell, measure

MONTAGES = [
    (None, "as recorded"),
    (None, "average"),
    (None, "vertex"),
    (None, "bipolar"),
    ("biosemi32", "as recorded"),
    ("GSN-HydroCel-65_1.0", "average"),
]
on_every_montage = pytest.mark.parametrize(("cap", "montage"), MONTAGES)


def lost(result, channel, column):
    return result.channels.set_index("channel")[column][channel]


@on_every_montage
@pytest.mark.parametrize("site", ["T7", "F4", "P3"])
def test_intermittent_focal_slowing_is_kept(cap, montage, site):
    head = Head(1, cap)
    trial = head.trial(site, brain=head.focal_slowing(site), montage=montage)
    assert abs(trial.error) < 0.15
    assert trial.kept > 0.9


@on_every_montage
def test_frontal_rhythmic_delta_is_not_taken_for_blinks(cap, montage):
    head = Head(2, cap)
    assert abs(head.trial("F3", brain=head.rhythmic_delta("F3", "Fz", "F4"), montage=montage).error) < 0.1


@pytest.mark.parametrize(("pattern", "site"), [(Head.generalised_slowing, "C3"), (Head.triphasic_waves, "F3")])
def test_widespread_slowing_is_kept(pattern, site):
    head = Head(3)
    assert abs(head.trial(site, brain=pattern(head)).error) < 0.15


def test_a_channel_is_not_bad_for_continuous_slowing_that_its_neighbours_share():
    head = Head(4)
    trial = head.trial("T7", brain=70 * head.under("T7", "T7", "F7", "P7") * head.noise(1, 3.5))
    assert abs(trial.error) < 0.05
    assert set(trial.result.channels.status) == {"used"}


@on_every_montage
@pytest.mark.parametrize(
    ("artefact", "site"),
    [(Head.blinks, "Fp1"), (Head.saccades, "F7"), (lambda head: head.pops("P3"), "P3")],
    ids=["blinks", "saccades", "pops"],
)
def test_a_slow_artefact_is_left_out(cap, montage, artefact, site):
    head = Head(5, cap, seconds=180)
    trial = head.trial(site, artefact=artefact(head), montage=montage)
    assert trial.unrejected_error > 0.25
    assert abs(trial.error) < 0.15
    assert trial.kept > 0.5


@on_every_montage
def test_movement_is_left_out(cap, montage):
    head = Head(6, cap)
    movement = head.movement(400)
    largest = movement[movement.std(axis=1).argmax()]
    movement[[head.row("C3"), head.row("P3")]] = [largest, -largest]  # or by chance the site may hardly move
    trial = head.trial("C3", artefact=movement, montage=montage)
    assert trial.unrejected_error > 0.25
    assert abs(trial.error) < 0.15


@pytest.mark.parametrize(("artefact", "column"), [(Head.saccades, "eye_movement_s"), (Head.movement, "movement_s")])
def test_each_kind_is_named_and_still_counted_as_release_1_0_counted_it(artefact, column):
    head = Head(7)
    table = head.analyze(head.rest + artefact(head)).channels
    assert table[column].sum() > 0.8 * table.seconds_blink.sum() > 0
    assert (table[column] <= table.seconds_blink).all()


def test_a_pop_costs_only_its_own_electrode():
    head = Head(8)
    used = head.analyze(head.rest + head.pops("C4")).channels.set_index("channel").seconds_used
    assert used["C4"] < 100
    assert used.drop("C4").min() > 115


def test_slowing_is_kept_between_blinks():
    head = Head(9, seconds=180)
    trial = head.trial("T7", brain=head.focal_slowing("T7"), artefact=head.blinks(every=8))
    assert abs(trial.error) < 0.25
    assert lost(trial.result, "Fp1", "seconds_blink") >= 2 * 20


def test_the_share_of_kept_slow_waves_follows_their_time():
    head = Head(10)
    result = head.analyze(head.rest + head.rhythmic_delta("T7", "F7", "P7", uv=150))
    assert measure(result, "slow_wave_share", "T7") == pytest.approx(head.runs(0.15).mean(), abs=0.06)
    assert measure(result, "slow_wave_share", "T8") < 0.02


@pytest.mark.parametrize("names", [["T7", "T8", "O1", "O2"], [f"ch{number}" for number in range(19)]])
def test_where_the_montage_cannot_tell_the_waves_are_left_out_with_a_warning(names):
    head = Head(11)
    data = head.rest + head.focal_slowing("T7", 150)
    rows = [head.row(name) for name in names] if "T7" in names else range(19)
    focus = names[list(rows).index(head.row("T7"))]
    result = eegbands.analyze(data[rows], sfreq=SFREQ, unit="uV", ch_names=names)
    assert cell(result, focus, "delta") < 0.5 * cell(result, focus, "delta", column="unrejected_uv2")
    (warning,) = [text for text in result.warnings if text.startswith("Slow waves were left out")]
    assert focus in warning
    assert "delta" in warning


def test_a_vertical_eog_finds_blinks_too_small_for_a_few_channels_to_show():
    head = Head(12)
    lids, names = head.lids(), ["F3", "F4", "O1", "O2"]
    data = (head.rest + head.blinks(110, lids=lids))[[head.row(name) for name in names]]
    eog = 300 * lids + head.rest[head.row("Fp1")]
    result = eegbands.analyze(np.vstack([data, eog]), sfreq=SFREQ, unit="uV", ch_names=[*names, "VEOG"])
    alone = eegbands.analyze(data, sfreq=SFREQ, unit="uV", ch_names=names)
    assert lost(alone, "F3", "seconds_blink") < 10
    assert lost(result, "F3", "seconds_blink") > 20
    assert lost(result, "O1", "seconds_blink") < 10
