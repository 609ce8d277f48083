import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import twinstrip
from helpers import printed, verdict, write
from twinstrip.files.reading import find
from twinstrip.kinds.models import build_model
from twinstrip.rotors.mechanics.flexible import steady


def polar(vectors, unit):
    return [
        [f"{abs(v):.15g} {unit}", f"{np.angle(v, deg=True):.15g} deg"] for v in np.ravel(vectors)
    ]


def job(found, weights, runs, top="", weight_unit="g"):
    text = f"{top}\nas_found = {json.dumps(polar(found, 'um'))}\n"
    for weight, run in zip(polar(weights, weight_unit), runs, strict=True):
        text += f"[[trials]]\nweight = {json.dumps(weight)}\nreadings = {json.dumps(polar(run, 'um'))}\n"
    return twinstrip.balance(write("trials.toml", text))


def weights(result, stem="weight", size="mass_kg"):
    found = result.results
    planes = [n for n in range(1, 20) if f"{stem}_{n}_angle_deg" in found]
    return np.array(
        [
            found[f"{stem}_{n}_{size}"] * np.exp(1j * np.radians(found[f"{stem}_{n}_angle_deg"]))
            for n in planes
        ]
    )


def test_the_published_two_plane_job(cli):
    found = json.loads(cli("balance", "trial-weights", "--json", "--out", "o").stdout)["results"]
    assert [found[f"weight_{n}_mass_kg"] * 1e3 for n in (1, 2)] == [
        printed("1.9558"),
        printed("1.0734"),
    ]
    assert [found[f"weight_{n}_angle_deg"] for n in (1, 2)] == [
        printed("237.44"),
        printed("121.09"),
    ]
    assert found["expected_residual_m_s"] == 0
    assert Path("o/balance.png").exists()


def test_goodmans_least_squares():
    influence, found = np.array([[3, -2], [5, -2], [5, -3]]), np.array([1, -1, 0])
    result = job(found, [1, 1], found + influence.T)
    assert weights(result) * 1e3 == pytest.approx([17 / 21, 31 / 21])
    assert result.table("balance")["residual_m"] * 1e6 == pytest.approx(np.array([10, 2, 8]) / 21)
    # The sine of the angle between the two columns: sqrt(1 - 31² / (59 · 17)).
    distinct = next(check for check in result.checks if check.name == "planes_distinct")
    assert distinct.value == pytest.approx(np.sqrt(42 / 1003))


@given(st.integers(1, 5), st.integers(0, 3), st.booleans(), st.booleans(), st.integers(0, 999))
def test_a_hidden_unbalance_is_found_by_any_procedure(planes, spare, left_on, lag, seed):
    random = np.random.default_rng(seed)
    influence, hidden, trials = (
        random.normal(size=(*shape, 2)) @ [1, 1j]
        for shape in ((planes + spare, planes), (planes,), (planes,))
    )
    fitted = np.tri(planes) * trials if left_on else np.diag(trials)
    read = np.conj if lag else np.asarray
    top = f'left_on = {str(left_on).lower()}\nangles = "{"opposite" if lag else "same"}"'
    result = job(read(influence @ hidden), trials, read((hidden + fitted) @ influence.T), top)
    assert weights(result) * 1e3 == pytest.approx(-hidden, rel=1e-6)
    if left_on:
        assert weights(result, "addition") * 1e3 == pytest.approx(-hidden - trials, rel=1e-6)


def test_the_stated_errors_are_those_of_noisy_readings():
    random = np.random.default_rng(0)
    influence, hidden = np.array([[2, 1j], [0.5, -2], [1, 1]]), np.array([1 + 1j, -2])
    runs = (hidden + np.eye(3, 2, k=-1) * 2) @ influence.T
    stated = job(runs[0], [2, 2], runs[1:]).results
    noisy = runs * (1 + random.normal(size=(4000, 3, 3, 2)) @ [1, 1j] * 0.03 / np.sqrt(2))
    misses = hidden + np.array([2 * np.linalg.lstsq((r[1:] - r[0]).T, -r[0])[0] for r in noisy])
    assert [stated[f"weight_{n}_error_kg"] * 1e3 for n in (1, 2)] == pytest.approx(
        np.sqrt(np.mean(abs(misses) ** 2, axis=0)), rel=0.05
    )
    assert stated["likely_residual_m"] * 1e6 == pytest.approx(
        np.sqrt(np.mean(abs(misses @ influence.T) ** 2)), rel=0.05
    )


def test_planes_with_one_effect_are_warned_of():
    result = job([1, 2], [1, 1], [[2, 4], [3, 6]])
    assert verdict(result, "planes_distinct") == "warn"
    assert weights(result) @ [1, 2] == pytest.approx(-1e-3)
    assert verdict(job([1], [1], [[2]]), "planes_distinct") == "not judged"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ('trials.0.readings=[["170 mm/s", "112 deg"], ["53 mm/s", "78 deg"]]', "changed nothing"),
        ('trials.1.readings=[["170 mm/s", "112 deg"]]', "same sensors"),
        ("trials.1.readings.0.0=3 um", "one quantity"),
        ("trials.0.weight.0=0 g", "is zero"),
        ("trials.0.weight.1=30", "no unit"),
        ("angles=lag", "opposite"),
    ],
)
def test_bad_input_exits_2(cli, change, words):
    assert words in cli("balance", "trial-weights", "--set", change, code=2).stderr


def test_too_few_readings_and_no_file_are_refused():
    with pytest.raises(twinstrip.InputError, match="cannot fix 2 planes"):
        job([1], [1, 1], [[2], [3j]])
    with pytest.raises(twinstrip.InputError, match="no such file"):
        twinstrip.balance("none.toml")


def test_weights_from_simulated_trials_cancel_the_simulated_vibration():
    speed, planes = 400.0, ("200 mm", "600 mm")
    rotor = write(
        "rotor.toml",
        """kind = "flexible-rotor"
        material = "steel"
        sections = [{ length = "800 mm", diameter = "30 mm", elements = 8 }]
        discs = [{ position = "200 mm", diameter = "200 mm", thickness = "20 mm" },
                 { position = "600 mm", diameter = "160 mm", thickness = "30 mm" }]
        bearings = [{ position = "0 mm", stiffness = "2 MN/m", damping = "900 N*s/m" },
            { position = "800 mm", stiffness = { xx = "3 MN/m", yy = "5 MN/m" }, damping = "700 N*s/m" }]
        """,
    )
    hidden = np.array([80 * np.exp(1j), 50 * np.exp(-2j)])

    def vibration(added):
        """Along x at the two bearings, in µm, with weights in g·mm."""
        sizes = zip(planes, polar(hidden + added, "g*mm"), strict=True)
        listed = [{"position": at, "amount": size, "angle": angle} for at, (size, angle) in sizes]
        built = build_model(find(rotor, "model"), {"unbalances": listed}).mechanics
        x = built.displacements(steady.response(built, np.array([speed])))[0]
        return 1e6 * x[0, built.bearing_nodes]

    trials = np.array([30, 40j])
    runs = [vibration(weight) for weight in np.diag(trials)]
    result = job(vibration(0), trials, runs, weight_unit="g*mm")
    correction = weights(result, size="unbalance_kg_m") * 1e6
    assert correction == pytest.approx(-hidden)
    assert abs(vibration(correction)).max() < 1e-8 * abs(vibration(0)).max()


def one_plane(found="6 mm/s", trial="9 mm/s", weight="10 g", top=""):
    text = f'{top}\nas_found = [["{found}", "40 deg"]]\n[[trials]]\nweight = ["{weight}", "0 deg"]'
    return twinstrip.balance(write("one.toml", f'{text}\nreadings = [["{trial}", "90 deg"]]'))


def at(size, degrees):
    return size * np.exp(1j * np.radians(degrees))


# In kg: the trial weight, times the vibration over the change that it made.
ONE_PLANE = -0.01 * at(6, 40) / (at(9, 90) - at(6, 40))
SPELLINGS = {
    "rms": (np.sqrt(0.5), " rms| RMS|rms| (rms)| r.m.s.|_rms|, rms| eff"),
    "peak": (1, " pk| Peak|pk| 0-pk| 0-p| o-p| 0 to peak| zero-to-peak| [pk]|p| 0–pk"),
    "peak_to_peak": (2, " pk-pk| p-p| PP|pp| p/p| pkpk| peak to peak| Peak-Peak| ptp| p2p| (p–p)"),
}


@pytest.mark.parametrize("measure", SPELLINGS)
@pytest.mark.parametrize(
    ("unit", "size", "ending"),
    [
        ("mils", 25.4e-6, "m"),
        ("µm", 1e-6, "m"),
        ("ips", 0.0254, "m_s"),
        ("g", 9.80665, "m_s2"),
        ("mV", 1e-3, "v"),
    ],
)
def test_readings_in_any_measure_give_results_in_that_of_the_first(measure, unit, size, ending):
    factor, spellings = SPELLINGS[measure]
    for spelling in spellings.split("|"):
        result = one_plane(f"{6 * factor} {unit}{spelling}", f"18 {unit} peak-to-peak")
        assert weights(result) == pytest.approx([ONE_PLANE])
        assert result.results[f"as_found_{measure}_{ending}"] == pytest.approx(6 * factor * size)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"found": "6 mm/s rms"}, "trials.0.readings.0: does not say"),
        ({"top": 'runout = [["1 mm/s pk", "0 deg"]]'}, "as_found.0: does not say"),
        ({"found": "6 mm/s avg"}, "after it rms, pk or pk-pk"),
        ({"found": "6 mm/s rms pk"}, "after it rms, pk or pk-pk"),
        ({"found": "-6 mm/s"}, "cannot be negative"),
        ({"top": 'runout = [["6 mm/s", "40 deg"]]'}, "no vibration but the runout"),
        ({"top": 'runout = [["6 um", "40 deg"]]'}, "one quantity"),
        ({"top": "holes = 2"}, "at least 3"),
        ({"top": "holes = 6\nblades = 6"}, "Keep one"),
        ({"top": 'first_hole = "5 deg"'}, "Add holes or blades"),
    ],
)
def test_what_cannot_be_known_gets_one_message(keys, words):
    with pytest.raises(twinstrip.InputError, match=words) as raised:
        one_plane(**keys)
    assert "\n" not in str(raised.value)


def test_mass_is_taken_off_where_a_drilled_trial_shows(cli):
    result = one_plane(weight="-10 g")
    assert weights(result, "removal") == pytest.approx([ONE_PLANE])
    assert weights(result) == pytest.approx([-ONE_PLANE])
    assert weights(result, "further_removal") == pytest.approx([ONE_PLANE - 0.01])
    assert "take off 8.698 g at 88.2 deg" in cli("balance", "one.toml").stdout
    assert weights(one_plane(top="remove = true"), "removal") == pytest.approx([-ONE_PLANE])


def test_the_headline_gives_the_two_holes(cli):
    one_plane(top="holes = 12")
    said = "0.542 g at 60 deg (hole 3) and 8.225 g at 90 deg (hole 4)"
    assert said in cli("balance", "one.toml").stdout


def test_a_weight_that_falls_on_a_hole_is_not_split():
    found = job([1], [1], [[2]], "blades = 6").results
    assert (found["weight_1_part_1_blade"], found["weight_1_part_1_angle_deg"]) == (4, 180)
    assert "weight_1_part_2_blade" not in found


@given(st.integers(1, 4), st.booleans(), st.integers(0, 999))
def test_doing_as_told_cancels_a_hidden_unbalance(planes, lag, seed):
    """Each plane has its own holes, sign of trial and way of correcting, under a runout."""
    random = np.random.default_rng(seed)
    influence, hidden, trials, runout = (
        random.normal(size=(*shape, 2)) @ [1, 1j]
        for shape in ((planes + 1, planes), (planes,), (planes,), (planes + 1,))
    )
    stays, drilled, remove = random.random((3, planes)) < 0.5
    counts, firsts = random.integers(3, 20, planes), random.uniform(-400, 400, planes)

    def shown(vibration):
        read = vibration + runout
        return json.dumps(polar(np.conj(read) if lag else read, "um"))

    text = f'angles = "{"opposite" if lag else "same"}"\nrunout = {shown(0)}\n'
    text += f"as_found = {shown(influence @ hidden)}\n"
    state = hidden.copy()
    for n, (size, angle) in enumerate(polar(trials, "g")):
        change = np.eye(planes)[n] * trials[n] * (-1 if drilled[n] else 1)
        text += f"""[[trials]]
            weight = ["{"-" * int(drilled[n])}{size}", "{angle}"]
            readings = {shown(influence @ (state + change))}
            left_on = {str(stays[n]).lower()}
            remove = {str(remove[n]).lower()}
            holes = {counts[n]}
            first_hole = "{firsts[n]} deg"
            """
        state += change * stays[n]
    found = twinstrip.balance(write("trials.toml", text)).results
    for n in range(planes):
        stems = ("addition", "further_removal") if stays[n] else ("weight", "removal")
        for part in (f"{stems[int(remove[n])]}_{n + 1}_part_{k}" for k in (1, 2)):
            angle = firsts[n] + (found[f"{part}_hole"] - 1) * 360 / counts[n]
            assert at(1, found[f"{part}_angle_deg"]) == pytest.approx(at(1, angle))
            state[n] += at(found[f"{part}_mass_kg"] * 1e3, angle) * (-1 if remove[n] else 1)
    assert state == pytest.approx(0, abs=1e-6)


def test_the_stated_error_counts_that_of_the_runout():
    readings = np.array([at(60, 40), at(90, 90), at(50, 100)])
    stated = job(readings[:1], [10], [readings[1:2]], 'runout = [["50 um", "100 deg"]]').results
    noise = np.random.default_rng(0).normal(size=(4000, 3, 2)) @ [1, 1j] * 0.03 / np.sqrt(2)
    found, trial, runout = (readings * (1 + noise)).T
    scatter = np.std(0.01 * (found - runout) / (trial - found))
    assert stated["weight_1_error_kg"] == pytest.approx(scatter, rel=0.05)
