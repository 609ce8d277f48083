"""Two horizontal components: brought into step, and turned to an instrument's azimuth.

For RotD, they must also prove to be the two horizontals of one recording.
"""

import math
import re
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from twinstrip.errors import InputError
from twinstrip.records.findings import worst
from twinstrip.records.ground_motion import GroundMotion, findings_of

Pair = tuple[GroundMotion, GroundMotion]

_VERTICAL = re.compile(
    r"(?<![a-z0-9])(up|down|dwn|u-?d[12]?|v|ver|vert|vertical|z|[bhesdclm][hnlgp]z|gfz|a(cc)?z)"
    r"(?![a-z0-9])",
    re.IGNORECASE,
)
_REMEDY = "Give the two horizontals of one recording."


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


@dataclass(frozen=True, eq=False)
class Horizontals:
    """Two motions over the same samples. The second points ``angle`` radians from the first."""

    pair: Pair
    angle: float
    notes: tuple[str, ...]


def named_vertical(motion: GroundMotion) -> bool:
    """Whether its channel's name or code says that it is vertical."""
    code = (motion.codes or "").rpartition(".")[2]
    says = f"{motion.source.get('channel', '')} {code}"
    return code.endswith("Z") or bool(_VERTICAL.search(says))


def horizontals(first: GroundMotion, second: GroundMotion) -> Horizontals:
    names = f"{_label(first)} and {_label(second)}"
    for motion in (first, second):
        if motion.azimuth is None and named_vertical(motion):
            raise InputError(f"{_label(motion)}: it is vertical, so it has no RotD. {_REMEDY}")
    if (
        first.source.keys() - {"checks"}
        and first.source == second.source
        and np.array_equal(first.values, second.values)
    ):
        raise InputError(f"{names}: they are the same component. {_REMEDY}")
    angle, notes = _angle(first, second)
    if abs(math.sin(angle)) < 0.499:
        raise InputError(
            f"{names}: at {first.azimuth:g} and {second.azimuth:g} deg, they are under 30 deg "
            f"from one line. {_REMEDY}"
        )
    if first.quantity != second.quantity:
        notes.append(f"one is {first.quantity} and one {second.quantity}; each was read as such")
    if first.codes and second.codes and first.codes.split(".")[:2] != second.codes.split(".")[:2]:
        notes.append(f"they are from different stations, {first.codes} and {second.codes}")
    pair = _shared(first, second, notes)
    return Horizontals(pair, angle, tuple(f"{names}: {note}." for note in notes))


def _label(motion: GroundMotion) -> str:
    channel = motion.source.get("channel")
    return f"{motion.name} ({channel})" if channel else motion.name


def _angle(first: GroundMotion, second: GroundMotion) -> tuple[float, list[str]]:
    if first.azimuth is None or second.azimuth is None:
        return math.pi / 2, [
            "a direction is not given, so they are assumed to be horizontal and at right angles"
        ]
    angle = math.radians(second.azimuth - first.azimuth)
    skew = f"RotD allows for their directions, {first.azimuth:g} and {second.azimuth:g} deg"
    return angle, [skew] if abs(math.cos(angle)) > 1e-6 else []


def _shared(first: GroundMotion, second: GroundMotion, notes: list[str]) -> Pair:
    """The stretch that both cover, which must hold the strongest motion of each."""
    one, other = in_step(first, second)
    count = min(len(one.values), len(other.values))
    pair = replace(one, values=one.values[:count]), replace(other, values=other.values[:count])
    for whole, part in zip((first, second), pair, strict=True):
        if part.peak < 0.95 * whole.peak:
            raise InputError(
                f"{_label(whole)}: its peak lies outside the {count * whole.dt:g} s that both "
                f"components cover, so RotD would be too low. {_REMEDY}"
            )
    if count < max(len(first.values), len(second.values)):
        timed = first.start_time and second.start_time
        assumed = "" if timed else ", assuming that they start together"
        notes.append(f"RotD is over the {count} samples that both have{assumed}")
    if one.start_time and other.start_time:
        lag = abs((other.start_time - one.start_time).total_seconds())
        if lag > 0.05 * one.dt:
            notes.append(f"their samples are {lag:.3g} s apart, and were taken as simultaneous")
    return pair
