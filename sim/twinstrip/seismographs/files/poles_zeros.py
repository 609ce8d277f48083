"""Model kind ``poles-zeros``, and a user's python-control system as the keys of one."""

import math
import re
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field, PlainSerializer

from twinstrip.errors import BadValueError, InputError
from twinstrip.files.document import Document
from twinstrip.files.schema import Number, Positive, Table, either
from twinstrip.files.shelf import Shelf
from twinstrip.records.response.stated import polarity
from twinstrip.seismographs.files.inventory import with_poles_from_inventory
from twinstrip.seismographs.files.seismograph import At, InstrumentFile, PaperTable, gain_at
from twinstrip.seismographs.mechanics import poles
from twinstrip.seismographs.mechanics.assembled import PolesZeros
from twinstrip.seismographs.mechanics.instrument import DERIVATIVE, OUTPUTS, Quantity
from twinstrip.seismographs.mechanics.poles import Factored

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
        sign = polarity(roots.zeros, frequency or poles.plateau(response).middle)
        return sign * size / gain, frequency


def _flat_to(model: PolesZeros, stated: Quantity) -> Quantity:
    """The quantity that is flat where the gain is stated, or else the input, or else the widest."""
    wide = {
        q: plateau
        for q in DERIVATIVE
        if (plateau := poles.plateau(model.to(q), model.stated_at)).is_wide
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


# The factored form must give the system's own response to this share of its largest gain.
_AGREEMENT = 1e-5
# The names by which each output is known, and those that say nothing of what a signal is.
_NAMES = {
    "pen": r"(?i)(.*_)?(pen|trace|deflection)(_m)?",
    "voltage": r"V|(?i:(.*_)?(voltage|volts?)(_v)?|v_?out)",
    "counts": r"(?i)(.*_)?counts?",
}
_CHOICES = ", ".join(f'"{name}"' for name in _NAMES)
_UNNAMED = r"(?i)(.*_)?([xyz]|out|output)(_?\d+|\[\d+\])?"


def response_keys(system: Any, output: str | None) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The keys, and notes. Stability and the rest are checked as for any such model."""
    import control

    if not isinstance(system, control.StateSpace | control.TransferFunction):
        raise InputError(
            f"from_control: a {type(system).__name__} is no linear system with poles. Give a "
            "StateSpace or a TransferFunction; for a real pen, that is system(linear=True)."
        )
    if system.isdtime(strict=True):
        raise InputError("from_control: the system is in discrete time. Give a continuous one.")
    row, output, notes = _output(system.output_labels, output)
    system = system[row, _input(system.input_labels)]
    if isinstance(system, control.StateSpace):
        found = _of_state_space(system)
    else:
        above, below = (
            _finite(np.trim_zeros(part[0][0], "f")) for part in (system.num, system.den)
        )
        zeros, roots = (tuple(map(complex, np.roots(part))) for part in (above, below))
        found = poles.Factored(zeros, roots, float(above[0] / below[0]) if len(above) else 0.0)
    if not found.constant:
        raise InputError(
            "from_control: the input does not reach the output. Check the connections."
        )
    return {
        "zeros": [[root.real, root.imag] for root in found.zeros],
        "poles": [[root.real, root.imag] for root in found.poles],
        "constant": found.constant,
        "output": output,
    }, notes


def _output(labels: list[str], wanted: str | None) -> tuple[int, str, tuple[str, ...]]:
    """The row to take, what it is, and notes."""
    if wanted not in (None, *_NAMES):
        raise InputError(f"from_control: output={wanted!r} is unknown. Give one of {_CHOICES}.")
    for name in [wanted] if wanted else _NAMES:
        rows = [row for row, label in enumerate(labels) if re.fullmatch(_NAMES[name], label)]
        if name in labels or len(rows) == 1:
            row = labels.index(name) if name in labels else rows[0]
            note = f"Of the outputs {', '.join(labels)}, {labels[row]} was taken."
            return row, name, (note,) * (len(labels) > 1 and not wanted)
    if len(labels) != 1:
        raise InputError(
            f"from_control: the system has the outputs {', '.join(labels)}. Name one "
            f"'{wanted or 'pen'}', or choose by system[output, input]."
        )
    if re.fullmatch(_UNNAMED, labels[0]):
        note = "The system's output was taken to be a pen's trace in metres. If not, give output=."
        return 0, wanted or "pen", () if wanted else (note,)
    if not wanted:
        raise InputError(
            f"from_control: the system's output is '{labels[0]}', which need not be a pen's trace. "
            f"Say what it is by output=, as one of {_CHOICES}."
        )
    return 0, wanted, (f"The system's output '{labels[0]}' was taken as {wanted}, unscaled.",)


def _input(labels: list[str]) -> int:
    if len(labels) != 1 and "ground_x" not in labels:
        raise InputError(
            f"from_control: the system has the inputs {', '.join(labels)}. Name one 'ground_x', "
            "or choose by system[output, input]."
        )
    return labels.index("ground_x") if len(labels) > 1 else 0


def _finite(values: Any) -> Any:
    if np.iscomplexobj(values) or not np.isfinite(values).all():
        raise InputError("from_control: a coefficient is no real, finite number. Mend it.")
    return values


def _of_state_space(system: Any) -> poles.Factored:
    a, b, c, d = map(_finite, (system.A, system.B, system.C, system.D))
    every = np.linalg.eigvals(a)
    if not len(a) or every.real.max() > 1e-10 * np.abs(every).max():
        # A growing mode is refused even if the output cannot see it.
        return poles.Factored((), tuple(map(complex, every)), 1.0)
    found = poles.factored(a, b[:, 0], c[0], d.item())
    tiny = 1e-13 * np.abs(every).max()
    zeros, roots = (tuple(root * (abs(root) > tiny) for root in part) for part in found[:2])
    found = found._replace(zeros=zeros, poles=roots)
    sizes = np.append(np.abs(every[np.abs(every) > tiny]), 1.0)
    rates = np.geomspace(sizes.min() / 10.1, sizes.max() * 10.1, 200)
    own = poles.response(a, b, c, d, rates)[:, 0, 0]
    if np.abs(found.at(rates) - own).max() > _AGREEMENT * np.abs(own).max():
        raise InputError(
            "from_control: rounding hides this system's zeros. Remove the states that do not "
            "matter, as by control.minreal, or give it as a TransferFunction."
        )
    return found
