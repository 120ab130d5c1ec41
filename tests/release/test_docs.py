"""The manual's examples run, and it leaves nothing out."""

import inspect
import re
import shlex
import shutil
import tomllib
from itertools import product

import pytest
import typer.main

import eegbands
from eegbands.analysis.measures.ratios import RATIOS
from eegbands.analysis.output.tables import PER_RECORDING, RECORDING_COLUMNS
from eegbands.cli.app import app
from eegbands.settings.bands import PRESETS, parse_bands
from eegbands.settings.model import Quality, Settings
from eegbands.settings.resolve import resolve_settings
from eegbands.study.compare.command import COLUMNS
from eegbands.study.discovery import Found, Source
from eegbands.study.metadata import read_metadata
from tests.programs import ROOT, cli, save_edf
from tests.signals import cell, eeg

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
TEXT = {name: path.read_text("utf-8") for name, path in PAGES.items()}
COMMANDS = typer.main.get_command(app).commands


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", TEXT[page], re.MULTILINE | re.DOTALL)


def quoted(page):
    return set(re.findall(r"`([^`\n]+)`", TEXT[page]))


def flags_of(command):
    return {flag for parameter in command.params for flag in parameter.opts if flag.startswith("-")}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "datasets", tmp_path / "datasets", ignore=shutil.ignore_patterns("eegbci"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "block", [block for page in TEXT for block in blocks(page, "sh")], ids=lambda block: block[9:24]
)
def test_shell_examples_run(block, checkout, monkeypatch):
    def download(subject):
        return [save_edf(checkout / f"S{subject:03d}R0{run}.edf", eeg(subject + run, 2, 12, 128)) for run in (1, 2)]

    monkeypatch.setattr("eegbands.datasets.eegbci._download", download)
    if "run eegmat" in block:  # simulated files, named as PhysioNet names them
        for number, (subject, state) in enumerate(product(("00", "01"), (1, 2))):
            save_edf(checkout / f"eegmat/Subject{subject}_{state}.edf", eeg(number, 2, 12, 128))
    for line in block.splitlines():
        program, *arguments = shlex.split(line.replace("--subjects 1-10", "--subjects 1-2"))
        assert program == "eegbands"
        cli(*arguments)


@pytest.mark.filterwarnings("ignore:T8 is left out")
@pytest.mark.parametrize("page", [page for page in TEXT if any("import eegbands" in b for b in blocks(page, "python"))])
def test_python_examples_run(page, checkout):
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    if page in ("README.md", "python.md"):
        assert names["table"].power_uv2.notna().any()
    if page == "artefacts.md":  # ICA took the blinks out
        before = cell(eegbands.band_power(names["raw"]), "Fp1", "delta", column="unrejected_uv2")
        assert cell(names["table"], "Fp1", "delta", column="unrejected_uv2") < 0.3 * before


def test_the_settings_example_is_valid(tmp_path):
    (tmp_path / "study.toml").write_text(*blocks("settings.md", "toml"), encoding="utf-8")
    assert list(resolve_settings({}, tmp_path / "study.toml").bands) == ["alpha", "beta", "mu"]


def test_the_name_patterns_give_the_columns_that_are_shown(tmp_path):
    examples = re.findall(r"^\| `(.*\{.*)` \| `(.*)` \| (.*) \|$", TEXT["settings.md"], re.MULTILINE)
    assert examples
    for pattern, name, columns in examples:
        metadata = read_metadata(None, Found([Source(name, tmp_path / name)]), pattern)
        assert ", ".join(map(" ".join, metadata.values[name].items())) == columns


def test_commands_that_cannot_be_run_here_use_real_flags():
    lines = [line for page in TEXT for block in blocks(page, "text") for line in block.splitlines()]
    calls = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("eegbands ")]
    assert calls
    for command, *arguments in calls:
        assert {word.partition("=")[0] for word in arguments if re.match(r"--?[a-z]", word)} <= flags_of(
            COMMANDS[command]
        )


def test_every_flag_and_setting_is_documented():
    flags = {flag for command in COMMANDS.values() for flag in flags_of(command)}
    assert {*flags, *Settings.model_fields, "preset"} - quoted("settings.md") == set()


def test_every_quality_limit_is_documented_with_its_default():
    for name, default in Quality().model_dump().items():
        assert f"`{name}` {default:g}" in TEXT["artefacts.md"]


@pytest.mark.parametrize("preset", ["standard", "sleep", "ipeg"])
def test_presets_are_documented_with_their_bands(preset):
    bands = ", ".join(f"{name} {low:g}–{high:g}" for name, (low, high) in parse_bands(PRESETS[preset]["bands"]).items())
    assert f"| `{preset}` | {bands} |" in TEXT["method.md"]


def test_every_column_is_documented():
    columns = {column for names, _ in PER_RECORDING.values() for column in names}
    assert {*columns, *RECORDING_COLUMNS} - quoted("outputs.md") == set()
    assert set(COLUMNS) - quoted("outputs.md") - quoted("comparisons.md") == set()


def test_every_measure_is_documented():
    found = eegbands.analyze(ROOT / "datasets/simulated.edf").measures.measure
    measures = {re.sub(r"^(power|relative|periodic|asymmetry)_.*", r"\1_<band>", name) for name in found}
    assert set(RATIOS) < measures
    assert measures - quoted("measures.md") == set()


def test_every_public_name_and_attribute_is_documented():
    classes = (eegbands.Result, eegbands.StudyResult, eegbands.ComparisonResult, eegbands.Kernel, eegbands.Response)
    attributes = {name for kind in classes for name in [*vars(kind), *inspect.get_annotations(kind)] if name[0] != "_"}
    assert {*eegbands.__all__, *attributes} - {name.partition("(")[0] for name in quoted("python.md")} == set()


def test_every_link_leads_somewhere_and_every_page_is_listed():
    for name, path in PAGES.items():
        for file, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", TEXT[name]):
            target = path.parent / file if file else path
            assert target.exists(), (name, file)
            if heading:
                titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                anchors = {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}
                assert heading in anchors, (name, heading)
        assert name == "README.md" or f"(docs/{name})" in TEXT["README.md"]


def test_install_hints_name_real_extras():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    hinted = {extra for text in TEXT.values() for extra in re.findall(r'"\.\[(\w+)\]"', text)}
    assert {"cluster"} < hinted <= set(extras)
