from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import twinstrip
from record_samples import DT, GALS, block
from twinstrip import InputError

PAIRS = [(i * DT, value) for i, value in enumerate(GALS)]


def read(lines, encoding="utf-8", **options):
    Path("r.txt").write_bytes("\n".join(lines).encode(encoding))
    return twinstrip.read_record("r.txt", **options)


def rows(pattern, comma=False):
    lines = [pattern.format(t=t, a=a, i=i, ms=i * 10) for i, (t, a) in enumerate(PAIRS)]
    return [line.replace(".", ",") for line in lines] if comma else lines


LAYOUTS = {
    "titles and trailer": [
        "Quake of 1940",
        "1940",
        "Run 2 of 3",
        "",
        "t [s]\ta [gal]",
        *rows("{t:.2f}\t{a}"),
        "",
        "End, 60 rows",
    ],
    "comments": [
        "# time(s) acc(cm/s2)",
        *rows("{t:.2f} {a}")[:9],
        "# a remark",
        *rows("{t:.2f} {a}")[9:],
    ],
    "semicolons": ["sep=;", "Zeit (s);a (cm/s²);;", ";;;", *rows("{t:.2f};{a};;", True)],
    "quoted commas": ['"time (s)","a (gal)"', *rows('"{t:.2f}"|"{a}"', True)],
    "blanks and decimal commas": ["units: gal", *rows("{t:.2f} {a}", True)],
    "one column of decimal commas": ["dt = 0,01 s", "a (gal)", *rows("{a:.2f}", True)],
    "row of units": ["time,accel", "ms,gal", *rows("{ms},{a}")],
    "index from pandas": [",time_s,acc_gal", *rows("{i},{t:.2f},{a}")],
    "time last": ["a (gal),Time (s)", *rows("{a},{t:.2f}")],
    "labels": ["station,time (s),a (gal)", *rows("ELC,{t:.2f},{a}")],
    "count and step": ["The units are (gal)", "60 0.01", *block(GALS, 7, "9.2f")],
    "touching": ["Sampling rate: 100 Hz, units: gal", *block(GALS, 6, "10.3E")],
    "fortran": ["t(s) a(gal)", *(line.replace("E+", "D ") for line in rows("{t:.3E} {a:.4E}"))],
    "iso clock": ["when,a (gal)", *rows("2020-01-02 03:04:05.{ms:03d}Z,{a}")],
    "local clock": ["date;time;a (gal)", *rows("02/01/2020;03:04:05.{ms:03d};{a}")],
    "epoch": ["timestamp (s),a (gal)", *rows("1700000000.{ms:03d},{a}")],
}
LAYOUTS["quoted commas"] = [line.replace("|", ",") for line in LAYOUTS["quoted commas"]]


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16-le"])
def test_layouts(name, encoding):
    motion = read(LAYOUTS[name], encoding)
    assert motion.values == pytest.approx(GALS / 100)
    assert motion.dt == DT


@given(
    st.lists(st.floats(-9, 9), min_size=5, max_size=900),
    st.sampled_from([",", ";", "\t", "   ", " , ", "|"]),
    st.sampled_from([".6e", ".6f", ".7g"]),
    st.booleans(),
)
def test_any_series_in_any_dialect(values, separator, spec, comma):
    mark = "," if comma and "," not in separator else "."
    lines = [
        separator.join(format(v, spec).replace(".", mark) for v in (i / 8, x))
        for i, x in enumerate(values)
    ]
    motion = read([f"time (s){separator}ground (m)", *lines])
    assert motion.values == pytest.approx(values, abs=1e-5)
    assert motion.dt == 0.125


@pytest.mark.parametrize(
    ("row", "words", "fillable"),
    [
        ("0.20,NaN", "NaN at line 22", True),
        ("0.20,", "NaN at line 22", True),
        ("", "gap of 0.02 s ends at line 23", True),
        ("0.10,1.0", "backwards at line 22", True),
        ("0.20,1.o", "line 22", False),
        ("0.20,1,2", "line 22", False),
    ],
)
def test_faults_are_refused_with_their_line(row, words, fillable):
    lines = ["time (s),a (gal)", *rows("{t:.2f},{a}")]
    lines[21] = row
    with pytest.raises(InputError, match=words):
        read(lines)
    if fillable:
        motion = read(lines, fill=True)
        assert motion.values[20] == pytest.approx((GALS[19] + GALS[21]) / 200)
        assert motion.notes


def test_a_fault_deep_in_a_long_file_has_its_line():
    lines = ["t (s),a (g)", *(f"{i / 100},0.5" for i in range(90_000))]
    lines[77_777] = "777.76,nan"
    with pytest.raises(InputError, match="line 77778"):
        read(lines)


def test_untitled_columns_are_not_taken_for_one_series():
    lines = block(np.column_stack([GALS, -GALS, GALS[::-1] + 50]).ravel(), 3, "9.2f")
    with pytest.raises(InputError, match=r"--channel.*'1', '2', '3', 'rows'"):
        read(lines, unit="gal", dt=DT)
    assert read(lines, unit="gal", dt=DT, channel=2).values == pytest.approx(-GALS / 100)


def test_a_tilted_phone_with_uneven_steps():
    times = 0.3 + np.cumsum(np.random.default_rng(0).uniform(0.008, 0.012, 1000))
    titles = [
        "Time (s)",
        *(f"Acceleration {axis} (m/s^2)" for axis in "xyz"),
        "Absolute acceleration (m/s^2)",
    ]
    lines = [f"{t},{3 + np.sin(2 * np.pi * t)},0.1,9.3,9.8" for t in times]
    motion = read([",".join(f'"{title}"' for title in titles), *lines], channel="x")
    wave = np.sin(2 * np.pi * (motion.time + times[0]))
    assert motion.values == pytest.approx(wave - wave.mean(), abs=3e-3)
    assert "resampled" in motion.notes[1]
    assert "gravity" in motion.notes[2]


def test_a_step_that_contradicts_the_file_is_refused():
    with pytest.raises(InputError, match=r"own time step is 0.01 s"):
        read(LAYOUTS["comments"], dt=0.02)


@pytest.mark.parametrize("cell", ["#REF!", "0.00*", "~0"])
def test_a_spoilt_first_row_is_not_taken_for_a_title(cell):
    with pytest.raises(InputError, match="line 2"):
        read(["time (s),a (gal)", f"{cell},1", *rows("{t:.2f},{a}")[1:]], unit="gal")


def test_japanese_titles_in_shift_jis():
    motion = read(["地震計の表示", "時間（s）,加速度（gal）", *rows("{t:.2f},{a}")], "cp932")
    assert motion.values == pytest.approx(GALS / 100)
    assert "cp932" in motion.notes[0]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_unit_after_a_colon(separator):
    rows = [("Time: ms", "Acceleration: gal"), ("0", "1"), ("20", "-2"), ("40", "1")]
    Path("colon.csv").write_text("\n".join(map(separator.join, rows)))
    motion = twinstrip.read_record("colon.csv")
    assert motion.dt == pytest.approx(0.02)
    assert motion.values == pytest.approx([0.01, -0.02, 0.01])
