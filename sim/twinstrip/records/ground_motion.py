"""Evenly sampled ground motion, in SI."""

import copy
import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.records import reading
from twinstrip.records.findings import Findings, of_flaws
from twinstrip.records.flaws import find_flaws
from twinstrip.records.options import ReadOptions
from twinstrip.records.quantities import QUANTITIES
from twinstrip.records.source import Bundle, Source, open_source

_SMALL = 2**20
_LARGEST = 1e15


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """One component of ground motion: ``values`` in m/s², m/s or m, every ``dt`` seconds.

    ``notes`` lists what was done to the data. ``codes`` is NET.STA.LOC.CHA, ``azimuth`` is in
    degrees east of north, and ``source`` names the files that it came from, with their SHA-256.
    """

    values: Array = field(repr=False)
    dt: float
    quantity: str = "acceleration"
    _: KW_ONLY
    name: str = "ground motion"
    start_time: datetime | None = None
    codes: str | None = None
    azimuth: float | None = None
    notes: tuple[str, ...] = ()
    source: dict[str, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if self.quantity not in QUANTITIES:
            raise InputError(f"quantity must be one of {', '.join(QUANTITIES)}.")
        if not isinstance(self.dt, int | float | np.number) or not 1e-9 <= self.dt <= 1e6:
            raise InputError(
                f"{self.name}: dt must be the step in seconds, from 1e-9 to 1e6, not {self.dt!r}."
            )
        object.__setattr__(self, "dt", float(self.dt))
        object.__setattr__(self, "values", _checked(self.values, self.name))

    @classmethod
    def from_obspy(
        cls, trace: Any, *, unit: str | None = None, inventory: Any = None, gain: str | None = None
    ) -> "GroundMotion":
        """From an ObsPy Trace: in a stated unit, or in counts with an Inventory to correct them.

        ``gain`` is "stages" or "sensitivity": which to go by, where the Inventory's two disagree.
        """
        if gain not in (None, "stages", "sensitivity"):
            raise InputError(f"gain must be 'stages' or 'sensitivity', not {gain!r}.")
        return GroundMotion(**reading.read_trace(trace, unit, inventory, gain))

    def provenance(self) -> dict[str, Any]:
        """What a summary says of it."""
        size = {"quantity": self.quantity, "samples": len(self.values), "dt": self.dt}
        return {
            "name": self.name,
            **size,
            **{k: v for k, v in self.source.items() if k != "checks"},
        }

    @property
    def time(self) -> Array:
        return np.arange(len(self.values)) * self.dt

    @property
    def peak(self) -> float:
        return float(max(self.values.max(), -self.values.min()))


def findings_of(motion: GroundMotion) -> Findings:
    """What reading it found. One that was made from an array is searched for flaws here."""
    if "checks" in motion.source:
        found: Findings = motion.source["checks"]
        return found
    flaws = find_flaws(motion.values, counts=False)
    return of_flaws(flaws, lambda index: f"{index * motion.dt:.6g} s", counts=False)


def read_motion(
    path: Path, options: ReadOptions, opener: Callable[[Path], Source] = open_source
) -> GroundMotion:
    source = opener(path)
    # With an inventory, the record's own bytes do not settle what is read.
    if options.inventory or not 0 < len(source.data) <= _SMALL or isinstance(source, Bundle):
        # Handed over, so that a long file's bytes are freed as soon as they are read.
        opened = [source]
        del source
        return GroundMotion(**reading.read_file(opened.pop(), options, opener))
    fields = _small_file(source.name, source.data, source.sha256, options)
    return GroundMotion(**fields | {"source": copy.deepcopy(fields["source"])})


@lru_cache(maxsize=32)
def _small_file(name: str, data: bytes, sha256: str, options: ReadOptions) -> reading.Reading:
    """Kept by the file's content, so a changed file is always read afresh."""
    return reading.read_file(Source(name, data, sha256), options, open_source)


def _checked(given: Any, name: str) -> Array:
    if hasattr(given, "units") or np.iscomplexobj(given):
        raise InputError(f"{name}: values must be plain real numbers in SI. Convert them first.")
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: values must be a sequence of numbers in SI.") from None
    if np.ma.is_masked(given):
        values[np.ma.getmaskarray(given)] = math.nan
    if values.ndim != 1 or len(values) < 2:
        raise InputError(f"{name}: a record needs one row of at least two samples.")
    if not (values.max() < _LARGEST and values.min() > -_LARGEST):
        first = np.argmin(np.abs(values) < _LARGEST)
        raise InputError(
            f"{name}: sample {first + 1} is {values[first]:g}, which is no ground motion. "
            "Mend or remove it."
        )
    values.flags.writeable = False
    return values
