import re

import numpy as np
import pytest

import twinstrip
from helpers import ROOT, RPM, check, write
from twinstrip.parts.materials import MATERIALS

BEARING = '[[bearings]]\nposition = "{} mm"\nstiffness = "100 MN/m"\ndamping = "100 N*s/m"\n'


def disc_stress(material, rpm):
    body = 'shape = "disc"\ndiameter = "200 mm"\nthickness = "20 mm"\nbore = "20 mm"'
    text = f'kind = "rotor"\nspeed = "{rpm} rpm"\n[body]\n{body}\nmaterial = {material}\n'
    path = write("disc.toml", text + BEARING.format(-50) + BEARING.format(50))
    return check(twinstrip.load_model(path).describe(), "stress")


def test_the_manuals_materials_are_the_programs_and_each_has_a_source():
    page = (ROOT / "docs/materials.md").read_text("utf-8").replace("* |", " |")
    rows = re.findall(r"(?m)^\| `([a-z-]+)`[^|]*\|([\d. |]+)\| [^|]{20,}\|$", page)
    listed = {name: [float(cell) for cell in cells.split("|")] for name, cells in rows}
    assert listed == {
        name: pytest.approx([m.density, m.youngs_modulus / 1e9, m.poisson_ratio, m.strength / 1e6])
        for name, m in MATERIALS.items()
    }


@pytest.mark.parametrize(("rpm", "status"), [(10000, "fail"), (5000, "pass")])
def test_a_quartz_disc_is_held_to_the_makers_design_stress(rpm, status):
    stress = disc_stress('"Fused quartz"', rpm)
    hoop = 2200 * (rpm * RPM) ** 2 / 4 * np.dot([3.17, 0.83], [0.1**2, 0.01**2])
    assert (stress.value, stress.limit) == pytest.approx((hoop, 6.8e6), rel=1e-3)
    assert stress.verdict == status
    assert "design stress" in stress.message


@pytest.mark.parametrize(
    ("material", "limit"),
    [
        ('{ name = "fused-quartz", strength = "48 MPa" }', 24e6),
        ('{ name = "crown-glass", density = "2400 kg/m^3" }', 7e6),
        ('"steel"', 125e6),
        ('"Cast iron"', 40e6),
        ('"stainless steel"', 102.5e6),
    ],
)
def test_the_safety_factor_divides_all_but_a_built_in_design_stress(material, limit):
    assert disc_stress(material, 1000).limit == pytest.approx(limit)


@pytest.mark.parametrize(
    ("meant", "spellings"),
    [
        ("stainless-steel", "stainless, SS304, AISI 316L, stainles steel, steel stainless"),
        ("cast-iron", "iron, grey cast iron, Gray iron, castiron, EN-GJL-250"),
        ("titanium", "Ti, Ti-6Al-4V, Ti6Al4V, titanum, titanium grade 2"),
        ("steel", "carbon steel, mild steel, stel, tool steel, cast steel"),
        ("molybdenum", "molybdenium"),
    ],
)
def test_a_near_name_is_refused_with_the_one_that_was_meant(meant, spellings):
    for spelling in spellings.split(", "):
        with pytest.raises(twinstrip.InputError, match=f"Did you mean '{meant}'"):
            disc_stress(f'"{spelling}"', 1000)
