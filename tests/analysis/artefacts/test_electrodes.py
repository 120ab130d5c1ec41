import pytest

from tests.head import Head
from tests.signals import cell


def bad(result):
    return result.channels.query("status == 'bad'").channel.tolist()


@pytest.mark.parametrize(("cap", "site"), [(None, "C4"), (None, "Fp2"), (None, "O1"), ("biosemi64", "T7")])
def test_an_electrode_with_noise_of_its_own_is_left_out(cap, site):
    head = Head(1, cap, seconds=60)
    result = head.analyze(head.rest + head.poor_contact(site))
    assert bad(result) == [site]
    assert any(site in text and "neighbours do not share" in text for text in result.warnings)


def test_the_louder_eeg_over_a_gap_in_the_skull_is_kept():
    head = Head(2, seconds=60)
    result = head.analyze(head.rest + 2 * head.under("C3") * head.rest[head.row("C3")])
    assert bad(result) == []
    assert cell(result, "C3", "beta") > 5 * cell(result, "C4", "beta")


@pytest.mark.parametrize(("cap", "first", "second"), [(None, "P3", "O1"), ("biosemi32", "FC6", "F4")])
def test_bridged_electrodes_are_named(cap, first, second):
    head = Head(3, cap, seconds=60)
    (warning,) = head.analyze(head.bridged(first, second)).warnings
    assert warning.startswith(f"{first}/{second} carry almost the same signal")


@pytest.mark.parametrize("cap", [None, "biosemi64", "GSN-HydroCel-128"])
def test_a_sound_cap_has_no_bad_or_bridged_electrode(cap):
    head = Head(4, cap, seconds=40)
    result = head.analyze(head.rest)
    assert (bad(result), result.warnings) == ([], [])
