"""A response as its metadata state it, and the choice among a channel's epochs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from twinstrip.arrays import Array, ComplexArray
from twinstrip.records.channel import utc
from twinstrip.records.quantities import QUANTITIES
from twinstrip.records.source import Source

T = TypeVar("T")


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
    are those of the analogue stages, in rad/s. ``dip`` is in degrees below the horizontal.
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
