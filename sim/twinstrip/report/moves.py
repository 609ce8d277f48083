"""A set of renames that happens whole, even if the process is killed half way."""

import json
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

Moves = list[tuple[Path, Path]]


def move_all(moves: Moves, folder: Path, plan: Path) -> None:
    """Write the ``plan`` first, so that ``finish`` can complete it. All lie within ``folder``."""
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
