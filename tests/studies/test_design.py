import tomllib
from pathlib import Path

import numpy as np
import pytest

import twinstrip
from helpers import check, write


def test_design_finds_the_papers_balanced_pen():
    results = twinstrip.design("design-balanced-pen").results
    assert results["model.pen.offset_m"] == pytest.approx(-0.0075, abs=1e-7)


def test_the_designed_strips_are_a_ready_model(cli):
    cli("design", "design-strips", "--out", "o", "--no-plots")
    file = tomllib.loads(Path("o/model.toml").read_text())

    def metres(table, key):
        number, unit = file[table][key].split()
        return float(number) * {"mm": 1e-3, "cm": 1e-2}[unit]

    length, spacing, width, thickness = (
        metres("strips", key) for key in ("length", "spacing", "width", "thickness")
    )
    # The closed forms of Nishimura, Suzuki and Furukawa (1954), with the keys that were not free.
    mass, pen_mass, inertia, modulus = 20, 0.8e-3, 3e-7, 3e9
    pivot = length / 2 + metres("pen", "offset")
    effective_mass = mass + (inertia + pen_mass * pivot**2) / spacing**2
    arm = metres("pen", "length") + length / 2
    assert mass / effective_mass * arm / spacing == pytest.approx(100, rel=1e-3)
    shear_stiffness = 2 * modulus * width * thickness**3 / length**3
    assert 0.9 * np.sqrt(shear_stiffness / pen_mass) / (2 * np.pi) >= 30
    assert length / spacing <= 5
    result = twinstrip.load_model("o/model.toml").describe(band=(2, 30))
    assert {c.status for c in result.checks} == {"pass"}
    elastic = twinstrip.load_model("o/model.toml", {"strips.elastic": True})
    assert {c.status for c in elastic.describe(band=(2, 30)).checks} == {"pass"}
    assert 'mass = "20 kg"            # assumed' in Path("o/model.toml").read_text()


def test_the_thinnest_mirror_is_just_flat_enough():
    result = twinstrip.design("design-mirror")
    # The clamped plate's closed form, which shear raises by a known share.
    thin = (
        2
        * 16
        / (25 * 5**0.5)
        * 2212.19
        * (100 * np.pi) ** 2
        * 0.04**5
        * (1 - 0.144**2)
        / (4 * 13 * 69.775e9)
    )
    shear = 1 + check(result, "thin_plate").value
    assert result.results["model.body.thickness_m"] == pytest.approx(
        (thin * shear / 158.2e-9) ** 0.5, rel=1e-3
    )


def test_an_impossible_design_says_which_requirement(cli):
    arguments = ("design", "design-balanced-pen", "--out", "o", "--no-plots")
    printed = cli(*arguments, "--set", "design.targets.magnification=500", code=1).stdout
    assert "target_magnification is 20.83 against 495" in printed
    assert not Path("o/model.toml").exists()
    assert (
        "Did you mean 'magnification'?"
        in cli(*arguments, "--set", "design.targets.magnifcation=5", code=2).stderr
    )


def test_design_takes_a_count_in_whole_numbers():
    def stiffness(slots):
        results = (
            twinstrip.load_model("lathe-mandrel", {"sleeve.slots": np.int64(slots)})
            .describe()
            .results
        )
        return results["radial_stiffness_n_per_m"]

    target = f"targets = {{ radial_stiffness_n_per_m = {stiffness(10)} }}"
    text = (
        f'model = "lathe-mandrel"\n[design]\nfree = {{ "model.sleeve.slots" = [6, 12] }}\n{target}'
    )
    assert twinstrip.design(write("slots.toml", text)).results["model.sleeve.slots"] == 10


def test_soft_bearings_are_found_though_their_damped_peaks_need_no_margin():
    rotor = write(
        "kit.toml",
        """kind = "flexible-rotor"
        speed = "1200 rpm"
        material = "steel"
        sections = [{ length = "560 mm", diameter = "10 mm" }]
        discs = [{ position = "160 mm", diameter = "76 mm", thickness = "23 mm" },
                 { position = "400 mm", diameter = "76 mm", thickness = "23 mm" }]
        bearings = [{ position = "40 mm", stiffness = "68 kN/m", damping = "200 N*s/m" },
                    { position = "520 mm", stiffness = "68 kN/m", damping = "200 N*s/m" }]
        """,
    )
    aim = twinstrip.load_model(rotor).describe().results["critical_speed_2_rad_s"]
    key = "model.bearings.0.stiffness"
    lines = f"""model = "{rotor}"
        set."bearings.0.stiffness" = "1 MN/m"
        design.free."{key}" = ["0.01 MN/m", "10 MN/m"]
        design.targets.critical_speed_2_rad_s = {aim}
        """
    result = twinstrip.design(write("design.toml", lines))
    assert check(result, "design").verdict == "pass"
    assert result.results[f"{key}_n_per_m"] == pytest.approx(68e3, rel=0.01)
