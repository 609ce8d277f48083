"""Commands about the built-in files, ``list`` and ``new``, and those about a model alone."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from twinstrip.api import catalogue
from twinstrip.cli import options, printing


@click.command("list")
@options.as_json
def list_builtins(as_json: bool) -> None:
    """List the built-in models and scenarios, by subject.

    A name with * stands for a family of models. --json gives every name.

    \b
    Example:
      twinstrip list
    """
    if as_json:
        click.echo(json.dumps(catalogue.built_ins(), indent=2))
        return
    for heading, titles in catalogue.by_subject().items():
        printing.print_table(heading, titles.items())
    printing.tell("For every name in a family: twinstrip list --json")


@click.command()
@click.argument("name")
@click.option(
    "--from",
    "template",
    metavar="BUILT-IN",
    help="The model or scenario to copy.  [default: NAME if built in, or else el-centro]",
)
def new(name: str, template: str | None) -> None:
    """Start your own scenario and model, as copies of built-in ones.

    \b
    Example:
      twinstrip new my-table --from table-case-1
    """
    files = catalogue.start_files(name, template)
    for path in files:
        click.echo(path)
    printing.tell(f"Edit it, then: twinstrip {'run' if len(files) > 1 else 'describe'} {files[0]}")


if TYPE_CHECKING:
    from twinstrip.api.model import Model


def load(
    model: str, changes: dict[str, Any], band: tuple[str, str] | None = None
) -> tuple["Model", dict[str, Any]]:
    """The model and the limits, with ``--set checks.KEY`` going to the limits."""
    from twinstrip.api.model import load_model

    limits = {k.removeprefix("checks."): v for k, v in changes.items() if k.startswith("checks.")}
    own = {key: value for key, value in changes.items() if not key.startswith("checks.")}
    return load_model(model, own), {"band": band} | limits


@click.command()
@click.argument("model")
@options.changes
@options.as_json
@options.everything
def describe(model: str, changes: dict[str, Any], as_json: bool) -> None:
    """Print a model's derived constants.

    \b
    Example:
      twinstrip describe eri-1953
    """
    from twinstrip.api.model import source_of

    loaded, limits = load(model, changes)
    printing.print_result(loaded.describe(**limits), as_json)
    if source := source_of(loaded):
        printing.tell(f"Source: {source}")


@click.command()
@click.argument("model")
@options.band
@options.changes
@options.as_json
@options.everything
def check(model: str, band: tuple[str, str] | None, changes: dict[str, Any], as_json: bool) -> None:
    """Check a model's design. Exits 1 if a check fails.

    \b
    Example:
      twinstrip check eri-1953 --band 2 25
    """
    loaded, limits = load(model, changes, band)
    result = loaded.describe(**limits)
    printing.print_result(result, as_json, checks_only=True)
    printing.exit_if_failed(result.checks)


@click.command()
@click.argument("model")
@click.option(
    "--against",
    type=click.Choice(["displacement", "velocity", "acceleration"]),
    help="The ground motion to compare the pen with.  [default: what it measures]",
)
@options.band
@options.changes
@options.output
def bode(
    model: str,
    against: str | None,
    band: tuple[str, str] | None,
    changes: dict[str, Any],
    **output: Any,
) -> None:
    """Plot a model's frequency response.

    \b
    Example:
      twinstrip bode eri-1953 --against velocity
    """
    from twinstrip.api import model as api

    loaded, limits = load(model, changes, band)
    printing.deliver(api.bode(loaded, against, limits), **output)


@click.command()
@click.argument("model")
@click.option("--format", "format_name", type=click.Choice(["stationxml", "sacpz"]), required=True)
@click.option(
    "--against",
    type=click.Choice(["displacement", "velocity", "acceleration"]),
    help="The input quantity.  [default: displacement for sacpz, or else what it measures]",
)
@click.option("--codes", metavar="NET.STA.LOC.CHA", help="The channel's codes.")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="A file or folder to write to, instead of printing.",
)
@options.changes
def export(
    model: str,
    format_name: str,
    against: str | None,
    codes: str | None,
    out: Path | None,
    changes: dict[str, Any],
) -> None:
    """Give a seismograph's poles and zeros to other tools.

    \b
    Example:
      twinstrip export wood-anderson --format stationxml --out wood-anderson.xml
    """
    from twinstrip.api.model import export_notices, exported, write_exported

    loaded, _ = load(model, changes)
    content = exported(loaded, format_name, against, codes)
    for notice in export_notices(loaded):
        printing.tell(notice)
    if out is None:
        click.echo(content, nl=False)
    else:
        printing.tell("\n".join(write_exported(loaded, format_name, content, out)))


COMMANDS = (list_builtins, new, describe, check, bode, export)
