"""Whole commands, each in a new process, beside what they can be compared with."""

import os
import tempfile
from functools import partial

from timing import heading, python, row, seconds, side_by_side

COMMANDS = ("--help", "list", "run el-centro")
NONLINEAR = "run real-pen --no-plots"


def run():
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, whereas a checkout may be told to keep none.
        installed = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        beside_importing_control(installed)
        first_beside_later(installed, folder)


def twinstrip(command, environment):
    python("-m", "twinstrip", *command.split(), env=environment)


def beside_importing_control(environment):
    (baseline, _), *ours = side_by_side(
        partial(python, "-c", "import control", env=environment),
        *(partial(twinstrip, command, environment) for command in COMMANDS),
        rounds=9,
    )
    heading("Command", "Time", "Over `import control`")
    row('`python -c "import control"`', seconds(baseline), "1")
    for command, (taken, _) in zip(COMMANDS, ours, strict=True):
        row(f"`twinstrip {command}`", seconds(taken), f"{taken / baseline:.2g}")


def first_beside_later(environment, folder):
    def with_cache(place=None):
        place = place or tempfile.mkdtemp(dir=folder)
        twinstrip(NONLINEAR, environment | {"NUMBA_CACHE_DIR": place})

    (first, _), (later, _) = side_by_side(
        with_cache, partial(with_cache, tempfile.mkdtemp(dir=folder)), rounds=7
    )
    print()
    heading(f"`twinstrip {NONLINEAR}`", "Time", "Over a later run")
    row("The first after installing", seconds(first), f"{first / later:.2g}")
    row("A later one", seconds(later), "1")
