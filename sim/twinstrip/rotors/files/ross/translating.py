"""ROSS's elements as the keys of a ``flexible-rotor``, and what that leaves out."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np
from pydantic import ValidationError
from scipy.interpolate import PchipInterpolator, make_interp_spline

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.files.document import Document
from twinstrip.files.validation import explain
from twinstrip.rotors.files.ross import elements
from twinstrip.rotors.files.ross.elements import AXES, Bearing, Disc, Parameters, Saved, Shaft

S = TypeVar("S", bound=Saved)

# A taper becomes this many steps, and an interval of a curved table this many straight ones.
_STEPS = 8
# Keys that change nothing in the bending of the shaft.
_LABELS = {"tag", "color", "scale_factor", "mz"}
_AXIAL = {"kzz", "czz", "mzz"}
_MASSES = {f"m{axes}" for axes in AXES}
_MEANINGS = {
    "alpha": "proportional damping",
    "beta": "proportional damping",
    "modal_damping_ratio": "modal damping",
    "default_damping_ratio": "modal damping",
    "axial_force": "an axial force",
    "torque": "a torque in the shaft",
} | dict.fromkeys(_MASSES, "a bearing's own mass")


def translate(document: Document) -> Document:
    reading = _Reading(document)
    data = reading.keys()
    remarks = (
        f"{document.label} was saved by ROSS, and is read as a flexible-rotor with the same mesh. "
        "ROSS saves no unbalance.",
        *(f"{document.label}: {text}." for text in _with_places(reading.noted)),
    )
    return replace(
        document.with_remarks(*remarks),
        data=data,
        label=f"{document.label}, read as a flexible-rotor",
        text="",
        left_out=tuple(_with_places(reading.left_out)),
    )


def _with_places(found: dict[str, list[str]]) -> list[str]:
    def some(places: list[str]) -> str:
        return ", ".join(places[:3]) + (f" and {len(places) - 3} more" if places[3:] else "")

    return [f"{what} ({some(list(dict.fromkeys(places)))})" for what, places in found.items()]


class _Reading:
    """``left_out`` may change the results, and ``noted`` does not. Both name their elements."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.left_out: dict[str, list[str]] = defaultdict(list)
        self.noted: dict[str, list[str]] = defaultdict(list)
        self.elements: dict[str, elements.Element] = {}
        for name, table in document.data.items():
            if name.startswith(("Coupling", "Gear")):
                raise self._error(name, "twinstrip models one shaft, with no coupling or gear")
            if schema := elements.class_of(name, table):
                self.elements[name] = self._valid(schema, name, table)
            elif name not in ("ross_version", "parameters", "_note"):
                self.left_out["an unknown element"].append(name)

    def keys(self) -> dict[str, Any]:
        layers: dict[int, dict[str, Shaft]] = defaultdict(dict)
        for name, element in self.elements.items():
            if isinstance(element, Shaft):
                layers[element.n][name] = element
        if (gap := min(set(range(len(layers) + 1)) - set(layers))) < max(len(layers), 1):
            raise self._error("ShaftElement", f"none starts at node {gap}, so the shaft is broken")
        spans = [layers[node] for node in range(len(layers))]
        nodes = [0.0, *accumulate(next(iter(span.values())).L for span in spans)]
        data: dict[str, Any] = {"kind": "flexible-rotor", "discs": [], "bearings": []}
        data["sections"] = [section for span in spans for section in self._sections(span)]
        for name, element in self.elements.items():
            if element.n >= len(nodes):
                self.left_out["a part that is not on the shaft"].append(name)
                continue
            place = {"position": f"{nodes[element.n]!r} m"}
            if isinstance(element, Disc):
                data["discs"].append(place | self._disc(name, element))
            elif isinstance(element, Bearing):
                data["bearings"].append(place | self._bearing(name, element))
        return data | self._speed()

    def _speed(self) -> dict[str, Any]:
        """From the lowest to the highest of the three speeds that a rotor may have saved."""
        saved = self._valid(Parameters, "parameters", self.document.data.get("parameters", {}))
        bearings = [each for each in self.elements.values() if isinstance(each, Bearing)]
        tables = [axis for b in bearings if len(axis := b.speed or b.frequency or []) > 1]
        low, high = max(map(min, tables), default=0.0), min(map(max, tables), default=math.inf)
        speeds = [saved.rated_w] if saved.rated_w else []
        for key, speed in (("min_w", saved.min_w), ("max_w", saved.max_w)):
            if speed is None or not (speed or saved.rated_w or saved.max_w):
                continue
            if speed or key == "min_w":
                speeds.append(min(max(speed, low), high))
                if speeds[-1] != speed:
                    self.left_out["operating speeds beyond the bearings' tables"].append(key)
        if not any(speeds):
            return {}
        ends = [f"{speed!r} rad/s" for speed in sorted({min(speeds), max(speeds)})]
        return {"speed": ends if ends[1:] else ends[0]}

    def _valid(self, schema: type[S], name: str, table: Any) -> S:
        try:
            saved = schema.model_validate(table)
        except ValidationError as error:
            first = error.errors()[0]
            key = ".".join(map(str, (name, *first["loc"][:2])))
            raise self._error(
                key, explain(first, key, first["input"]).problem.partition(". ")[0].rstrip(".")
            ) from None
        for key, value in (saved.model_extra or {}).items():
            if key in _LABELS or not _is_set(value):
                continue
            if key in _AXIAL:
                self.noted["motion along the axis is not modelled"].append(name)
            # A bearing's other keys are the dimensions that its coefficients came from.
            elif schema is not Bearing or key in _MASSES:
                self.left_out[_MEANINGS.get(key, f"the key {key}")].append(name)
        return saved

    def _sections(self, layers: dict[str, Shaft]) -> list[dict[str, Any]]:
        for name, layer in layers.items():
            for switch in ("shear_effects", "rotary_inertia", "gyroscopic"):
                if not getattr(layer, switch):
                    self.left_out[f"{switch} = false"].append(name)
            if layer.shear_effects and layer.shear_method_calc != "cowper":
                self.left_out["a shear coefficient other than Cowper's"].append(name)
        name = max(layers, key=lambda name: layers[name].material.E * layers[name].moment(4))
        core, every = layers[name], layers.values()
        if core.material.E * core.material.G_s * core.moment(4) <= 0:
            raise self._error(name, "it has no stiffness")
        if len(layers) > 1:
            what = "sleeves as parts of their own: the shaft takes their mass and stiffness"
            self.left_out[what].append(f"node {core.n}")
        density = sum(layer.material.rho * layer.moment(2) for layer in every) / core.moment(2)
        modulus = sum(layer.material.E * layer.moment(4) for layer in every) / core.moment(4)
        material = {
            "density": f"{density!r} kg/m^3",
            "youngs_modulus": f"{modulus!r} Pa",
            "poisson_ratio": core.material.E / (2 * core.material.G_s) - 1,
        }
        steps = _STEPS if core.tapers else 1
        if core.tapers:
            self.noted[f"a taper is modelled as {steps} steps"].append(name)
        return [
            {"length": f"{core.L / steps!r} m", "diameter": f"{outer!r} m"}
            | ({"bore": f"{inner!r} m"} if inner else {})
            | {"material": material, "elements": 1}
            for outer, inner in (core.diameters((step + 0.5) / steps) for step in range(steps))
        ]

    def _disc(self, name: str, disc: Disc) -> dict[str, str]:
        given = (disc.m,) if disc.mx is None else (disc.mx, disc.my)
        if not (masses := {mass for mass in given if mass is not None}):
            raise self._error(name, "it has no mass m")
        if len(masses) > 1:
            self.left_out["masses that differ along x and y: their mean is used"].append(name)
        return {
            "mass": f"{sum(masses) / len(masses)!r} kg",
            "polar_inertia": f"{disc.Ip!r} kg*m^2",
            "transverse_inertia": f"{disc.Id!r} kg*m^2",
        }

    def _bearing(self, name: str, bearing: Bearing) -> dict[str, Any]:
        if bearing.n_link is not None:
            self.left_out["a housing that moves: its bearing stands on the ground"].append(name)
        saved_as = name.partition("_")[0].lower()
        kind = next((kind for kind in ("seal", "damper") if kind in saved_as), None)
        if kind:
            self.noted[f"a {kind} is listed among the bearings"].append(name)
        # Before version 3, ROSS called a table's speeds its frequencies.
        version = str(self.document.data.get("ross_version", "0"))
        if len(bearing.frequency or ()) > 1 and version >= "3":
            what = "coefficients that vary with the whirl: it is taken to be at the shaft's speed"
            self.left_out[what].append(name)
        knots = np.array(bearing.speed or bearing.frequency or [0.0])
        speeds, curved = np.sort(knots), bearing.interpolation != "linear" and len(knots) > 2
        if curved and bearing.speed and len(bearing.frequency or ()) > 1:
            # Between two rows, the whirl's own axis bends the curve as well.
            curved = False
            places = np.linspace(0, len(knots) - 1, _STEPS * (len(knots) - 1) + 1)
            speeds = np.interp(places, np.arange(len(knots)), speeds)

        def table(letter: str, unit: str) -> dict[str, Any]:
            found = {}
            for axes in AXES:
                try:
                    values = _at_speeds(bearing, getattr(bearing, letter + axes), knots, speeds)
                except ValueError:
                    problem = "it needs one value for each speed, and no speed twice"
                    raise self._error(f"{name}.{letter}{axes}", problem) from None
                texts = [f"{value!r} {unit}" for value in values.tolist()]
                found[axes] = texts if len(speeds) > 1 else texts[0]
            return found

        listed: dict[str, Any] = {"speeds": [f"{speed!r} rad/s" for speed in speeds.tolist()]}
        listed |= {"interpolation": "pchip"} if curved else {}
        keys = {"stiffness": table("k", "N/m"), "damping": table("c", "N*s/m")}
        return keys | (listed if len(speeds) > 1 else {}) | ({"kind": kind} if kind else {})

    def _error(self, key: str, problem: str) -> InputError:
        remedy = "Change the rotor in ROSS, and save it again."
        return InputError(f"{self.document.label}: {key}: {problem}. {remedy}")


def _is_set(value: Any) -> bool:
    return any(map(_is_set, value)) if isinstance(value, list) else bool(value)


def _at_speeds(bearing: Bearing, given: list[Any], knots: Array, speeds: Array) -> Array:
    """A coefficient where the shaft whirls at its own speed."""

    def between(axis: Any, values: Array, where: Any) -> Array:
        if len(values) == 1:
            return np.broadcast_to(values[0], np.shape(where) + values.shape[1:])
        if len(values) != len(axis):
            raise ValueError
        axis, values = np.sort(axis), values[np.argsort(axis)]
        if bearing.interpolation == "linear":
            return make_interp_spline(axis, values, k=1)(where)
        return PchipInterpolator(axis, values)(where)

    rows = between(knots, np.array(given, dtype=float), speeds)
    if rows.ndim == 1:
        return rows
    whirls = bearing.frequency or [0.0]
    held = np.clip(speeds, min(whirls), max(whirls))
    return np.array([between(whirls, row, whirl) for row, whirl in zip(rows, held, strict=True)])
