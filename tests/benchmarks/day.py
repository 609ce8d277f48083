"""A day of miniSEED to a Wood-Anderson trace: the whole job, cold, beside ObsPy."""

import os
import shutil
import subprocess
import sys
import time

import numpy as np
import obspy
from obspy.core.inventory.util import Frequency
from scipy import signal
from timing import heading, row, seconds

RATE, START = 100, obspy.UTCDateTime(2010, 1, 1)
# Both sides get the corners that twinstrip would choose for this sensor.
CORNERS = (0.0016, 0.0032, 40, 45)
# Wood-Anderson, IASPEI standard, from velocity: 0.8 s, damping 0.7, magnification 2080.
OBSPY = f"""
import obspy
stream = obspy.read("day.mseed")
stream.remove_response(obspy.read_inventory("day.xml"), output="VEL", pre_filt={CORNERS})
poles = [-5.497787 + 5.608865j, -5.497787 - 5.608865j]
stream.simulate(paz_simulate={{"poles": poles, "zeros": [0j], "gain": 1, "sensitivity": 2080}})
stream.write("obspy.mseed", "MSEED", encoding="FLOAT64")
stream.plot(outfile="obspy.png")
"""
OURS = "-m twinstrip simulate wood-anderson day.mseed --inventory day.xml --export mseed --out day"


def make_inventory(filters):
    """An STS-2 of ObsPy's example inventory, alone or with another's two FIR decimation filters.

    ObsPy evaluates every stage at every frequency, so its time depends on them.
    """
    examples = obspy.read_inventory()
    inventory = examples.select(station="FUR", channel="HHN")
    if filters:
        response = examples.get_response("BW.RJOB..EHN", START)
        for stage in response.response_stages[1:]:
            stage.decimation_input_sample_rate = Frequency(
                stage.decimation_input_sample_rate * RATE / 200
            )
        inventory[0][0][0].response = response
    inventory.write("day.xml", "STATIONXML")


def make_record(hours):
    """Seeded noise below 10 Hz, in counts."""
    noise = np.random.default_rng(0).normal(0, 3000, round(hours * 3600 * RATE))
    counts = signal.sosfilt(signal.butter(8, 10, fs=RATE, output="sos"), noise)
    codes = {"network": "GR", "station": "FUR", "channel": "HHN"}
    header = codes | {"sampling_rate": RATE, "starttime": START}
    obspy.Trace(counts.round().astype(np.int32), header).write("day.mseed", "MSEED")


def cold(*arguments):
    """Wall time, processor time and peak memory in MB of a new Python process."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, *map(str, arguments)], **quiet) as process:
        _, status, used = os.wait4(process.pid, 0)
    assert status == 0, arguments
    memory = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return time.perf_counter() - start, used.ru_utime + used.ru_stime, memory


def difference():
    """As a share of the peak, clear of the ends, which ObsPy tapers twice."""
    ours, theirs = (obspy.read(name)[0].data for name in ("day/pen.mseed", "obspy.mseed"))
    assert len(ours) == len(theirs)
    inner = slice(len(ours) // 20, -len(ours) // 20)
    return np.abs(ours - theirs)[inner].max() / np.abs(theirs).max()


def compare(metadata, options):
    peer = cold("-c", OBSPY)

    def show(name, figures, agreement=""):
        wall, processor, memory = figures
        times = seconds(wall), seconds(processor)
        row(metadata, name, *times, f"{memory:.0f} MB", f"{peer[0] / wall:.1f}×", agreement)

    show("ObsPy: read, remove_response, simulate, write, plot", peer)
    for option in options:
        figures = cold(*OURS.split(), "--pre-filter", *CORNERS, *option.split())
        differs = difference()
        assert differs < 1e-5, f"twinstrip and ObsPy differ by {differs:.1e}"
        show(f"`{f'twinstrip simulate {option}'.strip()}`", figures, f"{differs:.0e}")
        shutil.rmtree("day")


def run(hours=24):
    make_record(hours)
    job = f"{hours} h at {RATE} Hz"
    heading("StationXML", job, "Time", "Processor time", "Memory", "Times as fast", "Difference")
    make_inventory(filters=True)
    compare("with FIR filters", ("", "--trace-format parquet", "--trace-format none"))
    make_inventory(filters=False)
    compare("poles and zeros alone", ("", "--trace-format none"))
