"""All-or-nothing writing into an output folder, in which nothing is ever lost.

Files are made in a hidden folder inside it, then moved into place under a lock. A manifest lists
what twinstrip wrote, with checksums, and the job that it was for. A run replaces only the
unchanged files of its own job. Another job's are set aside together, and the user's stay.
"""

import errno
import hashlib
import itertools
import json
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from twinstrip import progress
from twinstrip.errors import OutputError

_MANIFEST, _JOB = ".twinstrip-files.json", ".job"
_WORK = ".twinstrip-writing-"
_LOCK = ".twinstrip.lock"
_PLAN = "plan.json"
Moves = list[tuple[Path, Path]]


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turn the system's refusals into one clear message."""
    try:
        yield
    except OSError as error:
        remedy = "Choose"
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            remedy = "Free some space, or choose"
        elif isinstance(error, FileExistsError):
            remedy = "It is a file, or a link that leads nowhere. Choose"
        elif isinstance(error, PermissionError) and error.filename2:
            # Windows renames no file that is open.
            remedy = f"Close {Path(error.filename).name} if another program has it open, or choose"
        raise OutputError(
            f"{folder}: cannot write there ({error.strerror or error}). Earlier results are "
            f"untouched. {remedy} another place with --out."
        ) from None


@contextmanager
def staged(folder: Path, notices: list[str], job: str = "", inputs: str = "") -> Iterator[Path]:
    """Yield a place to write files, which become the folder's results only if all goes well.

    ``notices`` is told of whatever had to be moved out of the way. An earlier result whose
    checksum stands in ``inputs`` was read by this run, and is the user's from now on.
    """
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with _work_folder(folder) as work:
            new = work / "new"
            new.mkdir()
            yield new
            listed = {path.name: _checksum(path) for path in new.iterdir()} | {_JOB: job}
            (new / _MANIFEST).write_text(json.dumps(listed, indent=0), encoding="utf-8")
            with FileLock(folder / _LOCK):
                _mend(folder)
                moves = _clearing(folder, work, job, inputs, notices)
                moves += _arrivals(folder, new, moves, notices)
                with uninterrupted():
                    move_all(moves, folder, work / _PLAN)
                    progress.wrote(folder, notices)


def write_file(path: Path, content: bytes) -> list[str]:
    """Write one file that the user named, whole or not at all. One in its way is kept."""
    with writing_to(path):
        if path.exists() and not path.is_file():
            path.write_bytes(content)
            return []
        path.parent.mkdir(parents=True, exist_ok=True)
        draft, notices = path.with_name(f"{_WORK}{path.name}"), list[str]()
        try:
            draft.write_bytes(content)
            with uninterrupted():
                if path.exists() and path.stat().st_size and _checksum(path) != _checksum(draft):
                    path.rename(_kept_name(path, notices))
                draft.replace(path)
                progress.wrote(path, notices)
        finally:
            draft.unlink(missing_ok=True)
    return notices


@contextmanager
def _work_folder(folder: Path) -> Iterator[Path]:
    """It is locked while in use, so a later run can tell that its writer has died."""
    with FileLock(folder / _LOCK):
        _mend(folder)
        # Not mkdtemp: on Windows, files moved out of its folder stay closed to other users.
        work = folder / f"{_WORK}{secrets.token_hex(4)}"
        work.mkdir()
        in_use = FileLock(work / _LOCK)
        in_use.acquire()
    try:
        yield work
    finally:
        # The results may be in place by now, and what is left here the next run clears away.
        with suppress(OSError), FileLock(folder / _LOCK), uninterrupted():
            in_use.release()
            shutil.rmtree(work, ignore_errors=True)


def _mend(folder: Path) -> None:
    """Finish the moves of any writer that was killed, and clear away what it left."""
    for work in folder.glob(f"{_WORK}*"):
        if not work.is_dir() or work.is_symlink():
            continue
        with suppress(Timeout):
            with FileLock(work / _LOCK, timeout=0):
                finish(folder, work / _PLAN)
            # Version 0.1 wrote no plan, and may have been killed with the results moved out.
            if any((work / "old").glob("*")):
                (work / "old").rename(_free_folder(folder))
            shutil.rmtree(work, ignore_errors=True)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _free_folder(folder: Path) -> Path:
    return next(path for n in itertools.count(1) if not is_there(path := folder / f"kept-{n}"))


def _kept_name(path: Path, notices: list[str]) -> Path:
    names = (path.with_stem(f"{path.stem}.kept-{n}") for n in itertools.count(1))
    kept = next(name for name in names if not is_there(name))
    notices.append(f"{path} was in the way of a result, so it is kept as {kept.name}.")
    return kept


def _clearing(folder: Path, work: Path, job: str, inputs: str, notices: list[str]) -> Moves:
    """The moves that take the last run's files away: to be deleted if its job was this one."""
    try:
        listed = dict(json.loads((folder / _MANIFEST).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        listed = {}
    present = (path for path in folder.iterdir() if path.name in listed and path.is_file())
    own = [
        p.name for p in present if _checksum(p) == listed[p.name] and listed[p.name] not in inputs
    ]
    place = work / "replaced"
    if listed.get(_JOB) != job:
        # Other files may name a model that was fitted or designed here, so it stays if it can.
        own = [name for name in own if name != "model.toml" or (work / "new" / name).exists()]
        if own:
            place = _free_folder(folder)
            notices.append(
                f"{folder} held the results of another command or input. They are kept in {place}."
            )
    # The summary goes out first and in last, so that its presence marks a whole run.
    own.sort(key=lambda name: (name != "summary.json", name))
    own += [_MANIFEST] * is_there(folder / _MANIFEST)
    return [(folder / name, place / name) for name in own]


def _arrivals(folder: Path, new: Path, clearing: Moves, notices: list[str]) -> Moves:
    moves, cleared = [], {source for source, _ in clearing}
    for path in sorted(new.iterdir(), key=lambda path: path.name == "summary.json"):
        target = folder / path.name
        if target not in cleared and is_there(target):
            moves.append((target, _kept_name(target, notices)))
        moves.append((path, target))
    return moves


def move_all(moves: Moves, folder: Path, plan: Path) -> None:
    """A set of renames that happens whole, even if the process is killed half way.

    Write the ``plan`` first, so that ``finish`` can complete it. All lie within ``folder``.
    """
    listed = [[str(path.relative_to(folder)) for path in move] for move in moves]
    draft = plan.with_suffix(".draft")
    draft.write_text(json.dumps(listed), encoding="utf-8")
    draft.replace(plan)
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            source.rename(target)
            done.append((target, source))
    except BaseException:
        for target, source in reversed(done):
            with suppress(OSError):
                target.rename(source)
                if target.parent != folder:
                    target.parent.rmdir()
        raise
    finally:
        with suppress(OSError):
            plan.unlink()


def finish(folder: Path, plan: Path) -> None:
    """Make the moves that a killed process had not. A move made has a target, or no source."""
    try:
        moves = [(folder / a, folder / b) for a, b in json.loads(plan.read_text(encoding="utf-8"))]
    except (OSError, ValueError, TypeError):
        return
    for source, target in moves:
        inside = all(
            path.parent.resolve().is_relative_to(folder.resolve()) for path in (source, target)
        )
        if inside and is_there(source) and not is_there(target):
            target.parent.mkdir(exist_ok=True)
            source.rename(target)


def is_there(path: Path) -> bool:
    return path.exists() or path.is_symlink()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and termination back until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    # A handler that a host program set outside Python could not be put back.
    held = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) is not None]
    before = [signal.signal(number, lambda got, frame: caught.append(got)) for number in held]
    try:
        yield
    finally:
        for number, handler in zip(held, before, strict=True):
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
