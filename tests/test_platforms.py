"""The Pythons that we claim, and what differs on Windows and macOS as far as Linux can show it."""

import errno
import multiprocessing
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import numpy as np
import pytest

import twinstrip
from helpers import ROOT, scenario, write
from twinstrip.records.channel import utc
from twinstrip.records.formats import waveform


def test_the_readme_names_the_pythons_of_the_classifiers_which_ci_runs():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    claimed = re.findall(r"Python :: (3\.\d+)", " ".join(project["classifiers"]))
    (sentence,) = re.findall(r"Python (3\..*)", (ROOT / "README.md").read_text("utf-8"))
    assert re.findall(r"3\.\d+", sentence) == claimed
    assert project["requires-python"] == f">={claimed[0]}"


@pytest.mark.parametrize("own", [True, False])
def test_make_lists_its_targets_and_cleans_only_what_it_made(own):
    shutil.copy(ROOT / "Makefile", ".")
    kept = ["outputs/el-centro/report.html", "sim/a.py", "tests/a.py", "docs/a.md"]
    made = ["sim/__pycache__/a.pyc", ".mypy_cache/a"]
    (made if own else kept).append(".venv/made-by-make" if own else ".venv/pyvenv.cfg")
    for path in map(Path, kept + made):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    make = ["make"]
    listed = subprocess.run(make, capture_output=True, text=True, check=True).stdout
    targets = re.search(r"\.PHONY: (.*)", Path("Makefile").read_text("utf-8"))[1].split()
    assert re.findall(r"(?m)^make (\w+)", listed) == targets
    subprocess.run([*make, "clean"], capture_output=True, check=True)
    assert [name for name in kept + made if Path(name).exists()] == kept


def test_a_date_before_1970():
    assert utc(-934_831_359.5).isoformat() == "1940-05-18T04:37:20.500000+00:00"


def test_what_a_file_manager_leaves_is_no_record(cli):
    Path("day").mkdir()
    write("day/a.csv", "time (s),acc (g)\n0,0\n0.01,1\n0.02,0\n")
    for name in ("Thumbs.db", "desktop.ini", "~$a.xlsx", ".DS_Store", "._a.csv"):
        write(f"day/{name}", "\0\0")
    assert "1 of 1 records" in cli("simulate", "wiechert", "day", "--no-plots").stdout


def test_a_waveform_is_read_through_a_temporary_folder_of_any_name(monkeypatch):
    import obspy

    obspy.Trace(np.arange(50.0)).write("a.mseed")
    Path("Temp [1]").mkdir()
    monkeypatch.setattr(waveform, "_OPEN_FILES", Path("no-such-folder"))
    monkeypatch.setattr("tempfile.tempdir", "Temp [1]")
    assert list(twinstrip.read_record("a.mseed", unit="m").values) == list(range(50))


def test_a_result_that_is_open_in_a_spreadsheet_is_named(cli, monkeypatch):
    cli("run", "release-test", "--no-plots")
    rename = Path.rename

    def as_on_windows(path, target):
        if path.name == "trace.csv":
            raise PermissionError(errno.EACCES, "in use", str(path), None, str(target))
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    assert "Close trace.csv" in cli("run", "release-test", "--no-plots", code=2).stderr


def test_names_that_differ_by_case_keep_their_files_on_a_disk_that_ignores_it(cli, monkeypatch):
    exists = Path.exists
    monkeypatch.setattr(Path, "exists", lambda p, **k: exists(p.with_name(p.name.lower()), **k))
    others = 'compare = [{model = "wiechert", name = "A"}, {model = "milne-shaw", name = "a"}]'
    cli(
        "run",
        scenario("wood-anderson", 'kind = "release"\ndeflection = "1 mm"', others),
        "--no-plots",
        "--out",
        "o",
    )
    names = [path.name.lower() for path in Path("o").iterdir()]
    assert len(names) == len(set(names))
    assert any(name.endswith("-a-2.csv") for name in names)


def test_a_sweep_on_spawned_workers_gives_the_same_cases(monkeypatch):
    alone = twinstrip.sweep("sweep-period", jobs=1).table("sweep")
    spawn = multiprocessing.get_context("spawn")
    monkeypatch.setattr(multiprocessing, "get_context", lambda method=None: spawn)
    assert twinstrip.sweep("sweep-period", jobs=2).table("sweep") == alone
