import shutil

import numpy as np
import pytest

import eegbands
from eegbands.cli.compare import describe_comparison
from eegbands.report.comparison.page import render_comparison
from tests.programs import cli, rows, save_edf
from tests.report.material import Page, comparison_of, words
from tests.signals import times, tone

GAINS = (1.8, 2.1, 1.9, 2.4, 2.0, 2.2)  # of each subject's alpha amplitude from rest to task


@pytest.fixture(scope="module")
def finished_run(tmp_path_factory):
    """Subject 000 has two task recordings. In every recording, alpha is three times as large when `late`."""
    folder, lines = tmp_path_factory.mktemp("compare"), ["recording,subject,state,group"]
    for subject, gain in enumerate(GAINS):
        takes = [("rest", 1), *([("task", gain * 2), ("task", gain / 2)] if subject == 0 else [("task", gain)])]
        for take, (state, factor) in enumerate(takes):
            alpha = tone(10, (4 + subject) * factor, 24, 128) * np.where(times(24, 128) < 12, 1, 3)
            name = f"{subject}-{take}.edf"
            save_edf(
                folder / "in" / name,
                [alpha, alpha],
                ["O1-LE" if subject == 5 else "O1", "T3" if subject else "T7"],
                annotations=[(0, 10, "early"), (14, 10, "late")],
            )
            lines.append(f"{name},{subject:03d},{state.title() if subject == 4 else state},{'ab'[subject // 3]}")
    (folder / "people.csv").write_text("\n".join(lines))
    settings = {"metadata": folder / "people.csv", "preset": "alpha-beta", "reject": False, "report": False}
    return eegbands.run_study(folder / "in", folder / "out", **settings).folder


@pytest.fixture
def out(finished_run, tmp_path):
    return shutil.copytree(finished_run, tmp_path / "out")


def alpha_row(out, channel="O1"):
    (row,) = (row for row in rows(out / "comparison.csv") if (row["channel"], row["band"]) == (channel, "alpha"))
    return {key: float(row[key]) for key in ("n", "effect_db", "p_value")}


def test_paired_levels_count_each_subject_once(out):
    cli("compare", out, "--by", "state", "--levels", "rest,task", "--pair", "subject")
    row = alpha_row(out)
    assert row["effect_db"] == pytest.approx(np.mean(20 * np.log10(GAINS)), abs=0.01)
    assert (row["n"], row["p_value"]) == (6, 2 / 2**6)
    assert alpha_row(out, "T7")["n"] == 6
    assert (out / "comparison.html").exists()


def test_conditions_are_paired_by_themselves(out):
    result = cli("compare", out, "--by", "condition", "--levels", "Late,early")
    assert alpha_row(out)["effect_db"] == pytest.approx(-20 * np.log10(3), abs=0.05)
    assert "paired by subject" in result.stderr


def test_groups_are_compared_within_a_condition(out):
    result = cli("compare", out, "--by", "group", "--levels", "a,b", "--condition", "late")
    levels = [
        20 * np.log10((4 + subject) * gain ** (2 / 3 if subject == 0 else 1 / 2)) for subject, gain in enumerate(GAINS)
    ]
    assert alpha_row(out)["effect_db"] == pytest.approx(np.mean(levels[3:]) - np.mean(levels[:3]), abs=0.01)
    assert alpha_row(out)["n"] == 6
    assert "no p-value can fall below 0.1" in result.stderr


def test_forgetting_to_pair_and_mixed_references_are_pointed_out(out):
    notes = cli("compare", out, "--by", "state", "--levels", "rest,task").stderr
    assert "--pair subject" in notes
    assert "as recorded (linked ears)" in notes


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (("--by", "stat", "--levels", "rest,task"), "Did you mean 'state'"),
        (("--by", "state", "--levels", "rest,tsk"), "Did you mean 'task'"),
        (("--by", "state", "--levels", "rest"), "exactly two"),
        (("--by", "state", "--levels", "rest,REST"), "two different"),
        (("--by", "group", "--levels", "a,b", "--pair", "subject"), "leave out --pair"),
        (("--by", "subject", "--levels", "000,001"), "at least 2"),
    ],
)
def test_a_comparison_that_cannot_be_made_says_what_would_work(out, flags, remedy):
    assert remedy in cli("compare", out, *flags, code=2).stderr
    assert not (out / "comparison.csv").exists()


def test_a_comparison_lasts_as_long_as_the_numbers_behind_it(out):
    cli("compare", out, "--by", "state", "--levels", "rest,task", "--pair", "subject")
    cli("run", "--config", out / "settings.toml", "-o", out)
    assert (out / "comparison.csv").exists()
    cli("run", "--config", out / "settings.toml", "-o", out, "--band", "mu=9:11")
    assert not [*out.glob("comparison*"), *out.glob("figures/comparison*")]


def test_named_comparisons_stand_side_by_side_and_each_replaces_only_itself(out):
    paired = ("compare", out, "--by", "state", "--levels", "rest,task", "--pair", "subject")
    cli(*paired, "--name", "alpha")
    kept = {path: path.read_bytes() for path in [*out.glob("comparison-alpha.*"), *out.glob("figures/*/*")]}
    cli(*paired)
    cli(*paired, "--measure", "alpha_beta_ratio")
    assert len(kept) == 3 + 4
    assert all(path.read_bytes() == content for path, content in kept.items())
    assert not (out / "figures/comparison-beta.png").exists()
    assert "band power in dB" in (out / "comparison-alpha.md").read_text("utf-8")
    assert "alpha/beta ratio" in (out / "comparison.md").read_text("utf-8")


def test_a_p_of_exactly_5_percent_is_clear_in_the_terminal_and_on_the_page():
    comparison = comparison_of(np.ones((1, 5)), ["O1"])
    comparison.contrast.p_adjusted[0] = [0.0501, 0.0501, 500 / 10_000, 0.0501, 0.0501]
    lines = list(describe_comparison(comparison))[2:]
    assert [line.split()[-1] for line in lines] == ["none", "none", "O1", "none", "none"]
    answer = words(Page(render_comparison(comparison, index_link=None)).part("answer"))
    assert "Alpha power is higher in “task” at O1" in answer
    assert "No difference is clear in beta, delta, theta and gamma" in answer
