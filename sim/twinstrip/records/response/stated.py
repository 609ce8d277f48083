"""A response as its metadata state it, the choice among a channel's epochs, and its analogue part.

That part is poles, zeros and a constant, with an account of all that these cannot hold.
Each stage gives its own roots and its own sign. No one frequency would show the sign of the whole,
since every filter turns the phase.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.polynomial.polynomial import polyroots, polyval

from twinstrip.arrays import Array, ComplexArray
from twinstrip.records.channel import utc
from twinstrip.records.quantities import QUANTITIES
from twinstrip.records.source import Source

T = TypeVar("T")

# A digital filter's response at frequencies in Hz.
Filter = Callable[[Array], ComplexArray]
# Assumed: a stage matters if it changes the response by this ratio. Digital filters are judged
# from the lowest frequency, in Hz, up to half the Nyquist frequency, where anti-aliasing may begin.
_MATTERS, _LOWEST = 0.05, 1e-3
# Assumed: sound metadata agree with their own overall sensitivity within this factor.
_MOST_MISMATCH = 1.5
# Frequencies over the sample rate, at which a filter shows its pass band.
_CYCLES = np.geomspace(1e-5, 0.5, 200)


@dataclass(frozen=True)
class Wanted:
    """A channel, as NET.STA.LOC.CHA, from one POSIX time to another. None fits any."""

    codes: str | None = None
    span: tuple[float, float] | None = None

    def __str__(self) -> str:
        when = f" from {_date(self.span[0])} to {_date(self.span[1])}" if self.span else ""
        return (self.codes or "this channel") + when


@dataclass(frozen=True, eq=False, kw_only=True)
class Response:
    """Counts for each SI unit of ``quantity``, which need not be the one the sensor is flat to.

    ``evaluate`` takes frequencies in Hz, and is None where the metadata have no stages.
    ``sensitivity`` is the overall gain that they state at ``frequency``. ``zeros`` and ``poles``
    are those of a pole-zero file, in rad/s. ``dip`` is in degrees below the horizontal.
    ``flat_to`` is the sensor's own quantity, where they name it apart from their input unit.
    ``stages`` are ObsPy's, in order and as the file has them.
    """

    quantity: str
    evaluate: Callable[[Array], ComplexArray] | None
    sensitivity: float | None = None
    frequency: float | None = None
    zeros: tuple[complex, ...] = ()
    poles: tuple[complex, ...] = ()
    azimuth: float | None = None
    dip: float | None = None
    flat_to: str | None = None
    output_unit: str = ""
    stages: tuple[Any, ...] = ()
    # Whether it has stages, but none for the sensor's own poles and zeros.
    only_gains: bool = False
    notes: tuple[str, ...] = ()
    # What ``evaluate`` makes of the stages, where that is not what they state.
    evaluation_notes: tuple[str, ...] = ()


def conversion(frequencies: Array, stated: str, wanted: str) -> ComplexArray:
    """Turns a response to one ground quantity into the response to another."""
    return (2j * np.pi * frequencies) ** (QUANTITIES.index(wanted) - QUANTITIES.index(stated))


@dataclass(frozen=True)
class Epoch(Generic[T]):
    """``content`` holds between two POSIX times. None leaves that end open."""

    codes: str
    start: float | None
    end: float | None
    content: T

    def covers(self, span: tuple[float, float] | None) -> bool:
        return span is None or (
            (self.start is None or self.start <= span[0])
            and (self.end is None or span[1] <= self.end)
        )

    def __str__(self) -> str:
        start = "" if self.start is None else f" from {_date(self.start)}"
        end = " with no end" if self.end is None else f" until {_date(self.end)}"
        return self.codes + start + end


def covering(
    source: Source, epochs: Sequence[Epoch[T]], wanted: Wanted, same: Callable[[T, T], bool]
) -> T:
    """What the one epoch that covers the whole record holds. Repeats of it do no harm."""
    found = [epoch for epoch in epochs if epoch.covers(wanted.span)]
    if not found:
        raise source.error(
            f"it has no entry that covers {wanted}. It has {_listed(epochs)}. Fetch the metadata "
            "for that date, or cut the record where the response changes."
        )
    if not all(same(found[0].content, epoch.content) for epoch in found[1:]):
        raise source.error(
            f"{len(found)} different responses fit {wanted}: {_listed(found)}. Keep only the "
            "right one, or mend their dates."
        )
    return found[0].content


def _listed(epochs: Sequence[Epoch[T]]) -> str:
    return "; ".join(map(str, epochs[:10])) + ("; …" if len(epochs) > 10 else "")


def _date(time: float) -> str:
    try:
        return f"{utc(time):%Y-%m-%d %H:%M:%S}"
    except (ValueError, OverflowError):
        return "a date out of range"


@dataclass(frozen=True)
class Analogue:
    """constant · Π(s − zero)/Π(s − pole), in rad/s. ``left_out`` may change the results."""

    zeros: tuple[complex, ...]
    poles: tuple[complex, ...]
    constant: float
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Stage:
    """``sign`` is that of its factor before the roots, or of a filter in its pass band."""

    sign: float = 1.0
    zeros: tuple[complex, ...] = ()
    poles: tuple[complex, ...] = ()
    filter: Filter | None = None
    left_out: str = ""


def analogue_part(stated: Response) -> Analogue:
    """Of a response that can be evaluated. Its size is the overall sensitivity, if it has one."""
    assert stated.evaluate
    frequency = stated.frequency or 1.0
    if not stated.stages:
        # A pole-zero file holds nothing else. The odd factor keeps the frequency off any root.
        off = np.array([1.0123 * frequency])
        ratio = stated.evaluate(off)[0] / _shape(stated.zeros, stated.poles, off[0])
        return Analogue(stated.zeros, stated.poles, float(ratio.real))
    rate, parts = 0.0, {}
    for stage in stated.stages:
        # A stage that states no sample rate has that which the one before it gives.
        rate = float(stage.decimation_input_sample_rate or rate)
        parts[stage.stage_sequence_number] = _part(stage, rate)
        rate /= stage.decimation_factor or 1
    zeros = tuple(root for part in parts.values() for root in part.zeros)
    poles = tuple(root for part in parts.values() for root in part.poles)
    left_out = [f"stage {n}, {part.left_out}" for n, part in parts.items() if part.left_out]
    notes = []
    if filters := {n: part.filter for n, part in parts.items() if part.filter}:
        notes.append(
            f"the digital filters are left out (stage {', '.join(map(str, filters))}), so the "
            f"model knows nothing of the channel's Nyquist frequency of {rate / 2:g} Hz"
        )
        left_out += _filters_that_matter(filters, frequency, rate / 2)
    factors = [(parts[s.stage_sequence_number].sign, s.stage_gain or 1.0) for s in stated.stages]
    sign = float(np.prod(np.sign(factors)))
    if sign * polarity(zeros, frequency) < 0:
        notes.append("its stages reverse the polarity, and that sign counts in its overall gain")
    elif (stated.sensitivity or 0.0) < 0:
        left_out.append("the negative sign of the overall sensitivity, which the stages lack")
    size = float(abs(stated.evaluate(np.array([frequency]))[0]))
    if stated.sensitivity and stated.frequency:
        mismatch, size = size / abs(stated.sensitivity), abs(stated.sensitivity)
        if not 1 / _MOST_MISMATCH < mismatch < _MOST_MISMATCH:
            left_out.append(f"the stages' gain, {mismatch:.3g} times the overall sensitivity")
        elif abs(mismatch - 1) > _MATTERS:
            notes.append(f"its stages give {mismatch:.3g} times the overall sensitivity")
    constant = sign * size / abs(_shape(zeros, poles, frequency))
    return Analogue(zeros, poles, constant, tuple(notes), tuple(left_out))


def polarity(zeros: tuple[complex, ...], frequency: float) -> float:
    """The sign that the zeros give a response here. A real, positive one above it turns that."""
    return (-1.0) ** sum(zero.real > math.tau * frequency and not zero.imag for zero in zeros)


def _shape(zeros: tuple[complex, ...], poles: tuple[complex, ...], frequency: float) -> complex:
    s = 1j * math.tau * frequency
    with np.errstate(divide="ignore"):
        logarithm = np.log(s - np.array(zeros)).sum() - np.log(s - np.array(poles)).sum()
    return complex(np.exp(logarithm))


def _filters_that_matter(filters: dict[int, Filter], frequency: float, nyquist: float) -> list[str]:
    """Judged together, since one often makes up for another's droop."""
    band = np.geomspace(min(_LOWEST, nyquist / 200), nyquist / 2, 200)
    stated_at = np.clip([frequency], band[0], band[-1])
    with np.errstate(all="ignore"):
        gains = np.array([np.abs(at(band) / at(stated_at)) for at in filters.values()])
    changed = ~(np.abs(gains.prod(axis=0) - 1) <= _MATTERS)
    # Each such frequency is blamed on the stage that does most there.
    numbers = np.array(list(filters))[np.argmax(np.abs(gains - 1), axis=0)]
    return [
        f"stage {number}, {_changing('a digital filter', band[changed & (numbers == number)])}"
        for number in np.unique(numbers[changed])
    ]


def _part(stage: Any, rate: float) -> _Stage:
    """Of one of ObsPy's stages, apart from its gain."""
    kind = getattr(stage, "pz_transfer_function_type", "")
    kind = kind or getattr(stage, "cf_transfer_function_type", "")
    scale = math.tau if "HERTZ" in kind else 1.0
    if hasattr(stage, "poles"):
        factor = float(stage.normalization_factor or 1.0)
        zeros, poles = (tuple(scale * complex(r) for r in rs) for rs in (stage.zeros, stage.poles))
        if "DIGITAL" not in kind:
            return _Stage(factor, zeros, poles)
        above, below = (np.atleast_1d(np.poly(roots)).real for roots in (zeros, poles))
        return _digital(factor * above, below, rate)
    if hasattr(stage, "numerator"):
        above, below = (_floats(terms) for terms in (stage.numerator, stage.denominator))
        if "DIGITAL" in kind:
            return _digital(above, below, rate)
        # An analogue stage lists its coefficients by rising powers of s.
        zeros, poles = (tuple(scale * complex(r) for r in polyroots(c)) for c in (above, below))
        return _Stage(above[-1] / below[-1], zeros, poles)
    if hasattr(stage, "symmetry"):
        half = [float(weight) for weight in stage.coefficients]
        mirrored = {"EVEN": half[::-1], "ODD": half[-2::-1]}.get(stage.symmetry, [])
        return _digital(_floats(half + mirrored), np.ones(1), rate)
    if hasattr(stage, "response_list_elements"):
        return _of_list(stage.response_list_elements)
    if hasattr(stage, "approximation_type"):
        terms = _floats(stage.coefficients)
        curved = "a polynomial's terms beyond the linear one" * (len(terms) > 2)
        return _Stage(terms[1] if len(terms) > 1 else 1.0, left_out=curved)
    return _Stage()


def _floats(terms: Any) -> Array:
    """Without zeros at the end. No terms at all stand for 1."""
    found = np.trim_zeros(np.array([float(term) for term in terms]), "b")
    return found if len(found) else np.ones(1)


def _digital(above: Array, below: Array, rate: float) -> _Stage:
    """Coefficients by rising powers of 1/z."""
    if len(above) == len(below) == 1:
        return _Stage(above[0] / below[0])

    def at(cycles: Array) -> ComplexArray:
        delay = np.exp(-1j * math.tau * cycles)
        with np.errstate(all="ignore"):
            return np.asarray(polyval(delay, above) / polyval(delay, below), dtype=complex)

    steady = above.sum()
    if len(below) == 1:
        # One that passes no steady signal has the sign of its main weight.
        main = above[np.argmax(np.abs(above))]
        sign = (steady if abs(steady) > 0.5 * abs(main) else main) / below[0]
    elif below.sum() and abs(steady / below.sum()) > 0.5 * np.abs(at(_CYCLES)).max():
        sign = steady / below.sum()
    else:
        # A recursive filter of minimum phase starts its answer to a step with its own sign.
        sign = above[np.flatnonzero(above)[0]] / below[np.flatnonzero(below)[0]]
    if not rate:
        return _Stage(sign, left_out="a digital filter that states no sample rate")
    return _Stage(sign, filter=lambda frequencies: at(frequencies / rate))


def _of_list(elements: Any) -> _Stage:
    rows = sorted((float(e.frequency), float(e.amplitude), float(e.phase)) for e in elements)
    if not rows:
        return _Stage()
    frequencies, gains, phases = np.transpose(rows)
    values = gains * np.exp(1j * np.radians(phases))
    # Its sign shows at its lowest frequency, unless it rises from there.
    index = 0 if abs(values[0]) > 0.1 * np.abs(values).max() else int(np.argmax(np.abs(values)))
    level = math.copysign(abs(values[index]), values[index].real)
    changed = frequencies[np.abs(values - level) > _MATTERS * abs(level)]
    return _Stage(level, left_out=_changing("a response list", changed))


def _changing(what: str, frequencies: Array) -> str:
    if not len(frequencies):
        return ""
    return (
        f"{what} that changes the response by over {_MATTERS:.0%} between "
        f"{frequencies[0]:.2g} and {frequencies[-1]:.2g} Hz"
    )
