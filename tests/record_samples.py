"""One invented series, written in every format by the format's rules."""

import gzip
import io

import numpy as np
import obspy

DT = 0.01
# In cm/s², with four digits, which every format can hold, and no mean.
GALS = np.round(90 * np.sin((np.arange(60) - 29.5) * np.pi / 10) * np.hanning(60), 1)
START = "2001-02-03T04:05:06"


def block(values, per_line, spec):
    rows = (values[i : i + per_line] for i in range(0, len(values), per_line))
    return ["".join(format(value, spec) for value in row) for row in rows]


def slots(count, null, **given):
    return [given.get(f"_{i}", null) for i in range(1, count + 1)]


def peer(count_line=f"NPTS=   60, DT=   {DT} SEC,"):
    titles = ["PEER NGA STRONG MOTION DATABASE RECORD", "Invented, 2/3/2001, Nowhere, 090"]
    unit = "ACCELERATION TIME SERIES IN UNITS OF G"
    return [*titles, unit, count_line, *block(GALS / 980.665, 5, "15.7E")]


def smc():
    text = ["2 CORRECTED ACCELEROGRAM", *"****", "station = Nowhere  component= 90", *"*****"]
    integers = slots(48, -32768, _2=2001, _3=34, _4=4, _5=5, _6=6, _13=90, _16=1, _17=60)
    reals = slots(50, 1.7e38, _2=100.0)
    return [
        *text,
        *block(integers, 8, "10d"),
        *block(reals, 5, "15.7E"),
        "| a",
        *block(GALS, 8, "10.3E"),
    ]


def cosmos():
    text = ["Raw acceleration counts   (Format v01.20 with 13 text lines)", *["text"] * 7]
    text += ["Sta Chan  1: 90 Deg", *["text"] * 4]
    integers = slots(100, -999, _1=0, _3=50, _40=2001, _42=2, _43=3, _44=4, _45=5)
    reals = slots(100, -999.0, _22=2.0, _30=6.0, _42=9.80665, _47=2.0, _62=10.0)
    return [
        *text,
        " 100 Integer-header values follow on  10 lines, Format= (10I8)",
        *block(integers, 10, "8d"),
        " 100 Real-header values follow on  17 lines, Format= (6F13.6)",
        *block(reals, 6, "13.6f"),
        '   1 Comment line(s) follow, each starting with a "|":',
        "|<SCNL>NOWH.HNE.XX.--",
        "      60 raw accel.   pts, approx  1 secs, units=counts (50),Format=(10I8)",
        *block([round(v * 1e4) - 2_000_000 for v in GALS], 10, "8d"),
        "End-of-data",
    ]


def _csmip_text():
    text = ["Uncorrected Accelerogram Data", "Record of 2001", "text"]
    text += [
        "Start time:  2/03/01, 04:05:06.0 UTC",
        "text",
        "text",
        "Chan  1:  90 Deg",
        *["text"] * 3,
    ]
    return [*text, "No. of Points =     60", "Units of uncor data are sec and g .", "text"]


def csmip_v1():
    opening = "    60 Accelerogram points at 100 pts/sec in units of g .  Format: (8f9.6)"
    return [*_csmip_text(), *["    0"] * 14, opening, *block(GALS / 980.665, 8, "9.6f"), "/&"]


def csmip_v2():
    lines = ["Corrected accelerogram   Chan  1:  90 Deg", *_csmip_text(), *["    0"] * 31]
    for name, values in (("accel", GALS), ("veloc", GALS / 9), ("displ", GALS / 99)):
        lines += [
            f"   60 points of {name} data equally spaced at  .010 sec",
            *block(values, 8, "10.6f"),
        ]
    return [*lines, "/&"]


def esm():
    keys = ["EVENT_NAME: ", "DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS: 20010203_040506.000"]
    keys += ["SAMPLING_INTERVAL_S: 0.01", "NDATA: 60", "STREAM: HNE", "UNITS: cm/s^2", "USER5: "]
    return [*keys, *block(GALS, 1, "f")]


def itaca():
    keys = [
        "Event Date & Time : 2001",
        "Station : x",
        "Network : x",
        "Orientation : WE",
        "x : x",
        "x : x",
    ]
    keys += ["Time Increment (s) : 0.01", "Number of Data : 60", "PGA : 1", "Time series in m/s/s"]
    return [*keys, *block(GALS / 100, 5, "14.7E")]


def geonet():
    text = ["Uncorrected accelerogram", "Site X", *["text"] * 10, "Component S90E", *["text"] * 3]
    integers = slots(40, 0, _9=2001, _10=2, _19=3, _20=4, _34=60, _39=5, _40=6000)
    reals = slots(60, 0.0, _26=DT)
    return [
        *text,
        *block(integers, 10, "8d"),
        *block(reals, 10, "8.4f"),
        *block(GALS * 10, 10, "8.1f"),
    ]


def knet():
    values = [
        "2001/02/03 13:05:00",
        "1",
        "1",
        "1",
        "1",
        "NOWH",
        "1",
        "1",
        "1",
        "2001/02/03 13:05:21",
    ]
    values += ["100Hz", "0.6", "E-W", "100(gal)/1000", "1", "x", ""]
    labels = ["Origin Time", "Lat.", *["Label"] * 15]
    header = [f"{label:<18}{value}" for label, value in zip(labels, values, strict=True)]
    return [*header, *block([round(v * 10) + 5000 for v in GALS], 8, "9d")]


def csv():
    return ["time (s),acceleration (gal)", *(f"{i * DT:.2f},{v}" for i, v in enumerate(GALS))]


def waveform(name, *traces):
    header = {
        "delta": DT,
        "starttime": obspy.UTCDateTime(START),
        "channel": "HNE",
        "station": "NOWH",
    }
    stream = obspy.Stream(traces or [obspy.Trace(GALS.astype("f4"), header)])
    buffer = io.BytesIO()
    stream.write(buffer, format=name, **({"reclen": 256} if name == "MSEED" else {}))
    return buffer.getvalue()


def encoded(lines):
    return ("\n".join(lines) + "\n").encode()


SAMPLES = {
    make.__name__: encoded(make())
    for make in (peer, smc, cosmos, csmip_v1, csmip_v2, esm, itaca, geonet, knet, csv)
}
SAMPLES["old_peer"] = encoded(peer("60    0.0100    NPTS, DT"))
SAMPLES["gzip"] = gzip.compress(SAMPLES["smc"], mtime=0)
SAMPLES["mseed"], SAMPLES["sac"] = waveform("MSEED"), waveform("SAC")
UNITS = {"mseed": "gal", "sac": "gal"}
