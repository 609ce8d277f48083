import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twinstrip import InputError
from twinstrip.units import DIMENSIONS, parse, show, split_name


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("100 Hz", "angular speed", 200 * math.pi),
        ("100 rps", "angular speed", 200 * math.pi),
        ("100 rev/s", "angular speed", 200 * math.pi),
        ("6000 rpm", "angular speed", 200 * math.pi),
        ("100 rad/s", "angular speed", 100),
        ("600 rpm", "frequency", 10),
        ("10 rad/s", "frequency", 5 / math.pi),
        ("19 c/s", "frequency", 19),
        ("0.5 g", "acceleration", 4.903325),
        ("0.5 g", "mass", 5e-4),
        ("3 gal", "acceleration", 0.03),
        ("2 cm/sec/sec", "acceleration", 0.02),
        ("2 m/s²", "acceleration", 2),
        ("2 m s-2", "acceleration", 2),
        ("4 g·cm2", "inertia", 4e-7),
        ("8 Nm", "torque", 8),
        ("−5µm", "length", -5e-6),
        ("180°", "angle", math.pi),
        ("1 psi", "pressure", 6894.757293168),
    ],
)
def test_units_and_their_traps(text, dimension, value):
    assert parse(text, dimension)[0] == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "dimension"),
    [
        (15, "length"),
        ("15", "length"),
        ("1,5 mm", "length"),
        ("15 kg", "length"),
        ("1e999 m", "length"),
        ("1 m**9**9**9", "length"),
        ("1 000 mm", "length"),
        ("100 1/s", "angular speed"),
        ("45 percent", "angle"),
    ],
)
def test_what_would_need_a_guess_is_refused(text, dimension):
    with pytest.raises(InputError):
        parse(text, dimension)


@given(st.floats(1e-12, 1e12), st.sampled_from(sorted(DIMENSIONS)))
def test_si_passes_unchanged(value, dimension):
    assert parse(f"{value!r} {DIMENSIONS[dimension][0]}", dimension)[0] == value


@given(st.floats(1e-9, 1e3))
def test_what_is_shown_reads_back(length):
    assert parse(show(length, "m"), "length")[0] == pytest.approx(length, rel=5e-4)


def test_the_longest_ending_names_the_unit():
    assert split_name("unbalance_couple_n_m") == ("unbalance_couple", "N·m")
    assert split_name("final_speed_rad_s") == ("final_speed", "rad/s")
