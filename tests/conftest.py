import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def recordings():
    """The folder of public recordings that docs/validation.md lists."""
    folder = os.environ.get("EEGBANDS_TEST_DATA")
    if not folder:
        pytest.skip("set EEGBANDS_TEST_DATA to the folder of real recordings")
    return Path(folder).resolve()
