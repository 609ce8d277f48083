"""The command line: parse, call, print.

Commands import what they need inside their bodies, so that help and lists appear at once.
"""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from twinstrip import progress
from twinstrip.cli import models, records, runs, studies
from twinstrip.cli.printing import progress_display
from twinstrip.errors import TwinstripError
from twinstrip.text import printable
from twinstrip.version import __version__


class _Commands(click.Group):
    """Gives every failure that a user can mend one message and no traceback."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Run as a process of its own."""
        # The libraries make half a million lasting objects. Searching them for garbage, again and
        # again as they load and once more on exit, would take a fifth of a short run.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
        return super().__call__(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")
        # Commands draw into files alone. A notebook hands down a backend that may not be installed
        # here, and matplotlib then refuses to be imported.
        os.environ.pop("MPLBACKEND", None)
        written: dict[Path, Sequence[str]] = {}
        try:
            with progress.shown_by(progress_display), progress.keeping_track(written):
                return super().invoke(ctx)
        except TwinstripError as error:
            message, code = f"Error: {error}", 2
        except MemoryError:
            message, code = "Error: out of memory. Use a shorter record or duration.", 2
        except BrokenPipeError:
            raise
        except OSError as error:
            message, code = f"Error: {error}. Check the disk's space and the path.", 2
        except KeyboardInterrupt:
            message, code = _interrupted(written), 130
        click.echo(printable(message), err=True)
        raise click.exceptions.Exit(code)


def _interrupted(written: dict[Path, Sequence[str]]) -> str:
    if not written:
        return "Interrupted. Earlier results are untouched."
    *earlier, last = written
    places = ", ".join(map(str, written))
    if len(earlier) > 2:
        places = f"{len(written)} folders, from {earlier[0]} to {last}"
    # The notices of the earlier places were printed as each was written.
    return " ".join(
        [f"Interrupted after new results were written, whole, to {places}.", *written[last]]
    )


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="twinstrip")
def main() -> None:
    """Simulate mechanical instruments and rotating parts in the time domain.

    \b
    Example:
      twinstrip run el-centro
    """


for _module in (runs, models, records, studies):
    for _command in _module.COMMANDS:
        main.add_command(_command)
