from contextlib import nullcontext

import pytest

from eegbands.study.execution import task
from eegbands.study.storage import publish
from tests.programs import make_study


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path / "in", 3)


@pytest.fixture
def measured(monkeypatch):
    """The names of the recordings that get measured. Tasks stay in this process, which is much quicker."""
    names = []

    def run_here(tasks):
        for one in tasks:
            names.append(one.name)
            yield one, task.run_task(one)

    monkeypatch.setattr("eegbands.study.run.local_workers", lambda *_: nullcontext(run_here))
    return names


@pytest.fixture
def quick_pages(monkeypatch):
    """Stand-ins for the pages, for tests in which only the files matter. Drawing takes most of a run's time."""

    def report(analysis, one):
        text = f'<a href="{task.index_link(one.page_folder)}">{analysis.name}</a> {analysis.power.absolute}'
        return {"report.html": text.encode(), "map.png": b"the same for all"}

    monkeypatch.setattr(task, "_render", report)
    monkeypatch.setattr(publish, "_stage_pages", lambda folder, *_: folder.stage({"index.html": b"index"}))
