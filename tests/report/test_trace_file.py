import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from arro3.io import read_parquet
from hypothesis import given, settings
from hypothesis import strategies as st

import twinstrip
from twinstrip.report import save
from twinstrip.report.number_text import lines
from twinstrip.report.save import write_columns


def by_python(*columns):
    rows = zip(*(np.asarray(column, dtype=float).tolist() for column in columns), strict=True)
    text = "".join(",".join(f"{v + 0.0:.12g}" for v in row) + "\n" for row in rows)
    return text.replace("nan", "").encode()


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.floats(), st.floats(-1e13, 1e13), st.floats(width=32)), min_size=1))
def test_any_numbers_are_written_as_python_writes_them(rows):
    columns = list(np.array(rows).T)
    assert lines(columns) == by_python(*columns)


def test_so_are_halves_and_the_neighbours_of_powers_of_ten():
    random = np.random.default_rng(0)
    powers = 10.0 ** np.arange(-105, 105)[:, None]
    near = powers * (1 + np.array([0, 2e-16, 4e-13, 5e-13, 6e-13, 1e-12, 5e-12]) * [[[1]], [[-1]]])
    halves = (random.integers(10**11, 10**12, (210, 20)) + 0.5) * powers / 1e11
    short = random.integers(-1200, 1200, (210, 20)) * powers
    for values in (near, halves, short, random.normal(size=(210, 50)) * powers):
        assert lines([values.ravel()]) == by_python(values.ravel())


def test_a_long_file_with_flags_counts_and_an_empty_column():
    index = np.arange(20_001)
    columns = {"empty": index * np.nan, "time_s": index * 0.01, "flag": index > 9, "count": -index}
    write_columns(Path("t.csv"), columns)
    assert Path("t.csv").read_bytes() == b"empty,time_s,flag,count\n" + by_python(*columns.values())


def test_parquet_keeps_every_bit_of_any_column():
    columns = {"a": np.array([0.1, 7, np.nan, 7, 1 / 3])[::2], "gap": np.array([True, False, True])}
    save.write_trace(Path("t.parquet"), columns)
    table = read_parquet("t.parquet").read_all()
    assert table.column_names == list(columns)
    for name, values in columns.items():
        np.testing.assert_array_equal(table[name].to_numpy(), values)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("rows", [3, 100_000])
def test_a_full_disk_is_an_ordinary_error_for_parquet(rows, capfd):
    Path("t.parquet").symlink_to("/dev/full")
    with pytest.raises(OSError, match="No space"):
        save.write_trace(Path("t.parquet"), {"a": np.arange(rows) / 7})
    assert not capfd.readouterr().err


def test_each_format_replaces_the_last_and_the_report_follows(cli):
    for choice, wanted in (("csv", ["trace.csv"]), ("parquet", ["trace.parquet"]), ("none", [])):
        cli("run", "el-centro", "--no-plots", "--out", "o", "--trace-format", choice)
        assert [path.name for path in Path("o").rglob("trace*")] == wanted
        own = json.loads(Path("o/.twinstrip-files.json").read_text())
        page = Path("o/report.html").read_text(encoding="utf-8")
        for names in (own, page):
            assert [name for name in ("trace.csv", "trace.parquet") if name in names] == wanted


def test_save_takes_the_format_and_refuses_what_it_cannot_write(monkeypatch):
    result = twinstrip.run("el-centro")
    result.save("o", plots=False, trace_format="parquet")
    assert (read_parquet("o/trace.parquet").read_all()["pen_m"].to_numpy() == result["pen"]).all()
    with pytest.raises(twinstrip.InputError, match="Use csv, parquet, none"):
        result.save("other", trace_format="hdf5")
    monkeypatch.setattr(save, "find_spec", lambda name: None)
    with pytest.raises(twinstrip.InputError, match=r"pip install '\.\[parquet\]'"):
        result.save("other", trace_format="parquet")
    assert not Path("other").exists()


def test_a_thread_can_save_after_the_main_one_has_ended():
    code = (
        "import threading, twinstrip; result = twinstrip.run('el-centro')\n"
        "def save(): threading.main_thread().join(); result.save('late', plots=False)\n"
        "threading.Thread(target=save).start()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert len(Path("late/trace.csv").read_text().splitlines()) == 1 + 1560
