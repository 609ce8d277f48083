import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import twinstrip
from helpers import ROOT, el_centro, misfit
from twinstrip.solvers import compiler


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, capture_output=True, text=True, check=True, env=os.environ | environment
    ).stdout


def test_the_tolerance_controls_the_error():
    exact = twinstrip.simulate("eri-1953", el_centro(), scale=1e-3, transverse=el_centro())["pen"]
    clear_of_stops = twinstrip.load_model("eri-1953", {"pen.travel": "1 m"})
    for rtol in (1e-4, 1e-7, 1e-10):
        result = twinstrip.simulate(
            clear_of_stops,
            el_centro(),
            scale=1e-3,
            transverse=el_centro(),
            set={"solver.rtol": rtol},
        )
        assert misfit(result["pen"], exact) < 10 * rtol


def test_a_linear_run_never_loads_the_compiler():
    assert (
        python("import sys, twinstrip; twinstrip.run('el-centro'); print('numba' in sys.modules)")
        == "False\n"
    )


def test_compiling_is_announced_once_and_loading_is_not(monkeypatch, caplog):
    Path("sums.py").write_text("def twice(x): return 2 * x\ndef thrice(x): return 3 * x\n")
    monkeypatch.syspath_prepend(Path.cwd())
    sums = importlib.import_module("sums")
    for lines in (1, 0):
        monkeypatch.setattr(compiler._NOTICE, "given", False)
        caplog.clear()
        assert compiler.cached("f8(f8)", sums.twice)(2.0) == 4
        assert compiler.cached("f8(f8)", sums.thrice)(2.0) == 6
        assert caplog.text.count("Compiling") == lines


def test_a_change_in_another_file_is_compiled_again():
    Path("outer.py").write_text(
        "from inner import shifted\nfrom constants import GAIN\n"
        "def scaled(x): return GAIN * shifted(x)\n"
    )
    code = (
        "import outer; from twinstrip.solvers.compiler import cached; "
        "f = cached('f8(f8)', outer.scaled); "
        "print(f(1.0), len(f.stats.cache_hits))"
    )
    answers = []
    for gain, shift in ((2, 1), (3, 1), (3, 4), (3, 4)):
        Path("constants.py").write_text(f"GAIN = {gain}\n")
        Path("inner.py").write_text(f"def shifted(x): return x + {shift}\n")
        answers.append(python(code, PYTHONDONTWRITEBYTECODE="1").strip())
    assert answers == ["4.0 0", "6.0 0", "15.0 0", "15.0 1"]


def test_records_of_two_sizes_that_were_cached_apart_can_be_used_together():
    # The helper is long and is called twice, so that it is not inlined.
    Path("records.py").write_text(
        "import math, numba, numpy as np\nfrom twinstrip.solvers.compiler import cached\n"
        "def helper(r, x):\n" + "    x = math.sin(x)\n" * 300 + "    return r.value + x\n"
        "def total(r, x): return helper(r, x) + helper(r, 2 * x)\n"
        "def run(room):\n"
        "    r = np.zeros(1, [('spare', 'f8', room), ('value', 'f8')])\n"
        "    r['value'] = room\n"
        "    print(cached((numba.from_dtype(r.dtype), numba.f8), total)(r[0], 0.0))\n"
    )
    answers = [
        python(f"import records; [*map(records.run, {rooms})]", PYTHONHASHSEED="0").split()
        for rooms in ([2], [5], [2, 5])
    ]
    assert answers == [["4.0"], ["10.0"], ["4.0", "10.0"]]


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is Linux's")
def test_compiled_code_is_cached_when_the_install_folder_takes_no_files():
    shutil.copytree(
        ROOT / "sim/twinstrip", "site/twinstrip", ignore=shutil.ignore_patterns("__pycache__")
    )
    # A file in the cache folder's place refuses even root, whom permissions do not stop.
    Path("site/twinstrip/solvers/__pycache__").touch()
    code = (
        "from twinstrip.solvers import oscillators as o; print(len(o._compiled().stats.cache_hits))"
    )
    where = {
        "PYTHONPATH": "site",
        "XDG_CACHE_HOME": str(Path("cache").resolve()),
        "NUMBA_CACHE_DIR": "",
    }
    assert [python(code, **where) for _ in range(2)] == ["0\n", "1\n"]
    assert list(Path("cache").rglob("*.nbi"))
    assert python(code, **where | {"XDG_CACHE_HOME": "/dev/null/none"}) == "0\n"
