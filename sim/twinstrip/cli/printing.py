"""Results to standard output; notes, progress and where the files are to standard error."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from twinstrip import progress
from twinstrip.cli.options import EVERYTHING, TRACE_FORMAT
from twinstrip.text import printable

if TYPE_CHECKING:
    from twinstrip.api.result import Check, Result, Rows

_COLOURS = {"pass": "green", "warn": "yellow", "fail": "bold red"}


def tell(message: str) -> None:
    click.echo(printable(message), err=True)


def print_json(data: Any) -> None:
    from twinstrip.api.result import to_json

    click.echo(to_json(data), nl=False)


def print_table(title: str, rows: Iterable[Sequence[str]], lead: str = "") -> None:
    """Aligned columns under a sentence. Only the last one wraps, and only on a terminal."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(width=None if sys.stdout.isatty() else 10_000)
    table = Table.grid(padding=(0, 2))
    for row in rows:
        while len(table.columns) < len(row):
            table.add_column(overflow="fold")
        table.add_row("", *(Text(printable(cell), _COLOURS.get(cell, "")) for cell in row))
    with console.capture() as captured:
        console.print(Text(printable(title), "bold"))
        if lead:
            console.print(Text(printable(lead) + "\n" * bool(table.rows)))
        if table.rows:
            console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()) + "\n")


def _all_wanted() -> bool:
    context = click.get_current_context(silent=True)
    return bool(context and context.meta.get(EVERYTHING))


def _print_answer(rows: "Rows", checks_only: bool) -> None:
    """The sentence, the main results, and whatever failed or warned. The rest is counted."""
    if checks_only:
        print_table(rows.title, [], f"{rows.tally or 'There are no checks'}.")
    else:
        print_table(rows.title, rows.main_results, rows.answer)
    if rows.objections:
        print_table("Checks", [row[:4] for row in rows.objections])
        _explain(rows.objections)
        click.echo()
    counts = {
        ("more result", "more results"): (len(rows.results) - len(rows.main_results))
        * (not checks_only),
        ("check that passes", "checks that pass"): len(rows.passes),
        ("check not judged", "checks not judged"): len(rows.unjudged),
        ("more note", "more notes"): len(rows.asides),
    }
    if folded := [f"{count} {words[count > 1]}" for words, count in counts.items() if count]:
        click.echo(f"--all also prints: {', '.join(folded)}.")


def _print_all(rows: "Rows", checks_only: bool) -> None:
    print_table(rows.title, [] if checks_only else rows.results)
    if checks := rows.objections + rows.passes:
        print_table("Checks", [row[:4] for row in checks])
    if rows.unjudged:
        print_table("Not judged", rows.unjudged)
    _explain(checks if checks_only else rows.objections)


def _explain(checks: Iterable[Sequence[str]]) -> None:
    for status, name, _, _, message in checks:
        click.echo(printable(f"{status}, {name}: {message}"))


def print_result(result: "Result", as_json: bool, checks_only: bool = False) -> None:
    from twinstrip.api.result import rows_of

    if as_json:
        print_json(result.summary())
        print_notes(result.notes)
    elif _all_wanted():
        _print_all(rows_of(result), checks_only)
        print_notes(result.notes)
    else:
        _print_answer(rows := rows_of(result), checks_only)
        print_notes(rows.notes)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        tell(f"Note: {note}")


def save_result(result: "Result", out: Path | None, no_plots: bool) -> Path:
    """Write its files, and return where."""
    from twinstrip.api.result import default_folder, write

    folder = out or default_folder(result)
    trace_format = click.get_current_context().meta.get(TRACE_FORMAT, "csv")
    for notice in write(result, folder, not no_plots, trace_format):
        tell(f"Note: {notice}")
    return folder


def deliver(
    result: "Result", out: Path | None, no_plots: bool, as_json: bool, strict: bool = False
) -> None:
    """Write a result's files, then print it and say where they are."""
    folder = save_result(result, out, no_plots)
    print_result(result, as_json)
    tell(f"Everything is in {folder if folder.parts else 'this folder'}. Start with report.html.")
    if strict:
        exit_if_failed(result.checks)


def exit_if_failed(checks: Iterable["Check"]) -> None:
    if any(check.status == "fail" for check in checks):
        raise click.exceptions.Exit(1)


_QUIET_SECONDS = 0.7
_LINE_EVERY_SECONDS = 5.0


@contextmanager
def progress_display(label: str) -> Iterator[progress.Report]:
    """A bar on a terminal, and a plain line now and then elsewhere."""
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
