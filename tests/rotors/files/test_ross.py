"""Rotors saved by ROSS. The expected modes were worked out by ROSS 3.0.0."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import pchip_interpolate

import twinstrip
from helpers import check, verdict, write

SAVED = Path(__file__).with_name("saved-by-ross.toml")
SHAFT, DISC = "ShaftElement_Shaft Element 0", "DiskElement_Disk 0"
FIRST, SECOND = "BearingElement_Bearing 0", "BearingElement_Bearing 1"


def saved(changes, **keys):
    data = tomllib.loads(SAVED.read_text())
    for name, table in changes.items():
        data[name] = None if table is None else data.get(name, {}) | table
    data = {"_note": "As ROSS\nwrites it."} | {k: v for k, v in data.items() if v is not None}
    return twinstrip.load_model(write("saved.json", json.dumps(data)), set=keys)


def roots(model, speed):
    poles = model.system(speed).poles()
    return np.array(sorted(poles[poles.imag > 1], key=np.imag))


@pytest.mark.parametrize("as_json", [False, True])
def test_its_modes_are_those_that_ross_finds(as_json):
    model = saved({}) if as_json else twinstrip.load_model(SAVED)
    found = roots(model, "5000 rpm")[:4]
    assert found.imag == pytest.approx([409.059, 440.364, 1436.746, 1782.808], abs=6e-4)
    assert -2 * np.pi * found.real / found.imag == pytest.approx(
        [0.15615, 0.10492, 1.01676, 1.01561], abs=6e-6
    )


def test_it_is_described_as_it_is():
    result = twinstrip.load_model(SAVED).describe()
    assert result.results["mass_kg"] == pytest.approx(11.1071, abs=1e-4)
    assert verdict(result, "left_out") == "pass"
    assert any("ROSS saves no unbalance" in note for note in result.notes)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({SHAFT: {"axial_force": 50}}, f"an axial force ({SHAFT})"),
        ({SHAFT: {"torque": 5, "beta": 1e-4}}, "proportional damping"),
        ({SHAFT: {"gyroscopic": False}}, "gyroscopic = false"),
        ({SHAFT: {"shear_method_calc": "hutchinson"}}, "shear coefficient"),
        ({SHAFT: {"novelty": 1}}, "the key novelty"),
        ({"parameters": {"modal_damping_ratio": [0.01]}}, "modal damping"),
        ({FIRST: {"mxx": [2.0]}}, "own mass"),
        ({FIRST: {"n_link": 3}, "PointMass_0": {"n": 3, "m": 1}}, "not on the shaft (PointMass_0)"),
        ({FIRST: {"frequency": [1, 2e3], "kxx": [2e6, 3e6]}}, "vary with the whirl"),
        ({"Novel_0": {"n": 1}}, "an unknown element (Novel_0)"),
    ],
)
def test_what_is_not_modelled_is_named_and_nothing_passes(changes, named):
    result = saved(changes, speed="2000 rpm").describe()
    assert named in check(result, "left_out").message
    assert "pass" not in {each.verdict for each in result.checks}


def test_a_taper_and_a_sleeve_keep_their_mass():
    sleeve = tomllib.loads(SAVED.read_text())["ShaftElement_Shaft Element 1"]
    sleeve |= {"idl": 0.03, "idr": 0.03, "odl": 0.05, "odr": 0.05}
    model = saved({SHAFT: {"odr": 0.03}, "ShaftElement_Sleeve": sleeve})
    cone = 0.25 * ((0.04**2 + 0.04 * 0.03 + 0.03**2) / 3 - 0.015**2)
    mass = 7810 * np.pi / 4 * (cone + 0.35 * 0.05**2) + 7.0663215
    assert model.describe().results["mass_kg"] == pytest.approx(mass, rel=1e-4)


def test_a_curved_table_is_followed_between_its_speeds():
    speeds, stiffness = [100.0, 500.0, 900.0], [1e6, 3e6, 3.2e6]
    plain = {"kxy": 0, "kyx": 0, "kyy": 3e6, "cxx": 500, "cyy": 500}
    curved = saved({SECOND: plain | {"speed": speeds, "kxx": stiffness, "interpolation": "pchip"}})
    fixed = saved({SECOND: plain | {"kxx": float(pchip_interpolate(speeds, stiffness, 320))}})
    assert roots(curved, 320) == pytest.approx(roots(fixed, 320), rel=1e-3)


@pytest.mark.parametrize("order", [[2, 1, 0], [1, 2, 0]])
def test_a_tables_rows_may_come_in_any_order(order):
    def table(order):
        rows = {"speed": [100.0, 500.0, 900.0], "kxx": [1e6, 3e6, 3.2e6]}
        plain = {"kxy": 0, "kyx": 0, "kyy": 3e6, "cxx": 500, "cyy": 500}
        return saved({SECOND: plain | {key: [row[i] for i in order] for key, row in rows.items()}})

    assert roots(table(order), 320) == pytest.approx(roots(table([0, 1, 2]), 320))


@pytest.mark.parametrize("name", ["SealElement_0", "LabyrinthSeal_0", "SqueezeFilmDamper_0"])
def test_a_seal_or_a_damper_takes_no_weight(name):
    results = saved({name: {"n": 1, "kxx": 5e7, "kyy": 5e7, "cxx": 0, "cyy": 0}}).describe().results
    bare = saved({}).describe().results
    assert results["bearing_3_static_load_n"] == 0
    for key in ("bearing_1_static_load_n", "bearing_2_static_load_n", "sag_m"):
        assert results[key] == pytest.approx(bare[key])


PLAIN = {kind + axes: 0 for kind in "kcm" for axes in ("xx", "xy", "yx", "yy", "zz")}
PLAIN |= {"speed": None, "kxx": 2e6, "kyy": 2e6, "cxx": 50, "cyy": 50}


@pytest.mark.parametrize(
    ("given", "speeds"),
    [
        ({"min_w": 250, "max_w": 780, "rated_w": 500}, [250, 780]),
        ({"min_w": 0, "max_w": 780}, [0, 780]),
        ({"max_w": 780, "rated_w": 500}, [500, 780]),
        ({"min_w": 250, "max_w": 0, "rated_w": 500}, [250, 500]),
    ],
)
def test_its_range_of_speed_is_judged(given, speeds):
    inputs = saved({SECOND: PLAIN, "parameters": given})._loaded.inputs()
    assert list(inputs["speed"]) == speeds


def test_a_range_beyond_the_tables_is_not_passed():
    table = PLAIN | {"speed": [100, 900], "kxx": [2e6, 3e6]}
    result = saved({SECOND: table, "parameters": {"min_w": 0, "max_w": 150}}).describe()
    assert "beyond the bearings' tables (min_w)" in check(result, "left_out").message


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({SHAFT: None}, "none starts at node 0"),
        ({SHAFT: {"L": "long"}}, "Element 0.L: must be a plain number"),
        ({SECOND: {"kxx": [1, 2]}}, "kxx: it needs one value for each speed"),
        ({"CouplingElement_0": {"n": 2}}, "no coupling"),
        ({DISC: {"m": None}}, "no mass"),
    ],
)
def test_a_rotor_that_cannot_be_read_is_refused(changes, message):
    with pytest.raises(twinstrip.InputError, match=f"saved.json.*{message}"):
        saved(changes)
