"""A linear seismograph that python-control joins from its parts, or from its poles and zeros."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.seismographs.mechanics import poles
from twinstrip.seismographs.mechanics.instrument import (
    DERIVATIVE,
    PEN,
    Instrument,
    Mode,
    Quantity,
    modes_of,
)
from twinstrip.seismographs.mechanics.poles import Factored


@dataclass(frozen=True, kw_only=True)
class Assembled(Instrument):
    """``stated_at`` is the frequency at which its file states the gain, in Hz."""

    stated_at: float | None = None

    @abstractmethod
    def parts(self) -> list[Any]:
        """python-control systems. Signals of one name are joined."""

    @abstractmethod
    def poles_and_zeros(self) -> Factored:
        """In closed form."""

    def linear_system(self) -> Any:
        return _joined(self)

    def response(self, frequencies: Array, quantity: Quantity) -> ComplexArray:
        return self.to(quantity).at(math.tau * frequencies * (1 + 1e-13))

    def to(self, quantity: Quantity) -> Factored:
        """The main output over this ground quantity."""
        return self.poles_and_zeros().times_s(2 - DERIVATIVE[quantity])

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        return modes_of(np.array(self.poles_and_zeros().poles, dtype=complex))

    @property
    def corners(self) -> tuple[float, float]:
        return poles.corners(self.poles_and_zeros())

    @cached_property
    def plateau(self) -> poles.Plateau:
        return poles.plateau(self.to(self.measures), self.stated_at)

    @property
    def has_flat_part(self) -> bool:
        return self.plateau.is_wide

    @property
    def sensitivity(self) -> float:
        return self.plateau.level

    @property
    def is_wood_anderson(self) -> bool:
        zeros, poles, _ = self.poles_and_zeros()
        if zeros or len(poles) != 2 or self.output != PEN or self.measures != "displacement":
            return False
        mode = self.modes[0]
        return math.isclose(mode.frequency, 1.25, rel_tol=0.01) and 0.69 < mode.damping < 0.81

    @property
    def meant_to_be_flat(self) -> bool:
        return self.has_flat_part and not self.is_wood_anderson if self.flat is None else self.flat

    @property
    def magnification(self) -> float:
        if self.measures == "displacement" and self.has_flat_part:
            return self.sensitivity
        return self._gain(self._stated_or_best(), "displacement")

    def _gain(self, frequency: float, quantity: Quantity) -> float:
        return float(abs(self.response(np.array([frequency]), quantity)[0]))

    def _stated_or_best(self) -> float:
        return self.stated_at or poles.peak_frequency(self.to(self.measures)) or self.plateau.middle

    def constants(self) -> dict[str, float]:
        """A gain stands alone where the response is flat, and with its period where it is not."""
        flat, found = self.has_flat_part, {}
        stem = "magnification" if not self.output.gain_unit(self.measures) else "sensitivity"
        if self.stated_at or not flat:
            frequency = self._stated_or_best()
            name = "magnification" if self.output == PEN else "gain"
            quantity: Quantity = "displacement" if self.output == PEN else self.measures
            found[self.output.gain_name(name, quantity)] = self._gain(frequency, quantity)
            found[f"{name}_period_s"] = 1 / frequency
        if flat:
            name = self.output.gain_name(stem, self.measures)
            found[f"flat_{name}" if name in found else name] = self.sensitivity
        elif top := poles.peak_frequency(self.to(self.measures)):
            found[self.output.gain_name(f"peak_{stem}", self.measures)] = self._gain(
                top, self.measures
            )
            found[f"peak_{stem}_period_s"] = 1 / top
        return found


@lru_cache(maxsize=32)
def _joined(model: Assembled) -> Any:
    import control

    parts = model.parts()
    inputs = {name for part in parts for name in part.input_labels}
    outputs = {name for part in parts for name in part.output_labels}
    taken = [name for name in ("ground_x", "ground_y", "force") if name in inputs]
    given = [name for name in (model.output.name, "mass") if name in outputs]
    return control.interconnect(parts, inputs=taken, outputs=given, check_unused=False, dt=0)


def oscillator(
    name: str, signal: str, frequency: float, damping: float, loads: dict[str, float]
) -> Any:
    """q̈ + 2hω q̇ + ω² q = Σ load · input, with the outputs ``signal`` and its rate."""
    import control

    rate, signals = math.tau * frequency, [signal, f"{signal}_rate"]
    return control.ss(
        [[0, 1], [-(rate**2), -2 * damping * rate]],
        [[0] * len(loads), list(loads.values())],
        np.eye(2),
        0,
        dt=0,
        name=name,
        inputs=list(loads),
        outputs=signals,
        states=signals,
    )


@dataclass(frozen=True, kw_only=True)
class PolesZeros(Assembled):
    """``to_acceleration`` is its output over the ground's acceleration. It must be proper, and
    its complex roots must come in pairs.

    It is a chain of sections of at most second order, since one polynomial of many poles would
    lose them to rounding.
    """

    to_acceleration: Factored

    def poles_and_zeros(self) -> Factored:
        return self.to_acceleration

    def parts(self) -> list[Any]:
        import control

        zeros, poles, constant = self.to_acceleration
        below, above = _real_factors(poles), _real_factors(zeros)
        above += [np.ones(1)] * (len(below) - len(above))
        links = [*(f"link_{i}" for i in range(len(below))), self.output.name]
        named = {"name": "gain", "inputs": ["ground_x", "ground_y"], "outputs": links[:1]}
        return [control.ss([], [], [], [[constant, 0.0]], dt=0, **named)] + [
            control.ss(
                *_section(*pair),
                dt=0,
                name=f"section_{i + 1}",
                inputs=[links[i]],
                outputs=[links[i + 1]],
            )
            for i, pair in enumerate(zip(above, below, strict=True))
        ]


def _real_factors(roots: tuple[complex, ...]) -> list[Array]:
    """Quadratics, slowest first, and then the one real root that may be left over."""
    reals = sorted((root.real for root in roots if not root.imag), key=abs)
    pairs = [[root, root.conjugate()] for root in roots if root.imag > 0]
    pairs += [[complex(a), complex(b)] for a, b in zip(reals[::2], reals[1::2], strict=False)]
    factors = [np.poly(pair).real for pair in sorted(pairs, key=lambda pair: abs(pair[1]))]
    return factors + [np.array([1.0, -last]) for last in reals[len(reals) // 2 * 2 :]]


def _section(numerator: Array, denominator: Array) -> tuple[Any, ...]:
    """A, B, C and D, with states that are about the size of the input."""
    numerator = np.pad(numerator, (len(denominator) - len(numerator), 0))
    rest = (numerator - numerator[0] * denominator)[:0:-1]
    if len(denominator) == 2:
        rate = denominator[1] or 1.0
        return [[-denominator[1]]], [[rate]], [rest / rate], numerator[0]
    _, drag, square = denominator
    rate = math.sqrt(square) or drag or 1.0
    a = [[0, rate], [-square / rate, -drag]]
    return a, [[0], [rate]], [rest / [rate**2, rate]], numerator[0]
