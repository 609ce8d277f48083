"""Finished cases, kept on disk as they come in, so that a sweep can resume after any stop."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from twinstrip.errors import OutputError
from twinstrip.report.folder import writing_to
from twinstrip.studies.sweep.cases import Finished

_NAME = ".twinstrip-sweep.sqlite"


class Journal:
    """Cases are filed under a fingerprint of all their inputs, so stale ones are never found."""

    def __init__(self, path: Path | None, fingerprint: str) -> None:
        # An empty name is SQLite's own temporary file.
        self._database = sqlite3.connect(path or "", check_same_thread=False)
        self._table = f"cases_{fingerprint}"
        self._database.execute(
            f"CREATE TABLE IF NOT EXISTS {self._table} (number INTEGER PRIMARY KEY, row)"
        )

    def done(self, size: int) -> bytearray:
        marks = bytearray(size)
        for (number,) in self._database.execute(f"SELECT number FROM {self._table}"):
            marks[number] = 1
        return marks

    def add(self, finished: Finished) -> None:
        with self._database:
            self._database.executemany(f"REPLACE INTO {self._table} VALUES (?, ?)", finished)

    def forget_others(self) -> None:
        """Once this sweep is whole, drop the cases of other inputs."""
        with self._database:
            for (name,) in self._database.execute("SELECT name FROM sqlite_master").fetchall():
                if name != self._table and name.isidentifier():
                    self._database.execute(f"DROP TABLE {name}")

    def __iter__(self) -> Iterator[tuple[int, dict[str, Any]]]:
        for number, row in self._database.execute(f"SELECT * FROM {self._table} ORDER BY number"):
            yield number, json.loads(row)

    def __del__(self) -> None:
        if hasattr(self, "_database"):
            self._database.close()


@contextmanager
def opened(folder: Path | None, fingerprint: str) -> Iterator[Journal]:
    if folder is None:
        yield Journal(None, fingerprint)
        return
    lock = FileLock(folder / f"{_NAME}.lock", timeout=3)
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except Timeout:
            raise OutputError(
                f"{folder}: another sweep is running there. Wait, or use --out."
            ) from None
    try:
        yield Journal(folder / _NAME, fingerprint)
    except sqlite3.Error as error:
        raise OutputError(
            f"{folder / _NAME}: cannot keep the finished cases ({error}). Free some space and run "
            "again; if the file is damaged, delete it."
        ) from None
    finally:
        lock.release()
