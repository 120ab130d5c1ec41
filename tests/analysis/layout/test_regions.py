import mne
import numpy as np
import pytest

import eegbands
from eegbands.analysis.layout.regions import REGIONS, channel_groups, homologous_pairs
from eegbands.io.recording import Channel
from eegbands.settings.resolve import resolve_settings
from eegbands.study.execution.single import analyze_source
from tests.signals import TEN_TWENTY, analyze, as_raw, measure, pink, tone


def cap(name):
    """Each electrode's position in the head's frame, by its label."""
    montage = mne.channels.make_standard_montage(name)
    info = mne.create_info(montage.ch_names, 100, "eeg").set_montage(montage, verbose="error")
    return {channel["ch_name"]: tuple(channel["loc"][:3]) for channel in info["chs"]}


def sources(names, positions, **more):
    return [
        Channel(name=name, label=name, status="used", position=position, **more)
        for name, position in zip(names, positions, strict=True)
    ]


@pytest.mark.parametrize("name", ["biosemi32", "biosemi64", "easycap-M1"])
def test_positions_alone_give_the_regions_and_pairs_that_the_names_give(name):
    positions = cap(name)
    names, numbered = list(positions), [f"E{number}" for number in range(len(positions))]
    placed = sources(numbered, positions.values())
    assert sorted(homologous_pairs(numbered, placed)) == sorted(homologous_pairs(names))
    by_name, by_position = channel_groups(names), channel_groups(numbered, placed)
    agreeing = sum(len(set(by_name[region]) & set(by_position[region])) for region in REGIONS)
    assert agreeing >= 0.9 * len(names)


@pytest.mark.parametrize(
    ("name", "expected", "pair"),
    [
        # The makers' own equivalents of Fz, Cz, T7, Pz and Oz; then of C3 and C4.
        ("GSN-HydroCel-129", ["E11", "Cz", "E45", "E62", "E75"], ("E36", "E104")),
        ("biosemi128", ["C21", "A1", "D23", "A19", "A23"], ("D19", "B22")),
    ],
)
def test_dense_caps_get_regions_and_pairs(name, expected, pair):
    positions = cap(name)
    names = list(positions)
    groups = channel_groups(names, sources(names, positions.values()))
    assert [region for own in expected for region in REGIONS if names.index(own) in groups[region]] == list(REGIONS)
    assert len(groups["posterior_left"]) == len(groups["posterior_right"]) > 5
    assert tuple(map(names.index, pair)) in homologous_pairs(names, sources(names, positions.values()))


def test_standard_names_outrank_positions():
    shuffled = [cap("biosemi64")[name] for name in reversed(TEN_TWENTY)]
    assert channel_groups(TEN_TWENTY, sources(TEN_TWENTY, shuffled)) == channel_groups(TEN_TWENTY)


def test_depth_contacts_get_no_scalp_region_or_pair():
    shaft, scalp = ["F1", "F2", "F3", "F4"], ["O1", "O2"]
    channels = sources(shaft, [None] * 4, on_scalp=False) + sources(scalp, [None] * 2)
    groups = channel_groups(shaft + scalp, channels)
    assert "frontal" not in groups
    assert groups["occipital"] == groups["global"] == [4, 5]
    assert homologous_pairs(shaft + scalp, channels) == [(4, 5)]
    assert channel_groups(shaft, channels[:4]) == {"global": [0, 1, 2, 3]}


def test_a_posterior_rhythm_under_numbered_electrodes_is_measured_where_it_is():
    positions = cap("GSN-HydroCel-32")
    gains = np.array([(y < -0.015) * (1.0 if x < 0 else 0.5) for x, y, _ in positions.values()])
    raw = as_raw(pink(1, len(gains), 30, at_1hz=1) + gains[:, None] * tone(10, 20, 30), positions)
    result = eegbands.analyze(raw.set_montage("GSN-HydroCel-32"))
    assert measure(result, "peak_alpha_amplitude", "posterior_left") == pytest.approx(20, rel=0.03)
    assert measure(result, "asymmetry_alpha", "occipital") == pytest.approx(-60, abs=1)


def test_the_users_regions_are_added_or_replace_a_standard_one():
    regions = ["motor=c3,C4", "temporal=T7"]
    result = analyze([tone(10, uv) for uv in (10, 20, 4, 30)], ["C3", "C4", "T3", "T4"], regions=regions)
    assert [measure(result, "power_alpha", site) for site in ("motor", "temporal")] == pytest.approx([125, 8], rel=0.01)
    assert measure(result, "asymmetry_alpha", "motor") == pytest.approx(60, abs=0.1)
    assert not [warning for warning in result.warnings if "region" in warning]


@pytest.mark.parametrize(
    ("region", "words"),
    [
        ("x=O1,Q9", "Q9 of the region 'x', so it is the mean of O1"),
        ("x=Q9", "left out"),
        ("O1=O2", "name of a channel"),
    ],
)
def test_a_region_that_cannot_be_had_whole_is_a_warning(region, words):
    assert any(words in warning for warning in analyze(pink(2, 2), regions=[region]).warnings)


@pytest.mark.parametrize("from_file", [False, True])
@pytest.mark.parametrize("part", ["the back", "two pairs"])
def test_an_electrodes_region_does_not_depend_on_which_others_are_selected(from_file, part):
    positions = cap("GSN-HydroCel-128")
    raw = as_raw([tone(10, 5 + row / 8, 8) for row in range(len(positions))], positions)
    settings = {"reject": False} if from_file else {"reject": False, "montage": "GSN-HydroCel-128"}
    if from_file:
        raw.set_montage("GSN-HydroCel-128")

    def regions(**more):
        analysis = analyze_source(raw, resolve_settings(settings | more))
        return {analysis.power.channels[row]: name for name in REGIONS for row in analysis.regions.get(name, ())}

    whole = regions()
    back = [name for name, region in whole.items() if region in ("parietal", "occipital")]
    chosen = back if part == "the back" else ["E36", "E104", "E70", "E83"]
    assert regions(channels=chosen) == {name: whole[name] for name in chosen}
