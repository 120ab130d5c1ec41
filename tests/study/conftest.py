import pytest

from eegbands.study.execution import task
from tests.programs import make_study


@pytest.fixture
def study(tmp_path):
    return make_study(tmp_path / "in", 3)


@pytest.fixture
def measured(monkeypatch):
    """The names of the recordings that get measured. Tasks stay in this process, which is much quicker."""
    names = []

    def run_here(tasks, jobs):
        for one in tasks:
            names.append(one.name)
            yield one, task.run_task(one)

    monkeypatch.setattr("eegbands.study.run.run_locally", run_here)
    return names
