"""miniSEED 3, which pymseed unpacks and checks against each record's CRC."""

from typing import Any

import numpy as np

from twinstrip.records.channel import Channel
from twinstrip.records.formats.waveform import from_traces
from twinstrip.records.source import Source

NAME = "miniSEED 3"
BINARY = True


def recognises(source: Source) -> bool:
    return source.data.startswith(b"MS\x03")


def read(source: Source) -> list[Channel]:
    import pymseed

    pymseed.configure_logging()
    try:
        traces = _traces(source, pymseed)
    except (pymseed.PymseedError, ValueError, OverflowError) as error:
        problem = " ".join(str(error).split())[:200]
        raise source.error(
            f"this {NAME} file is cut off or damaged ({problem}). Fetch it again."
        ) from None
    finally:
        said = pymseed.get_error_messages()
    if said:
        raise source.error(f"this {NAME} file is damaged ({said[0].strip()}). Fetch it again.")
    return from_traces(source, traces)


def _traces(source: Source, pymseed: Any) -> list[Any]:
    """One ObsPy Trace for each run of records that follow each other within half a step."""
    import obspy

    runs: list[tuple[str, float, int, list[Any]]] = []
    # For each source and rate: the pieces of its latest run, its start in ns, and its length.
    latest: dict[tuple[str, float], tuple[list[Any], int, int]] = {}
    for record in pymseed.MS3Record.from_buffer(source.data, unpack_data=True):
        name, rate, start = record.sourceid, record.samprate, record.starttime
        if record.sampletype not in ("i", "f", "d") or not 0 < rate < np.inf:
            runs.append((name, 1.0, 0, [np.empty(0)]))
            continue
        pieces, began, count = latest.get((name, rate), ([], start, 0))
        if not pieces or abs((start - began) * 1e-9 * rate - count) > 0.5:
            pieces, began, count = [], start, 0
            runs.append((name, rate, start, pieces))
        pieces.append(record.np_datasamples.copy())
        latest[name, rate] = pieces, began, source.check_count(count + len(pieces[-1]))
    return [
        obspy.Trace(
            np.concatenate(pieces),
            {"sampling_rate": rate, "starttime": obspy.UTCDateTime(ns=start)} | _codes(name),
        )
        for name, rate, start, pieces in runs
    ]


def _codes(identifier: str) -> dict[str, str]:
    """From FDSN:NET_STA_LOC_B_S_SS. Any other identifier stands as the station's code."""
    parts = identifier.removeprefix("FDSN:").split("_")
    if len(parts) != 6:
        return {"station": identifier}
    channel = ("" if all(len(part) == 1 for part in parts[3:]) else "_").join(parts[3:])
    return {"network": parts[0], "station": parts[1], "location": parts[2], "channel": channel}
