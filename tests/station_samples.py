"""Made-up stations and their counts, with responses in closed form."""

import numpy as np
import obspy
from hypothesis import HealthCheck, settings
from obspy.core import inventory as parts

from twinstrip import GroundMotion

START = obspy.UTCDateTime(2020, 1, 1)
TIME = np.arange(4000) / 100
BURST = np.sin(2 * np.pi * 6 * TIME) * np.exp(-(((TIME - 20) / 3) ** 2))
FEW = settings(
    max_examples=25, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)


def trace(values=BURST, **header):
    codes = {"network": "XX", "station": "STA", "channel": "HNE"}
    return obspy.Trace(np.array(values), codes | {"delta": 0.01, "starttime": START} | header)


def saved(name, *traces):
    obspy.Stream(list(traces)).write(name)
    return name


def shape(frequency, zeros, poles):
    s = 2j * np.pi * np.atleast_1d(frequency)[:, None]
    return np.prod(s - np.array(zeros), axis=1) / np.prod(s - np.array(poles), axis=1)


def entry(constant=1.0, unit="M/S**2", zeros=(), poles=(), at=1.0, dip=0, **dates):
    size = abs(shape(at, zeros, poles)[0])
    common = (constant * size, at, unit, "COUNTS")
    stage = parts.PolesZerosResponseStage(
        1, *common, "LAPLACE (RADIANS/SECOND)", at, list(zeros), list(poles), 1 / size
    )
    response = parts.Response(None, None, response_stages=[stage])
    response.instrument_sensitivity = parts.InstrumentSensitivity(*common)
    return parts.Channel("HNE", "", 0, 0, 0, 0, azimuth=0, dip=dip, response=response, **dates)


def inventory(*entries):
    return parts.Inventory([parts.Network("XX", [parts.Station("STA", 0, 0, 0, list(entries))])])


def corrected(counts, *entries):
    return GroundMotion.from_obspy(trace(counts), inventory=inventory(*entries))


def geophone(hertz):
    return {"zeros": [0j, 0j], "poles": list(2 * np.pi * hertz * np.roots([1, 1.4, 1]))}
