import dataclasses
import re

import numpy as np
import pytest

from eegbands.analysis.output.overview import Overview
from eegbands.analysis.output.summary import Summary, failed_summary
from eegbands.io.channels.labels import site
from eegbands.report.comparison.links import link_comparisons
from eegbands.report.group.mean import group_mean
from eegbands.report.group.outliers import spreads
from eegbands.report.study_page import render_study
from eegbands.settings.resolve import resolve_settings
from tests.report.material import TEN_TWENTY, Page, study_of, summary_of, with_peak, words


def peak_spread(summaries):
    return next(spread for spread in spreads(summaries, resolve_settings({})) if spread.metric.key == "peak")


def test_failures_come_first_with_their_remedy(study):
    assert "40 of 41 recordings measured" in study.text
    assert "zero.edf : The file is empty. Copy it again." in words(study.part("failures"))
    assert study.html.index('id="failures"') < study.html.index('id="results"')
    assert study.rows("recording-table")[0][1] == "Failed"


def test_each_recording_has_its_link_metadata_and_values(study):
    assert '<a href="recordings/2/report.html">sub-2.edf</a>' in study.html
    row = ["sub-2.edf", "Measured", "patient", "60 s", "19", "90%", "10.5", "60", "8.00", "70"]
    assert study.rows("recording-table")[3] == row


def test_the_one_slow_peak_is_pointed_out(study):
    assert re.findall(r"<li>(.*?)</li>", study.part("outliers")) == [
        '<a href="recordings/0/report.html">sub-0.edf</a>: alpha peak 6.0 Hz (median 10.0 Hz).'
    ]


@pytest.mark.parametrize("peaks", [[10, 10, 10, 10, 10, 10.5], [10, 10, 10, 6]], ids=["a trifle", "too few"])
def test_nothing_is_far_from_the_rest_without_good_grounds(peaks):
    assert not peak_spread([summary_of(str(index), peak=peak) for index, peak in enumerate(peaks)]).apart.any()


def test_whole_head_values_are_not_mixed_with_posterior_ones():
    assert peak_spread([summary_of("a"), summary_of("b"), summary_of("c", site="global")]).names == ["a", "b"]


def test_the_group_mean_is_geometric_and_joins_old_names_with_new():
    modern = [site(name) for name in reversed(TEN_TWENTY)]
    mean = group_mean([summary_of("a", alpha=10.0), summary_of("b", alpha=1000.0, channels=modern)])
    assert (mean.count, mean.channels) == (2, TEN_TWENTY)
    assert mean.power == pytest.approx(np.full((19, 5), 100))


def test_a_channel_that_one_large_recording_lost_is_no_hole_in_the_group_mean():
    summaries = [summary_of("a", alpha=10.0), summary_of("b", alpha=10.0), summary_of("c", alpha=10_000.0)]
    summaries[2].power[3] = [None] * 5
    assert group_mean(summaries).power == pytest.approx(np.full((19, 5), 100), rel=1e-3)


def test_other_montages_stay_out_of_the_group_mean():
    bundles = [f"{bundle}{number}" for bundle in "ABCD" for number in range(1, 33)]
    others = [summary_of("c", alpha=1e4, channels=["O1", "O2"]), summary_of("d", alpha=1e4, channels=bundles)]
    mean = group_mean([*others, summary_of("a"), summary_of("b")])
    assert mean.count == 2
    assert mean.power == pytest.approx(np.full((19, 5), 50))


def test_a_channel_that_most_recordings_lost_has_no_mean():
    summaries = [summary_of(name) for name in "abc"]
    for summary in summaries[:2]:
        summary.power[3] = [None] * 5
    assert np.isnan(group_mean(summaries).power).any(axis=1).nonzero()[0].tolist() == [3]


def test_a_study_in_which_everything_failed_has_a_page_and_no_figures():
    page = Page(render_study(study_of([failed_summary("a.edf", "It is empty.")])))
    assert list(page.files) == ["index.html"]
    assert "0 of 1 recording measured" in page.text


def test_one_recording_has_maps_but_no_distributions_and_epochs_are_linked_only_if_written(study):
    page = Page(render_study(study_of([summary_of("a")], settings=resolve_settings({"per_epoch": True}))))
    assert "figures/mean-alpha.png" in page.files
    assert "figures/spread-alpha.png" in set(study.files) - set(page.files)
    assert ['href="epochs.csv"' in own.html for own in (page, study)] == [True, False]


def test_a_thousand_recordings_fit_in_a_megabyte():
    page = Page(
        render_study(study_of([summary_of(f"sub-{index:04d}/rest.edf", alpha=index + 1.0) for index in range(1000)]))
    )
    assert len(page.rows("recording-table")) == 1000
    assert len(page.files["index.html"]) < 1_000_000


def test_the_page_has_a_place_for_links_to_comparisons(study):
    linked = link_comparisons(study.html, ["comparison.html"])
    assert (study.html.count('href="comparison.html"'), linked.count('href="comparison.html"')) == (0, 1)


def test_a_recording_that_a_reader_left_out_is_listed_and_is_no_failure():
    left_out = Summary(row={"recording": "b.edf", "status": "excluded", "message": "asleep"})
    page = Page(render_study(study_of([summary_of("a.edf", channels=["O1"]), left_out])))
    assert "1 of 2 recordings measured" in page.text
    assert "Failed 0 Excluded 1" in page.text
    assert words(page.part("exclusions")).endswith("b.edf : asleep")
    assert page.rows("recording-table")[1][1] == "Excluded"


def test_a_warning_is_listed_without_its_remedy():
    summary = dataclasses.replace(summary_of("a.edf", channels=["O1"]), overview=Overview(warnings=["It is dark."]))
    summary.row.update(status="warning", message="It is dark. Use --lamp.")
    assert Page(render_study(study_of([summary]))).rows("recording-table")[0][0] == "a.edf It is dark."


def test_flags_are_named_only_under_the_methods():
    failure = failed_summary("a.csv", "a.csv: it states no sampling rate. Give it with --sfreq.")
    note, skipped = "Two files were not read. Use --again.", [("b.txt", "it is no table; name it with --format")]
    page = Page(render_study(study_of([summary_of("c.edf"), failure], notes=[note], skipped=skipped)))
    above, _, methods = map(words, page.html.partition('<section id="methods">'))
    assert not re.search("--[a-z]", above)
    assert all(text in above for text in ("It states no sampling rate.", "Two files were not read.", "it is no table."))
    assert all(text in methods for text in ("Give it with --sfreq.", note, "name it with --format"))


@pytest.mark.parametrize(
    ("states", "median", "said", "cell"),
    [
        (("eyes open", "eyes closed"), 10, "leaves out 1 recording with eyes open.", "12.0 weak, eyes open"),
        (("eyes open", "task"), 11, "The peak is from open eyes in 1 recording.", "12.0 weak, eyes open"),
        (("rest", "task"), 11, "The peak is weak in 1 recording", "12.0 weak"),
    ],
)
def test_peaks_from_open_eyes_are_not_pooled_with_those_from_closed_eyes(states, median, said, cell):
    summaries = [with_peak("a", 12.0, 1.5), with_peak("b", 10.0, 9)]
    metadata = {name: {"state": state} for name, state in zip("ab", states, strict=True)}
    page = Page(render_study(study_of(summaries, metadata_columns=["state"], metadata=metadata)))
    assert f"Alpha peak {median:.1f} Hz" in words(page.part("results"))
    assert said in words(page.part("results"))
    assert page.rows("recording-table")[0][6] == cell


@pytest.mark.parametrize(("while_open", "eyes"), [(50.0, "open"), (5.0, None)])
def test_a_mark_of_open_eyes_speaks_for_the_peak_only_if_that_time_has_the_recordings_alpha(while_open, eyes):
    assert study_of([with_peak("a", 10.0, 9, alpha_by_eyes={"open": [while_open]})]).peaks["a"].eyes == eyes
