"""Checks on what drives a seismograph, and on the errors that a steep response magnifies."""

from collections.abc import Sequence

import numpy as np

from twinstrip.outcomes.checks import Assumption, Check, at_least, at_most
from twinstrip.seismographs.experiments.response.rules import resonances
from twinstrip.seismographs.files.limits import SeismographLimits
from twinstrip.seismographs.mechanics.assembled import PolesZeros
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.twin_strip import TwinStrip
from twinstrip.solvers.linear import Response
from twinstrip.solvers.peaks import peak
from twinstrip.solvers.signals import Signal
from twinstrip.units import show

_TOO_DAMPED = "The model is too well damped to resonate, at any frequency."


def drive_resonance(model: Instrument, limits: SeismographLimits, drives: Sequence[float]) -> Check:
    """How near any steady driving frequency comes to a resonance."""
    pairs = [(abs(f / mode - 1), f, mode) for f in drives for mode in resonances(model)]
    margin = limits.resonance_margin
    if not pairs:
        return at_least("drive_resonance", 1, margin, "share", "", "").unjudged(_TOO_DAMPED)
    distance, drive, mode = min(pairs)
    check = at_least(
        "drive_resonance",
        distance,
        margin,
        "share",
        f"The drive at {show(drive, 'Hz')} is {show(distance, 'share', 3)} from the resonance at "
        f"{show(mode, 'Hz')}.",
        "Change the frequency, or move or damp the resonance.",
        "fail" if distance < margin / 2 else "warn",
    )
    return _unless_above_the_strips(check, model, max(drives))


def resonances_crossed(model: Instrument, low: float, high: float) -> Check:
    crossed = [f for f in resonances(model) if low <= f <= high]
    listed = " and ".join(show(f, "Hz") for f in crossed)
    fact = f"The drive passes through {f'resonance at {listed}' if crossed else 'no resonance'}."
    remedy = "Pass quickly, add damping, or keep to one side."
    check = at_most("resonances_crossed", len(crossed), 0, "", fact, remedy, "warn")
    if not resonances(model):
        return check.unjudged(_TOO_DAMPED)
    return _unless_above_the_strips(check, model, high)


def _unless_above_the_strips(check: Check, model: Instrument, drive: float) -> Check:
    """Real strips have higher resonances than the model's, so a pass up there is empty."""
    highest = model.highest_frequency if isinstance(model, TwinStrip) else drive
    if check.status != "pass" or drive <= highest:
        return check
    return check.unjudged(
        f"The drive reaches {show(drive, 'Hz')}, above the model's last mode at "
        f"{show(highest, 'Hz')}. The strips' higher resonances are left out, and it may meet one."
    )


# These are set by the errors of random responses to smooth pulses, against Fourier transforms.
# The leak is a share of the largest change between samples, and rounding is one of the peak.
_LEAK, _ROUNDING = 3e-8, 1e-15
_MOST_ERROR = 0.01


def numerical_error(model: Instrument, signal: Signal, response: Response) -> tuple[Check, ...]:
    """Whether a trace stands clear of the errors that a steeply rising response magnifies.

    The curve through a record's samples leaks a little above the Nyquist frequency. Typed poles and
    zeros can be a billion times as sensitive there as where the record lies.
    """
    if not isinstance(model, PolesZeros):
        return ()
    # A steep response magnifies the input's sudden start too, and that spike would hide the rest.
    nyquist, drawn = 0.5 / signal.dt, peak(response.outputs[model.output.name][1:])
    fastest = max(nyquist, *(mode.frequency for mode in model.modes))
    frequencies = np.geomspace(nyquist, 3 * fastest, 40)
    # Straight lines are the input as it is defined, so they leak nothing.
    leak = _LEAK * peak(np.diff(signal.samples)) if signal.kernel.bandwidth else 0.0
    errors = leak * nyquist / frequencies + _ROUNDING * peak(signal.samples)
    gains = np.abs(model.response(frequencies, "acceleration"))
    gains *= (2 * np.pi * frequencies) ** signal.derivative
    share = min((errors * gains).max() / drawn, 1.0) if drawn else 0.0
    check = at_most(
        "numerical_error",
        share,
        _MOST_ERROR,
        "share",
        f"Rounding and interpolation may make up {show(share, 'share', 2)} of the trace's peak.",
        f"The response is far stronger above {show(nyquist, 'Hz')} than where the record lies, so "
        "do not trust the trace. Check that the roots are in rad/s, and suit this record.",
        "warn",
    ).regardless_of(Assumption.TRUE_RECORD)
    return (check if drawn else check.unjudged("The trace holds no motion."),)
