"""Two horizontal components, brought into step and turned to an instrument's azimuth."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np

from twinstrip.errors import InputError
from twinstrip.records.findings import worst
from twinstrip.records.ground_motion import GroundMotion, findings_of

Pair = tuple[GroundMotion, GroundMotion]


def in_step(first: GroundMotion, second: GroundMotion) -> Pair:
    """Both from the later of their start times. They must share a step."""
    if not math.isclose(first.dt, second.dt, rel_tol=1e-6):
        raise InputError(
            f"{second.name}: its step is {second.dt:g} s, but that of {first.name} is "
            f"{first.dt:g} s. Use two components of one recording."
        )
    if not (first.start_time and second.start_time):
        return first, second
    lag = round((second.start_time - first.start_time).total_seconds() / first.dt)
    return _from_sample(first, max(lag, 0)), _from_sample(second, max(-lag, 0))


def _from_sample(motion: GroundMotion, first: int) -> GroundMotion:
    if not first or not motion.start_time:
        return motion
    if first > len(motion.values) - 2:
        raise InputError(
            f"{motion.name}: it ends before the other component starts. Use two components of "
            "one recording."
        )
    note = f"{motion.name}: {first} samples before the other component starts were dropped."
    start = motion.start_time + timedelta(seconds=first * motion.dt)
    return replace(
        motion, values=motion.values[first:], start_time=start, notes=(*motion.notes, note)
    )


def rotated(pair: Pair, azimuth: float, stated: tuple[float, ...] | None) -> Pair:
    """Motion along an azimuth in degrees, and 90 degrees clockwise from it."""
    first, second = in_step(*pair)
    names = f"{first.name} and {second.name}" if first.name != second.name else first.name
    known = [a for a in stated or (first.azimuth, second.azimuth) if a is not None]
    if len(known) < 2:
        raise InputError(
            f"{names}: the components' directions are not given, or one is vertical. Give them "
            'by the key component_azimuths, such as ["0 deg", "90 deg"].'
        )
    angles = np.radians(np.array(known) - azimuth)
    if abs(math.sin(angles[1] - angles[0])) < 0.5 or first.quantity != second.quantity:
        raise InputError(
            f"{names}: {first.quantity} at {known[0]:g} deg and {second.quantity} at "
            f"{known[1]:g} deg cannot be rotated. Use one quantity, 30 deg or more apart."
        )
    count = min(len(first.values), len(second.values))
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    along, across = np.linalg.solve(directions, [first.values[:count], second.values[:count]])
    cut = f", over the {count} samples that both have" * (len(first.values) != len(second.values))
    note = f"{names}: {known[0]:g} and {known[1]:g} deg were rotated to {azimuth:g} deg{cut}."
    codes = f"{first.codes[:-1]}1" if first.codes else None
    # Each now holds some of the other, and so of its flaws.
    both = {"checks": worst(map(findings_of, pair))}
    first, second = (replace(part, source=part.source | both) for part in (first, second))
    return (
        replace(first, values=along, azimuth=azimuth, codes=codes, notes=(*first.notes, note)),
        replace(second, values=across, azimuth=(azimuth + 90) % 360),
    )
