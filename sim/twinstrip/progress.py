"""How long work says how far it is and what it has written, without knowing who is watching."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from pathlib import Path

Report = Callable[[float], None]
Display = Callable[[str], AbstractContextManager[Report]]


def _silent(label: str) -> AbstractContextManager[Report]:
    return nullcontext(lambda share: None)


_display: ContextVar[Display] = ContextVar("progress", default=_silent)
_written: ContextVar[dict[Path, Sequence[str]] | None] = ContextVar("written", default=None)


def task(label: str) -> AbstractContextManager[Report]:
    """Open a piece of work. Call what it yields with the share done, from 0 to 1."""
    return _display.get()(label)


@contextmanager
def shown_by(display: Display = _silent) -> Iterator[None]:
    """Send the progress of everything inside to a display, or to none."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


def announce(message: str) -> None:
    """Tell whoever is waiting something that is no part of the result."""
    logging.getLogger("twinstrip").warning(message)


def wrote(place: Path, notices: Sequence[str]) -> None:
    """New results are in place. The notices say what was moved out of their way."""
    if (written := _written.get()) is not None:
        written[place] = notices


@contextmanager
def keeping_track(written: dict[Path, Sequence[str]]) -> Iterator[None]:
    """Enter each place that is written inside, so that an interruption can be told truly."""
    token = _written.set(written)
    try:
        yield
    finally:
        _written.reset(token)
