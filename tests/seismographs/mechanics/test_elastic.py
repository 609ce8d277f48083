"""Strips that stretch and have mass, against exact dynamic stiffness and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twinstrip
from twinstrip.seismographs.mechanics.elastic import ElasticTwinStrip, strip_shapes

# By exact dynamic stiffness, and again by sixteen finite elements a strip, with undamped strips.
REFERENCE = [
    ("eri-1953", 0, [0.9955, 33.283, 60.995], {10: 112.15, 20: 122.12, 29: 140.79}),
    ("eri-1953", 1300, [0.9955, 33.171, 60.981, 1593.4], {10: 112.16, 20: 122.14, 29: 140.94}),
    ("accelerograph", 0, [9.9987, 136.22, 1834.7], {10: 14.885, 60: 20.973, 100: 21.460}),
    ("accelerograph", 7850, [9.9984, 132.78, 1834.1, 2340.3], {60: 20.986, 100: 21.562}),
    ("vibration-table", 0, [3.9984, 19.086, 272.96], {10: 31.861, 60: 25.082, 100: 27.664}),
    ("vibration-table", 7850, [3.9984, 19.048, 272.96, 1184.2], {10: 31.863, 100: 27.667}),
]


def elastic(name, density, **more):
    paper = twinstrip.load_model(name)._loaded.mechanics
    strips = replace(paper.strips, density=density, **more)
    return ElasticTwinStrip.like(replace(paper, strips=strips))


def magnification(model, frequencies):
    frequencies = np.array(frequencies, dtype=float)
    return np.abs(model.transfer(frequencies)["pen", "ground_x"]) * (math.tau * frequencies) ** 2


@pytest.mark.parametrize(("name", "density", "modes", "gains"), REFERENCE)
def test_modes_and_magnification(name, density, modes, gains):
    model = elastic(name, density, damping=0.0)
    assert [mode.frequency for mode in model.modes[: len(modes)]] == pytest.approx(modes, rel=1e-3)
    assert magnification(model, list(gains)) == pytest.approx(list(gains.values()), rel=1e-4)


def test_a_strips_own_modes_are_those_of_a_clamped_beam():
    shapes = strip_shapes(3)
    roots = (shapes.stiffness / np.diag(shapes.mass))[2:] ** 0.25
    assert roots == pytest.approx([4.730040745, 7.853204624, 10.99560784], rel=1e-9)


def test_more_beam_modes_converge_from_above():
    steel = elastic("accelerograph", 7850)
    found = np.array(
        [[m.frequency for m in replace(steel, beam_modes=n).modes[:5]] for n in (1, 3, 6, 12)]
    )
    errors = (found[:-1] / found[-1] - 1).max(axis=1)
    assert errors[0] > errors[1] > errors[2] > 0
    assert errors[1] < 1e-4


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(-0.012, 0.004), st.booleans())
def test_strips_that_stiffen_tend_to_the_papers(offset, mirror):
    base = twinstrip.load_model("eri-1953")._loaded.mechanics
    paper = replace(base, pen=replace(base.pen, offset=offset, mirror=mirror))
    frequencies, errors = np.array([0.3, 1, 5, 20]), []
    for thinner in (1, 10, 100):
        # With EI held, EA grows as the inverse square of the thickness.
        strips = replace(paper.strips, thickness=paper.strips.thickness / thinner)
        model = ElasticTwinStrip.like(replace(paper, strips=strips))
        ours, theirs = (m.transfer(frequencies)["pen", "ground_x"] for m in (model, paper))
        errors.append(np.abs(ours / theirs - 1).max())
    assert errors[1] < errors[0] / 50
    # What is left is the pen's mass moving along the strips, which the paper leaves out.
    assert errors[2] < errors[0] / 5000 + paper.pen.mass / paper.mass


def test_every_further_mode_has_the_strips_damping():
    model = elastic("accelerograph", 7850, damping=0.03)
    assert [mode.damping for mode in model.modes[1:]] == pytest.approx([0.03] * 9, rel=0.05)


def test_the_density_comes_from_the_key_or_the_material_or_is_none():
    def density(name, changes):
        return twinstrip.load_model(
            name, {"strips.elastic": True} | changes
        )._loaded.mechanics.strips.density

    glass = {"density": "2.5 g/cm^3", "youngs_modulus": "70 GPa", "poisson_ratio": 0.2}
    assert density("eri-1953", {}) == 0
    assert density("eri-1953", {"strips.material": glass}) == pytest.approx(2500)
    both = {"strips.material": glass, "strips.density": "1300 kg/m^3"}
    assert density("eri-1953", both) == 1300


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"strips.large_deflection": True}, "Remove one"), ({"pendulum.period": "20 s"}, "hold this")],
)
def test_what_elastic_strips_cannot_do_is_refused(changes, words):
    with pytest.raises(twinstrip.InputError, match=words):
        twinstrip.load_model("eri-1953", {"strips.elastic": True} | changes)
