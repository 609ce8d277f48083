"""A rotor's natural frequencies, at rest and at its top operating speed."""

import math

import numpy as np

from twinstrip.arrays import Array
from twinstrip.outcomes.outcome import Aside, Outcome
from twinstrip.rotors.mechanics.flexible import whirl
from twinstrip.rotors.mechanics.flexible.mesh import REMOTE
from twinstrip.rotors.mechanics.flexible.model import FlexibleRotor
from twinstrip.rotors.mechanics.rigid.model import Rotor
from twinstrip.rotors.mechanics.rigid.whirl import natural_frequencies
from twinstrip.units import show

# Three modes in each plane, which are those that a mesh is chosen for.
_COUNT = 6
# A shaft that is all but rigid gets a mesh with fewer nodes than this, too few for its bending.
_FEW_NODES = 16
_LISTED = (
    "Natural frequencies are damped, and slowest first. At rest each mode comes twice, once for "
    "each plane, and spin splits the pair into backward and forward whirl."
)


def of_rigid(rotor: Rotor) -> Outcome:
    results = _at_rest(natural_frequencies(rotor, 0.0))
    if rotor.speeds:
        rates = natural_frequencies(rotor, rotor.speeds[1])
        results |= _at_speed(np.abs(rates), np.sign(rates))
    return Outcome(results, notes=(Aside(_LISTED),))


def of_flexible(rotor: FlexibleRotor, operating: tuple[float, float] | None) -> Outcome:
    results: dict[str, float] = {}
    notes: list[str] = [Aside(_LISTED)]
    if lowest := rotor.table_speeds[0]:
        start = show(lowest, "rad/s")
        notes.append(Aside(f"The bearings' tables start at {start}, so none is known at rest."))
    else:
        results |= _at_rest(_resolved(rotor, 0.0)[0])
    if operating:
        results |= _at_speed(*_resolved(rotor, float(np.clip(operating[1], *rotor.table_speeds))))
    if rotor.supported.freedoms:
        notes.append("The natural frequencies leave out the shaft's slow motions as a rigid body.")
    return Outcome(results, notes=tuple(notes))


def _resolved(rotor: FlexibleRotor, speed: float) -> tuple[Array, Array]:
    modes = whirl.elastic_modes(rotor, speed, _COUNT)
    rates = modes.frequencies
    kept = (rates < REMOTE * rates.min(initial=math.inf)) | (len(rotor.nodes) > _FEW_NODES)
    # A shaft that is pulled over moves away without swinging.
    kept &= rates > modes.roots.real
    return rates[kept], modes.whirl_index[kept]


def _at_rest(rates: Array) -> dict[str, float]:
    return {f"natural_frequency_{n}_hz": rate / math.tau for n, rate in enumerate(rates, 1)}


def _at_speed(rates: Array, whirl_indices: Array) -> dict[str, float]:
    results = {}
    for number, (rate, index) in enumerate(zip(rates, whirl_indices, strict=True), 1):
        results[f"natural_frequency_at_speed_{number}_hz"] = rate / math.tau
        results[f"whirl_index_at_speed_{number}"] = index
    return results
