"""Whether two records are the two horizontals of one recording, and how they lie."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from twinstrip.errors import InputError
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.pairing import Pair, in_step

_VERTICAL = re.compile(
    r"(?<![a-z0-9])(up|down|dwn|u-?d[12]?|v|ver|vert|vertical|z|[bhesdclm][hnlgp]z|gfz|a(cc)?z)"
    r"(?![a-z0-9])",
    re.IGNORECASE,
)
_REMEDY = "Give the two horizontals of one recording."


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
