"""Real files, against the counts, steps, peaks and spectra that their index and providers list."""

import csv
import gzip
import json
import re

import numpy as np
import obspy
import pytest

import twinstrip
from helpers import INCH, misfit
from twinstrip.records.numbers import to_float

G = 9.80665
NEEDS = {
    "text/elcentro_NS_full.dat": ["--unit", "g"],
    "text/elcentro_S00E_1940.dat": ["--unit", "cm/s2", "--dt", "0.02"],
    "text/tabasFN.txt": ["--unit", "g", "--dt", "0.02"],
}


@pytest.fixture
def records(reference):
    return reference / "records"


def numbers(cell):
    return [
        float(re.search(r"(?:median )?([\d.e-]+)( max|$| \()", part)[1]) for part in cell.split(";")
    ]


@pytest.mark.parametrize(
    "folder",
    ["peer", "text", "knet", "smc", "cosmos", "csmip", "esm", "geonet", "phone", "mseed", "sac"],
)
def test_every_record_in_the_index(cli, records, folder):
    with (records / "index.tsv").open() as file:
        rows = [r for r in csv.DictReader(file, delimiter="\t") if r["path"].startswith(folder)]
    rows = [row for row in rows if row["samples_per_channel"] != "n/a"]
    assert rows
    for row in rows:
        path, options = records / row["path"], NEEDS.get(row["path"], [])
        metadata = path.with_name(".".join(path.name.split(".")[:2]) + ".xml")
        options = ["--inventory", metadata] if metadata.exists() else options
        found = json.loads(cli("inspect", path, "--json", "--no-plots", *options).stdout)[
            "channels"
        ]
        assert len(found) == int(row["channels"]), path
        if "segments" in row["samples_per_channel"]:
            assert "gap" in cli("simulate", "wood-anderson", path, "--channel", 1, code=2).stderr
            continue
        peaks = numbers(row["computed_peak_SI"].split(" (")[0])
        key = "peak_in_file" if folder == "sac" else "peak"
        assert [c[key] for c in found] == pytest.approx(peaks, rel=1e-5), path
        assert {c["samples"] for c in found} == set(numbers(row["samples_per_channel"])), path
        assert found[0]["dt_s"] == pytest.approx(numbers(row["dt_s"])[0], rel=1e-4), path
        run = ["simulate", "wood-anderson", path, "--channel", 1, "--no-plots"]
        if options or folder == "sac":
            assert re.search("--unit|--dt", cli(*run, code=2).stderr)
        if folder != "sac":
            cli(*run, *options)


def test_one_shaking_in_two_formats(records):
    smc = twinstrip.read_record(records / "smc/2825.HNE.NP.--_u.smc")
    seed = twinstrip.read_record(
        records / "mseed/NP.2825..HNE.mseed", inventory=records / "mseed/NP.2825.xml"
    )
    assert smc.peak == pytest.approx(0.2214, abs=5e-5)
    assert "offset" in smc.notes[0]
    assert seed.peak == pytest.approx(0.2208, rel=0.01)


def test_two_sensors_at_one_station(records):
    broadband, strong = (
        twinstrip.simulate(
            "wood-anderson-obspy",
            twinstrip.read_record(
                records / f"mseed/UW.SP2..{code}.mseed", inventory=records / "mseed/UW.SP2.xml"
            ),
        ).results["peak_pen_m"]
        for code in ("BHN", "ENN")
    )
    assert broadband == pytest.approx(strong, rel=0.1)
    assert broadband == pytest.approx(22.1e-3, rel=0.1)


def test_sac_poles_and_zeros_against_obspy(records):
    from obspy.io.sac import attach_paz

    path, poles = records / "sac/CRLZ.HHZ.10.NZ.SAC", records / "sac/SAC_PZs_NZ_CRLZ_HHZ"
    corners = (0.05, 0.1, 30, 40)
    ours = twinstrip.read_record(path, inventory=poles, pre_filter=corners)
    trace = obspy.read(path)[0]
    attach_paz(trace, str(poles), tovel=True)
    trace.simulate(paz_remove=trace.stats.paz, pre_filt=corners, sacsim=True, pitsasim=False)
    assert ours.quantity == "velocity"
    assert misfit(ours.values[2000:-2000], trace.data[2000:-2000]) < 1e-3


def test_the_three_quantities_of_one_record_give_one_trace(records):
    acceleration, *others = (
        twinstrip.simulate("jma-strong-motion", records / f"peer/RSN1633_MANJIL_ABBAR--L.{e}T2")[
            "pen"
        ]
        for e in "AVD"
    )
    for pen in others:
        assert misfit(pen, acceleration) < 0.01
    velocity = twinstrip.read_record(records / "csmip/CE89146.V2", channel="360 velocity")
    assert velocity.peak == pytest.approx(0.03150, abs=5e-6)


def compare(motion, periods, damping, column, published, median, long, every):
    table = twinstrip.response_spectrum(motion, periods, damping, interpolation="linear").table(
        "spectrum"
    )
    errors = 100 * np.abs(table[column] / published - 1)
    found = np.median(errors), errors[np.array(periods) >= 0.1].max(), errors.max()
    for value, listed in zip(found, (median, long, every), strict=True):
        # The limits are printed to few digits, so ours are rounded likewise.
        assert round(value, len(listed.partition(".")[2])) <= float(listed)


@pytest.mark.parametrize(
    ("name", "column", "limits"),
    [
        ("ELC180-hor1", 1, ("0.001", "0.14", "2.7")),
        ("ELC270-hor2", 2, ("0.001", "0.14", "2.7")),
        ("ELC-UP", 3, ("0.11", "0.39", "2.8")),
    ],
)
def test_peer_spectra(records, name, column, limits):
    lines = (records / "answers/_SearchResults.csv").read_text("latin-1").splitlines()[189:300]
    table = np.array([line.split(",")[:4] for line in lines], dtype=float)
    path = records / f"peer/RSN6_IMPVALL.I_I-{name}.AT2"
    compare(path, table[:, 0], 0.05, "psa_m_s2", table[:, column] * G, *limits)


def test_nga_west2_spectra(records):
    entry = json.loads(gzip.decompress((records / "answers/peer_nga_west2.json.gz").read_bytes()))[
        0
    ]
    for name, key in zip(entry["fnames"], ("h1", "h2"), strict=True):
        published = np.array(entry["spectra"][1][key]) * G
        compare(
            records / "answers" / name,
            entry["period"],
            0.05,
            "psa_m_s2",
            published,
            "0.001",
            "0.01",
            "2.0",
        )


@pytest.mark.parametrize(
    ("name", "count", "limits"),
    [("CE89146", 78, ("0.07", "0.45", "0.45")), ("INGLEWOO", 68, ("0.10", "4.3", "11"))],
)
def test_csmip_spectra(records, name, count, limits):
    lines = (records / f"answers/{name}.V3").read_text("latin-1").splitlines()

    def array(start):
        return np.array(
            [
                to_float(line[i : i + 10])
                for line in lines[start : start + 13]
                for i in range(0, 80, 10)
            ][:count]
        )

    five = next(i for i, line in enumerate(lines) if line.lower().startswith("damping =  .05")) + 1
    motion = twinstrip.read_record(records / f"csmip/{name}.V2", channel=1)
    compare(motion, array(51), 0.05, "sd_m", array(five) * INCH, *limits)
    compare(motion, array(51), 0.05, "sa_m_s2", array(five + 26) * G, *limits)


def test_itaca_spectra(records):
    table = np.loadtxt(records / "answers/16839_H1.rs", skiprows=2)[:-1]
    for column, damping in enumerate((0.05, 0.07, 0.1, 0.2, 0.3), 2):
        path = records / "esm/16839_H1.cor.acc"
        compare(path, table[:, 0], damping, "psa_m_s2", table[:, column], "0.006", "0.3", "0.3")
