"""The public API explains itself."""

import doctest
import inspect
import pydoc
import re
import shutil

import pytest

import eegbands
from eegbands.settings.model import Settings
from tests.programs import ROOT

ONLY_FOR_STUDIES = {"inputs", "name_pattern", "metadata", "subjects", "tasks", "report", "viewer", "scheduler", "force"}
PUBLIC = {name: getattr(eegbands, name) for name in eegbands.__all__}
PUBLIC |= {
    f"{owner}.{name}": method
    for owner, kind in PUBLIC.items()
    if inspect.isclass(kind)
    for name, method in vars(kind).items()
    if inspect.isfunction(method) and not name.startswith("_")
}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]


def parameters(function):
    return inspect.signature(function).parameters


def test_the_signatures_have_every_setting_and_no_default_of_their_own():
    settings = {*Settings.model_fields, "preset", "config"}
    assert set(parameters(eegbands.run_study)) == {*settings, "output"}
    assert parameters(eegbands.analyze) == parameters(eegbands.band_power)
    assert set(parameters(eegbands.analyze)) == settings - ONLY_FOR_STUDIES | {"source", "ch_names"}
    for key in settings - ONLY_FOR_STUDIES:
        assert parameters(eegbands.analyze)[key] == parameters(eegbands.run_study)[key]
    assert {parameters(eegbands.run_study)[key].default for key in settings} == {None}


def test_the_stated_defaults_are_the_real_ones():
    stated = dict(re.findall(r"^(\w+) : .*, default (.*)", inspect.getdoc(eegbands.run_study), re.MULTILINE))
    real = {key: value for key, value in Settings() if key in stated}
    assert len(real) > 10
    assert {key: eval(stated[key]) for key in real} == real


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_describes_each_parameter_and_what_comes_back(name):
    shown = pydoc.plain(pydoc.render_doc(PUBLIC[name]))
    section = re.search(r"Parameters\n +-+\n(.*?)\n +Returns\n", shown, re.DOTALL)[1]
    described = [key for keys in re.findall(r"^    ([\w, ]+) : ", section, re.MULTILINE) for key in keys.split(", ")]
    assert sorted(described) == sorted(set(parameters(PUBLIC[name])) - {"self"})
    assert all(each.kind is not each.VAR_KEYWORD for each in parameters(PUBLIC[name]).values())


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout")
    shutil.copytree(ROOT / "datasets", folder / "datasets", ignore=shutil.ignore_patterns("eegbci"))
    return folder


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    example = doctest.DocTestParser().get_doctest(inspect.cleandoc(PUBLIC[name].__doc__), {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted > 1
    assert outcome.failed == 0


@pytest.mark.parametrize("name", ["analyze", "band_power", "run_study"])
@pytest.mark.parametrize(("keyword", "remedy"), [("eye", "'eyes'"), ("confg", "'config'"), ("large_uv", "quality")])
def test_a_misspelt_keyword_gets_the_nearest_right_one(name, keyword, remedy):
    with pytest.raises(eegbands.SettingsError, match=remedy):
        PUBLIC[name]("a.edf", **{keyword: 1})
