"""The shapes of a pulse, and their derivatives, as pieces that the solvers integrate."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import eval_hermite

from twinstrip.arrays import Array
from twinstrip.seismographs.files.excitations import Pulse
from twinstrip.solvers.piecewise import Pieces

# A Ricker wavelet is below 1e-15 of its crest from two periods to either side.
_RICKER_WIDTHS = 4
# These follow each shape to about 1e-12.
_PIECES = {"half-sine": 4, "ricker": 32}


def length_of(pulse: Pulse) -> float:
    """From its first edge to its last."""
    return (pulse.width or 0.0) * (_RICKER_WIDTHS if pulse.shape == "ricker" else 1)


def pieces_of(
    pulse: Pulse, derivative: int = 0, felt: Callable[[Array], Array] = np.asarray
) -> Pieces:
    """A derivative of the pulse, or a function of the pulse itself."""
    height = pulse.amplitude[0]
    if pulse.shape in ("step", "box"):
        edges = [0.0, pulse.start, *([pulse.start + pulse.width] if pulse.width else [])]
        levels = felt(np.array([0.0, height, 0.0])[: len(edges)])
        jumps = np.diff(levels, prepend=0.0)
        terms = levels[:, None] * (derivative == 0)
        return Pieces(np.array(edges), terms, jumps * (derivative == 1), jumps * (derivative == 2))
    assert pulse.width
    rate, length = math.pi / pulse.width, length_of(pulse)

    def shape(time: Array) -> Array:
        if pulse.shape == "half-sine":
            unit = np.sin(rate * time + derivative * math.pi / 2)
        else:
            # (1 − 2x²) exp(−x²) is −1/2 of the Gaussian's second derivative.
            x = rate * (time - length / 2)
            unit = -((-1) ** derivative) / 2 * eval_hermite(derivative + 2, x) * np.exp(-x * x)
        return felt(height * rate**derivative * unit)

    pieces = Pieces.through(shape, pulse.start, length, _PIECES[pulse.shape])
    if pulse.shape == "half-sine" and derivative == 2:
        pieces.impulses[[1, -1]] = height * rate
    return pieces
