"""Commands run whatever other programs have left about."""

import importlib
import os
import subprocess
import sys

import numba
import pytest

from helpers import write
from twinstrip.solvers.compiler import cached


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbi", lambda data: b""),
        ("nbi", lambda data: data[: len(data) // 2]),
        ("nbi", lambda data: bytes(len(data))),
        ("nbc", lambda data: data[:100]),
    ],
)
def test_a_damaged_compiler_cache_is_built_again(monkeypatch, tmp_path, suffix, damage):
    write("doubling.py", "def double(x):\n    return 2 * x\n")
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.syspath_prepend(tmp_path)
    sys.modules.pop("doubling", None)
    arguments = ("f8(f8)", importlib.import_module("doubling").double)
    cached(*arguments)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert cached(*arguments)(4) == 8
    assert cached(*arguments).stats.cache_hits


def test_a_notebooks_backend_that_is_not_installed():
    backend = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    code = (
        "from twinstrip.cli import main; main(['list'], standalone_mode=False); import matplotlib"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | backend, capture_output=True
    )
    assert done.returncode == 0, done.stderr
