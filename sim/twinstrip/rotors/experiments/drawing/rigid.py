"""The drawing of a ``rotor``."""

import cmath
import math

import numpy as np

from twinstrip.outcomes.drawing import Drawing
from twinstrip.outcomes.outlines import box, circle
from twinstrip.rotors.experiments.drawing.bodies import outline, stated
from twinstrip.rotors.experiments.drawing.sheet import Sheet
from twinstrip.rotors.files.rotor import LoadedRotor
from twinstrip.rotors.mechanics.rigid.model import Rotor


def drawing(model: LoadedRotor) -> Drawing:
    """A run records the body's centre and no tilt, so the whole rotor moves with that."""
    file = model.file
    rotor = model.mechanics
    shaft, (radius, half) = rotor.shaft, rotor.body.extent
    places = [-half, half, *(b.position for b in file.bearings)]
    places += [w.position for w in file.weights] + ([shaft.start, shaft.end] if shaft else [])
    radii = [radius, shaft.diameter / 2 if shaft else 0.0, *(w.radius for w in file.weights)]
    sheet = Sheet(min(places), max(places), max(radii), "x", lambda z: {"x_m": np.ones(len(z))})

    body = outline(rotor.body)
    sheet.body(body, 0.0, stated("body", file.body))
    if shaft and file.shaft:
        top = shaft.diameter / 2
        sheet.carried(box(shaft.start, shaft.end, -top, top), "frame")
        far = max(shaft.start, shaft.end, key=abs)
        sheet.name(complex(0.8 * far + 0.2 * file.shaft.position, top), stated("shaft", file.shaft))
    else:
        sheet.carried(np.array([sheet.start, sheet.end]) + 0j, "frame", filled=False)
        sheet.remarks.append("It has no [shaft], so a line joins the body to its bearings.")
    sheet.bearings(rotor.supports, lambda position: _shaft_radius(rotor, position))
    sheet.centre_of_gravity(rotor.centre)

    static = file.body.static_unbalance(rotor.inertia.mass, file.speed[1] if file.speed else None)
    sheet.unbalance("unbalance of body", 0.0, static)
    couple = cmath.rect(file.body.couple_unbalance, file.body.couple_angle)
    sheet.unbalance("body.couple_unbalance", half, couple, "kg·m²")
    for index, weight in enumerate(file.weights):
        place = complex(weight.position, weight.radius * math.cos(weight.angle))
        sheet.carried(np.array([weight.position, place]), "accent", filled=False)
        sheet.carried(circle(place, 0.8 * sheet.unit), "accent")
        sheet.name(place, stated(f"weights.{index}", weight))
        if weight.radius:
            sheet.unbalances.append(cmath.rect(weight.mass * weight.radius, weight.angle))
    return sheet.finished(body.end, "the body's centre")


def _shaft_radius(rotor: Rotor, position: float) -> float:
    shaft = rotor.shaft
    return shaft.diameter / 2 if shaft and shaft.start <= position <= shaft.end else 0.0
