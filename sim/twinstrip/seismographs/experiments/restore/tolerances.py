"""The instruments that a model may really have been, given tolerances on its constants."""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from twinstrip import units
from twinstrip.arrays import Array, ComplexArray
from twinstrip.errors import InputError, suggest
from twinstrip.files.document import flatten, get_key
from twinstrip.files.validation import T
from twinstrip.seismographs.experiments.restore.restored import Restored
from twinstrip.seismographs.files.seismograph import LoadedInstrument
from twinstrip.seismographs.mechanics.poles import Factored

_SPEED = "paper.speed"
_MOST_KEYS = 5


class Variant(NamedTuple):
    """Another response, on paper that ran ``pace`` times as fast as was thought."""

    nominal: Factored
    response: Factored
    pace: float

    def ratio(self, frequencies: Array) -> ComplexArray:
        """H/H′ of ground displacement, at frequencies as they were thought to be."""
        rates = math.tau * frequencies
        return self.nominal.at(rates) / self.response.at(rates * self.pace)


def variants(restored: Restored) -> Iterator[Variant]:
    """Every combination of each constant's least, stated and greatest value."""
    loaded, shares = restored.loaded, _shares(restored)
    nominal = _response(loaded, {})
    for signs in product((-1, 0, 1), repeat=len(shares)):
        factors = {key: 1 + sign * shares[key] for key, sign in zip(shares, signs, strict=True)}
        pace = factors.pop(_SPEED, 1.0)
        yield Variant(nominal, _response(loaded, factors), pace)


def _shares(restored: Restored) -> dict[str, float]:
    """Each tolerance as a share of its constant."""
    shares: dict[str, float] = {}
    for text in restored.options.tolerance or ():
        key, _, size = (part.strip() for part in text.partition("="))
        key = key.removeprefix("model.")
        try:
            if not size:
                raise InputError("write KEY=VALUE, such as pendulum.period=5%.")
            if key in shares or len(shares) == _MOST_KEYS:
                raise InputError(f"give each key once, and at most {_MOST_KEYS} keys.")
            shares[key] = _share(restored.loaded, key, size)
            _require_effect(restored, key, shares[key])
        except InputError as error:
            raise InputError(f"--tolerance {text}: {error}") from None
    return shares


def _share(loaded: LoadedInstrument, key: str, size: str) -> float:
    values = flatten(loaded.file.model_dump())
    numbers = [name for name, value in values.items() if isinstance(value, float) and value]
    if key not in numbers:
        raise InputError(f"{loaded.name} has no such constant. {suggest(key, numbers)}")
    written = str(get_key(loaded.document.data, key))
    dimensions = [d for d in units.DIMENSIONS if units.unit_factor(units.unit_of(written), d)]
    if dimensions and not size.endswith("%"):
        share = units.parse(size, *dimensions)[0] / abs(units.parse(written, *dimensions)[0])
    else:
        try:
            share = float(size.removesuffix("%")) / (100 if "%" in size else abs(values[key]))
        except ValueError:
            raise InputError("give a percentage, or a number in the constant's own unit.") from None
    if not 0 < share < 1:
        raise InputError("it must be above zero, and smaller than the constant. Check its size.")
    return float(share)


def _require_effect(restored: Restored, key: str, share: float) -> None:
    if key == _SPEED:
        if restored.trace.x is None or restored.mark_times is not None:
            raise InputError("this trace's times do not come from the paper's speed. Leave it out.")
        return
    loaded = restored.loaded
    changed = Variant(_response(loaded, {}), _response(loaded, {key: 1 + share}), 1.0)
    if np.allclose(changed.ratio(np.geomspace(*restored.band, 9)), 1, rtol=0, atol=1e-9 * share):
        raise InputError(
            "it does not change the linear response. Leave it out, or restore again with --set."
        )


def _response(loaded: LoadedInstrument, factors: dict[str, float]) -> Factored:
    file = loaded.file
    for key, factor in factors.items():
        file = _scaled(file, key, factor)
    try:
        model = file.build()
    except InputError as error:
        raise InputError(f"no instrument can be built at a tolerance's end: {error}") from None
    return model.poles_and_zeros().times_s(2)


def _scaled(table: T, key: str, factor: float) -> T:
    name, _, rest = key.partition(".")
    inner = getattr(table, name)
    return table.model_copy(update={name: _scaled(inner, rest, factor) if rest else inner * factor})
