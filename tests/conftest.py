import os

# One thread a process: the tests already run in parallel. The notebooks' kernels inherit this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Many containers set this, and each of the many kernels would then compile SciPy anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# A lesson's output must not depend on how busy the machine is.
os.environ["COPULA_COURSE_PROGRESS"] = "0"

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=400)
settings.load_profile("quick")


@pytest.fixture
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def chromium():
    from browser import require_chromium  # only these tests need Playwright

    return require_chromium()


def pytest_configure(config):
    # A test that expects a number to be doubtful must say so.
    config.addinivalue_line("filterwarnings", "error::lecture_lib.AccuracyWarning")
