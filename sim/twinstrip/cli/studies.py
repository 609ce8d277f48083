"""Commands that are more than one run: ``restore``, ``sweep``, ``design`` and ``fit``."""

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
@click.option("--unit", metavar="U", help="The trace's unit of length, where it does not say.")
@click.option("--marks", metavar="FILE|X,X...", callback=_marks, help="Where the time marks are.")
@click.option("--skew", metavar="DEG", help="The base line's skew.  [default: fitted]")
@click.option("--baseline", metavar="Y", help='Its height at x = 0, as "70 mm".  [default: fitted]')
@click.option(
    "--resolution", metavar="L", help='The digitiser\'s step, as "0.1 mm".  [default: found]'
)
@click.option("--series", is_flag=True, help="Two untitled columns are time and pen, not x and y.")
@click.option("--dt", metavar="S", help="A series' step in seconds, where it does not say.")
@click.option("--channel", metavar="C", help="A series' column or channel.")
@click.option("--start", metavar="TIME", help="UTC of the first point, as 1953-12-07T14:12:00.")
@click.option("--codes", metavar="NET.STA.LOC.CHA", help="Codes for the miniSEED files.")
@options.changes
@options.output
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
    from twinstrip.files.digitised import read_digitised, restore_options
    from twinstrip.studies.restore import restore as compute

    how = restore_options(keys)
    outcome = compute(load(model, changes)[0], read_digitised(trace, how), how)
    printing.deliver(outcome, f"{Path(trace).stem}-restored", out, no_plots, as_json)


COMMANDS = (restore,)
