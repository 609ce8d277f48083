"""Response spectra as an outcome."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.outcomes import record_quality
from twinstrip.outcomes.outcome import Columns, Outcome, View, ready
from twinstrip.records.ground_motion import GroundMotion
from twinstrip.records.horizontals import horizontals
from twinstrip.records.spectra import peak_accelerations, rotated_accelerations
from twinstrip.solvers.signals import INTERPOLATIONS
from twinstrip.units import show

DAMPINGS = (0.02, 0.05, 0.1)


@dataclass(frozen=True, eq=False)
class Spectra(View):
    """``pseudo`` and ``absolute`` are accelerations, with one row for each damping.

    So are ``rotated``'s "rotd50" and "rotd100", where there are two horizontals.
    """

    figure = "report.figures.spectrum"
    caption = "Peak responses of damped oscillators, against their period."

    periods: Array
    dampings: Array
    pseudo: Array
    absolute: Array
    rotated: dict[str, Array] = field(default_factory=dict)

    def table(self) -> Columns:
        rates = math.tau / self.periods
        return {
            "period_s": np.tile(self.periods, len(self.dampings)),
            "damping": np.repeat(self.dampings, len(self.periods)),
            "sd_m": (self.pseudo / rates**2).ravel(),
            "psv_m_s": (self.pseudo / rates).ravel(),
            "psa_m_s2": self.pseudo.ravel(),
            "sa_m_s2": self.absolute.ravel(),
            **{f"{name}_psa_m_s2": rows.ravel() for name, rows in self.rotated.items()},
        }


def spectrum(
    motion: GroundMotion,
    periods: Sequence[float] | Array | None,
    dampings: Sequence[float] | float | None,
    interpolation: str,
    transverse: GroundMotion | None = None,
) -> Outcome:
    period = _checked(
        "periods", np.geomspace(0.01, 10, 100) if periods is None else periods, 1e-6, 1e6
    )
    damping = _checked("dampings", DAMPINGS if dampings is None else dampings, 0, 1)
    if interpolation not in INTERPOLATIONS:
        raise InputError(f"interpolation must be one of: {', '.join(INTERPOLATIONS)}.")
    notes, records, rotated = motion.notes, {"ground_x": motion.provenance()}, {}
    if transverse is not None:
        try:
            both = horizontals(motion, transverse)
        except InputError as problem:
            # The first record's own spectra stand without the second.
            notes += (f"RotD50 and RotD100 are left out. {problem}",)
        else:
            median, largest = rotated_accelerations(both, period, damping, interpolation)
            rotated = {"rotd50": median, "rotd100": largest}
            notes = tuple(dict.fromkeys(notes + transverse.notes + both.notes))
        records["ground_y"] = transverse.provenance()
    pseudo, absolute = peak_accelerations(motion, period, damping, interpolation)
    view = Spectra(period, damping, pseudo, absolute, rotated)
    results = {}
    curves = {"": pseudo} | {f"{name}_": rows for name, rows in rotated.items()}
    for row, h in enumerate(damping):
        for prefix, rows in curves.items():
            name = f"damping_{100 * h:g}_percent.{prefix}"
            results[f"{name}peak_psa_m_s2"] = float(rows[row].max())
            results[f"{name}peak_period_s"] = float(period[np.argmax(rows[row])])
    if period.min() < 2 * motion.dt:
        notes += (
            f"The record cannot show motion at periods under {2 * motion.dt:g} s, twice its step.",
        )
    quality = record_quality.assess([motion, transverse] if transverse and rotated else [motion])
    doubt = "".join(f", but {why.lower()}" for why in record_quality.doubts(quality)[:1])
    return Outcome(
        results=results,
        checks=quality,
        views={"spectrum": ready(view)},
        notes=notes,
        finding=(
            f"at {100 * damping[0]:g} % damping, the pseudo-acceleration peaks at "
            f"{show(pseudo[0].max(), 'm/s²')}, at {show(period[np.argmax(pseudo[0])], 's')}{doubt}"
        ),
        title=f"Response spectra of {motion.name}",
        inputs={"records": records, "interpolation": interpolation},
    )


def _checked(name: str, given: Sequence[float] | Array | float, low: float, high: float) -> Array:
    values = np.array(given, dtype=float).ravel()
    if not len(values) or not np.all((values >= low) & (values <= high)):
        example = "in seconds" if name == "periods" else "as shares, such as 0.05 for 5%"
        raise InputError(f"{name}: give them {example}, each from {low:g} to {high:g}.")
    return values
