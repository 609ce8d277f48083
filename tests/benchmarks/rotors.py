"""A stepped rotor of 30 elements beside a warm ROSS, and what ten times the elements cost.

twinstrip's times include building the rotor. ROSS's do not.
"""

import subprocess
import sys
import tomllib
from functools import partial
from pathlib import Path

import numpy as np
from peers import compare, misfit
from timing import heading, row, seconds, side_by_side

import twinstrip
from twinstrip.files.document import Document
from twinstrip.kinds.scenarios import build_scenario
from twinstrip.rotors.experiments.flexible import spin_up
from twinstrip.rotors.mechanics.flexible import mode_choice, steady, whirl
from twinstrip.solvers.threads import one_thread
from twinstrip.spin_up import Spin

sys.path.append(str(Path(__file__).parents[1]))
from flexible_samples import RPM, stepped

RUN_UP = """
model = "stepped.toml"
excitation = { kind = "spin-up", speed = [["0 s", "0 rpm"], ["2 s", "6000 rpm"]] }
"""


def campbell(refinement=1):
    diagram = whirl.campbell(stepped(refinement), np.linspace(0, 6000, 50) * RPM)
    return np.sort(diagram.frequencies)


def response(refinement=1):
    rotor = stepped(refinement)
    wheel, _ = rotor.coordinates(rotor.node_at(0.8))
    return steady.response(rotor, np.linspace(12, 6000, 500) * RPM)[:, wheel]


def run_up(scenario):
    """What ROSS does too: reduce the rotor, and integrate."""
    rotor = stepped()
    spin = Spin.of(scenario, rotor.polar_inertia)
    reduced = mode_choice.choose(rotor, 0.0, 0.0, spin.top, spin.duration).reduced
    spun = spin_up.Flexible(scenario, reduced, spin)
    (row,) = {spun.probes[name] for name, node in rotor.probes.items() if node == 16}
    return spun.run.signals[f"radius {row}"].max()


def whole_run():
    """From the file, with the critical speeds, steady loads and checks as well."""
    return twinstrip.run("stepped-run-up.toml").results["peak_orbit_m"]


WORKS = {"Campbell diagram, 50 speeds": campbell, "unbalance response, 500 speeds": response}


def beside_ross(theirs):
    heading("Work", "Peer", "twinstrip", "The peer", "Times as fast", "Difference")
    (first, second), peer = WORKS, "ROSS 3, warm"
    (whirl_time, rates), (steady_time, moves) = side_by_side(campbell, response)
    difference = np.abs(rates / np.sort(theirs["campbell"]) - 1).max()
    compare(first, peer, whirl_time, theirs["campbell_time"], difference, 1e-4)
    difference = misfit(moves, theirs["response"])
    compare(second, peer, steady_time, theirs["response_time"], difference, 1e-4)
    Path("stepped.toml").write_text(Path(__file__).with_name("stepped.toml").read_text())
    Path("stepped-run-up.toml").write_text(RUN_UP)
    scenario = build_scenario(Document("run-up", "run-up", Path(), tomllib.loads(RUN_UP)), {})
    runs = side_by_side(partial(run_up, scenario), whole_run)
    works = ("run-up of 2 s", "the same, with every check")
    for work, (taken, peak) in zip(works, runs, strict=True):
        difference = abs(peak / theirs["run_up"] - 1)
        compare(work, f"{peer}, 12 modes", taken, theirs["run_up_time"], difference, 5e-3)


def finer():
    heading("Work", "30 elements", "300 elements", "Slower by")
    for name, work in WORKS.items():
        (coarse, _), (fine, _) = side_by_side(work, partial(work, 10))
        row(name, seconds(coarse), seconds(fine), f"{fine / coarse:.1f}×")


def run():
    ross = Path(sys.prefix, "ross/bin/python")
    with one_thread():
        if ross.exists():
            command = [ross, Path(__file__).with_name("ross_flexible.py"), "ross.npz"]
            subprocess.run(command, capture_output=True, check=True)
            beside_ross(np.load("ross.npz"))
        else:
            print("ROSS 3 is not installed.")
        print()
        finer()
