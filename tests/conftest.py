import os
from pathlib import Path

import matplotlib
import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from twinstrip.cli import main

matplotlib.use("Agg")
# A make that a test starts must not inherit the settings of the one that started the tests.
for name in ("MAKEFLAGS", "MAKELEVEL", "VENV", "PYTHON"):
    os.environ.pop(name, None)
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def reference():
    """A folder of other people's files, with records/ and examples/ in it."""
    folder = os.environ.get("TWINSTRIP_REFERENCE")
    if not folder:
        pytest.skip("TWINSTRIP_REFERENCE does not name a folder of reference records")
    return Path(folder)


@pytest.fixture
def cli():
    """Run a command, and require its exit code."""

    def invoke(*arguments, code=0):
        result = CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return invoke
