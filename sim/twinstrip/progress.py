"""How long work says how far it is, without knowing who is watching."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Report = Callable[[float], None]
Display = Callable[[str], AbstractContextManager[Report]]


def _silent(label: str) -> AbstractContextManager[Report]:
    return nullcontext(lambda share: None)


_display: ContextVar[Display] = ContextVar("progress", default=_silent)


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
