"""What a designer asks of a flexible rotor. Reference values are from ROSS 3.0.0."""

import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import twinstrip
from helpers import verdict
from twinstrip.report import figures

RPM = math.pi / 30


def described(model, **changes):
    return twinstrip.load_model(model, changes).describe()


def bearings(**keys):
    return {f"bearings.{i}.{key}": value for i in (0, 1) for key, value in keys.items()}


def listed(result, pattern, count=4):
    return np.array([result.results[pattern.format(n)] for n in range(1, count + 1)])


def textbook(stiffness="1 MN/m", **changes):
    plain = [{"position": place, "stiffness": stiffness} for place in ("0 m", "1.5 m")]
    return described("two-disc-rotor", bearings=plain, **changes)


def test_critical_speeds_sag_and_loads_of_the_textbook_rotor():
    result = textbook()
    speeds = listed(result, "critical_speed_{}_rad_s") / RPM
    assert speeds == pytest.approx([825.134, 829.874, 2487.76, 2756.09], rel=1e-4)
    assert listed(result, "whirl_index_{}") == pytest.approx([-1, 1, -1, 1])
    assert listed(result, "bearing_{}_static_load_n", 2) == pytest.approx([494.275, 556.172], 1e-4)
    assert "steady_peak_orbit_m" not in result.results


def test_backward_whirl_fails_its_margin_only_on_anisotropic_bearings():
    bare = {"speed": "2400 rpm", "unbalances": []}
    result = textbook(**bare)
    assert verdict(result, "separation_margin_3") == "warn"
    assert verdict(result, "separation_margin_4") == "fail"
    assert verdict(result, "balance_grade") == "not judged"
    result = textbook({"xx": "1 MN/m", "yy": "0.8 MN/m"}, **bare)
    assert verdict(result, "separation_margin_3") == "fail"


def test_an_undamped_critical_speed_in_the_range_gives_no_stress():
    result = textbook(speed=["700 rpm", "900 rpm"], **{"material.strength": "400 MPa"})
    assert verdict(result, "separation_margin_2") == "fail"
    assert verdict(result, "shaft_stress") == "not judged"
    assert "shaft_stress_pa" not in result.results


def test_steady_orbit_and_amplification_of_the_jeffcott_rotor():
    results = described("jeffcott-rotor", speed="3000 rpm").results
    assert results["steady_orbit_disc_1_m"] == pytest.approx(236.605e-6, rel=1e-4)
    assert results["amplification_factor_2"] == pytest.approx(math.pi / 0.1115, rel=0.01)


def test_the_onset_of_oil_whirl_and_no_steady_numbers_beyond_it():
    result = described("oil-whirl-rotor", speed="3000 rpm")
    assert result.results["onset_speed_rad_s"] / RPM == pytest.approx(2516.25, rel=1e-4)
    assert result.results["onset_whirl_frequency_rad_s"] == pytest.approx(110.378, rel=1e-4)
    assert result.results["least_log_decrement"] == pytest.approx(-0.0253, abs=1e-4)
    assert verdict(result, "stability") == "fail"
    assert not {"steady_orbit_m", "steady_bearing_force_n", "shaft_stress_pa"} & {*result.results}
    table = result.table("bode")
    assert table["speed_rpm"].min() == pytest.approx(1000)
    assert (table["unstable"] == (table["speed_rpm"] > 2516.25)).all()


def test_a_rotor_that_is_unstable_from_rest_has_no_onset():
    coupled = {"xx": "1 MN/m", "yy": "1 MN/m", "xy": "0.1 MN/m", "yx": "-0.1 MN/m"}
    result = textbook(coupled)
    assert verdict(result, "stability") == "fail"
    assert result.results["unstable_1_from_rad_s"] == 0
    assert "onset_speed_rad_s" not in result.results


def test_the_orbit_runs_backward_between_the_first_two_critical_speeds():
    table = described("two-disc-rotor").table("bode")
    minor = np.interp([500, 800], table["speed_rpm"], table["disc_1_minor_m"])
    assert minor[0] > 0 > minor[1]


def test_stress_under_its_own_weight_is_that_of_a_simple_beam():
    result = described("jeffcott-rotor", speed="100 rpm", gravity=True, unbalances=[])
    shaft, disc = (7810 * math.pi / 4 * v for v in (0.01**2 * 0.4, (0.075**2 - 0.01**2) * 0.025))
    moment = 9.80665 * 0.4 * (disc / 4 + shaft / 8)
    assert result.results["shaft_stress_pa"] == pytest.approx(32 * moment / math.pi / 0.01**3)


def test_unbalances_that_cancel_only_in_a_rigid_rotor_do_not_pass():
    bow = [("0 m", 5, 180), ("0.75 m", 10, 0), ("1.5 m", 5, 180)]
    unbalances = [{"position": z, "amount": f"{u} g*m", "angle": f"{a} deg"} for z, u, a in bow]
    assert verdict(described("two-disc-rotor", unbalances=unbalances), "balance_grade") == "warn"


def test_a_tilted_mirror_gets_its_flatness_and_no_margin_passes():
    mirror = {"shape": "plate", "position": "200 mm", "edge": "clamped", "tilt": "45 deg"}
    mirror |= {"major_axis": "70 mm", "minor_axis": "50 mm", "thickness": "8 mm"}
    result = described("jeffcott-rotor", discs=[mirror], speed="500 rpm")
    assert verdict(result, "flatness") != "not judged"
    assert verdict(result, "stability") == verdict(result, "separation_margin_2") == "warn"


def test_a_workpiece_on_a_stiff_shaft_is_gripped_as_on_a_rigid_rotor():
    ring = {"shape": "workpiece", "position": "320 mm", "mandrel": "lathe-mandrel"}
    ring |= {"diameter": "120 mm", "length": "40 mm", "material": "steel", "eccentricity": "30 um"}
    steel = {"name": "steel", "youngs_modulus": "1e5 GPa"}
    rates = {"stiffness": "30 MN/m", "damping": "2000 N*s/m"}
    flexible = described(
        "jeffcott-rotor",
        speed="3000 rpm",
        sections=[
            {"length": "300 mm", "diameter": "60 mm", "material": steel},
            {"length": "20 mm", "diameter": "10 mm", "material": steel},
        ],
        discs=[ring],
        unbalances=[],
        bearings=[{"position": place} | rates for place in ("40 mm", "240 mm")],
    )
    rigid = described("ring-on-mandrel")
    assert flexible.results["slip_margin"] == pytest.approx(rigid.results["slip_margin"], rel=1e-3)


@settings(max_examples=5, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.floats(0.2, 5), st.floats(50, 500))
def test_a_very_stiff_shaft_is_judged_as_a_rigid_rotor(stiffness, damping):
    rates = {"stiffness": f"{stiffness} MN/m", "damping": f"{damping} N*s/m"}
    rigid = described("disc-rotor", speed="9000 rpm", **bearings(**rates))
    wire = {"density": "1 kg/m^3", "youngs_modulus": "1e11 GPa", "poisson_ratio": 0.3}
    disc = {"position": "50 mm", "diameter": "200 mm", "thickness": "20 mm", "material": "steel"}
    flexible = described(
        "jeffcott-rotor",
        speed="9000 rpm",
        sections=[{"length": "200 mm", "diameter": "1 mm", "material": wire, "elements": 4}],
        discs=[disc],
        unbalances=[{"position": "50 mm", "amount": "100 g*mm"}],
        bearings=[{"position": place} | rates for place in ("0 mm", "200 mm")],
    )
    for name in ("balance_grade", "steady_bearing_force_n", "couple_unbalance_kg_m2"):
        assert flexible.results[name] == pytest.approx(rigid.results[name], rel=5e-3, abs=1e-12)
    for name in ("critical_speed_{}_rad_s", "amplification_factor_{}"):
        forward = flexible.results[name.format(2)]
        assert forward == pytest.approx(rigid.results[name.format(1)], rel=0.02)


@pytest.mark.parametrize("name", ["bode", "campbell", "modes", "bending", "steady_orbits"])
def test_each_figure_draws_with_labelled_axes(name):
    view = described("oil-whirl-rotor")._outcome.views[name]()
    assert all(axes.get_ylabel() for axes in figures.draw(view, "", Figure()).axes)
