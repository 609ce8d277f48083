"""What an experiment gives back."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import partial
from typing import Any, ClassVar, TypeVar

import numpy as np

from twinstrip.arrays import Array, Mask
from twinstrip.outcomes.checks import Check
from twinstrip.records.writing import Stamp
from twinstrip.solvers.peaks import Peak

Columns = dict[str, Any]
_UNSTAMPED = Stamp()


class Aside(str):
    """A note that only explains, and so may be folded. It tells of nothing changed or assumed."""


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines on one pair of axes, by label, as x and y. An axis is its name and its SI unit."""

    x: tuple[str, str]
    y: tuple[str, str]
    lines: dict[str, tuple[Array, Array]]
    log_x: bool = False
    log_y: bool = False


class View:
    """The data of one figure, or one table, or both.

    ``figure`` names the module whose ``draw(view, figure)`` draws it, or else ``module:function``.
    """

    figure: ClassVar[str | None] = None
    caption: ClassVar[str] = ""
    formats: ClassVar[tuple[str, ...]] = ("png",)

    def table(self) -> Columns | None:
        """Columns for a CSV file, each name ending in its unit."""
        return None

    def rows(self) -> Iterator[list[Any]] | None:
        """A table too long to hold: its titles, and then each row."""
        return None

    def charts(self) -> tuple[Chart, ...]:
        """Its main curves, for a page that draws every view alike."""
        return ()

    def files(self) -> dict[str, bytes]:
        """Other files to write, by their ending."""
        return {}


V = TypeVar("V", bound=View)


def _itself(view: V) -> V:
    return view


def ready(view: V) -> Callable[[], V]:
    """A view that is already worked out. Unlike a lambda, this can be pickled."""
    return partial(_itself, view)


@dataclass(frozen=True, eq=False)
class Outcome:
    """``columns`` is the trace: ``time_s``, the main signal, then the rest.

    ``views`` are by file name, and are worked out only when asked for. ``peaks`` are those of
    columns whose peaks may lie between the rows.

    ``headline`` names the results that matter, the chief one first; ``*`` is a wildcard.
    ``finding`` says in a clause what was found, where the first two of them would not.
    ``first_model`` is, in a comparison, the model whose results have no prefix.
    """

    results: dict[str, float] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()
    columns: Columns = field(default_factory=dict)
    views: dict[str, Callable[[], View]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    title: str = ""
    stamp: Stamp = _UNSTAMPED
    inputs: dict[str, Any] = field(default_factory=dict)
    peaks: dict[str, Peak] = field(default_factory=dict)
    headline: tuple[str, ...] = ()
    finding: str = ""
    first_model: str = ""

    def leading(self) -> dict[str, float]:
        """The results that the headline names, in its order. If it names none, all of them."""
        named = {
            name: value
            for pattern in self.headline
            for name, value in self.results.items()
            if name == pattern or fnmatchcase(name, pattern)
        }
        return named or self.results

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(
            title=self.title,
            stamp=self.stamp,
            inputs=self.inputs,
            results=self.results | other.results,
            checks=self.checks + other.checks,
            columns=self.columns | other.columns,
            views=self.views | other.views,
            notes=self.notes + other.notes,
            peaks=self.peaks | other.peaks,
            headline=self.headline + other.headline,
            finding=self.finding or other.finding,
            first_model=self.first_model or other.first_model,
        )


def spans_of(time: Array, marked: Mask) -> Array:
    """The start and end of each marked stretch, one row a stretch."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    return time[np.minimum(edges, len(time) - 1)]


def energy_account(work: float, lost: float, gained: float) -> dict[str, float]:
    return {"work_j": work, "dissipated_j": lost, "stored_j": gained}
