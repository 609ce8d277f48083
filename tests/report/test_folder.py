import errno
import os
import signal
from pathlib import Path

import pytest

from helpers import write
from twinstrip.errors import OutputError
from twinstrip.report.folder import staged

OUT = Path("out")


def put(**files):
    notices = []
    with staged(OUT, notices) as stage:
        for name, text in files.items():
            (stage / f"{name}.csv").write_text(text)
    return notices


def visible():
    assert not list(OUT.glob(".twinstrip-writing-*"))
    return {p.stem: p.read_text() for p in OUT.iterdir() if not p.name.startswith(".")}


def test_a_second_run_clears_the_first_but_not_the_users_files():
    put(trace="1", steady="1", bode="1")
    write("out/mine.txt", "notes")
    write("out/bode.csv", "edited")
    put(trace="2")
    assert visible() == {"trace": "2", "mine": "notes", "bode": "edited"}


def test_a_users_file_in_the_way_is_kept():
    OUT.mkdir()
    write("out/trace.csv", "mine")
    assert "trace.kept-1.csv" in put(trace="1")[0]
    assert visible() == {"trace": "1", "trace.kept-1": "mine"}


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space"), OutputError)],
)
def test_a_failure_while_writing_changes_nothing(failure, raised):
    put(trace="1")
    with pytest.raises(raised), staged(OUT, []) as stage:
        (stage / "trace.csv").write_text("half")
        raise failure
    assert visible() == {"trace": "1"}


@pytest.mark.parametrize("failing", range(6))
def test_a_failure_while_moving_is_undone(monkeypatch, failing):
    put(trace="1", bode="1")
    rename, calls = Path.rename, iter(range(99))

    def flaky(self, target):
        if next(calls) == failing:
            raise PermissionError(errno.EACCES, "open in a spreadsheet")
        return rename(self, target)

    monkeypatch.setattr(Path, "rename", flaky)
    with pytest.raises(OutputError, match="open in a spreadsheet"):
        put(trace="2", bode="2")
    assert visible() == {"trace": "1", "bode": "1"}


def test_ctrl_c_waits_until_the_files_are_in_place(monkeypatch):
    put(trace="1", bode="1")
    rename = Path.rename
    monkeypatch.setattr(
        Path, "rename", lambda *a: (os.kill(os.getpid(), signal.SIGINT), rename(*a))
    )
    with pytest.raises(KeyboardInterrupt):
        put(trace="2", bode="2")
    assert visible() == {"trace": "2", "bode": "2"}


def test_an_unwritable_folder_is_one_message(cli):
    write("file", "")
    assert "--out" in cli("run", "el-centro", "--out", "file/inside", code=2).stderr
