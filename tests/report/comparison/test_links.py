import re

from eegbands.report.comparison.links import link_comparisons

PAGE = "<h1>Study</h1>\n<!-- comparison -->\n<p>More</p>"


def test_the_study_page_links_exactly_the_comparisons_that_are_there():
    files = ["comparison-âge.html", "comparison.csv", "comparison.html", "index.html", "figures/comparison-x/a.png"]
    linked = link_comparisons(link_comparisons(PAGE, ["comparison-gone.html"]), files)
    assert re.findall(r'href="(.*?)"', linked) == ["comparison.html", "comparison-%C3%A2ge.html"]
    assert link_comparisons(linked, []) == PAGE
