"""Each design on folders of chosen numbers, against SciPy."""

import numpy as np
import pytest
from scipy import stats

from eegbands.errors import SettingsError
from eegbands.study.compare import command
from eegbands.study.compare.api import compare
from tests.programs import cli, rows
from tests.study.compare.folders import recording, write_csv, write_run

RNG = np.random.default_rng(0)
PRE = RNG.normal(10, 3, (8, 2, 2))  # subjects × channels × bands, in dB; the last four are patients
POST = PRE + RNG.normal(0, 0.3, PRE.shape) - 2 * (np.arange(8) >= 4)[:, None, None]
AGES = ["31", "45,5", "28", "60", "４５，５", "52", "NA", "39"]
GROUPS = ("--by", "group", "--levels", "control,patient")


def study(folder, **changes):
    """`changes` give other arguments of `recording` for the patients."""
    files = []
    for subject, age in enumerate(AGES):
        for time, values in (("pre", PRE), ("post", POST)):
            decibels = {"all": values[subject], "early": PRE[subject], "late": POST[subject]}
            own = {"subject": f"s{subject}", "time": time, "age": age, "group": ("control", "patient")[subject // 4]}
            files.append(recording(f"s{subject}-{time}", decibels, **own, **(changes if subject >= 4 else {})))
    return write_run(folder, files)


@pytest.fixture
def out(tmp_path):
    return study(tmp_path)


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    """Drawing takes most of the time, and the page has tests of its own."""
    monkeypatch.setattr("eegbands.report.comparison.page.render_comparison", lambda *_, **__: {})


def assert_welch(table, first, second):
    test = stats.ttest_ind(second, first, equal_var=False)
    np.testing.assert_allclose(table.t, np.ravel(test.statistic))
    np.testing.assert_allclose([table.ci_low, table.ci_high], np.reshape(test.confidence_interval(), (2, -1)))


def test_where_picks_a_subset_and_nothing_is_averaged(out):
    result = compare(out, "group", ("control", "patient"), where={"Time": "POST"})
    assert_welch(result.table, POST[:4], POST[4:])
    assert result.notes == ()
    assert "only where time is post" in result.methods


@pytest.mark.parametrize(
    "where",
    [["subject=s0,s1", "subject=s2,s5,s6", "time=pre"], {"subject": ["s0", "s1", "s2", "s5", "s6"], "time": "pre"}],
)
def test_values_of_one_column_add_up_and_columns_narrow_down(out, where):
    assert_welch(compare(out, "group", "control,patient", where=where).table, PRE[:3], PRE[5:7])


def test_averaging_is_said_in_the_terminal_with_the_flag_that_avoids_it(out):
    notes = cli("compare", out, *GROUPS).stderr
    assert "16 recordings of 8 subjects are averaged" in notes
    assert "--where time=post" in notes


@pytest.mark.parametrize(
    "options",
    [
        {"change": "time=pre,post"},
        {"change": {"time": ("pre", "post")}, "pair": "subject"},
        {"change": "condition=early,late"},
    ],
)
def test_groups_are_compared_in_each_subjects_change(out, options):
    result = compare(out, "group", "control,patient", **options)
    assert_welch(result.table, (POST - PRE)[:4], (POST - PRE)[4:])
    np.testing.assert_allclose(result.subjects.value, (POST - PRE).ravel())


def test_a_crossover_pairs_the_changes_and_names_who_lacks_a_time(tmp_path):
    values = RNG.normal(size=(5, 2, 2))  # subjects × drugs × times
    files = [
        recording(f"{subject}{drug}{time}", value, subject=f"s{subject}", drug="AB"[drug], time=time)
        for (subject, drug, time), value in np.ndenumerate(values)
    ]
    result = compare(write_run(tmp_path, files[:-1]), "drug", "A,B", pair="subject", change={"time": (0, 1)})
    changes = np.diff(values[:4])[..., 0]
    np.testing.assert_allclose(result.table.t, stats.ttest_rel(changes[:, 1], changes[:, 0]).statistic)
    assert "Left out for lack of 0 or 1: subject s4." in result.notes


@pytest.mark.parametrize(
    ("options", "values"), [({"where": "time=pre"}, PRE), ({"change": "time=pre,post"}, POST - PRE)]
)
def test_a_column_of_numbers_is_correlated(out, options, values):
    result = compare(out, "age", **options)
    ages = [31, 45.5, 28, 60, 45.5, 52, 39]
    expected = stats.spearmanr(ages, np.delete(values, 6, axis=0).reshape(7, -1)).statistic[0, 1:]
    np.testing.assert_allclose(result.table.effect, expected, atol=1e-9)
    assert set(result.table.unit) == {"rho"}
    assert result.table.effect_db.isna().all()
    assert "lack of a number in 'age': s6-" in result.notes[0]


def test_another_measure_by_region_fills_the_general_columns_only(out):
    cli(
        "compare",
        out,
        "--by",
        "time",
        "--levels",
        "pre,post",
        "--pair",
        "subject",
        "--measure",
        "peak_alpha",
        "--sites",
        "regions",
    )
    (row,) = rows(out / "comparison.csv")
    assert [row[key] for key in ("channel", "band", "measure", "unit", "effect_db")] == [
        "mine",
        "",
        "peak_alpha",
        "Hz",
        "",
    ]
    assert float(row["effect"]) == pytest.approx((POST - PRE)[:, :, 0].mean() / 10)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"seconds": 30}, "time kept (on average 60 s against 30 s)"),
        ({"kept_share": 0.6}, "share of time kept (on average 90% against 60%)"),
        ({"kept_share": 0.83}, "share of time kept (on average 90% against 83%)"),
        ({"statuses": {"O1": "interpolated"}}, "bad channels (on average 0.0 against 1.0)"),
        ({"kept_share": 0.88, "seconds": 55}, None),
    ],
)
def test_groups_that_differ_in_quality_are_pointed_out(tmp_path, changes, words):
    notes = compare(study(tmp_path, **changes), "group", "control,patient", where="time=pre").notes
    assert [note.split(" differ in ")[1].split(". That")[0] for note in notes] == ([words] if words else [])


def test_conditions_of_the_same_recordings_are_checked_only_for_their_own_time(out):
    comparison = command.compare(out, "condition", "early,late")
    assert [row.title for row in comparison.balance] == ["time kept"]
    assert comparison.notes[1].startswith("16 recordings of 8 subjects are averaged")


def test_a_number_that_goes_with_time_kept_is_pointed_out(tmp_path):
    files = [recording(str(age), age % 3, age=age, kept_share=1 - age / 100) for age in range(20, 80, 10)]
    assert "share of time kept (rho -1.00)" in compare(write_run(tmp_path, files), "age").notes[0]


def test_bands_with_each_recordings_own_edges_are_compared_and_described(tmp_path):
    out = study(tmp_path, edges={"alpha": (7.5, 11.5), "beta": (13, 30)})
    result = compare(out, "group", "control,patient", where="time=pre")
    assert_welch(result.table, PRE[:4], PRE[4:])
    assert (
        "edges of alpha differed between recordings: the lower was 7.5 to 8 Hz, and the upper 11.5 to 13 Hz"
        in result.methods
    )
    assert "edges of beta" not in result.methods


def test_edges_that_move_within_a_subject_are_pointed_out(tmp_path):
    files = [
        recording(f"{subject}{state}", 1, edges={"alpha": (low, 12), "beta": (13, 30)}, subject=subject, state=state)
        for subject, lows in enumerate([(8, 8), (7, 7), (8, 9)])
        for state, low in zip("ab", lows, strict=True)
    ]
    out = write_run(tmp_path, files)
    assert compare(out, "state", "a,b", pair="subject").notes[0].startswith("For 1 subject, the edges of alpha differ")
    assert "edges" not in compare(out, "state", "a,b", pair="subject", measure="peak_alpha").methods


def test_a_measure_that_the_condition_lacks_names_the_conditions_that_have_it(out):
    write_csv(out / "measures.csv", [row for row in rows(out / "measures.csv") if row["condition"] == "all"])
    with pytest.raises(SettingsError, match="There are values in all"):
        compare(out, "group", "control,patient", measure="peak_alpha", condition="late")


def test_t5_and_p7_of_one_file_are_not_averaged_and_an_excluded_recording_is_absent(tmp_path):
    files = [
        recording(f"{subject}{state}", [[gain], [5 * gain]], ["T5", "P7"], subject=subject, state=state)
        for subject in range(4)
        for state, gain in (("a", 0), ("b", 1))
    ]
    files[-1]["row"]["status"] = "excluded"
    result = compare(write_run(tmp_path, files), "state", "a,b", pair="subject")
    assert result.table.query("band == 'alpha'")[["channel", "n", "effect"]].values.tolist() == [
        ["T5", 3, 1],
        ["P7", 3, 5],
    ]
    assert "1 recording that a review excluded is left out." in result.notes


def test_skewed_values_and_a_very_small_group_come_with_a_caution(tmp_path):
    decibels = [0, 0.1, 0.2, 0.3, *np.linspace(10, 10.5, 11), 14]
    files = [recording(str(index), value, group="ab"[index >= 4]) for index, value in enumerate(decibels)]
    small, skewed = compare(write_run(tmp_path, files), "group", "a,b", measure="power_uv2").notes
    assert "only 4 recordings" in small
    assert "--measure power_db" in skewed


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (("--by", "group"), "--levels control,patient"),
        (("--by", "condition"), "needs --levels"),
        (("--by", "age", "--where", "subject=s0,s1"), "at least 3"),
        (("--by", "kept_share"), "is 0.9 for every subject"),
        ((*GROUPS, "--where", "age>=30"), "as in --where state=rest"),
        ((*GROUPS, "--where", "time=pst"), "Did you mean 'post'"),
        ((*GROUPS, "--where", "age=31", "--where", "subject=s1"), "fits every --where"),
        ((*GROUPS, "--where", "condition=early,late"), "Choose one"),
        ((*GROUPS, "--change", "time=pre"), "exactly two"),
        ((*GROUPS, "--change", "group=control,patient"), "both name"),
        ((*GROUPS, "--change", "time=pre,post", "--where", "time=pre"), "each with both pre and post"),
        ((*GROUPS, "--change", "condition=early,late", "--condition", "late"), "Leave it out"),
        ((*GROUPS, "--name", "../x"), "letters, digits"),
        ((*GROUPS, "--measure", "change_percent"), "--baseline"),
    ],
)
def test_a_wrong_call_says_what_would_work_and_writes_nothing(out, flags, remedy):
    assert remedy in cli("compare", out, *flags, code=2).stderr
    assert not list(out.glob("comparison*"))


@pytest.mark.parametrize("cells", [("1,200", "950", "2,100"), ("1,5", "2.5", "3")])
def test_a_comma_that_could_mark_thousands_is_not_guessed_at(tmp_path, cells):
    files = [recording(cell, 1, dose=cell) for cell in cells]
    with pytest.raises(SettingsError, match="decimals or thousands"):
        compare(write_run(tmp_path, files), "dose")


def test_levels_that_are_only_codes_are_told_with_their_column(tmp_path):
    files = [
        recording(f"{n}-{state}", PRE[n] * state, subject=f"s{n}", state=state) for n in range(6) for state in (1, 2)
    ]
    result = compare(write_run(tmp_path, files), "state", (1, 2), pair="subject")
    assert "between state 2 and state 1 (6 pairs)" in result.methods
    assert set(result.subjects.level) == {"1", "2"}


def test_files_that_were_re_referenced_before_they_were_saved_do_not_share_the_others_reference(tmp_path):
    references = ("as recorded", "as saved (re-referenced to the average)")
    files = [recording(f"s{n}", PRE[n], group="ab"[n % 2], reference=references[n % 2]) for n in range(6)]
    assert any("do not share a reference" in note for note in compare(write_run(tmp_path, files), "group", "a,b").notes)


def test_spellings_of_a_subject_are_one_person_and_na_is_nobody(tmp_path):
    names = ["P1", "p1", "P2", "sub-p2", "P3", "P4", "NA", "NA"]
    files = [recording(f"r{at}", at, subject=name, group="ab"[at > 3]) for at, name in enumerate(names)]
    result = compare(write_run(tmp_path, files), "group", "a,b")
    assert list(result.table.n) == [4] * 4
    np.testing.assert_allclose(result.table.effect, 4.5 - 1.5)
    assert "Spellings of one name count as one subject: P1/p1 and P2/sub-p2." in result.notes
    assert "Left out for lack of a value in 'subject': r6 and r7." in result.notes


def test_initials_are_a_subject_and_padded_numbers_are_pointed_out(tmp_path):
    files = [
        recording(f"{own}_x.edf", at, subject=own, group="ab"[at > 1]) for at, own in enumerate(["NA", "1", "01", "2"])
    ]
    result = compare(write_run(tmp_path, files), "group", "a,b")
    assert list(result.table.n) == [4] * 4
    assert any("count as different subjects: 1/01." in note for note in result.notes)


@pytest.mark.parametrize(("levels", "effect"), [("1,2", 3), ("1.00,02", 3), ("1,1.0", 1)])
def test_levels_match_equal_numbers_unless_both_are_named(tmp_path, levels, effect):
    arms = ["1", "1.0", "01", "2", "2.0", "2.0"] * 2
    files = [recording(f"r{at}", at, arm=arm) for at, arm in enumerate(arms)]
    result = compare(write_run(tmp_path, files), "arm", levels)
    np.testing.assert_allclose(result.table.effect, effect)
    assert any("equal numbers are taken together" in note for note in result.notes) == (effect == 3)
