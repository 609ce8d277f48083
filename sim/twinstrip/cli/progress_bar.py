"""Progress on standard error: a bar on a terminal, and a plain line now and then elsewhere."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from twinstrip import progress
from twinstrip.text import printable

_QUIET_SECONDS = 0.7
_LINE_EVERY_SECONDS = 5.0


@contextmanager
def display(label: str) -> Iterator[progress.Report]:
    terminal = sys.stderr.isatty()
    due = time.monotonic() + (_QUIET_SECONDS if terminal else 3 * _QUIET_SECONDS)
    update: progress.Report | None = None
    label = printable(label)

    def report(share: float) -> None:
        nonlocal due, update
        if time.monotonic() < due:
            return
        due = time.monotonic() + (0.1 if terminal else _LINE_EVERY_SECONDS)
        if terminal:
            update = update or stack.enter_context(_bar(label))
            update(share)
        else:
            print(f"{label}: {share:.0%}", file=sys.stderr, flush=True)

    # Work inside this work shows nothing of its own.
    with ExitStack() as stack, progress.shown_by():
        yield report


@contextmanager
def _bar(label: str) -> Iterator[progress.Report]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    # No thread refreshes it: a sweep forks its workers, and a thread's locks would be copied shut.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task(escape(label), total=1.0)
        yield lambda share: bar.update(task, completed=share, refresh=True)
