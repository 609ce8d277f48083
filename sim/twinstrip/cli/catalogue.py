"""Commands about the built-in files: ``list`` and ``new``."""

import json

import click

from twinstrip.cli import options, printing
from twinstrip.errors import InputError


@click.command("list")
@options.as_json
def list_builtins(as_json: bool) -> None:
    """List the built-in models and scenarios.

    \b
    Example:
      twinstrip list
    """
    from twinstrip.files import builtin

    listing = {"models": builtin.titles("model"), "scenarios": builtin.titles("scenario")}
    if as_json:
        click.echo(json.dumps(listing, indent=2))
        return
    for heading, titles in listing.items():
        printing.print_table(heading.capitalize(), titles.items())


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
    from twinstrip.files.templates import starting_files
    from twinstrip.report.folder import writing_to

    files = starting_files(name, template)
    first = next(iter(files))
    with writing_to(first.parent):
        for path in files:
            if path.exists():
                raise InputError(f"{path}: already exists. Choose another name.")
        first.parent.mkdir(parents=True, exist_ok=True)
        for path, text in files.items():
            path.write_text(text, encoding="utf-8")
            click.echo(path)
    printing.tell(f"Edit it, then: twinstrip {'run' if len(files) > 1 else 'describe'} {first}")


COMMANDS = (list_builtins, new)
