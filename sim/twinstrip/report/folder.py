"""All-or-nothing writing into an output folder.

Files are made in a hidden folder inside it, then moved into place under a lock. A list of what
twinstrip wrote, with checksums, tells its own old files from the user's, which are never lost.
"""

import errno
import hashlib
import itertools
import json
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from twinstrip.errors import OutputError

_MANIFEST = ".twinstrip-files.json"
_WORK = ".twinstrip-writing-"
_LOCK = ".twinstrip.lock"


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turn the system's refusals into one clear message."""
    try:
        yield
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        raise OutputError(
            f"{folder}: cannot write there ({error.strerror or error}). Earlier results are "
            f"untouched. {'Free some space, or choose' if full else 'Choose'} another place "
            "with --out."
        ) from None


@contextmanager
def staged(folder: Path, notices: list[str], inputs: str = "") -> Iterator[Path]:
    """Yield a place to write files, which replace the folder's results only if all goes well.

    ``notices`` is told of any file of the user's that had to be renamed. An earlier result
    whose checksum stands in ``inputs`` was read by this run, and is the user's from now on.
    """
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        work = Path(tempfile.mkdtemp(prefix=_WORK, dir=folder))
        new, old = work / "new", work / "old"
        try:
            new.mkdir()
            old.mkdir()
            yield new
            checksums = {path.name: _checksum(path) for path in new.iterdir()}
            (new / _MANIFEST).write_text(json.dumps(checksums, indent=0), encoding="utf-8")
            with FileLock(folder / _LOCK):
                moves = _plan(folder, _own_files(folder, inputs), new, old, notices)
                with _uninterrupted():
                    _move_all(moves)
        finally:
            shutil.rmtree(work, ignore_errors=True)


def write_file(path: Path, content: bytes) -> None:
    """Write one file that the user named, whole or not at all."""
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=_WORK, dir=path.parent) as work:
            Path(work, path.name).write_bytes(content)
            Path(work, path.name).replace(path)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _own_files(folder: Path, inputs: str) -> set[str]:
    """The files here that twinstrip wrote and that nobody has changed since."""
    try:
        listed = dict(json.loads((folder / _MANIFEST).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        listed = {}
    present = (path for path in folder.iterdir() if path.name in listed and path.is_file())
    unchanged = (path.name for path in present if _checksum(path) == listed[path.name])
    own = {name for name in unchanged if listed[name] not in inputs}
    return own | ({_MANIFEST} if (folder / _MANIFEST).exists() else set())


def _plan(
    folder: Path, own: set[str], new: Path, old: Path, notices: list[str]
) -> list[tuple[Path, Path]]:
    moves = [(folder / name, old / name) for name in sorted(own)]
    # The summary goes in last, so that its presence marks a whole run.
    for path in sorted(new.iterdir(), key=lambda path: path.name == "summary.json"):
        target = folder / path.name
        if path.name not in own and (target.exists() or target.is_symlink()):
            names = (target.with_stem(f"{target.stem}.kept-{n}") for n in itertools.count(1))
            kept = next(name for name in names if not name.exists())
            moves.append((target, kept))
            notices.append(f"{target} was in the way of a result, so it is kept as {kept.name}.")
        moves.append((path, target))
    return moves


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((target, source))
    except BaseException:
        for target, source in reversed(done):
            with suppress(OSError):
                target.rename(source)
        raise


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and termination back until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    held = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(number, lambda got, frame: caught.append(got)) for number in held]
    try:
        yield
    finally:
        for number, handler in zip(held, before, strict=True):
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
