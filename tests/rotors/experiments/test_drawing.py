"""Drawings of rotors, against the numbers in their files."""

import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg

import twinstrip
from helpers import builtin_text, scenario, write
from twinstrip.outcomes.sketching import Callout, in_band, text_size
from twinstrip.rotors.experiments.drawing import flexible, rigid

ROSS = Path(__file__).parents[1] / "files/saved-by-ross.toml"
RIGID = ["disc-rotor", "ring-on-mandrel", "scanner-mirror", "scanner-prism"]
BUILT_IN = [*RIGID, "jeffcott-rotor", "oil-whirl-rotor", "two-disc-rotor"]
CROWDED = {
    "sections": [{"length": "50 mm", "diameter": f"{60 + i % 5 * 15} mm"} for i in range(60)],
    "bearings": [{"position": f"{20 + 225 * i} mm", "stiffness": "100 MN/m"} for i in range(14)],
}


def drawn(name, changes=None):
    model = twinstrip.load_model(name, changes or {})._loaded
    return model.file, (rigid if model.file.kind == "rotor" else flexible).drawing(model)


def shapes(drawing, role):
    return [shape for shape in drawing.shapes if shape.role == role and shape.filled]


def bounds(shape):
    return shape.x.min(), shape.x.max(), shape.y.min(), shape.y.max()


@pytest.mark.parametrize("name", [*BUILT_IN, ROSS])
def test_each_bearing_stands_at_its_position_and_everything_is_named(name):
    file, drawing = drawn(name)
    tips = sorted(shape.x[shape.y.argmax()] for shape in shapes(drawing, "support"))
    assert tips == pytest.approx(sorted(bearing.position for bearing in file.bearings))
    for index, bearing in enumerate(file.bearings):
        (arrow,) = (d for d in drawing.dimensions if d.text.startswith(f"bearings.{index}."))
        assert (arrow.start[0], arrow.end[0]) == (0, bearing.position)
    assert "left out" not in drawing.remark


@pytest.mark.parametrize(
    ("name", "millimetres"),
    [
        ("disc-rotor", (-10, 10, -100, 100)),
        ("ring-on-mandrel", (-20, 20, -60, 60)),
        ("scanner-prism", (-76.2, 76.2, -25.4, 50.8)),
        ("scanner-mirror", np.array([-1, 1, -1, 1]) * (114.3 + 6.35) / math.sqrt(2)),
        ("two-disc-rotor", (465, 535, -140, 140)),
    ],
)
def test_a_body_has_its_true_size(name, millimetres):
    assert bounds(shapes(drawn(name)[1], "body")[0]) == pytest.approx(np.divide(millimetres, 1e3))


def test_a_plate_leans_as_its_inertia_does():
    model = twinstrip.load_model("scanner-mirror", {"body.tilt": "20 deg"})._loaded
    plate = shapes(rigid.drawing(model), "body")[0]
    side = complex(plate.x[1] - plate.x[0], plate.y[1] - plate.y[0])
    assert math.degrees(np.angle(side)) == pytest.approx(20)
    assert model.mechanics.inertia.couple.real > 0


def test_a_lumped_disc_is_the_cylinder_of_its_inertias_and_a_point_mass_is_a_ball():
    # 12 kg, 0.1 m in radius and 0.2 m long: m r²/2, and m (3 r² + l²)/12.
    disc = {"position": "0.5 m", "mass": "12 kg"}
    cylinder = disc | {"polar_inertia": "0.06 kg*m^2", "transverse_inertia": "0.07 kg*m^2"}
    point = disc | {"polar_inertia": "0 kg*m^2", "transverse_inertia": "0 kg*m^2"}
    _, drawing = drawn("two-disc-rotor", {"discs": [cylinder, point]})
    assert bounds(shapes(drawing, "body")[0]) == pytest.approx((0.4, 0.6, -0.1, 0.1))
    assert "cylinder" in drawing.remark
    assert "ball" in drawing.remark


def test_an_unbalance_points_along_its_angle_in_the_end_view():
    _, drawing = drawn("two-disc-rotor", {"unbalances.0.angle": "120 deg"})
    (pin,) = (s for s in drawing.shapes if "x_m" in s.moves and len(s.x) == 2)
    assert math.degrees(math.atan2(*np.diff([pin.y, pin.x]).ravel())) == pytest.approx(120)
    assert any("at 120 deg" in label.text for label in drawing.labels)


def test_the_shaft_bends_through_the_columns_of_a_run():
    changes = {"probes": {"x": "0.3 m", "bearing_1": "0.9 m", "bearing_2": "1.5 m"}}
    _, drawing = drawn("two-disc-rotor", changes)
    probes = ", ".join(f'{name} = "{place}"' for name, place in changes["probes"].items())
    write("probed.toml", f"probes = {{ {probes} }}\n{builtin_text('two-disc-rotor')}")
    ramp = 'kind = "spin-up"\nspeed = [["0 s", "0 rpm"], ["0.05 s", "500 rpm"]]'
    run = twinstrip.run(scenario("probed.toml", ramp))
    assert all(column in run for shape in drawing.shapes for column in shape.moves)
    (shaft,) = shapes(drawing, "frame")
    upper = shaft.y[:-1] > 0
    places = {"probe_x_y_m": 0.3, "probe_bearing_1_y_m": 0.9, "bearing_2_y_m": 1.5}
    for column in places:
        rise = np.interp(
            [0, *places.values()], shaft.x[:-1][upper], shaft.moves[column][1][:-1][upper]
        )
        assert rise == pytest.approx([0, *(float(other == column) for other in places)], abs=0.01)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        (ROSS, {}),
        ("two-disc-rotor", CROWDED),
        ("two-disc-rotor", {"sections.0.length": "30 m", "bearings.1.position": "30 m"}),
        ("disc-rotor", {"bearings.0.position": "-2 mm", "bearings.1.position": "3 mm"}),
        ("lathe-mandrel", {}),
    ],
)
def test_no_text_covers_another(name, changes):
    figure = twinstrip.load_model(name, changes).plot("model")
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [text.get_window_extent(renderer) for text in (*figure.texts, *figure.axes[0].texts)]
    assert len(boxes) > 8
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_crowded_rotor_is_drawn_whole_and_says_that_labels_are_missing():
    _, drawing = drawn("two-disc-rotor", CROWDED)
    assert (len(shapes(drawing, "frame")), len(shapes(drawing, "support"))) == (60, 14)
    assert bounds(shapes(drawing, "frame")[59]) == pytest.approx((2.95, 3, -0.06, 0.06))
    assert "left out" in drawing.remark


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(1, 25), st.integers(1, 4)), max_size=15))
def test_callouts_never_overlap_and_each_is_placed_or_counted(wanted):
    callouts = [Callout((x, 0), ("\n".join(["a" * n] * rows),)) for x, n, rows in wanted]
    labels, left_out = in_band(callouts, 0, 1, 0.1, 1)
    assert len(labels) + left_out == len(wanted)
    for one, other in combinations(labels, 2):
        needed = np.add(text_size(one.text, 1), text_size(other.text, 1)) / 2
        assert (np.abs(np.subtract(one.at, other.at)) >= needed - 1e-12).any()
