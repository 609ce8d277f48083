import numpy as np
import obspy
from obspy.core.inventory import Response

import twinstrip


def with_overall_sensitivity(value):
    trace, inventory = obspy.read()[0], obspy.read_inventory().select(station="RJOB", channel="EHZ")
    trace.data = np.sin(np.arange(3000) * np.pi / 10) * np.hanning(3000)
    for station in inventory[0]:
        station[0].response = Response.from_paz([], [], 1e6, output_units="COUNTS")
        station[0].response.instrument_sensitivity.value = value
    motion = twinstrip.GroundMotion.from_obspy(trace, inventory=inventory)
    return twinstrip.simulate("wood-anderson", motion)


def of_counts(change=lambda counts: counts, **options):
    time = np.arange(3000) / 100
    event = 5e4 * np.sin(4 * np.pi * time) * np.exp(-(((time - 4) / 1.5) ** 2))
    counts = change(event + np.random.default_rng(1).normal(0, 20, 3000))
    obspy.Trace(counts.round().astype("i4"), {"delta": 0.01}).write("counts.mseed")
    return twinstrip.simulate("wood-anderson", "counts.mseed", unit="nm/s", **options)


CASES = {
    "record_clipping": (of_counts, lambda: of_counts(lambda counts: counts.clip(-2e4, 2e4))),
    "record_gaps": (
        of_counts,
        lambda: of_counts(lambda c: np.r_[c[:2000], c[1999:2000].repeat(99)]),
    ),
    "signal_removed": (lambda: of_counts(taper=0.01), lambda: of_counts(taper=0.4)),
    "response_removal": (
        lambda: with_overall_sensitivity(1e6),
        lambda: with_overall_sensitivity(2e6),
    ),
}
