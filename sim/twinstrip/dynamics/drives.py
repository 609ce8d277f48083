"""What drives the equations: sampled inputs, and what turns a shaft."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from twinstrip.arrays import Array
from twinstrip.dynamics.problem import Inputs, Segments
from twinstrip.parts.motor import Drive, SpeedHistory
from twinstrip.solvers.packing import Table
from twinstrip.solvers.piecewise import Piecewise
from twinstrip.solvers.signals import Signal

# An impulse acts as a steady acceleration for this fraction of a step.
_IMPULSE_FRACTION = 1e-7


class TorqueLine(NamedTuple):
    """A motor's torque up to the speed ``end``, and its drag."""

    end: float
    intercept: float
    slope: float
    dry_drag: float
    viscous_drag: float
    windage: float
    creep_speed: float


def torque_lines(drive: Drive | None) -> Table[TorqueLine]:
    """None where the speed is prescribed. The angular acceleration is then the last input."""
    if drive is None or isinstance(drive, SpeedHistory):
        return Table(TorqueLine)
    lines, drag = drive.lines(), drive.drag
    lines[-1, 0] = np.inf
    rest = drag.constant, drag.viscous, drag.windage, drive.creep_speed
    return Table(TorqueLine, (TorqueLine._make([*line, *rest]) for line in lines.tolist()))


def torques(lines: Table[TorqueLine], index: int, speed: float, load: float) -> tuple[float, float]:
    """Of the motor whose lines begin at ``index``, and of its drag.

    At rest, dry friction matches what the ``load`` leaves of the motor's torque.
    """
    while speed > lines.rows[index].end:
        index += 1
    line = lines.rows[index]
    torque, dry = line.intercept + line.slope * speed, line.dry_drag
    if abs(speed) > 2 * line.creep_speed:
        holding = dry if speed > 0 else -dry
    else:
        holding = torque - load + dry * speed / line.creep_speed
        holding = dry if holding > dry else -dry if holding < -dry else holding
    return torque, holding + (line.viscous_drag + line.windage * abs(speed)) * speed


def spinning(drive: Drive) -> Inputs:
    """A prescribed speed's angular acceleration. A motor needs no input."""
    edges = np.array([0.0, np.inf])
    terms: Array = np.zeros((1, 0, 1))
    if isinstance(drive, SpeedHistory):
        edges, terms = np.array([*drive.times, np.inf]), drive.accelerations[:, None, None]
    whole = Segments(edges, edges[:-1], terms, 1.0)
    return lambda start, stop: whole


def sampled(signals: Sequence[Signal], dt: float) -> Inputs:
    """Accelerations or forces, from signals that are ``dt`` apart."""
    if signals and isinstance(signals[0], Piecewise):
        edges, rows = signals[0].segments()
        whole = Segments(edges, rows[:, 0], rows[:, None, 1:], dt)
        return lambda start, stop: whole

    def segments(start: int, stop: int) -> Segments:
        edges = np.arange(start, stop + 1) * dt
        pieces = {
            i: s.input_pieces(start, stop) for i, s in enumerate(signals) if not s.has_impulses
        }
        powers = max((piece.shape[1] for piece in pieces.values()), default=1)
        terms = np.zeros((stop - start, len(signals), powers))
        for index, piece in pieces.items():
            terms[:, index, : piece.shape[1]] = piece
        if len(pieces) == len(signals):
            return Segments(edges, edges[:-1], terms, dt)
        # Each step then opens with a brief segment, which holds the impulse.
        ends = edges[:-1] + np.maximum(_IMPULSE_FRACTION * dt, 4 * np.spacing(edges[:-1]))
        terms = np.repeat(terms, 2, axis=0)
        for index, signal in enumerate(signals):
            if signal.has_impulses:
                terms[::2, index, 0] = _jumps_in_slope(signal, start, stop) / (ends - edges[:-1])
        both = np.append(np.column_stack([edges[:-1], ends]), edges[-1])
        return Segments(both, np.repeat(edges[:-1], 2), terms, dt)

    return segments


def _jumps_in_slope(signal: Signal, start: int, stop: int) -> Array:
    """As each step begins. The first step's is already in the initial state."""
    slopes = signal.pieces(max(start - 1, 0), stop)[:, 1] / signal.dt
    return np.diff(slopes) if start else np.diff(slopes, prepend=slopes[0])
