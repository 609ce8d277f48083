"""``twinstrip balance``: correction weights from trial runs, and how far to trust them."""

import cmath
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from twinstrip.arrays import ComplexArray
from twinstrip.files.document import Document
from twinstrip.outcomes.checks import Check, at_least, at_most
from twinstrip.outcomes.outcome import Columns, Outcome, View, ready
from twinstrip.rotors.files.trials import Plane, Size, TrialsFile, read_trials
from twinstrip.rotors.mechanics.influence import TrialRuns
from twinstrip.units import column_name, show, unit_factor

_UNITS = {"velocity": "m/s", "length": "m", "acceleration": "m/s²", "force": "N", "voltage": "V"}
_UNITS |= {"mass": "kg", "unbalance": "kg·m"}
# Assumed, as shares: the least effect of a trial weight, the least of that effect that is its
# plane's own, and the most of the vibration that a good correction leaves.
_LEAST_EFFECT, _LEAST_OWN, _MOST_LEFT = 0.2, 0.2, 0.3


def _degrees(vector: complex) -> float:
    return round(math.degrees(cmath.phase(vector)), 9) % 360


@dataclass(frozen=True)
class Scale:
    """The unit that the user wrote, which is the one on their instrument or their scales."""

    factor: float
    symbol: str

    @classmethod
    def of(cls, size: Size) -> "Scale":
        unit = re.sub(r"^u(?=[mV]\b)", "µ", size.unit.replace("*", "·"))
        return cls(unit_factor(size.unit, size.dimension) or 1.0, f"{unit} {size.measure}".strip())

    def show(self, value: float, digits: int = 4) -> str:
        return f"{show(value / self.factor, digits=digits)} {self.symbol}"


@dataclass(frozen=True)
class Correction:
    """What to do in one plane. ``weight`` is what to add; taking off is done opposite it."""

    plane: Plane
    weight: complex

    @property
    def done(self) -> complex:
        return -self.weight if self.plane.remove else self.weight

    @property
    def parts(self) -> dict[int, complex]:
        return self.plane.holes.split(self.done) if self.plane.holes else {}

    @property
    def verb(self) -> str:
        return "take off" if self.plane.remove else "add"

    def told(self, digits: int = 4) -> str:
        def at(weight: complex) -> str:
            size = Scale.of(self.plane.trial).show(abs(weight), digits)
            return f"{size} at {show(round(_degrees(weight), 1) % 360, 'deg')}"

        parts = (f"{at(part)} ({self.plane.place} {n})" for n, part in self.parts.items())
        return " and ".join(parts) or at(self.done)

    def results(self, added: str, removed: str) -> tuple[dict[str, float], dict[str, float]]:
        """Under these two stems: all of its results, and those of them that say what to do."""

        def polar(stem: str, weight: complex) -> dict[str, float]:
            dimension = self.plane.trial.dimension
            size = column_name(f"{stem}_{dimension}", _UNITS[dimension])
            return {size: abs(weight), f"{stem}_angle_deg": _degrees(weight)}

        stem = removed if self.plane.remove else added
        to_do = polar(stem, self.done)
        for index, (number, part) in enumerate(self.parts.items(), 1):
            to_do |= polar(f"{stem}_part_{index}", part)
            to_do[f"{stem}_part_{index}_{self.plane.place}"] = number
        return polar(added, self.weight) | to_do, to_do


@dataclass(frozen=True, eq=False)
class Polar(View):
    """``vibration`` is without the runout. Readings' angles are as the instrument gives them."""

    figure = "rotors.figures.balancing"
    caption = "The vibration in each run, and the weights that correct it."

    first: Size
    vibration: ComplexArray
    residual: ComplexArray
    runout: ComplexArray
    trials: ComplexArray
    corrections: tuple[Correction, ...]

    def table(self) -> Columns:
        columns: Columns = {"reading": np.arange(1, len(self.residual) + 1)}
        listed = {"as_found": self.vibration[0], "residual": self.residual}
        for name, vectors in (
            listed | ({"runout": self.runout} if self.runout.any() else {})
        ).items():
            columns[_vibration_name(name, self.first)] = np.abs(vectors)
            columns[f"{name}_angle_deg"] = np.array(list(map(_degrees, vectors)))
        return columns


def _vibration_name(stem: str, like: Size) -> str:
    return column_name("_".join([stem, *like.measure.split()]), _UNITS[like.dimension])


def _rms(vectors: ComplexArray) -> float:
    return float(np.sqrt(np.mean(np.abs(vectors) ** 2)))


def balance(name: str, changes: Mapping[str, Any]) -> tuple[Document, Outcome]:
    document, file, runs = read_trials(name, changes)
    planes, (errors, from_errors) = file.planes, runs.errors(file.reading_error)
    found = _rms(runs.vibration[0])
    residual = np.where(np.abs(runs.residual) > 1e-12 * found, runs.residual, 0)
    expected = _rms(residual)
    likely = math.hypot(expected, from_errors)

    wholes = tuple(map(Correction, planes, runs.correction))
    rests = tuple(map(Correction, planes, runs.correction - runs.weights))
    results: dict[str, float] = {}
    folded: set[str] = set()
    for n, (whole, rest, error) in enumerate(zip(wholes, rests, errors, strict=True), 1):
        groups = [whole.results(f"weight_{n}", f"removal_{n}")]
        if whole.plane.left_on or whole.plane.drilled:
            groups.append(rest.results(f"addition_{n}", f"further_removal_{n}"))
        for every, to_do in groups:
            results |= every
            folded |= every.keys() - to_do.keys()
        results[column_name(f"weight_{n}_error", _UNITS[whole.plane.trial.dimension])] = error
    sizes = {"as_found": found, "expected_residual": expected, "likely_residual": likely}
    sizes |= {"runout": _rms(runs.runout)} if file.runout else {}
    results |= {_vibration_name(stem, file.first): size for stem, size in sizes.items()}

    as_read = np.conj if file.angles == "opposite" else np.asarray
    vectors = (as_read(runs.vibration), as_read(residual), as_read(runs.runout))
    left = _left(likely, expected, found, Scale.of(file.first))
    return document, Outcome(
        results={key: float(value) for key, value in results.items()},
        checks=(_planes_distinct(runs), _trial_effect(runs), left, *_trials_undone(planes)),
        views={"balance": ready(Polar(file.first, *vectors, runs.weights, wholes))},
        notes=(*document.notes, *_conventions(file, planes), *_of_readings(file)),
        headline=tuple(key for key in results if key not in folded),
        finding=_finding(wholes, rests),
        title=file.title or document.name,
        inputs={"trials": file.model_dump(exclude_none=True) | {"sha256": document.sha256[0]}},
    )


def _finding(wholes: tuple[Correction, ...], rests: tuple[Correction, ...]) -> str:
    """A trial hole is seldom filled again, so what remains to do beside it is said too."""
    planes = [whole.plane for whole in wholes]
    removing = any(plane.remove for plane in planes)
    told = []
    for number, (whole, rest) in enumerate(zip(wholes, rests, strict=True), 1):
        text = f"{f'to {whole.verb} ' * removing}{whole.told()} in plane {number}"
        if whole.plane.drilled:
            text += f" (or, with its trial mass still off, to {rest.verb} {rest.told()})"
        told.append(text)
    joint = ", and " if any(plane.holes for plane in planes) else " and "
    return f"the {'whole ' * any(p.left_on for p in planes)}correction is {joint.join(told)}"


def _trials_undone(planes: list[Plane]) -> list[Check]:
    """Only where it matters: where another run followed one for which mass was taken off."""
    drilled = [plane for plane in planes[:-1] if plane.drilled]
    unsaid = sum(plane.left_on is None for plane in drilled)
    fact = "The file says whether the mass taken off for each trial was put back."
    if unsaid:
        fact = "The mass taken off for a trial is assumed to have been put back for the next run."
    remedy = "If a drilled hole stayed, these weights are wrong. Give left_on = true or false."
    return [at_most("trials_undone", unsaid, 0, "", fact, remedy, "warn")] if drilled else []


def _planes_distinct(runs: TrialRuns) -> Check:
    shares = runs.independence
    fact = (
        f"Weights in the other planes can copy all but {show(shares.min(), 'share', 3)} of what "
        f"plane {np.argmin(shares) + 1} does."
    )
    remedy = (
        "The trials tell the planes apart poorly, so small errors give large weights that work "
        "against each other. Leave a plane out, or add readings at other places or speeds."
    )
    check = at_least("planes_distinct", shares.min(), _LEAST_OWN, "share", fact, remedy, "warn")
    return check if len(shares) > 1 else check.unjudged("There is only one plane.")


def _trial_effect(runs: TrialRuns) -> Check:
    with np.errstate(divide="ignore"):
        shares = np.minimum(runs.effect_shares, 1e6)
    change = show(shares.min(), "share", 3)
    fact = f"The trial in plane {np.argmin(shares) + 1} changed the vibration by {change}."
    remedy = "That is easily lost in the errors of reading. Repeat it with a heavier weight."
    return at_least("trial_effect", shares.min(), _LEAST_EFFECT, "share", fact, remedy, "warn")


def _left(likely: float, expected: float, found: float, scale: Scale) -> Check:
    fact = (
        f"The weights should lower the vibration from {scale.show(found)} to about "
        f"{scale.show(likely, 2)}, as the root mean square of the readings, allowing for "
        "their errors."
    )
    remedy = "Expect to need a second correction, from a new run."
    if expected > _MOST_LEFT * found:
        remedy = "No weights in these planes cancel the rest. Add a plane, or seek another cause."
    return at_most("residual_vibration", likely / found, _MOST_LEFT, "share", fact, remedy, "warn")


def _conventions(file: TrialsFile, planes: list[Plane]) -> list[str]:
    given = file.model_fields_set
    way = "the same way round as" if file.angles == "same" else "the opposite way round to"
    notes = [
        "A weight's angle counts from the same mark, and the same way round, as the trial "
        f"weights'. The readings' angles are {'taken' if 'angles' in given else 'assumed'} to run "
        f"{way} those. A phase lag runs against the spin: if you count weights with the spin, "
        'that needs angles = "opposite".'
    ]
    if any(plane.remove or plane.drilled for plane in planes):
        notes.append(
            "Each weight or removal is for the rotor as it was found. An addition or a further "
            "removal is for a plane that stays as it was in its trial."
        )
    elif any(plane.left_on for plane in planes):
        notes.append("Fit each weight in place of its trial weight, or each addition beside it.")
    else:
        notes.append(
            "Each trial weight came off before the next run. Fit the weights without them."
        )
    if any(plane.trial.dimension == "mass" for plane in planes):
        notes.append("Each mass belongs at the radius of its plane's trial weight.")
    notes += [
        f"In plane {number}, {plane.place} 1 is at {show(math.degrees(plane.holes.first), 'deg')}, "
        "and the numbers rise with the weights' angles."
        for number, plane in enumerate(planes, 1)
        if plane.holes
    ]
    return notes


def _of_readings(file: TrialsFile) -> list[str]:
    notes = []
    measures = {size.measure for run in file.runs.values() for size, _ in run}
    if others := sorted(measures - {file.first.measure}):
        notes.append(
            f"Readings given as {' or '.join(others)} were converted to {file.first.measure}, as "
            "for a sine. That holds for readings filtered to once a turn, not for overall levels."
        )
    if file.runout:
        notes.append(
            "The runout was subtracted from every reading. The sensors will still show it once "
            "the rotor is balanced."
        )
    if file.runout and file.first.dimension not in ("length", "voltage"):
        notes.append(
            f"A runout is the same at all speeds only as a displacement. This "
            f"{file.first.dimension} is assumed to be what it gives at the speed of the runs."
        )
    if "reading_error" not in file.model_fields_set:
        notes.append(
            f"reading_error is assumed to be {file.reading_error:g}, or about 2 deg of phase."
        )
    return notes
