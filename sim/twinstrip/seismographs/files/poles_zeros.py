"""Model kind ``poles-zeros``."""

import math
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

from pydantic import Field, PlainSerializer

from twinstrip.errors import BadValueError
from twinstrip.files.document import Document
from twinstrip.files.schema import Number, Positive, Table, either
from twinstrip.files.shelf import Shelf
from twinstrip.records.response.analogue import polarity
from twinstrip.seismographs.files.gain import At, gain_at
from twinstrip.seismographs.files.inventory import with_poles_from_inventory
from twinstrip.seismographs.files.seismograph import InstrumentFile, PaperTable
from twinstrip.seismographs.mechanics import shape
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE, OUTPUTS, Quantity
from twinstrip.seismographs.mechanics.poles import Factored
from twinstrip.seismographs.mechanics.poles_zeros import PolesZeros

Roots = Annotated[tuple[tuple[Number, Number], ...], Field(max_length=400)]
# Roots that agree to this share are conjugates, and a smaller real or imaginary part is zero.
_ALIKE, _NIL = 1e-6, 1e-10
# Each dimension of a sensitivity: the output, and the ground quantity that it is over.
_SENSITIVITIES: dict[str, tuple[str, Quantity]] = {
    "generator constant": ("voltage", "velocity"),
    "voltage per acceleration": ("voltage", "acceleration"),
    "voltage per length": ("voltage", "displacement"),
    "counts per velocity": ("counts", "velocity"),
    "counts per acceleration": ("counts", "acceleration"),
    "counts per length": ("counts", "displacement"),
    "length per acceleration": ("pen", "acceleration"),
}
Sensitivity = Annotated[
    tuple[float, str],
    either(*_SENSITIVITIES, sign="any"),
    PlainSerializer(lambda given: given[0], return_type=float),
]


class ResponseTable(Table):
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = (("magnification", "sensitivity", "constant"),)

    input: Quantity | None = Field(None, description="The ground quantity that the roots are for.")
    zeros: Roots = Field((), description="Each as its real and imaginary part, in rad/s.")
    poles: Roots = Field((), description="Likewise. List both of a complex pair.")
    magnification: Positive | None = Field(None, description="Trace over ground displacement.")
    sensitivity: Sensitivity | None = Field(
        None, description="Output over ground motion, as V/(m/s), V/g or counts/(m/s)."
    )
    at: At | None = Field(None, description="Where either holds. By default, in the flat part.")
    constant: Annotated[float, Field(strict=True)] | None = Field(
        None, description="The factor before the roots, in SI units of output over input."
    )
    output: Literal["pen", "voltage", "counts"] | None = Field(
        None, description="What a constant gives. By default a pen's trace, in metres."
    )
    inventory: str | None = Field(
        None, description="StationXML, RESP or SAC poles and zeros. It gives all of the above."
    )
    channel: str | None = Field(None, description="NET.STA.LOC.CHA in that inventory.")
    date: str | None = Field(None, description="Picks the channel's epoch, as 2019-07-06.")

    def stated_gain(self) -> tuple[float, str, Quantity] | None:
        """A magnification or a sensitivity in SI, its output, and the quantity that it is over."""
        if self.sensitivity:
            return self.sensitivity[0], *_SENSITIVITIES[self.sensitivity[1]]
        return (self.magnification, "pen", "displacement") if self.magnification else None

    def roots(self, quantity: Quantity) -> Factored:
        """Over ground acceleration, with a constant of 1, if those typed are over this quantity.

        Raises BadValueError unless it is real, stable and proper. A geophone's roots for
        displacement are improper as typed, but not over acceleration, which drives the model.
        """
        zeros, poles = (_paired(getattr(self, key), key) for key in ("zeros", "poles"))
        found = Factored(zeros, poles, 1.0).times_s(0)
        for pole in found.poles:
            repeated = sum(abs(other - pole) <= _ALIKE * abs(pole) for other in found.poles) > 1
            if pole.real > 0 or pole == 0 or (pole.real == 0 and repeated):
                raise BadValueError(
                    "response.poles",
                    f"the system is unstable: the pole at {_shown(pole)} lets its output grow "
                    "without end. A pole's real part must be negative; check its sign.",
                )
        if not found.poles:
            raise BadValueError("response.poles", "there is none, so nothing can swing. List them.")
        driven = found.times_s(DERIVATIVE[quantity] - 2)
        if len(driven.zeros) > len(driven.poles):
            raise BadValueError(
                "response.zeros",
                f"the system is improper: with {len(found.zeros)} zeros and {len(found.poles)} "
                f"poles for {quantity}, its gain to acceleration rises without end. Add the "
                "missing poles, or check the input.",
            )
        return driven


def _shown(root: complex) -> str:
    return f"[{root.real:.6g}, {root.imag:.6g}]"


def _paired(given: tuple[tuple[float, float], ...], key: str) -> tuple[complex, ...]:
    """The roots, with each complex pair made exact."""
    waiting = [complex(*(p * (abs(p) > _NIL * math.hypot(*root)) for p in root)) for root in given]
    roots = []
    while waiting:
        roots.append(root := waiting.pop(0))
        if root.imag:
            twin = min(waiting, key=lambda other: abs(other - root.conjugate()), default=root)
            if abs(twin - root.conjugate()) > _ALIKE * abs(root) or twin is root:
                raise BadValueError(
                    f"response.{key}",
                    f"{_shown(root)} lacks its conjugate, so the response would not be real. "
                    f"Add {_shown(root.conjugate())}.",
                )
            waiting.remove(twin)
            roots.append(root.conjugate())
    return tuple(roots)


class PolesZerosFile(InstrumentFile):
    kind: Literal["poles-zeros"]
    measures: Quantity | None = Field(  # type: ignore[assignment]
        None, description="What the trace is meant to show. By default, what it is flat to."
    )
    response: ResponseTable
    paper: PaperTable = PaperTable()

    @classmethod
    def with_named_files(cls, document: Document, shelf: Shelf) -> Document:
        return with_poles_from_inventory(document, shelf)

    def build(self) -> PolesZeros:
        table = self.response
        if table.input is None:
            raise BadValueError(
                "response.input",
                'is missing. Say whether the roots are for "displacement", "velocity" or '
                '"acceleration": each has one zero at the origin fewer than the last.',
            )
        if table.channel or table.date:
            raise BadValueError(
                "response.inventory", "is missing, and a channel or date needs it. Add it."
            )
        output = gain[1] if (gain := table.stated_gain()) else table.output
        if table.output not in (None, output):
            raise BadValueError(
                "response.output", f"the gain given is for {output}. Use constant, or remove this."
            )
        if self.paper.speed and output not in (None, "pen"):
            raise BadValueError("paper.speed", "only a pen's trace is drawn. Give a magnification.")
        roots = table.roots(table.input)
        constant, frequency = self._constant(roots)
        model = PolesZeros(
            to_acceleration=roots._replace(constant=constant),
            output=OUTPUTS[output or "pen"],
            stated_at=frequency,
            flat=self.flat,
            paper=self.paper.build(None, None, light=True),
        )
        return replace(model, measures=self.measures or _flat_to(model, table.input))

    def _constant(self, roots: Factored) -> tuple[float, float | None]:
        table = self.response
        stated = table.stated_gain()
        if not (stated[0] if stated else table.constant):
            raise BadValueError(
                "response.sensitivity" if stated else "response.constant",
                "is zero, so nothing is recorded. Give the gain.",
            )
        if stated is None:
            return table.constant or 0.0, 1 / table.at if isinstance(table.at, float) else None
        size, _, quantity = stated
        response = roots.times_s(2 - DERIVATIVE[quantity])
        gain, frequency = gain_at(response, table.at, "response.at")
        sign = polarity(roots.zeros, frequency or shape.plateau(response).middle)
        return sign * size / gain, frequency


def _flat_to(model: PolesZeros, stated: Quantity) -> Quantity:
    """The quantity that is flat where the gain is stated, or else the input, or else the widest."""
    wide = {
        q: plateau
        for q in DERIVATIVE
        if (plateau := shape.plateau(model.to(q), model.stated_at)).is_wide
    }

    # Over a quantity in which it is improper, a response shows nothing.
    stated = next(
        q
        for q in list(DERIVATIVE)[DERIVATIVE[stated] :]
        if len(model.to(q).zeros) <= len(model.to(q).poles)
    )

    def claim(quantity: Quantity) -> tuple[bool, bool, float]:
        low, high, _ = wide[quantity]
        return low <= (model.stated_at or 0.0) <= high, quantity == stated, high / low

    return max(wide, key=claim, default="displacement" if model.output.name == "pen" else stated)
