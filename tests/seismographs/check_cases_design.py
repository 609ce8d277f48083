"""A passing and an objecting case for each check that needs no peak of the trace."""

from functools import partial

import numpy as np

import twinstrip
from helpers import scenario, write


def described(model, band=None, changes=None):
    return lambda: twinstrip.load_model(model, changes or {}).describe(band=band)


def run(model, excitation, top=""):
    return lambda: twinstrip.run(scenario(model, excitation, top))


def shaken(frequencies, top=""):
    return run("vibration-table", f'kind = "sine"\namplitude = "1 um"\n{frequencies}', top)


def packet(model, frequency, size=1e-3, changes=None):
    time = np.arange(2000) * 0.002
    wave = size * np.sin(2 * np.pi * frequency * time) * np.hanning(2000)
    model = twinstrip.load_model(model, changes or {})
    return twinstrip.simulate(model, twinstrip.GroundMotion(wave, 0.002))


def steep(corner):
    """Six zeros at the origin: the gain rises as the sixth power, up to the corner."""
    roots = f"zeros = {[[0, 0]] * 6}\npoles = {[[-corner * k, 0] for k in range(1, 7)]}"
    text = f'kind = "poles-zeros"\n[response]\ninput = "acceleration"\nconstant = 1.0\n{roots}'
    return packet(write("steep.toml", text), 1)


def restored(size=1e-3, changes=None, band=(1, 10), rest=False):
    time = np.arange(1000) * 0.01
    pen = size * np.sin(2 * np.pi * 2.03 * time) * (time < 5 if rest else 1)
    np.savetxt("pen.csv", np.c_[time, pen], delimiter=",", header="time_s,pen_m", comments="")
    return twinstrip.restore(twinstrip.load_model("eri-1953", changes or {}), "pen.csv", band=band)


ARM = {"pen.arm": "100 mm", "paper.speed": "1 mm/s"}
FRICTION = {"pen.friction": "0.05 mm"}
STOPS = {"pen.travel": "2 mm"}
ERI = described("eri-1953", (2, 20))
ACCELEROGRAPH = described("accelerograph", (0, 5))

CASES = {
    "strip_slenderness": (ACCELEROGRAPH, ERI),
    "pen_balance": (ERI, described("eri-1953", changes={"pen.offset": "5 mm"})),
    "frequency_ratio": (
        ACCELEROGRAPH,
        described("accelerograph", changes={"strips.frequency": "25 Hz"}),
    ),
    "usable_band": (
        described("accelerograph"),
        described("eri-1953", changes={"strips.frequency": "1 Hz"}),
    ),
    "band_above_pendulum": (ERI, described("eri-1953", (0.5, 20))),
    "band_below_pendulum": (ACCELEROGRAPH, described("accelerograph", (0, 12))),
    "band_below_strips": (ERI, described("eri-1953", (2, 31))),
    "resonance_in_band": (ERI, described("eri-1953", (2, 40))),
    "band_flatness": (ACCELEROGRAPH, described("accelerograph", (0, 8))),
    "cross_axis": (ERI, described("eri-1953", (2, 32))),
    "drive_resonance": (shaken('frequency = "10 Hz"'), shaken('frequency = "4.1 Hz"')),
    "resonances_crossed": (
        shaken('sweep = ["6 Hz", "10 Hz"]', 'duration = "2 s"'),
        shaken('sweep = ["2 Hz", "10 Hz"]', 'duration = "2 s"'),
    ),
    "record_energy": (partial(packet, "eri-1953", 5), partial(packet, "eri-1953", 33)),
    "record_in_band": (partial(packet, "accelerograph", 3), partial(packet, "accelerograph", 40)),
    "numerical_error": (partial(steep, 1), partial(steep, 300)),
    "within_arm": (
        partial(packet, "wood-anderson", 2, 1e-3, ARM),
        partial(packet, "wood-anderson", 2, 0.1, ARM),
    ),
    "linearity": (
        run("vibration-table", 'kind = "statics"\nangle = "0.02 rad"'),
        run("vibration-table", 'kind = "statics"\nangle = "0.6 rad"'),
    ),
    "stuck": (partial(restored, changes=FRICTION), partial(restored, changes=FRICTION, rest=True)),
    "clipped": (partial(restored, changes=STOPS), partial(restored, 2e-3, STOPS)),
    "trace_length": (restored, partial(restored, band=(0.05, 10))),
    "linear_swing": (restored, partial(restored, 0.03)),
}
