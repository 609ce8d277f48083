"""After Ctrl-C, the message tells truly what is on the disk."""

import json
import signal
from pathlib import Path

import pytest

from helpers import write

RUN = ("run", "release-test", "--no-plots")


@pytest.fixture(autouse=True)
def ctrl_c_is_not_ignored():
    """A shell's background job starts with it ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def interrupt(monkeypatch, method, when=lambda path: True):
    original = getattr(Path, method)

    def interrupted(path, *arguments, **named):
        if when(path):
            signal.raise_signal(signal.SIGINT)
        return original(path, *arguments, **named)

    monkeypatch.setattr(Path, method, interrupted)


def title():
    return json.loads(Path("outputs/release-test/summary.json").read_text("utf-8"))["title"]


def test_before_the_swap_the_earlier_results_stay(cli, monkeypatch):
    cli(*RUN, "--set", "title=old")
    interrupt(monkeypatch, "write_text", lambda path: path.name == "report.html")
    assert "Earlier results are untouched" in cli(*RUN, "--set", "title=new", code=130).stderr
    assert title() == "old"


def test_during_the_swap_it_says_that_the_new_ones_are_there(cli, monkeypatch):
    cli(*RUN, "--set", "title=old")
    write("outputs/release-test/trace.csv", "edited")
    interrupt(monkeypatch, "rename")
    said = cli(*RUN, "--set", "title=new", code=130).stderr
    assert "untouched" not in said
    assert f"written, whole, to {Path('outputs/release-test')}." in said
    assert "kept as trace.kept-1.csv" in said
    assert title() == "new"


def test_in_a_later_scenario_it_names_those_that_were_written(cli, monkeypatch):
    interrupt(monkeypatch, "write_text", lambda path: "el-centro" in path.parts)
    said = cli(*RUN, "el-centro", code=130).stderr.splitlines()[-1]
    assert "release-test" in said
    assert "el-centro" not in said
    assert not Path("outputs/el-centro/summary.json").exists()


def test_a_single_file_is_swapped_whole_too(cli, monkeypatch):
    write("station.pz", "mine")
    interrupt(monkeypatch, "rename")
    said = cli("export", "wiechert", "--format", "sacpz", "--out", "station.pz", code=130).stderr
    assert "kept as station.kept-1.pz" in said
    assert "POLES" in Path("station.pz").read_text("utf-8")
