import pytest
from numpy.testing import assert_allclose

from tests.io.builders import (
    opened,
    samples,
    tone,
    warnings_of,
    write_gdf,
)


@pytest.mark.parametrize(("version", "units"), [(1, ["uV", "mV", "nV"]), (2, [4275, 4274, 4276])])
def test_gdf_channels_have_their_own_unit_and_scale(tmp_path, version, units):
    scaled = zip(["O1", "O2", "Oz"], units, [1, 1e-3, 1e3], strict=True)
    channels = [("ECG", units[0], 9000, 128, tone())] + [(n, u, 500 * k, 128, tone() * k) for n, u, k in scaled]
    recording = opened(write_gdf(tmp_path / "a.gdf", channels, version=version))
    assert_allclose(samples(recording), [tone()] * 3, atol=0.01)
    assert not warnings_of(recording)


def test_gdf_channels_are_read_at_their_own_rate(tmp_path):
    rates = {"O1": 128, "Resp": 16, "O2": 256, "Oz": 128}
    channels = [(name, 4275, 100 + rate, rate, tone(sfreq=rate)) for name, rate in rates.items()]
    recording = opened(write_gdf(tmp_path / "a.gdf", channels))
    assert [(group.sfreq, len(group.channels)) for group in recording.groups] == [(128, 2), (256, 1)]
    for group in recording.groups:
        assert_allclose(group.read(50, 301)[-1], tone(sfreq=group.sfreq)[50:301], atol=0.01)
