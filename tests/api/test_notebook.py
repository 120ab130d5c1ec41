from xml.etree import ElementTree

import numpy as np
import pytest

import eegbands
from tests.signals import tone


def test_a_result_shows_power_by_region_and_its_text_stays_text():
    name = "<script>&</script>"
    signals = np.array([tone(10, 20), tone(10, 10), np.zeros(15000)])
    result = eegbands.analyze(signals, sfreq=250, unit="uV", ch_names=["O1", "O2", name], bands={"<b>": (8, 13)})
    page = ElementTree.fromstring(result._repr_html_())
    table = {row[0].text: row[1].text for row in page.iter("tr")}
    assert table["µV²"] == "<b>"
    assert float(table["occipital"]) == pytest.approx((200 + 50) / 2, rel=0.01)
    assert any(name in item.text for item in page.iter("li"))
    assert not {"script", "b"} & {element.tag for element in page.iter()}


def test_a_failed_result_shows_why():
    result = eegbands.analyze(tone(10, 2000), sfreq=250, unit="uV", ch_names=["O1"])
    assert result.status == "failed"
    assert next(ElementTree.fromstring(result._repr_html_()).iter("li")).text == result.warnings[0]
