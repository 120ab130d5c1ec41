import numpy as np
import pytest

from eegbands.errors import SettingsError
from eegbands.study.compare.measures import MeasureReader
from tests.programs import ROOT
from tests.study.compare.folders import recording, write_run

SAVED = ROOT / "tests/release/format_1/results"


def read_measure(folder, *arguments, **options):
    return MeasureReader(folder).read(*arguments, **options)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """At rest, alpha is 10 µV² at O1 and 100 at O2, and beta is 1. Moving, O2's alpha is 10 too."""
    decibels = {"rest": [[10, 0], [20, 0]], "move": [[10, 0], [10, 0]]}
    return write_run(tmp_path_factory.mktemp("run"), [recording("007", decibels)], baseline="rest")


@pytest.mark.parametrize(
    ("name", "sites", "names", "bands", "unit", "at_rest"),
    [
        ("power_db", None, ("O1", "O2"), ("alpha", "beta"), "dB", [[10, 0], [20, 0]]),
        ("power_db", "regions", ("mine",), ("alpha", "beta"), "dB", [[10 * np.log10(55), 0]]),
        ("Power_UV2", "regions", ("mine",), ("alpha", "beta"), "uV^2", [[55, 1]]),
        ("power_alpha", None, ("mine",), ("",), "uV^2", [[55]]),
        ("power_alpha", "channels", ("O1", "O2"), ("",), "uV^2", [[10], [100]]),
        ("peak_alpha", None, ("O1", "O2"), ("",), "Hz", [[11], [12]]),
        ("peak_alpha", "regions", ("mine",), ("",), "Hz", [[11.5]]),
        ("asymmetry", None, ("O1/O2",), ("alpha", "beta"), "%", [[9000 / 110, 0]]),
        ("asymmetry_beta", "regions", ("mine",), ("",), "%", [[0]]),
    ],
)
def test_a_measure_is_found_by_name_at_channels_or_regions(folder, name, sites, names, bands, unit, at_rest):
    found = read_measure(folder, name, sites)
    assert (found.recordings, found.conditions) == (("007",), ("rest", "move"))
    assert (found.site_names, found.bands, found.unit) == (names, bands, unit)
    np.testing.assert_allclose(found.values[0, 0], at_rest)


def test_a_regions_change_is_that_of_its_power_and_not_the_mean_of_its_channels_changes(folder):
    found = read_measure(folder, "change_percent", "regions", conditions=["move"])
    np.testing.assert_allclose(found.values[0, found.conditions.index("move"), 0], [100 * (10 - 55) / 55, 0])


def test_old_and_new_names_are_one_site_until_a_file_has_both(tmp_path):
    files = [recording("a", [[1], [2], [3]], ["T3", "T5", "P7"]), recording("b", [[4], [5]], ["T7", "P7"])]
    found = read_measure(write_run(tmp_path, files), "power_db")
    assert found.site_names == ("T3", "T5", "P7")
    np.testing.assert_array_equal(found.values[:, 0, :, 0], [[1, 2, 3], [4, np.nan, 5]])


def test_c3_of_a_cap_with_names_of_its_own_is_not_c3_of_the_ten_twenty_system(tmp_path):
    files = [recording("a", 1, ["C3", "C4", "Cz"]), recording("b", 2, ["C3", "C4", "B1", "B2", "B3"])]
    folder = write_run(tmp_path, files)
    found = read_measure(folder, "power_db")
    assert found.site_names[:5] == ("C3", "C4", "Cz", "C3 (other cap)", "C4 (other cap)")
    np.testing.assert_array_equal(found.values[:, 0, [0, 3], 0], [[1, np.nan], [np.nan, 2]])
    assert "its C3 and C4 are kept apart" in found.notes[0]
    assert read_measure(folder, "asymmetry").site_names == ("C3/C4", "C3 (other cap)/C4 (other cap)")


def test_spellings_of_a_condition_are_one_until_a_file_has_both(tmp_path):
    files = [recording("a", {"rest": 1, "t": 2, "T": 3}), recording("b", {"Rest": 4, "T": 5})]
    found = read_measure(write_run(tmp_path, files), "power_db", "regions")
    assert found.conditions == ("rest", "t", "T")
    np.testing.assert_allclose(found.values[:, :, 0, 0], [[1, 2, 3], [4, np.nan, 5]])


def test_every_name_that_a_folder_of_release_1_lists_can_be_read():
    names = MeasureReader(SAVED).names()
    assert {"power_db", "relative_power", "asymmetry", "peak_alpha"} <= set(names)
    assert all(read_measure(SAVED, name).values.size for name in names)


def test_the_channels_of_the_regions_of_release_1_are_known():
    reader = MeasureReader(SAVED)
    assert all(np.isfinite(reader.regions.membership(name)).all() for name in reader.channel_names)


@pytest.mark.parametrize(
    ("name", "sites", "remedy"),
    [
        ("peak_alfa", None, "Did you mean 'peak_alpha'"),
        ("relative_power", "regions", "Run the study again"),
        ("periodic_alpha", None, "release 1.0 did not write. Run the study again"),
        ("change_percent", None, "--baseline"),
        ("power_db", "lobes", "channels or regions"),
    ],
)
def test_what_a_folder_does_not_hold_is_refused_with_a_remedy(name, sites, remedy):
    with pytest.raises(SettingsError, match=remedy):
        read_measure(SAVED, name, sites)


@pytest.mark.parametrize("content", [b"", b"recording;condition\n1;2\n", "recording".encode("utf-16"), None])
def test_a_table_that_is_not_ours_is_named(tmp_path, content):
    if content is not None:
        (tmp_path / "bandpower.csv").write_bytes(content)
    with pytest.raises(SettingsError, match=r"does not hold a finished run: bandpower\.csv"):
        read_measure(tmp_path, "power_db")
