"""Bearings, seals, dampers and magnets; free shafts; and natural frequencies."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import twinstrip
from helpers import check, verdict, write

E, DENSITY, G = 207e9, 7850, 9.80665


def support(position, stiffness=None, damping=None, **more):
    keys = {"position": f"{position!r} m"} | more
    keys |= {} if stiffness is None else {"stiffness": f"{stiffness!r} N/m"}
    return keys | ({} if damping is None else {"damping": f"{damping!r} N*s/m"})


def load(data):
    return twinstrip.load_model(write("rotor.json", json.dumps(data)))


def rigid(bearings, **keys):
    body = {"shape": "lumped", "mass": "10 kg", "unbalance": "600 g*mm"}
    body |= {"polar_inertia": "0.02 kg*m^2", "transverse_inertia": "0.05 kg*m^2"}
    return {"kind": "rotor", "speed": "100 rad/s", "body": body, "bearings": bearings} | keys


def flexible(bearings, **keys):
    return {
        "kind": "flexible-rotor",
        "material": "steel",
        "sections": [{"length": "1 m", "diameter": "20 mm"}],
        "bearings": bearings,
    } | keys


LIGHT = {"name": "steel", "density": "1 kg/m^3"}
ENDS = [support(0, 1e11), support(1, 1e11)]
# The stiffness at mid-span. Shear takes 0.1% of it.
MIDSPAN = 48 * E * math.pi * 0.02**4 / 64


def jeffcott(*others, **keys):
    disc = {"position": "0.5 m", "mass": "10 kg", "balance_grade": "G2.5"}
    own = {"material": LIGHT, "discs": [disc], "speed": "200 rad/s"}
    return flexible([*ENDS, *others], **own | keys)


def spun(data, speed="200 rad/s", duration="2 s"):
    load(data)
    drive = f'kind = "spin-up"\nspeed = [["0 s", "{speed}"], ["{duration}", "{speed}"]]'
    text = f'model = "rotor.json"\nduration = "{duration}"\n[excitation]\n{drive}'
    return twinstrip.run(write("run.toml", text))


def hertz(results, name="natural_frequency_{}_hz"):
    return [results[name.format(n)] for n in range(1, 7) if name.format(n) in results]


@pytest.mark.parametrize(
    ("left", "right", "grade"),
    [
        (-0.1, 0.1, 6.0),
        (-0.02, 0.18, 6 * 0.9 / 0.7),
        (0.0, 0.2, 6 / 0.7),
        (0.1, 0.3, 6 * 1.5 / 1.3),
    ],
)
@pytest.mark.parametrize("side", [1, -1])
def test_a_plane_gets_a_bounded_part_of_the_allowance(left, right, grade, side):
    model = load(rigid([support(side * place, 1e8, 100) for place in (left, right)]))
    assert model.describe().results["balance_grade"] == approx(grade)


def overhung(kind, bearings, mirrored=False, shift=0.0):
    """Supports are (position, stiffness, damping), on a rotor 0.5 m long with its disc at 0.4 m."""

    def at(place):
        place = 0.5 - place if mirrored else place
        return place - (0.1 if mirrored else 0.4) if kind == "rigid" else place + shift

    listed = [support(at(place), *rest) for place, *rest in bearings]
    if kind == "rigid":
        shaft = {"diameter": "40 mm", "length": "0.5 m", "material": "steel"}
        return rigid(listed, speed="300 rad/s", shaft=shaft | {"position": f"{at(0.25)} m"})
    disc = rigid([])["body"] | {"position": f"{at(0.4)} m"}
    sections = [{"length": "0.5 m", "diameter": "40 mm"}]
    if shift:
        sections.insert(0, {"length": f"{shift} m", "diameter": "40 mm", "material": LIGHT})
    return flexible(listed, speed="300 rad/s", discs=[disc], sections=sections)


@pytest.mark.parametrize("kind", ["rigid", "flexible"])
@settings(max_examples=8, deadline=None, derandomize=True)
@given(
    idle=st.sampled_from([0.0, 0.17, 0.45, 0.5]),
    slight=st.sampled_from([0.0, 1.0]),
    part=st.sampled_from([0.01, 0.5, 1.5]),
    order=st.permutations(range(4)),
    mirrored=st.booleans(),
    shift=st.sampled_from([0.0, 0.03]),
)
def test_what_makes_no_physical_difference_changes_no_verdict(
    kind, idle, slight, part, order, mirrored, shift
):
    plain = load(overhung(kind, [(0.05, 3e6, 900), (0.3, 8e6, 2000)])).describe()
    split = [(0.3, part * 8e6, 500), (0.3, (1 - part) * 8e6, 1500)]
    parts = [(0.05, 3e6, 900), *split, (idle, slight, 0)]
    other = load(overhung(kind, [parts[i] for i in order], mirrored, shift)).describe()
    assert {c.name: c.verdict for c in other.checks} == {c.name: c.verdict for c in plain.checks}
    for name, value in plain.results.items():
        if name.startswith(("balance", "critical", "amplification", "natural_frequency")):
            assert other.results[name] == approx(value, rel=2e-3), name


def test_a_bearing_given_as_one_spring_for_each_plane_is_still_isotropic():
    halves = [
        {"position": "1 m", "stiffness": {"xx": x, "yy": y}}
        for x, y in (("1e11 N/m", "0 N/m"), ("0 N/m", "1e11 N/m"))
    ]
    whole, split = (
        load(jeffcott() | {"bearings": b}).describe() for b in (ENDS, [ENDS[0], *halves])
    )
    assert [c.verdict for c in split.checks] == [c.verdict for c in whole.checks]


@pytest.mark.parametrize("kind", ["rigid", "flexible"])
def test_only_bearings_are_balance_planes(kind):
    def grade(*more, **keys):
        data = overhung(kind, [(0.05, 3e7, 900), (0.3, 8e7, 2000), *more])
        data["bearings"][-1] |= keys
        return load(data).describe().results["balance_grade"]

    bare, three = grade(), grade((0.5, 1e6), kind="bearing")
    assert three < 0.9 * bare
    assert grade((0.5, 5e7)) == approx(three)
    assert grade((0.5, 5e7), kind="seal") == approx(bare)
    assert grade((0.5, None, 500)) == approx(bare)
    assert grade((0.5, -1e5)) == approx(bare)
    # It may be either, so the worse counts.
    assert grade((0.5, 1e6)) == approx(bare)


def test_a_seal_takes_no_weight_at_rest_or_in_a_run():
    data = jeffcott(support(0.5, 1e5, 200, kind="seal"), gravity=True)
    data["discs"][0]["balance_grade"] = 1e-4
    result = spun(data, duration="0.2 s")
    assert result.results["sag_m"] == approx(10 * G / MIDSPAN, rel=2e-3)
    assert result.results["bearing_1_static_load_n"] == approx(5 * G, rel=1e-4)
    assert result.results["peak_bearing_force_n"] == approx(5 * G, rel=1e-3)
    assert result.results["natural_frequency_1_hz"] * math.tau == approx(
        math.sqrt((MIDSPAN + 1e5) / 10 - 10**2), rel=1e-3
    )


def test_a_point_mass_with_a_damper_and_a_magnet_is_jeffcotts_rotor():
    result = spun(
        jeffcott(support(0.5, None, 100), support(0.5, -3e4), speed=["0 rpm", "200 rad/s"])
    )
    net, unbalance = MIDSPAN - 3e4, 10 * 2.5e-3 / 200
    orbit = unbalance * 200**2 / abs(net - 10 * 200**2 + 100j * 200)
    assert result.results["peak_orbit_m"] == approx(orbit, rel=2e-3)
    assert result.results["balance_grade"] == approx(2.5)
    assert result.results["sag_m"] == approx(10 * G / net, rel=3e-3)
    assert check(result, "static_stability").value == approx(3e4 / MIDSPAN, rel=2e-3)
    assert verdict(result, "separation_margin_2") == "fail"


def test_a_rigid_rotors_frequencies_and_whirl_have_their_closed_forms():
    bearings = [support(-0.1, 1e6), support(0.1, 1e6), support(0, -5e5), support(0, None, 400)]
    result = spun(rigid(bearings, speed=["0 rpm", "900 rad/s"]), "900 rad/s", "0.1 s")
    bounce, tilt, gyro = math.sqrt(1.5e5 - 20**2), math.sqrt(2e4 / 0.05), 0.2 * 900
    assert np.multiply(hertz(result.results), math.tau) == approx([bounce] * 2 + [tilt] * 2)
    spinning = np.multiply(hertz(result.results, "natural_frequency_at_speed_{}_hz"), math.tau)
    assert spinning == approx([bounce] * 2 + [math.hypot(tilt, gyro) + s * gyro for s in (-1, 1)])
    assert [result.results[f"whirl_index_at_speed_{n}"] for n in (3, 4)] == [-1, 1]
    orbit = 6e-4 * 900**2 / abs(1.5e6 - 10 * 900**2 + 400j * 900)
    assert result.results["peak_orbit_m"] == approx(orbit, rel=1e-4)
    assert verdict(result, "separation_margin_1") == "fail"


def on_a_shaft(*others):
    shaft = {"diameter": "20 mm", "length": "1 m", "material": LIGHT}
    bearings = [support(-0.5, 1e8), support(0.5, 1e8), *others]
    return rigid(bearings, shaft=shaft, body={"shape": "lumped", "mass": "10 kg"})


def test_a_rigid_rotors_body_may_be_a_point_mass_on_a_shaft():
    results = load(on_a_shaft()).describe().results
    assert results["natural_frequency_1_hz"] * math.tau == approx(math.sqrt(2e7), rel=1e-4)
    assert results["flexible_critical_speed_1_rad_s"] == approx(math.sqrt(MIDSPAN / 10), rel=2e-3)


@pytest.mark.parametrize(
    "data",
    [
        jeffcott(support(0.5, -1.01 * MIDSPAN)),
        jeffcott(support(0.5, -1.01 * MIDSPAN), support(0.5, 1e6, kind="seal")),
        flexible([support(0, 1e6), support(1, -1.0)]),
        rigid([support(-0.1, 1e6), support(0.1, 1e6), support(0, -2e6)]),
        rigid([support(-0.1, 1e6), support(0.1, 1e6), support(0.3, -2.1e5)]),
        on_a_shaft(support(0, -1.01 * MIDSPAN)),
    ],
)
def test_a_pull_that_overcomes_the_rotor_fails_and_nothing_passes(data):
    assert [(c.name, c.verdict) for c in load(data).describe().checks] == [
        ("static_stability", "fail")
    ]
    with pytest.raises(twinstrip.InputError, match="bearings"):
        spun(data)


@pytest.mark.parametrize(
    ("bearings", "roots"),
    [
        ([], [4.73004, 7.85320, 10.99561]),
        ([support(0.3, 0.0)], [4.73004, 7.85320, 10.99561]),
        ([support(0.3, None, 1e-3)], [4.73004, 7.85320, 10.99561]),
        ([support(0, 1e9)], [3.92660, 7.06858, 10.21018]),
        ([support(1, 1e9), support(1, 1e9)], [3.92660, 7.06858, 10.21018]),
    ],
)
@pytest.mark.parametrize("speed", [{}, {"speed": "9000 rpm"}])
def test_a_slender_free_shaft_has_a_beams_frequencies(bearings, roots, speed):
    data = flexible(bearings, sections=[{"length": "1 m", "diameter": "4 mm"}], **speed)
    result = load(data).describe()
    beam = np.repeat(roots, 2) ** 2 * 1e-3 * math.sqrt(E / DENSITY) / math.tau
    assert hertz(result.results) == approx(beam, rel=1e-3)
    if speed:
        assert hertz(result.results, "natural_frequency_at_speed_{}_hz") == approx(beam, rel=2e-3)
    assert [c.verdict for c in result.checks] == ["warn" if speed else "not judged"]


def test_a_free_flywheel_nutates_as_a_rigid_body_does():
    disc = rigid([])["body"] | {"position": "0.5 m"}
    results = (
        load(flexible([], discs=[disc], material=LIGHT, speed="9000 rad/s")).describe().results
    )
    assert results["natural_frequency_at_speed_1_hz"] == approx(0.4 * 9000 / math.tau, rel=2e-3)


def test_a_thin_stub_hardly_changes_a_heavy_free_shaft():
    drum, stub = {"length": "12 m", "diameter": "1 m"}, {"length": "0.1 m", "diameter": "20 mm"}
    bare, whole = (load(flexible([], sections=s)).describe() for s in ([drum], [drum, stub]))
    assert hertz(whole.results) == approx(hertz(bare.results), rel=1e-3)


def test_a_pull_that_wins_only_at_speed_lets_nothing_pass():
    magnet = {"position": "0.5 m", "speeds": ["0 rad/s", "400 rad/s"]}
    result = load(jeffcott(magnet | {"stiffness": ["0 N/m", "-200 kN/m"]})).describe()
    assert check(result, "static_stability").value == approx(1e5 / MIDSPAN, rel=2e-3)
    assert "pass" not in {each.verdict for each in result.checks}
    assert "sag_m" not in result.results


def test_a_free_shaft_is_drawn_but_not_run():
    model = load(flexible([]))
    assert model.plot("modes") and model.plot("model") and model.system()
    with pytest.raises(twinstrip.InputError, match="spin-up needs at least two"):
        spun(flexible([]))


@pytest.mark.parametrize(
    "material",
    [
        {"name": "steel"},
        {"density": "7850 kg/m^3", "youngs_modulus": "207 GPa"},
        {"name": "steel", "poisson_ratio": 0.4},
    ],
)
def test_a_shear_modulus_sets_poissons_ratio(material):
    def frequencies(material):
        data = flexible([], material=material, sections=[{"length": "0.2 m", "diameter": "50 mm"}])
        return hertz(load(data).describe().results)

    assert frequencies(material | {"shear_modulus": "75 GPa"}) == approx(
        frequencies({"name": "steel", "poisson_ratio": 207 / 150 - 1})
    )


@settings(max_examples=8)
@given(st.integers(0, 60), st.integers(35, 100))
def test_a_discs_stated_grade_comes_back_wherever_it_sits(disc, bearing):
    graded = {"position": f"{disc} cm", "mass": "10 kg", "balance_grade": 6.3}
    bearings = [support(0.1, 1e7, 500), support(bearing / 100, 1e7, 500)]
    result = load(flexible(bearings, speed="10 rad/s", discs=[graded])).describe()
    assert result.results["balance_grade"] == approx(6.3)
    assert verdict(result, "balance_grade") == "pass"


def test_a_speck_of_weight_does_not_change_a_stated_grade():
    data = rigid([support(-0.02, 1e8, 100), support(0.18, 1e8, 100)])
    data["body"]["balance_grade"] = 6.0
    del data["body"]["unbalance"]
    speck = {"mass": "1e-9 g", "radius": "10 mm", "position": "0 mm"}
    for weights in ([], [speck]):
        result = load(data | {"weights": weights}).describe()
        assert result.results["balance_grade"] == approx(6.0)
        # Lumped at the centre of mass, 0.9 of it falls on a plane that is allowed 0.7.
        assert any("would be G7.71" in note for note in result.notes)


def test_graded_discs_that_oppose_each_other_leave_their_couple():
    discs = [
        {"position": place, "mass": "10 kg", "balance_grade": 4, "unbalance_angle": angle}
        for place, angle in (("0.25 m", "0 deg"), ("0.75 m", "180 deg"))
    ]
    result = load(flexible(ENDS, speed="10 rad/s", discs=discs)).describe()
    # They are half as far apart as the planes.
    assert result.results["balance_grade"] == approx(2.0)
