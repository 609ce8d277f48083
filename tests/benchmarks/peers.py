"""The public API, set-up included, beside each peer in one process."""

import subprocess
import sys
import warnings
from pathlib import Path

import by_hand
import control
import numpy as np
from obspy.signal.invsim import simulate_seismometer
from scipy import signal
from timing import heading, row, seconds, side_by_side

import twinstrip
from twinstrip import GroundMotion


def misfit(ours, theirs):
    return np.abs(ours - theirs).max() / np.abs(theirs).max()


def compare(work, peer, ours, theirs, difference, allowed, accuracy=""):
    assert difference < allowed, f"{work}: twinstrip and {peer} differ by {difference:.1e}"
    ratio = theirs / ours
    row(
        work,
        peer,
        seconds(ours),
        seconds(theirs),
        f"{ratio:.0f}×" if ratio >= 10 else f"{ratio:.1f}×",
        f"{difference:.0e}{accuracy}",
    )


def shaking(count):
    """Seeded noise below 10 Hz, at 100 Hz."""
    noise = signal.sosfilt(
        signal.butter(8, 10, fs=100, output="sos"), np.random.default_rng(0).normal(size=count)
    )
    return noise * signal.windows.tukey(count, 800 / count) * 1e-2


def an_hour():
    values = shaking(360_000)
    system = twinstrip.load_model("eri-1953").system()["pen", "ground_x"]
    paz = {
        "poles": [-3.97367 + 4.86707j, -3.97367 - 4.86707j],
        "zeros": [],
        "gain": 1,
        "sensitivity": 110.345,
    }

    def ours(interpolation):
        model, motion = twinstrip.load_model("eri-1953"), GroundMotion(values, 0.01)
        return twinstrip.simulate(model, motion, interpolation=interpolation)["pen"]

    def obspy():
        return simulate_seismometer(
            values.copy(), 100, paz_simulate=paz, taper=False, zero_mean=False, pitsasim=False
        )

    (linear_time, linear), (obspy_time, filtered), (band_time, band), (forced_time, forced) = (
        side_by_side(
            lambda: ours("linear"),
            obspy,
            lambda: ours("bandlimited"),
            lambda: control.forced_response(system, np.arange(360_000) * 0.01, values).outputs,
        )
    )
    work = "`eri-1953`, an hour at 100 Hz, straight lines"
    compare(
        work,
        "`control.forced_response`",
        linear_time,
        forced_time,
        misfit(linear, forced),
        1e-9,
    )
    compare("the same", "ObsPy", linear_time, obspy_time, misfit(linear, filtered), 1e-2)
    compare("the same, band-limited", "ObsPy", band_time, obspy_time, misfit(band, filtered), 1e-4)


def at_equal_accuracy(work, peer, ours, solve):
    """The peer gets the loosest tolerance at which it is as accurate as twinstrip's default.

    It is never asked for better than 1e-6 of the peak.
    """
    times, answer = ours()
    exact = solve(times, 1e-13)
    error = misfit(answer, exact)
    for rtol in np.geomspace(1e-5, 1e-12, 15):
        if (their_error := misfit(solve(times, rtol), exact)) <= max(error, 1e-6):
            break
    (our_time, _), (their_time, _) = side_by_side(ours, lambda: solve(times, rtol))
    compare(work, peer, our_time, their_time, error, 1e-4, f" (the peer's {their_error:.0e})")
    return our_time, answer


def signal_of(result, name):
    return result.time, result[name]


def nonlinear():
    for name, stall in (("motor-escape", 0.016), ("motor-capture", 0.008)):
        at_equal_accuracy(
            f"`{name}`, 120 s",
            "`solve_ivp` DOP853",
            lambda name=name: signal_of(twinstrip.run(name), "mass"),
            lambda times, rtol, stall=stall: by_hand.motor(stall, times, rtol),
        )
    ground = twinstrip.read_record("el-centro-1940.csv").values * 0.005
    real = {"pen.friction": "0.3 mm", "pen.travel": "8 mm"}
    at_equal_accuracy(
        "pen with friction and stops, El Centro",
        "`solve_ivp` with events",
        lambda: signal_of(
            twinstrip.simulate(
                twinstrip.load_model("eri-lever-1953", real),
                GroundMotion(ground, 0.02),
                interpolation="linear",
            ),
            "pen",
        ),
        lambda times, rtol: by_hand.pen(times, ground, rtol, 0.002 if rtol < 1e-12 else 0.01),
    )
    run_up = {"excitation.speed": [["0 s", "0 rpm"], ["2 s", "9000 rpm"]]}
    ours = lambda: signal_of(twinstrip.run("disc-run-up", set=run_up), "orbit")  # noqa: E731
    our_time, orbit = at_equal_accuracy("disc run-up", "`solve_ivp` DOP853", ours, by_hand.disc)
    ross = Path(sys.prefix, "ross/bin/python")
    if not ross.exists():
        row("the same", "ROSS 3 is not installed", "", "", "", "")
        return
    command = [ross, Path(__file__).with_name("ross_disc.py")]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    for line in [line for line in lines if ";" in line][-3:]:
        label, their_time, peak = line.split(";")
        compare(
            "the same",
            f"ROSS 3, {label}",
            our_time,
            float(their_time),
            abs(orbit.max() / float(peak) - 1),
            5e-3,
        )


def spectra():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import eqsig.sdof
        import gmspy
        import pyrotd

    values, periods = shaking(6000), np.geomspace(0.1, 4, 100)

    def ours(interpolation):
        return twinstrip.response_spectrum(
            GroundMotion(values, 0.01), periods, 0.05, interpolation=interpolation
        ).table("spectrum")["psa_m_s2"]

    linear, band, by_gmspy, by_eqsig, by_pyrotd = side_by_side(
        lambda: ours("linear"),
        lambda: ours("bandlimited"),
        lambda: gmspy.elas_resp_spec(0.01, values, periods, damp_ratio=0.05)[:, 0],
        lambda: eqsig.sdof.pseudo_response_spectra(values, 0.01, periods, 0.05)[2],
        lambda: pyrotd.calc_spec_accels(0.01, values, 1 / periods, 0.05).spec_accel,
    )
    for work, peer, (our_time, answer), (their_time, theirs), allowed in (
        ("response spectrum, 100 periods, 6000 samples", "gmspy", linear, by_gmspy, 1e-6),
        ("the same", "eqsig", linear, by_eqsig, 1e-6),
        ("the same, band-limited", "pyrotd", band, by_pyrotd, 0.05),
    ):
        compare(work, peer, our_time, their_time, misfit(answer, theirs), allowed)


def run():
    heading("Work", "Peer", "twinstrip", "The peer", "Times as fast", "Difference, of the peak")
    an_hour()
    nonlinear()
    spectra()
