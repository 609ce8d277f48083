"""Where the nodes go."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.rotors.mechanics.flexible.elements import Plane
from twinstrip.rotors.mechanics.flexible.parts import Bearing, Disc, Section
from twinstrip.rotors.mechanics.flexible.supported import Supported

# Places closer than this share of the shaft's length have one node.
SAME_PLACE = 1e-6
# The share by which a chosen mesh's frequencies may be too high.
TOLERANCE = 1e-4
_FEWEST, _MOST = 16, 512
_FEWEST_MODES = 3
# A mode this many times above both the first one and the reach plays no part.
REMOTE = 100


def chosen_mesh(
    sections: tuple[Section, ...],
    discs: tuple[Disc, ...],
    bearings: tuple[Bearing, ...],
    places: Iterable[float],
    reach: float,
) -> Plane:
    """A mesh with a node at each place, fine enough for three modes and for all below ``reach``."""
    places = sorted(places)

    def meshed(count: int, split: int = 1) -> Supported:
        return Supported(Plane(_nodes(sections, places, count, split), sections, discs), bearings)

    if all(section.elements for section in sections):
        return meshed(1).plane
    # Short elements would only add rounding to a shaft that is all but rigid.
    count = _FEWEST if meshed(_FEWEST).rounding < TOLERANCE / 100 else 1
    while count < _MOST:
        coarse, fine = computable(meshed(count)), computable(meshed(count, 2))
        free = coarse.freedoms
        wanted = max(coarse.count_below(reach), _FEWEST_MODES + free)
        wanted = min(wanted, 2 * len(coarse.plane.nodes))
        rough, better = coarse.modes(wanted)[0][free:], fine.modes(wanted)[0][free:]
        change = np.abs(rough / better - 1)[better < REMOTE * max(better[0], reach)].max()
        # With shear, the error falls as the square of an element's length, so a third is left.
        if change / 3 < TOLERANCE:
            return coarse.plane if 4 * change / 3 < TOLERANCE else fine.plane
        count = math.ceil(count * min(1.15 * math.sqrt(change / 3 / TOLERANCE), 4))
    return computable(meshed(2 * _MOST)).plane


def computable(supported: Supported) -> Supported:
    """Raises InputError if it is not. Whoever gives the elements must ask."""
    if supported.rounding > 10 * TOLERANCE:
        raise InputError(
            "the shaft is so stiff beside its bearings that rounding would spoil the results. "
            'Check the units, give fewer `elements`, or use kind = "rotor".'
        )
    return supported


def frequency_error(supported: Supported, reach: float) -> float:
    """Of the first frequency and all below ``reach``, beside a mesh four times as fine."""
    nodes = supported.plane.nodes
    quartered = np.append(np.linspace(nodes[:-1], nodes[1:], 4, endpoint=False).T, nodes[-1])
    fine = replace(supported, plane=replace(supported.plane, nodes=quartered))
    frequencies = supported.modes(max(fine.count_below(reach), 1 + fine.freedoms))[0]
    return float((frequencies / fine.modes(len(frequencies))[0] - 1).max())


def _nodes(sections: tuple[Section, ...], places: list[float], count: int, split: int) -> Array:
    """About ``count`` elements, shorter where bending waves are, and each then cut in ``split``."""
    ends = np.cumsum([0.0, *(section.length for section in sections)])
    near = SAME_PLACE * ends[-1]
    waves = [
        (s.material.density * s.area / (s.material.youngs_modulus * s.second_moment)) ** 0.25
        for s in sections
    ]
    density = count * np.array(waves) / np.dot(waves, np.diff(ends))
    nodes = [0.0]
    for section, (start, end), per_length in zip(sections, pairwise(ends), density, strict=True):
        fixed = list(np.linspace(start, end, (section.elements or 1) + 1))
        for place in places:
            if start < place < end and np.abs(np.array(fixed) - place).min() > near:
                fixed.append(place)
        for left, right in pairwise(sorted(fixed)):
            pieces = 1 if section.elements else split * math.ceil((right - left) * per_length)
            nodes += list(np.linspace(left, right, pieces + 1)[1:])
    return np.array(nodes)
