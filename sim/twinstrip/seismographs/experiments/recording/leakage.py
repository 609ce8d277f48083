"""Whether a trace stands clear of the errors that a steeply rising response magnifies.

The curve through a record's samples leaks a little above the Nyquist frequency. Typed poles and
zeros can be a billion times as sensitive there as where the record lies.
"""

import numpy as np

from twinstrip.outcomes.checks import Assumption, Check, at_most
from twinstrip.seismographs.mechanics.instrument import Instrument
from twinstrip.seismographs.mechanics.poles_zeros import PolesZeros
from twinstrip.solvers.linear import Response
from twinstrip.solvers.peaks import peak
from twinstrip.solvers.signals import Signal
from twinstrip.units import show

# These are set by the errors of random responses to smooth pulses, against Fourier transforms.
# The leak is a share of the largest change between samples, and rounding is one of the peak.
_LEAK, _ROUNDING = 3e-8, 1e-15
_MOST_ERROR = 0.01


def assess(model: Instrument, signal: Signal, response: Response) -> tuple[Check, ...]:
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
