"""Commands beyond one run: ``balance``, ``restore``, ``sweep``, ``design`` and ``fit``."""

from pathlib import Path
from typing import Any

import click

from twinstrip.cli import options, printing
from twinstrip.cli.models import load


def _marks(ctx: click.Context, param: click.Parameter, given: str | None) -> Any:
    try:
        return given and tuple(float(word) for word in given.split(","))
    except ValueError:
        return given


@click.command()
@click.argument("model")
@click.argument("trace")
@click.option("--band", nargs=2, metavar="LOW HIGH", help="The band to restore, in Hz.")
@click.option("--unit", metavar="U", help="The trace's unit, as mm or px, where it does not say.")
@click.option("--dpi", type=float, metavar="N", help="The scan's pixels per inch of paper.")
@click.option("--y-down", is_flag=True, help="y counts downwards, as in an image.")
@click.option("--right-to-left", is_flag=True, help="Time runs towards smaller x.")
@click.option("--scan", metavar="IMAGE", help="Draw the points and the redrawn trace over this.")
@click.option("--marks", metavar="FILE|X,X...", callback=_marks, help="Where the time marks are.")
@click.option("--skew", metavar="DEG", help="The base line's skew.  [default: fitted]")
@click.option("--baseline", metavar="Y", help='Its height at x = 0, as "70 mm".  [default: fitted]')
@click.option(
    "--resolution", metavar="L", help='The digitiser\'s step, as "0.1 mm".  [default: found]'
)
@click.option("--series", is_flag=True, help="Two untitled columns are time and pen, not x and y.")
@click.option("--dt", metavar="S", help="A series' step in seconds, where it does not say.")
@click.option("--channel", metavar="C", help="A series' column or channel, or an SVG's path.")
@click.option("--start", metavar="TIME", help="UTC of the first point, as 1953-12-07T14:12:00.")
@click.option("--mark-time", metavar="TIME", help="What the station's clock read at a mark.")
@click.option("--mark-number", type=int, metavar="N", help="Which mark that is.  [default: 1]")
@click.option(
    "--clock-correction",
    multiple=True,
    metavar="[DATE=]C",
    help='Added to the clock to give UTC, as "-1m 05s". Give two dated ones for a drift.',
)
@click.option("--codes", metavar="NET.STA.LOC.CHA", help="Codes for the miniSEED and SAC files.")
@click.option("--distance", metavar="D", help='For a magnitude, as "300 km" or "45 deg".')
@click.option("--depth", metavar="H", help='The hypocentre\'s depth, as "15 km".')
@click.option(
    "--tolerance",
    multiple=True,
    metavar="KEY=VALUE",
    help="How far a constant may be off, as pendulum.period=5%. Repeatable.",
)
@options.changes
@options.output
@options.trace_format
def restore(
    model: str,
    trace: str,
    changes: dict[str, Any],
    out: Path | None,
    no_plots: bool,
    as_json: bool,
    **keys: Any,
) -> None:
    """Turn a digitised paper trace back into ground motion.

    \b
    Example:
      twinstrip run smoked-paper
      twinstrip restore eri-1953-smoked outputs/smoked-paper/paper.csv --band 0.3 5
    """
    from twinstrip.api import studies as api

    printing.deliver(api.restore(load(model, changes)[0], trace, **keys), out, no_plots, as_json)


@click.command()
@click.argument("scenario")
@click.option(
    "--jobs",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Processes to use.  [default: all cores]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead.")
@options.changes
@options.output
@options.strict
def sweep(
    scenario: str,
    jobs: int | None,
    scheduler: str | None,
    changes: dict[str, Any],
    out: Path | None,
    **output: Any,
) -> None:
    """Run a scenario over its [sweep] table. Run it again to resume.

    \b
    Example:
      twinstrip sweep sweep-period --jobs 2
    """
    from twinstrip.api.result import OUTPUTS
    from twinstrip.api.studies import sweep_cases

    try:
        result = sweep_cases(scenario, changes, lambda name: out or OUTPUTS / name, jobs, scheduler)
    except KeyboardInterrupt:
        printing.tell("Finished cases are kept. The same command resumes.")
        raise
    printing.deliver(result, out, **output)


@click.command()
@click.argument("scenario")
@options.changes
@options.output
@options.trace_format
def design(scenario: str, changes: dict[str, Any], **output: Any) -> None:
    """Find a model that meets a scenario's [design] table, and write it as model.toml.

    Exits 1, and says which requirement is in the way, if none is found.

    \b
    Example:
      twinstrip design design-balanced-pen
    """
    from twinstrip.api import studies as api

    result = api.design(scenario, set=changes)
    printing.deliver(result, **output)
    printing.exit_if_failed(check for check in result.checks if check.name == "design")


@click.command()
@click.argument("scenario")
@click.argument("measured")
@options.changes
@options.output
@options.strict
def fit(scenario: str, measured: str, changes: dict[str, Any], **output: Any) -> None:
    """Fit a scenario's [fit] keys to measurements, and write the model as model.toml.

    \b
    Example:
      twinstrip fit fit-cone-friction knight-expansion.csv
    """
    from twinstrip.api import studies as api

    printing.deliver(api.fit(scenario, measured, set=changes), **output)


@click.command()
@click.argument("file")
@options.changes
@options.output
def balance(file: str, changes: dict[str, Any], **output: Any) -> None:
    """Find a rotor's correction weights from a file of trial runs.

    \b
    Example:
      twinstrip balance trial-weights
    """
    from twinstrip.api import studies as api

    printing.deliver(api.balance(file, set=changes), **output)


COMMANDS = (balance, restore, sweep, design, fit)
