"""A user's python-control system as the keys of a ``poles-zeros`` model."""

import re
from typing import Any

import numpy as np

from twinstrip.errors import InputError
from twinstrip.seismographs.mechanics import poles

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
