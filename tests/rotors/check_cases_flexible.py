"""For each check of a flexible rotor alone, a case that passes it and one that does not."""

import twinstrip


def described(model, **changes):
    return lambda: twinstrip.load_model(model, changes).describe()


def oil(speed):
    return described("oil-whirl-rotor", speed=speed)


def jeffcott(strength):
    return described("jeffcott-rotor", speed="3000 rpm", **{"material.strength": strength})


def tabulated(rows):
    speeds = [50 + 950 * row / (rows - 1) for row in range(rows)]
    table = {
        "speeds": [f"{s} rad/s" for s in speeds],
        "damping": [f"{5e3 / s} N*s/m" for s in speeds],
    }
    changes = {f"bearings.{i}.{key}": value for i in (0, 1) for key, value in table.items()}
    return described("jeffcott-rotor", speed="600 rad/s", **changes)


MIRROR = {
    "shape": "plate",
    "position": "200 mm",
    "edge": "clamped",
    "major_axis": "70 mm",
    "minor_axis": "50 mm",
    "thickness": "8 mm",
    "tilt": "45 deg",
}

HEAVY = {"unbalances.0.amount": "1000 g*mm", "speed": "2270 rpm"}
ONE_ELEMENT = {"sections.0.elements": 1, "speed": "30000 rpm"}


def pulled(stiffness):
    ends = [{"position": place, "stiffness": "100 MN/m"} for place in ("0 mm", "300 mm")]
    magnet = {"position": "150 mm", "stiffness": stiffness}
    return described("jeffcott-rotor", bearings=[*ends, magnet])


CASES = {
    "static_stability": (pulled("-1 kN/m"), pulled("-1000 MN/m")),
    "mesh": (described("jeffcott-rotor"), described("jeffcott-rotor", **ONE_ELEMENT)),
    "stability": (oil("2000 rpm"), oil("3000 rpm")),
    "bearing_tables": (oil("2000 rpm"), oil("1100 rpm")),
    "bearing_interpolation": (tabulated(40), tabulated(3)),
    "small_orbit": (jeffcott("400 MPa"), described("jeffcott-rotor", **HEAVY)),
    "backward_margin": (
        described("disc-rotor", speed="20000 rpm"),
        described("disc-rotor", speed="9000 rpm"),
    ),
    "shaft_stress": (jeffcott("400 MPa"), jeffcott("20 MPa")),
    "round_inertia": (described("jeffcott-rotor"), described("jeffcott-rotor", discs=[MIRROR])),
}
