import csv
import json
import multiprocessing
import os
import pickle
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext, suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath

import numpy as np
import pytest
from scipy.stats import binomtest, norm

import twinstrip
from helpers import INCH, builtin_text, printed, scenario, write
from twinstrip import progress
from twinstrip.cli import main
from twinstrip.files import reading
from twinstrip.studies.study import Study
from twinstrip.studies.sweep import code
from twinstrip.studies.sweep.cases import Job

RECORD = 'kind = "record"\nfile = "el-centro-1940.csv"\ninterpolation = "linear"\n'
LONG = '"excitation.scale" = { from = 0.001, to = 0.002, count = 200 }'
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and /proc")


def sweeping(lines, model="eri-lever-1953", excitation=RECORD):
    return scenario(model, f"{excitation}\n[sweep]\n{lines}")


def rows(folder):
    with Path(folder, "sweep.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def forked(function):
    """A process of its own, without the seconds that a new interpreter spends on imports."""
    process = multiprocessing.get_context("fork").Process(target=function)
    process.start()
    return process


def held_sweep():
    """The command, on two workers that wait at the 100th case until the file "go" exists."""

    def command():
        signal.signal(signal.SIGINT, signal.default_int_handler)
        case = Job._case

        def held(job, number):
            wait_for(lambda: number < 100 or Path("go").exists())
            return case(job, number)

        Job._case = held
        main(["sweep", name, "--out", "o", "--jobs", "2", "--no-plots"])

    name = sweeping(LONG)
    process = forked(command)
    wait_for(lambda: finished("o") > 50)
    return name, process


def finished(folder):
    with (
        suppress(sqlite3.Error, TypeError),
        closing(
            sqlite3.connect(f"file:{folder}/.twinstrip-sweep.sqlite?mode=ro", uri=True)
        ) as database,
    ):
        (table,) = database.execute("SELECT name FROM sqlite_master").fetchone()
        return database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
    return 0


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it never happened")


def assert_whole(folder):
    """The system is linear, so each case is the first one scaled."""
    table = rows(folder)
    assert [int(row["case"]) for row in table] == list(range(1, 201))
    peaks = np.array([float(row["peak_pen_m"]) for row in table])
    assert peaks / peaks[0] == pytest.approx(np.linspace(1, 2, 200))


def test_a_grid_in_fixed_order_gives_chopras_peaks(cli):
    lines = (
        'model.pendulum.period = ["0.5 s", "1000 ms", "2 s"]\nmodel.pendulum.damping = [0.02, -1]'
    )
    cli("sweep", sweeping(lines), "--set", "model.pendulum.magnification=1", "--out", "o")
    table = rows("o")
    assert [row["model.pendulum.period_s"] for row in table] == ["0.5", "0.5", "1", "1", "2", "2"]
    assert [float(row["peak_pen_m"]) / INCH for row in table[::2]] == list(
        map(printed, ["2.674", "5.966", "7.465"])
    )
    # Most of El Centro lies below the flat band of a 0.5 s pendulum.
    assert [row["status"] for row in table[:2]] == ["warn", "error"]
    assert "pendulum.damping" in table[1]["error"]
    assert Path("o/sweep.png").exists()


def test_a_glob_of_records_whose_names_stay_text(cli):
    Path("in").mkdir()
    for name, size in (("=1+1", 1), ("@b $x$ <b>", 2)):
        write(f"in/{name}.csv", f"t (s),a (gal)\n0,0\n0.1,{size}\n0.2,0\n")
    write("in/-empty.csv", "")
    Path(sweeping('"excitation.file" = "*.csv"')).rename("in/s.toml")
    cli("sweep", "in/s.toml", "--out", "o")
    table = rows("o")
    assert [row["excitation.file"] for row in table] == [
        "'-empty.csv",
        "'=1+1.csv",
        "'@b $x$ <b>.csv",
    ]
    assert "empty" in table[0]["error"]
    assert float(table[2]["peak_pen_m"]) == pytest.approx(2 * float(table[1]["peak_pen_m"]))


def test_yield_and_influence_of_known_distributions():
    lines = """samples = 1200
        plot = "magnification"
        targets = { magnification = { max = 99 } }
        "model.pendulum.magnification" = { tolerance = 3 }
        "model.pendulum.period" = { tolerance = "10%", distribution = "uniform" }"""
    result = twinstrip.sweep(write("s.toml", f'model = "eri-lever-1953"\n[sweep]\n{lines}'), jobs=1)
    results, periods = result.results, np.array(result.table("sweep")["period_s"])
    # The limit is one standard deviation above the model's 98.
    truth = norm.cdf(1)
    error = np.sqrt(truth * (1 - truth) / 1200)
    assert results["yield_share"] == pytest.approx(truth, abs=3 * error)
    assert results["yield_error_share"] == pytest.approx(error, rel=0.1)
    passes = np.count_nonzero(np.array(result.table("sweep")["model.pendulum.magnification"]) <= 99)
    assert (results["yield_low_share"], results["yield_high_share"]) == pytest.approx(
        binomtest(passes, 1200).proportion_ci(method="wilson"), abs=1e-4
    )
    assert results["model.pendulum.magnification.influence"] == pytest.approx(1)
    assert abs(results["model.pendulum.period.influence"]) < 3 / np.sqrt(1200)
    assert (periods.min(), periods.max()) == pytest.approx((0.9, 1.1), abs=2e-3)


@pytest.mark.parametrize(
    ("model", "excitation", "lines"),
    [
        (
            "disc-rotor",
            'kind = "spin-up"\nspeed = [["0 s", "0 Hz"], ["0.1 s", "9 Hz"]]',
            '"model.body.material" = ["steel", "magnesium"]',
        ),
        (
            "lathe-mandrel",
            'kind = "clamp"\nload = [["0 s", "0 N"], ["1 s", "1 kN"]]',
            "model.sleeve.slots = { from = 6, to = 18, step = 2 }\nmodel.cone.friction = { from = 0, to = 0.3, count = 7 }",
        ),
        (
            "eri-1953",
            RECORD,
            'excitation.scale = [1e-3, 1]\nmodel.pen.mass = ["1 g", "2 g"]\nchecks.tolerance = [0.1, 0.2]',
        ),
    ],
)
def test_every_kind_of_model_and_of_figure(cli, model, excitation, lines):
    summary = json.loads(
        cli("sweep", sweeping(lines, model, excitation), "--out", "o", "--json", "--jobs", 1).stdout
    )
    assert summary["results"]["cases"] == len(rows("o"))
    assert summary["results"]["cases_error"] == 0
    assert Path("o/sweep.png").exists()


def test_finished_cases_are_reused_and_stale_ones_never(monkeypatch):
    write("m.toml", builtin_text("eri-lever-1953"))
    write("r.csv", "t (s),a (gal)\n0,0\n0.1,1\n0.2,0\n")
    name = sweeping(
        '"excitation.scale" = [1, 2, 3]', "m.toml", RECORD.replace("el-centro-1940", "r")
    )
    first = twinstrip.sweep(name, out="o", jobs=1).table("sweep")["peak_pen_m"]
    with monkeypatch.context() as patch:
        patch.setattr(Job, "run", None)
        assert twinstrip.sweep(name, out="o", jobs=1).table("sweep")["peak_pen_m"] == first
    write("r.csv", "t (s),a (gal)\n0,0\n0.1,2\n0.2,0\n")
    with pytest.warns(UserWarning, match="kept in"):
        doubled = twinstrip.sweep(name, out="o", jobs=1).table("sweep")["peak_pen_m"]
    assert doubled == pytest.approx(np.multiply(first, 2))
    write("m.toml", builtin_text("eri-lever-1953").replace("98", "49"))
    assert twinstrip.sweep(name, out="o", jobs=1).table("sweep")["peak_pen_m"] == pytest.approx(
        first
    )


@posix
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_it_resumes_after_being_stopped(cli, caplog, stop, status):
    name, process = held_sweep()
    os.kill(process.pid, stop)
    wait_for(lambda: not process.is_alive())
    assert process.exitcode == status
    kept = finished("o")
    assert 50 < kept <= 100
    cli("sweep", name, "--out", "o", "--no-plots")
    assert f"{kept} of 200 cases were already done" in caplog.text
    assert_whole("o")


@posix
def test_killing_a_local_worker_loses_nothing():
    _, process = held_sweep()
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    os.kill(int(children[0]), signal.SIGKILL)
    Path("go").touch()
    process.join(120)
    assert process.exitcode == 0
    assert_whole("o")


@posix
def test_sweeps_in_threads_all_finish():
    name = sweeping('"excitation.scale" = { from = 0.001, to = 0.002, count = 30 }')

    def together():
        with ThreadPoolExecutor(3) as pool:
            tables = pool.map(lambda n: twinstrip.sweep(name, jobs=n).table("sweep"), (1, 2, 2))
            np.save("peaks", [table["peak_pen_m"] for table in tables])

    process = forked(together)
    process.join(60)
    process.kill()
    peaks = np.load("peaks.npy")
    assert peaks / peaks[0, 0] == pytest.approx(np.tile(np.linspace(1, 2, 30), (3, 1)))


def copy_of_package(folder, change):
    package = Path(folder, "twinstrip").resolve()
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(twinstrip.__file__).parent, package, ignore=ignore)
    for path in package.rglob("*.py"):
        path.write_bytes(change(path.read_bytes()))
    return package


def test_the_codes_digest_sees_one_digit_but_no_line_ends_or_stray_copies():
    windows = copy_of_package("a", lambda text: text.replace(b"\n", b"\r\n"))
    (windows / "._version.py").write_bytes(b"\0")
    assert code.digest(windows) == code.digest()
    altered = copy_of_package("b", lambda text: text.replace(b"_RTOL = 1e-9", b"_RTOL = 1e-3"))
    assert code.digest(altered) != code.digest()


def test_a_windows_clients_paths_travel_as_text():
    pytest.importorskip("distributed")
    from twinstrip.studies.sweep.cluster import pack

    folder = PureWindowsPath(r"C:\Users\Zoë\quakes")
    study = Study(replace(reading.find("el-centro", "scenario"), folder=folder), {})
    study.shelf.kept["path", "a.csv", (folder,)] = folder / "a.csv"
    parcel = pack(Job(study, None))
    assert b"pathlib" not in parcel
    arrived = pickle.loads(parcel).study
    assert arrived.shelf.path("a.csv", arrived.document.folders("excitation.file")).name == "a.csv"


@pytest.fixture
def cluster():
    """A real scheduler on loopback, and a way to start workers that work in another folder."""
    distributed = pytest.importorskip("distributed")
    Path("elsewhere").mkdir()
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    workers = []

    def add_worker(**environment):
        options = "--host 127.0.0.1 --nthreads 1 --no-nanny --no-dashboard --dashboard-address 127.0.0.1:0"
        command = [sys.executable, "-m", "dask", "worker", scheduler.address, *options.split()]
        workers.append(
            subprocess.Popen(
                command, cwd="elsewhere", env=os.environ | environment, stderr=subprocess.DEVNULL
            )
        )
        return workers[-1]

    with distributed.LocalCluster(
        n_workers=0, processes=False, scheduler_kwargs={"dashboard": False}, **local
    ) as running:
        scheduler = running.scheduler
        try:
            yield scheduler, add_worker
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_one_process_several_and_a_cluster_agree_and_a_killed_worker_loses_nothing(cluster):
    scheduler, add_worker = cluster
    doomed, _ = add_worker(), add_worker()
    write("m.toml", builtin_text("eri-1953"))
    write("r.csv", "t (s),a (gal)\n0,0\n0.1,1\n0.2,0\n")
    lines = 'samples = 12\n"excitation.file" = ["r.csv", "el-centro-1940.csv", "none.csv"]\n'
    name = sweeping(
        lines + '"model.pen.mass" = { tolerance = "20%" }',
        "m.toml",
        RECORD.replace("linear", "bandlimited"),
    )
    one, three = (twinstrip.sweep(name, jobs=jobs).table("sweep") for jobs in (1, 3))
    wait_for(lambda: len(scheduler.workers) == 2)

    def kill_midway(share):
        if 0.3 < share < 1 and finished("dask"):
            doomed.kill()

    with progress.shown_by(lambda label: nullcontext(kill_midway)):
        on_dask = twinstrip.sweep(name, out="dask", scheduler=scheduler.address).table("sweep")
    assert doomed.wait(10)
    assert repr(dict(one)) == repr(dict(three)) == repr(dict(on_dask))
    assert sum(row["status"] == "error" for row in rows("dask")) == 12


def test_a_killed_client_leaves_nothing_and_a_worker_with_other_code_is_refused(cli, cluster):
    scheduler, add_worker = cluster
    arguments = ("sweep", sweeping(LONG), "--out", "o", "--scheduler", scheduler.address)
    plugins = set(scheduler.worker_plugins)
    client = subprocess.Popen([sys.executable, "-m", "twinstrip", *arguments])
    try:
        wait_for(lambda: len(scheduler.tasks) > 1)
    finally:
        client.kill()
        client.wait()
    wait_for(lambda: not scheduler.tasks)
    assert set(scheduler.worker_plugins) == plugins

    altered = copy_of_package("site", lambda text: text.replace(b"_RTOL = 1e-9", b"_RTOL = 1e-3"))
    add_worker(PYTHONPATH=str(altered.parent))
    assert "has other code" in cli(*arguments, code=2).stderr
    # Two cases in each attempt ran on the client.
    assert finished("o") == 4


def test_a_worker_with_an_older_twinstrip_is_refused_and_lives(cli, cluster):
    scheduler, add_worker = cluster
    Path("elsewhere/twinstrip").mkdir()
    write("elsewhere/twinstrip/__init__.py", "")
    worker = add_worker()
    refusal = cli("sweep", sweeping(LONG), "--scheduler", scheduler.address, code=2).stderr
    assert "Each worker needs this very twinstrip" in refusal
    assert worker.poll() is None


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('"excitation.scale" = { from = 1, to = 2, count = 1000001 }', "limit of 1,000,000"),
        ('"excitation.scale" = { from = 1, to = 2, step = 1e-300 }', "limit of 1,000,000"),
        ('"excitation.scal" = [1, 2]', "Did you mean 'scale'?"),
        ('"excitation.scale" = { from = 1, to = 2, cont = 3 }', "Did you mean 'count'?"),
        ('"excitation.scale" = { from = 1, to = "2 m", count = 3 }', "not a plain number"),
        ('"model.pendulum.period" = { tolerance = "1%" }', "sweep.samples"),
        ('"excitation.file" = "*.nothing"', "no file matches"),
        ('"excitation.scale" = [1]\nplot = "peak_pen"', "Did you mean 'peak_pen_m'?"),
        ('"model.pendulum.damping" = [-1, -2]', "No case could run"),
    ],
)
def test_bad_input_exits_2(cli, lines, words):
    assert words in cli("sweep", sweeping(lines), code=2).stderr


def test_the_default_result_is_one_that_varies():
    release = 'kind = "release"\ndeflection = "5 mm"'
    name = sweeping('"model.pendulum.damping" = [0.1, 0.5]', excitation=release)
    results = twinstrip.sweep(name, jobs=1).results
    (lowest,), (highest,) = (
        [v for k, v in results.items() if end in k] for end in ("lowest.", "highest.")
    )
    assert lowest < highest


def test_a_swept_key_cannot_be_set_as_well(cli):
    name = sweeping('"model.pendulum.damping" = [0.1, 0.5]')
    assert "is swept" in cli("sweep", name, "--set", "model.pendulum.damping=0.2", code=2).stderr
