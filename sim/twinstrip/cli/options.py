"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])
# Where ``--all`` is kept in the context, since only printing needs it.
EVERYTHING = "twinstrip.all"
# Likewise ``--trace-format``, which only saving needs.
TRACE_FORMAT = "twinstrip.trace_format"


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def _parse_settings(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> Any:
    from twinstrip.api.model import parse_setting

    return dict(map(parse_setting, given))


def _keep_trace_format(ctx: click.Context, param: click.Parameter, given: str | None) -> None:
    if given:
        from twinstrip.api.result import check_trace_format

        check_trace_format(given)
        ctx.meta[TRACE_FORMAT] = given


changes = click.option(
    "--set",
    "changes",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_parse_settings,
    help='Change a dotted key, such as model.pen.offset="2 mm". May be repeated.',
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
everything = click.option(
    "--all",
    is_flag=True,
    expose_value=False,
    callback=lambda ctx, param, given: ctx.meta.update({EVERYTHING: given}),
    help="Print every result, check and note, not just the main ones.",
)
strict = click.option("--strict", is_flag=True, help="Exit 1 if a check fails.")
output = together(
    click.option(
        "--out",
        type=click.Path(path_type=Path),
        metavar="DIR",
        help="Where to write.  [default: outputs/NAME]",
    ),
    click.option("--no-plots", is_flag=True, help="Draw no figures."),
    as_json,
    everything,
)
trace_format = click.option(
    "--trace-format",
    type=click.Choice(["csv", "parquet", "none"]),
    expose_value=False,
    callback=_keep_trace_format,
    help="Write trace.csv, trace.parquet or neither.  [default: csv]",
)
band = click.option(
    "--band", nargs=2, metavar="LOW HIGH", help="The band that must be recorded well, in Hz."
)
record = together(
    click.option("--unit", metavar="U", help="The values' unit, where the file does not say."),
    click.option("--dt", metavar="S", help="The step in seconds, where the file does not say."),
    click.option("--channel", metavar="C", help="The channel's name, or its number from 1."),
    click.option("--inventory", metavar="F", help="StationXML, RESP or SAC poles and zeros."),
    click.option(
        "--gain",
        type=click.Choice(["stages", "sensitivity"]),
        help="Which to go by, where the inventory's two gains disagree.",
    ),
    click.option(
        "--fill", is_flag=True, default=None, help="Bridge gaps, fillers and NaNs linearly."
    ),
)
processing = together(
    click.option(
        "--pre-filter",
        nargs=4,
        metavar="F1 F2 F3 F4",
        help="Remove the response from F2 to F3, fading out by F1 and F4, in Hz.",
    ),
    click.option("--window", nargs=2, metavar="START END", help="Keep only these seconds."),
    click.option(
        "--detrend", type=click.Choice(["none", "mean", "linear"]), help="What to remove."
    ),
    click.option("--taper", type=float, metavar="SHARE", help="Taper this share of each end."),
    click.option("--bandpass", nargs=2, metavar="LOW HIGH", help="Filter to this band, in Hz."),
    click.option("--transverse", metavar="RECORD", help="The second horizontal component."),
    click.option("--azimuth", metavar="DEG", help="Rotate two horizontals to this direction."),
)
interpolation = click.option(
    "--interpolation",
    type=click.Choice(["bandlimited", "linear"]),
    help="What the ground does between samples.  [default: bandlimited]",
)
