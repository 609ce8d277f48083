"""The file of a flexible rotor."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from helpers import write
from twinstrip.errors import InputError
from twinstrip.files.shelf import Shelf
from twinstrip.kinds.models import build_model
from twinstrip.rotors.mechanics.flexible import steady, whirl
from twinstrip.rotors.mechanics.rigid import whirl as rigid_whirl

PLAIN = """
kind = "flexible-rotor"
speed = "3000 rpm"
material = "steel"
sections = [{ length = "400 mm", diameter = "20 mm" }]
discs = [{ position = "150 mm", diameter = "200 mm", thickness = "20 mm" }]
bearings = [
    { position = "0 mm", stiffness = "1 MN/m", damping = "100 N*s/m" },
    { position = "400 mm", stiffness = "1 MN/m", damping = "100 N*s/m" },
]
"""
ROD = 7850 * math.pi * 0.01**2 * 0.4


def load(changes=None, text=PLAIN):
    path = write("rotor.toml", text)
    return build_model(Shelf().model(str(path), (Path(),)), changes or {})


@pytest.mark.parametrize("bore", [{}, {"discs.0.bore": "0 mm"}, {"discs.0.bore": "10 mm"}])
def test_shared_metal_counts_once(bore):
    model = load(bore)
    disc = 7850 * math.pi * (0.1**2 - 0.01**2) * 0.02
    assert model.mechanics.mass == approx(ROD + disc)
    assert model.mechanics.centre == approx((0.2 * ROD + 0.15 * disc) / (ROD + disc))
    assert any("counts once" in note for note in model.notes) == bool(bore)


def test_a_solid_disc_on_the_shafts_end_keeps_its_outer_half():
    rotor = load({"discs.0.bore": "0 mm", "discs.0.position": "400 mm"}).mechanics
    whole, shared = 7850 * math.pi * 0.1**2 * 0.02, ROD / 40
    assert rotor.mass == approx(ROD + whole - shared)
    assert rotor.mass * rotor.centre == approx(0.2 * ROD + 0.4 * whole - 0.395 * shared)


def test_a_bearings_table_is_joined_by_straight_lines():
    stiffness = {"xx": ["1 MN/m", "3 MN/m"], "yy": "5 MN/m", "yx": ["0 N/m", "-2 MN/m"]}
    changes = {"bearings.0.speeds": ["0 rad/s", "400 rad/s"], "bearings.0.stiffness": stiffness}
    springs, dampers = load(changes).mechanics.bearing_coefficients(np.array([100.0]))
    assert springs[0, 0] == approx(np.array([[1.5e6, 0], [-0.5e6, 5e6]]))
    assert dampers[0, 0] == approx(100 * np.eye(2))


@pytest.mark.parametrize(("given", "pull"), [(True, 9.80665), (False, 0), ("1.62 m/s^2", 1.62)])
def test_gravity_is_a_switch_or_a_value(given, pull):
    rotor = load({"gravity": given}).mechanics
    assert rotor.displacements(rotor.weight_vector())[1].sum() == approx(-pull * rotor.mass)


def test_a_tilted_plate_is_not_the_same_all_round():
    plate = {"shape": "plate", "position": "200 mm", "thickness": "8 mm", "tilt": "45 deg"}
    plate |= {"diameter": "100 mm", "edge": "simple"}
    rotor = load({"discs.0": plate}).mechanics
    assert load().mechanics.symmetric and not rotor.symmetric
    assert rotor.unbalances[0].couple


def test_a_workpiece_names_its_mandrel():
    piece = {"shape": "workpiece", "position": "200 mm", "diameter": "120 mm", "length": "30 mm"}
    piece |= {"mandrel": "lathe-mandrel", "load": "5 kN", "eccentricity": "10 um"}
    rotor = load({"discs.0": piece}).mechanics
    assert rotor.unbalances[0].amount == approx(1e-5 * rotor.discs[0].body.inertia().mass)


def test_a_coarse_mesh_is_noted():
    bare = {"discs": [], "bearings.0.stiffness": "1e12 N/m", "bearings.1.stiffness": "1e12 N/m"}
    # One cubic element gives √120 for a pinned beam's π², which is 11% more.
    assert "11" in load(bare | {"sections.0.elements": 1}).notes[0]
    assert not load(bare | {"sections.0.elements": 8}).notes


STIFF = {"density": "7850 kg/m^3", "youngs_modulus": "2e18 Pa", "poisson_ratio": 0.3}
RIGID = """
kind = "rotor"
speed = "3000 rpm"
body = { shape = "disc", material = "steel", diameter = "200 mm", thickness = "20 mm" }
shaft = { diameter = "20 mm", length = "400 mm", position = "50 mm", material = "steel" }
bearings = [
    { position = "-150 mm", stiffness = "1 MN/m", damping = "100 N*s/m" },
    { position = "250 mm", stiffness = "1 MN/m", damping = "100 N*s/m" },
]
"""


def test_a_very_stiff_shaft_gives_the_rigid_rotor():
    own = {"balance_grade": 6.3, "couple_unbalance": "2e-6 kg*m^2", "couple_angle": "40 deg"}
    rigid = load({f"body.{key}": value for key, value in own.items()}, RIGID).mechanics
    changes = {f"discs.0.{key}": value for key, value in own.items()}
    rotor = load(changes | {"sections.0.material": STIFF}).mechanics
    assert (rotor.mass, rotor.polar_inertia) == approx((rigid.inertia.mass, rigid.inertia.polar))
    speeds = np.array([100.0, 560.0, 1500.0])
    q, states = steady.response(rotor, speeds), rigid.steady(speeds)
    x = q[:, rotor.coordinates(rotor.probes["disc_1"])[0]]
    assert x == approx(rigid.offset(states), rel=1e-4)
    forces = abs(steady.bearing_forces(rotor, speeds, q))[..., 0]
    assert approx(rigid.bearing_forces(states), rel=1e-4) == forces.T
    assert steady.steady_torque(rotor, speeds) == approx(rigid.steady_torque(speeds), rel=1e-4)
    rates = np.sort(rigid_whirl.campbell(rigid, speeds).frequencies[1])
    assert whirl.modes(rotor, 560.0, 4).frequencies == approx(rates, rel=1e-4)


LUMP = {"position": "0 m", "mass": "1 kg", "polar_inertia": "3 kg*m^2"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bearings.1.position": "401 mm"}, "bearings.1.position.*off the shaft"),
        ({"discs.0.position": "-1 mm"}, "discs.0.position.*off the shaft"),
        ({"probes.tip": "2 m"}, "probes.tip.*off the shaft"),
        ({"sections.0.bore": "21 mm"}, "sections.0.bore.*leaves no metal"),
        ({"discs.0.bore": "300 mm"}, "discs.0.bore.*leaves no metal"),
        ({"discs.0.diameter": "15 mm"}, "discs.0.diameter.*no more than the shaft's"),
        ({"discs.0.unbalance": "5 kg*m"}, "discs.0.unbalance.*Check its unit"),
        ({"discs.0.thicknes": "5 mm"}, "discs.0.thicknes.*thickness"),
        ({"discs.0": LUMP}, "discs.0.transverse_inertia.*missing"),
        ({"discs.0": LUMP | {"transverse_inertia": "1 kg*m^2"}}, "more than twice"),
        ({"bearings.1.stiffness": {"xx": "1 MN/m", "yy": "0 N/m"}}, "at least two.*yy"),
        ({"bearings.1": {"position": "0.4 m"}}, "bearings.1.stiffness: is missing"),
        ({"speed": "0 rpm"}, "speed: must be positive"),
        ({"speed": "-5 rpm"}, "speed.*negative"),
        ({"speed": ["9 rpm", "0 rpm"]}, "speed: gives the higher speed first"),
        (
            {"material": {"name": "steel", "shear_modulus": "8 GPa"}},
            "material.shear_modulus: must be above a third",
        ),
        ({"material": STIFF | {"shear_modulus": "80 GPa"}}, "material.shear_modulus: is not the"),
        ({"bearings.1.stiffness": "1 mm"}, r"bearings.1.stiffness: "),
        ({"bearings.1.damping": "-5 N*s/m"}, "bearings.1.damping: .*negative"),
        ({"bearings.1.stiffness": ["1 MN/m", "2 MN/m"]}, "one for each of the bearing's"),
        ({"bearings.1.speeds": ["0 rpm", "2000 rpm"]}, "speed.*3000 rpm is outside.*bearing 2"),
        ({"sections": []}, "sections.*is empty"),
        ({"sections.0.material": STIFF, "sections.0.elements": 1000}, "sections: .*so stiff"),
    ],
)
def test_bad_input_is_named_once(changes, message):
    with pytest.raises(InputError, match=message) as error:
        load(changes)
    assert len(str(error.value).splitlines()) == 1
