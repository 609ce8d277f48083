"""Commands that run in time: ``run`` and ``simulate``, and ``explore`` with its live page."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from twinstrip.cli import options, printing
from twinstrip.errors import TwinstripError

if TYPE_CHECKING:
    from twinstrip.api.result import Check, Result


@click.command()
@click.argument("scenarios", nargs=-1, required=True, metavar="SCENARIO...")
@options.changes
@options.output
@options.trace_format
@options.strict
def run(
    scenarios: tuple[str, ...],
    changes: dict[str, Any],
    out: Path | None,
    no_plots: bool,
    as_json: bool,
    strict: bool,
) -> None:
    """Run scenario files or built-in scenarios.

    With several, each writes into its own folder under --out, and --json prints a list.

    \b
    Example:
      twinstrip run el-centro --set excitation.scale=0.5
    """
    from twinstrip.api.result import default_folder
    from twinstrip.api.runs import run_each

    summaries, several = [], len(scenarios) > 1
    checks: list[Check] = []
    for result in run_each(scenarios, changes):
        folder = default_folder(result, out) if out and several else out
        if several and as_json:
            printing.save_result(result, folder, no_plots)
            summaries.append(result.summary())
        else:
            printing.deliver(result, folder, no_plots, as_json)
        checks.extend(result.checks)
    if summaries:
        printing.print_json(summaries)
    if strict:
        printing.exit_if_failed(checks)


@click.command()
@click.argument("model")
@click.argument("record", nargs=-1, required=True)
@options.record
@options.processing
@click.option("--scale", type=float, help="Multiply the ground motion by this.")
@options.interpolation
@click.option(
    "--distance", metavar="R", help='For a magnitude, M_L or Ms_20: as "100 km" or "60 deg".'
)
@click.option(
    "--export",
    type=click.Choice(["mseed", "sac"]),
    multiple=True,
    help="Also write the pen's trace in this format.",
)
@options.changes
@options.output
@options.trace_format
@options.strict
def simulate(
    model: str,
    record: tuple[str, ...],
    changes: dict[str, Any],
    out: Path | None,
    no_plots: bool,
    as_json: bool,
    strict: bool,
    **keys: Any,
) -> None:
    """Run one seismograph on records, with no scenario file.

    With several records or a folder, each gets a folder under --out, and records.csv lists them
    all. One that cannot be run stops no other, and makes the exit code 2.

    \b
    Example:
      twinstrip simulate accelerograph el-centro-1940.csv
    """
    from twinstrip.api import runs as api
    from twinstrip.api.result import OUTPUTS

    def keep(result: "Result", whole: str, name: str) -> None:
        printing.save_result(result, (out or OUTPUTS / whole) / name, no_plots)

    given = {key: value for key, value in keys.items() if value is not None}
    if api.is_batch(record):
        result = api.simulate_each(model, record, changes, given, keep)
    else:
        result = api.simulate(model, record[0], set=changes, **given)
    printing.deliver(result, out, no_plots, as_json)
    if result.results.get("records_error"):
        raise click.exceptions.Exit(2)
    if strict:
        printing.exit_if_failed(result.checks)


@click.command()
@click.argument("scenario")
@options.changes
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port on 127.0.0.1.  [default: a free one]",
)
@click.option("--no-browser", is_flag=True, help="Print the address, and open no browser.")
def explore(scenario: str, changes: dict[str, Any], port: int, no_browser: bool) -> None:
    """Turn the knobs of a scenario, or of a model alone, on a live page.

    The page is served to this computer only, until Ctrl-C. No file is written.

    \b
    Example:
      twinstrip explore el-centro
    """
    if find_spec("bokeh") is None:
        raise TwinstripError(
            "explore needs Bokeh. In twinstrip's folder, run: pip install '.[explore]'"
        )
    import asyncio
    import webbrowser

    from twinstrip.api.exploring import Exploration
    from twinstrip.explore.server import serve

    def ready(address: str) -> None:
        click.echo(f"The page is at {address}  Press Ctrl-C to stop.")
        if not no_browser:
            webbrowser.open(address)

    exploration = Exploration(scenario, changes)
    try:
        asyncio.run(serve(exploration, port, ready))
    except KeyboardInterrupt:
        # There is nothing to save, and Python cannot shut down cleanly around a run in its thread.
        os._exit(0)


COMMANDS = (run, simulate, explore)
