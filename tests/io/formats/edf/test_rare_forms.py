import numpy as np
import pytest
from numpy.testing import assert_allclose

from eegbands.io.formats.edf.header import passband
from tests.io.builders import marks, opened, samples, segments, signal, timekeeping, tone, warnings_of, write_edf


@pytest.mark.parametrize(("unit", "per_uv"), [(b"uV", 1), (b"mV", 1e-3)])
def test_a_unit_padded_with_zero_bytes_keeps_its_scale(tmp_path, unit, per_uv):
    channel = signal("O1", tone() * per_uv, unit=unit.ljust(8, b"\0"), limit=500 * per_uv)
    assert_allclose(samples(opened(write_edf(tmp_path / "a.edf", [channel]))), [tone()], atol=0.01)


@pytest.mark.parametrize("name", ["a.edf", "a.rec"])
def test_a_negative_gain_turns_the_signal_over(tmp_path, name):
    path = write_edf(tmp_path / name, [signal("O1", limits=(600, -400))])
    assert_allclose(samples(opened(path)), [100 - tone()], atol=0.01)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("HP:0.1Hz LP:75Hz HP:1Hz LP:100Hz", (1, 75)),
        ("HP:100mHz LP:70Hz", (0.1, 70)),
        ("HP:1.6e-01Hz LP:1.0e+02Hz", (0.16, 100)),
        ("TC:300ms", (1 / (0.6 * np.pi), None)),
        ("TC 0.3 HF 60", (1 / (0.6 * np.pi), 60)),
        ("HP:2 second order LP:30 smooth", (2, 30)),
        ("HP:0.5Hz_LP:35.Hz", (0.5, 35)),
        ("0.5-35Hz", (0.5, 35)),
        ("N:48-52Hz BP: 0.5 Hz - 35 Hz", (0.5, 35)),
        ("Notch 48-52Hz", (None, None)),
    ],
)
def test_filter_spellings(text, expected):
    assert passband(text) == pytest.approx(expected)


def test_values_stored_as_logarithms_are_not_measured(tmp_path):
    logarithms = signal("O1", prefilter="sign*LN[sign*(uV      )/(0.01    )]/(0.002   )", unit="Filtered")
    recording = opened(write_edf(tmp_path / "a.edf", [logarithms, signal("O2")]), unit="uV")
    assert [channel.name for channel in recording.groups[0].channels] == ["O2"]
    assert "logarithms" in warnings_of(recording)


def test_a_signed_number_can_be_the_text_after_a_time_stamp(tmp_path):
    tals = timekeeping(range(4))
    tals[2] = b"+2\x14\x14-1\x14\0"
    assert marks(opened(write_edf(tmp_path / "a.edf", variant="EDF+C", tals=tals)).annotations) == [(2, 0, "-1")]


def test_small_steps_that_add_up_are_a_warning(tmp_path):
    tals = timekeeping([round(record * 1.003, 3) for record in range(201)])
    recording = opened(write_edf(tmp_path / "a.edf", [signal("O1", tone(201))], variant="EDF+D", tals=tals))
    assert len(segments(recording)) == 1
    assert "drift +0.6 s" in warnings_of(recording)


@pytest.mark.parametrize(
    ("raised", "expected"), [([0], [0]), ([0, 384], [0, 384]), ([0, 200, 500], [0, 200, 500]), ([384], [0])]
)
def test_biosemi_pauses_are_breaks(tmp_path, raised, expected):
    status = np.full(8 * 128, 0x1C00FF)
    for start in raised:
        status[start : start + 128] |= 1 << 16
    signals = [signal("O1", tone(8)), signal("Status", status, unit="Boolean", limit=2**23 - 1)]
    recording = opened(write_edf(tmp_path / "a.bdf", signals, bdf=True, variant="24BIT"))
    assert [start for start, _, _ in segments(recording)] == expected
