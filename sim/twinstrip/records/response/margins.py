"""Carry a record on past its ends and fade it out there, so that no taper need lie on it."""

import numpy as np
from scipy import signal

from twinstrip.arrays import Array

_ORDER, _FITTED = 24, 2048


def with_margins(counts: Array, offset: float, margin: int, length: int) -> Array:
    """One period of a transform: the record, its fading sequel, zeros, and its rising prelude."""
    padded, count = np.zeros(length), len(counts)
    values = np.subtract(counts, offset, out=padded[:count])
    fade = np.cos(np.pi / 2 * np.arange(1, margin + 1) / (margin + 1)) ** 2
    fitted = min(_FITTED, max(count // 8, 2))
    padded[count : count + margin] = _predicted(values[-fitted:], margin) * fade
    padded[length - margin :] = (_predicted(values[:fitted][::-1], margin) * fade)[::-1]
    return padded


def _predicted(past: Array, count: int) -> Array:
    """By linear prediction, which keeps a wave's phase. Burg's coefficients are always stable."""
    level = np.average(past, weights=np.hanning(len(past) + 2)[1:-1])
    past = past - level
    forward, backward, polynomial = past[1:], past[:-1], np.ones(1)
    for _ in range(min(_ORDER, len(past) // 4)):
        power = forward @ forward + backward @ backward
        if power <= 1e-10 * (past @ past):
            break
        reflection = -2 * (forward @ backward) / power
        polynomial = np.r_[polynomial, 0] + reflection * np.r_[0, polynomial[::-1]]
        forward, backward = (
            (forward + reflection * backward)[1:],
            (backward + reflection * forward)[:-1],
        )
    sequel = np.full(count, level)
    if len(polynomial) > 1:
        # Further on it has died away, into numbers so small that they are slow.
        steps = min(count, 4 * _FITTED)
        state = signal.lfiltic([1.0], polynomial, past[::-1])
        sequel[:steps] += signal.lfilter([1.0], polynomial, np.zeros(steps), zi=state)[0] * (
            np.minimum(1, np.arange(4 * _FITTED, 4 * _FITTED - steps, -1) / _FITTED)
        )
    return sequel
