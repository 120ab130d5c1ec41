"""A reader's decisions outrank the checks, and change only what they name."""

import numpy as np
import pytest

import eegbands
from tests.head import SFREQ, Head
from tests.signals import TEN_TWENTY, analyze, as_raw, cell, kept, times, tone


@pytest.fixture
def review(tmp_path):
    def saved(*rows):
        lines = ["recording,action,channel,onset,duration,note", *(f",{row}," for row in rows)]
        (tmp_path / "review.csv").write_text("\n".join(lines))
        return tmp_path / "review.csv"

    return saved


def test_a_rejected_span_is_gone_from_its_channel_alone(review):
    louder_late = tone(10, 10) * np.where(times() < 40, 1, 2)
    result = analyze(np.tile(louder_late, (2, 1)), review=review("reject,O1,38,22"))
    assert (kept(result, "O1"), kept(result, "O2")) == (pytest.approx(38, abs=0.01), pytest.approx(60, abs=0.01))
    assert cell(result, "O1") == pytest.approx(10**2 / 2, rel=0.01)
    assert cell(result, "O2") == pytest.approx((40 * 10**2 + 20 * 20**2) / 2 / 60, rel=0.01)


def test_keeping_all_the_time_gives_the_unrejected_value(review):
    head = Head(1, seconds=60)
    result = head.analyze(head.rest + head.blinks(), review=review("keep,Fp1,0,60"))
    assert cell(result, "Fp1", "delta") == pytest.approx(cell(result, "Fp1", "delta", column="unrejected_uv2"), 0.01)
    assert cell(result, "Fp2", "delta") < 0.3 * cell(result, "Fp1", "delta")


def test_the_later_of_two_decisions_holds(review):
    result = analyze(tone(10, 10), review=review("reject,,10,20", "keep,,20,5"))
    assert kept(result) == pytest.approx(45, abs=0.01)


def test_a_bad_channel_can_be_kept_and_a_good_one_rejected(review):
    head = Head(2, seconds=60)
    data = head.rest + head.poor_contact("C4")
    result = head.analyze(data, review=review("keep,C4,,", "reject,T3,,"))
    assert np.isfinite(cell(result, "C4"))
    assert np.isnan(cell(result, "T7"))
    assert not [text for text in result.warnings if "left out:" in text]


def test_a_rejected_channel_stays_out_of_the_average(review):
    head = Head(3, seconds=60)
    others = np.delete(head.rest, head.row("O1"), axis=0)
    names = [name for name in head.names if name != "O1"]
    expected = analyze(others - others.mean(axis=0), names, SFREQ)
    result = head.analyze(head.rest, reference="average", review=review("reject,O1,,"))
    assert cell(result, "O2") == pytest.approx(cell(expected, "O2"), rel=0.002)


def test_keeping_a_channel_with_no_signal_is_not_said_to_have_worked(review):
    result = analyze([tone(10, 10), 0 * tone(10, 10)], review=review("keep,O2,,"))
    assert np.isnan(cell(result, "O2"))
    assert any("keep O2" in text and "holds no signal" in text for text in result.warnings)


def with_a_burst(names, at, microvolts):
    """Every channel has its own alpha of 10 µV, and one has a burst from 20 to 40 s that no check catches."""
    data = np.array([tone(9 + row / 8, 10) for row in range(len(names))])
    clean = data.copy()
    data[names.index(at)] += tone(8.6, microvolts) * np.clip(np.minimum(times() - 20, 40 - times()), 0, 1)
    return data, clean


@pytest.mark.parametrize(
    ("at", "microvolts", "settings"),
    [("A1", 60, {"reference": "A1,A2"}), ("Cz", 60, {"reference": "A1,A2,Cz"}), ("T7", 150, {"reference": "average"})],
)
@pytest.mark.parametrize("by", ["review", "mark"])
def test_a_span_left_out_of_the_reference_is_left_out_of_every_channel(review, at, microvolts, settings, by):
    names = [*TEN_TWENTY, "A1", "A2"]
    data, clean = with_a_burst(names, at, microvolts)
    raw = as_raw(data, names)
    if by == "mark":
        raw.annotations.append(19, 22, "BAD", [[at]])
    decided = {"review": review(f"reject,{at},19,22")} if by == "review" else {}
    result = eegbands.analyze(raw, reject=False, **settings, **decided)
    members = names if settings["reference"] == "average" else settings["reference"].split(",")
    o1 = clean[names.index("O1")] - clean[[names.index(name) for name in members]].mean(axis=0)
    assert cell(result) == pytest.approx(np.mean(o1[(times() < 19) | (times() > 41)] ** 2), rel=0.03)


def test_a_harmless_span_of_one_member_costs_the_others_in_an_average_nothing(review):
    data, _ = with_a_burst(list(TEN_TWENTY), "T7", 0)
    assert kept(analyze(data, TEN_TWENTY, reference="average", reject=False, review=review("reject,T7,19,22"))) == 60


def test_a_rejected_span_reaches_a_channel_that_is_rebuilt_from_it(review):
    raw = as_raw(with_a_burst(list(TEN_TWENTY), "O2", 60)[0], TEN_TWENTY)
    raw.info["bads"] = ["O1"]
    result = eegbands.analyze(raw, interpolate=True, reject=False, review=review("reject,O2,19,22"))
    assert [kept(result, name) for name in ("O1", "O2", "Fp1")] == pytest.approx([38, 38, 60])
