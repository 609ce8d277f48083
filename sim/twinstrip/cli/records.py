"""Commands about a record alone: ``inspect`` and ``spectrum``."""

from pathlib import Path
from typing import Any, Literal

import click

from twinstrip.cli import options, printing


@click.command()
@click.argument("record")
@options.record
@options.output
def inspect(record: str, out: Path | None, no_plots: bool, as_json: bool, **keys: Any) -> None:
    """Show a record's channels, units, step, peaks, intensity, duration and flaws, and plot them.

    \b
    Example:
      twinstrip inspect el-centro-1940.csv
    """
    from twinstrip.api import records as api

    facts, result = api.inspect(record, keys)
    folder = printing.save_result(result, out, no_plots)
    if as_json:
        printing.print_json(facts)
    else:
        printing.print_table(f"{record}: {facts['format']}", api.channel_rows(facts["channels"]))
        if rows := api.shaking_rows(facts["channels"]):
            printing.print_table("Shaking", rows)
        if rows := [(c["name"], flaw["message"]) for c in facts["channels"] for flaw in c["flaws"]]:
            printing.print_table("Flaws", rows)
    printing.print_notes(result.notes)
    printing.tell(f"The plot is in {folder}." if not no_plots else f"Files are in {folder}.")


def _numbers(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> Any:
    words = " ".join(given).replace(",", " ").split()
    try:
        return [
            float(word[:-1]) / 100 if word[-1] == "%" else float(word) for word in words
        ] or None
    except ValueError:
        raise click.BadParameter("give plain numbers with commas between them.") from None


@click.command()
@click.argument("record")
@click.option(
    "--damping",
    "dampings",
    multiple=True,
    callback=_numbers,
    metavar="H,H...",
    help="Shares of critical damping.  [default: 0.02,0.05,0.1]",
)
@click.option(
    "--periods",
    multiple=True,
    callback=_numbers,
    metavar="T,T...",
    help="In seconds.  [default: 100 from 0.01 to 10]",
)
@options.interpolation
@options.record
@options.processing
@options.output
def spectrum(
    record: str,
    dampings: list[float] | None,
    periods: list[float] | None,
    interpolation: Literal["bandlimited", "linear"] | None,
    out: Path | None,
    no_plots: bool,
    as_json: bool,
    **keys: Any,
) -> None:
    """Compute and plot a record's response spectra.

    Two horizontals also give RotD50 and RotD100. Name the second by --transverse, as a file or
    as another channel of the record, or take a file's own two by --azimuth.

    \b
    Example:
      twinstrip spectrum el-centro-1940.csv --damping 0.02,0.05
    """
    from twinstrip.api.records import read_horizontals, response_spectrum

    motion, across = read_horizontals(record, **keys)
    result = response_spectrum(
        motion, periods, dampings, interpolation=interpolation or "bandlimited", transverse=across
    )
    printing.deliver(result, out, no_plots, as_json)


COMMANDS = (inspect, spectrum)
