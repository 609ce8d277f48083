"""miniSEED, SAC and the other waveform formats that ObsPy reads.

Its traces become channels, with what their headers say of unit, calibration and direction. A sound
SAC file that it would misread or refuse is first put as it expects.
"""

import glob
import math
import os
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import numpy as np

from twinstrip.arrays import Array
from twinstrip.records import complaints
from twinstrip.records.channel import Channel, azimuth_of
from twinstrip.records.quantities import motion_unit
from twinstrip.records.source import Source

NAME = "waveform"

_OPEN_FILES = Path("/proc/self/fd")
_TEXT_FORMATS = r"\n(?:TIMESERIES \S*_|WID[12] |XW01|DELTA:|(?: *-12345(?:\.0*)?){3})"
# A full SEED volume opens with pages of text, and a quiet 8-bit WAV file can look like text. So
# can miniSEED whose counts are all negative, which is told by its quality code and its year.
_SIGNATURES = rb"(?s)\d{6}V 0|RIFF.{4}WAVE|[\d \0]{6}[DRQM][ \0].{12,13}[\x07\x08]"
_DAMAGE = "end of file|not a SEED record|integrity check|corrupt|Last record only|skip"
# The step of a SAC file is taken from its header unrounded, and EVT's trigger settings are unused.
_ANSWERED = r"Sample spacing read from SAC|^chan_(lta|sta)\w+: Unmatched"

_HEADER_BYTES, _FOOTER_BYTES, _UNSET = 632, 176, -12345
# Places among the header's 40 integers, which follow its 70 floats.
_VERSION, _COUNT, _FILE_TYPE, _EVEN, _LOGICALS = 6, 9, 15, 35, slice(35, 39)
_SPECTRA = (2, 3)

_SAC_UNITS = {6: "nm", 7: "nm/s", 8: "nm/s²"}
_OBSPY_UNITS = {"DISP": "m", "VEL": "m/s", "ACC": "m/s^2"}
_CORRECTION = r"remove_response\(|remove_sensitivity\(|simulate\(.*paz_remove=(?!None)"
# A sensor whose natural frequency is below this, in Hz, is no accelerometer.
_STIFF = 20


def recognises(source: Source) -> bool:
    """Anything binary, or text with one of ObsPy's signatures. ObsPy is slow to import."""
    head = "\n".join(["", *source.head])
    binary = len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > len(head) / 100
    return bool(binary or re.match(_SIGNATURES, source.data) or re.search(_TEXT_FORMATS, head))


def read(source: Source) -> list[Channel]:
    import obspy

    data, times = as_obspy_expects(source)
    with _named(data) as path, complaints.collected() as said:
        # A plug-in's warnings about a file that is not its own mean nothing.
        with complaints.collected():
            name = _format_of(path)
        if name is None:
            raise source.error(
                "it is in no format that twinstrip or ObsPy knows, or it is cut off or damaged. "
                "Fetch it again, or convert it to miniSEED or CSV."
            )
        pattern = glob.escape(str(path))
        try:
            headers = obspy.read(pattern, name, headonly=True, check_compression=False)
            source.check_count(max((trace.stats.npts for trace in headers), default=0))
            stream = obspy.read(pattern, name, check_compression=False)
        except Exception as error:  # ObsPy's readers raise anything at all
            problem = str(error).strip().split("\n")[-1].replace(str(path), "it")[:200]
            raise source.error(
                f"this {name} file is damaged ({problem}). Fetch it again."
            ) from None
    damage = [message for message in said if re.search(_DAMAGE, message)]
    # ObsPy drops a short last record of miniSEED without a word.
    if name == "MSEED" and _ends_mid_record(source.data, headers):
        damage.append("its last record is incomplete")
    if damage:
        raise source.error(
            f"this {name} file is cut off or damaged ({damage[0][:200]}). Fetch it again."
        )
    said = [text.replace(str(path), "it") for text in said if not re.search(_ANSWERED, text)]
    channels = from_traces(source, stream, complaints.as_notes(said, "it"))
    return channels if times is None else [replace(channels[0], times=times, dt=None)]


@contextmanager
def _named(data: bytes) -> Iterator[Path]:
    """Many of ObsPy's readers need a path. On Linux it leads to memory, and not to the disk."""
    if hasattr(os, "memfd_create") and _OPEN_FILES.is_dir():
        with os.fdopen(os.memfd_create("record"), "wb") as file:
            file.write(data)
            file.flush()
            yield _OPEN_FILES / str(file.fileno())
    else:
        # Windows deletes no file that a failed reader has left open.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            Path(folder, "record").write_bytes(data)
            yield Path(folder, "record")


def _ends_mid_record(data: bytes, headers: Any) -> bool:
    """Blank records, of 128 bytes or more, may lie between those that hold data."""
    length = min((trace.stats.mseed.record_length for trace in headers), default=128)
    padded = re.search(rb"[0-9 ]{6} {122}", data) if len(data) % length else None
    return bool(len(data) % (128 if padded else length))


def _format_of(path: Path) -> str | None:
    """Ask ObsPy's plug-ins one by one. Its own search would also unpickle, which runs code."""
    plugins = entry_points()
    names = plugins.select(group="obspy.plugin.waveform").names - {"PICKLE"}
    for name in sorted(names, key=lambda name: (name not in ("MSEED", "SAC"), name == "SU", name)):
        for test in plugins.select(group=f"obspy.plugin.waveform.{name}", name="isFormat"):
            try:
                if test.load()(str(path)):
                    return name
            except Exception:
                continue
    return None


def as_obspy_expects(source: Source) -> tuple[bytes, Array | None]:
    """The file as an evenly sampled one of version 6, and its own times if it lists them.

    Any other file comes back as it is.
    """
    data = source.data
    for order in "<>" if len(data) >= _HEADER_BYTES else "":
        header = np.frombuffer(data, f"{order}i4", 40, 280).copy()
        count = int(header[_COUNT])
        size = len(data) - _HEADER_BYTES - _FOOTER_BYTES * int(header[_VERSION] == 7)
        if header[_VERSION] not in (6, 7) or count < 1 or size not in (4 * count, 8 * count):
            continue
        if header[_FILE_TYPE] in _SPECTRA:
            raise source.error("this SAC file holds a spectrum. Give the record in time.")
        end, times = _HEADER_BYTES + 4 * count, None
        if size == 8 * count:
            if header[_EVEN]:
                break
            with np.errstate(invalid="ignore"):
                times = np.frombuffer(data, f"{order}f4", count, end).astype(float)
        # Some Fortran compilers write true as -1.
        logicals = header[_LOGICALS]
        logicals[(logicals != 0) & (logicals != _UNSET)] = 1
        header[_VERSION], header[_EVEN] = 6, 1
        step = data[:4] if times is None else np.array(1, f"{order}f4").tobytes()
        return b"".join([step, data[4:280], header.tobytes(), data[440:end]]), times
    return data, None


def exact_step(stored: float) -> float:
    """The roundest step, or step of the roundest rate, that single precision stores so."""
    for digits in range(1, 8):
        for step in (float(f"{stored:.{digits}g}"), 1 / float(f"{1 / stored:.{digits}g}")):
            if abs(step / stored - 1) < 2e-7:
                return step
    return stored


def from_traces(
    source: Source, traces: Iterable[Any], notes: tuple[str, ...] = ()
) -> list[Channel]:
    """One channel for each code. Segments keep their own times, so gaps and overlaps show."""
    traces = list(traces)
    series = [t for t in traces if len(t) and t.data.dtype.kind in "iuf" and t.stats.sampling_rate]
    counted = {trace.id for trace in series if trace.data.dtype.kind in "iu"}
    groups: dict[str, list[Any]] = defaultdict(list)
    for trace in sorted(_joined(series), key=lambda trace: trace.stats.starttime):
        # Unnamed traces that start together are different channels.
        twins = sum(group[0].id == trace.id for group in groups.values())
        same = groups.get(trace.id)
        together = same and same[0].stats.starttime == trace.stats.starttime
        groups[f"{trace.id} {twins + 1}" if together else trace.id].append(trace)
    kept = {name: group for name, group in groups.items() if sum(map(len, group)) > 1}
    if not kept:
        raise source.error(
            "it holds only text, or fewer than two samples of any channel. If it should hold a "
            "record, it is cut off: fetch it again."
        )
    if passed := sorted({trace.id for trace in traces} - {g[0].id for g in kept.values()}):
        notes += (f"no series of samples is in {', '.join(passed[:20])}, which was passed over",)
    return [
        _with_header(_channel(name, group, group[0].id in counted, notes), group[0].stats)
        for name, group in sorted(kept.items())
    ]


def _joined(traces: list[Any]) -> list[Any]:
    """Join segments that touch or repeat. ObsPy will do so only among those of one kind."""
    import obspy

    kinds: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    for trace in traces:
        kinds[trace.id, trace.stats.sampling_rate, trace.stats.calib].append(trace)
    joined = []
    for kind in kinds.values():
        if len({trace.data.dtype for trace in kind}) > 1:
            kind = [obspy.Trace(trace.data.astype(float), trace.stats) for trace in kind]
        joined += list(obspy.Stream(kind).merge(-1)) if len(kind) > 1 else kind
    return joined


def _channel(name: str, segments: list[Any], counts: bool, notes: tuple[str, ...]) -> Channel:
    stats = segments[0].stats
    with np.errstate(invalid="ignore"):
        parts = [np.ma.filled(segment.data.astype(float), np.nan) for segment in segments]
    times = None
    if len(segments) > 1:
        times = np.concatenate(
            [s.times() + (s.stats.starttime - stats.starttime) for s in segments]
        )
        if stats.calib and any(s.stats.calib != stats.calib for s in segments):
            parts = [p * s.stats.calib / stats.calib for p, s in zip(parts, segments, strict=True)]
            notes += ("its calibration changes, so later segments were scaled to the first",)
    try:
        start = stats.starttime.datetime.replace(tzinfo=UTC) if stats.starttime.timestamp else None
    except (ValueError, OverflowError):
        start = None
    unit = stats.get("ascii", {}).get("unit", "")
    return Channel(
        name=name.strip(". ") or "1",
        values=parts[0] if times is None else np.concatenate(parts),
        unit=unit if motion_unit(unit) else None,
        dt=float(stats.delta),
        times=times,
        stage="counts" if counts else "uncorrected",
        needs_response=True,
        start_time=start,
        codes=segments[0].id,
        azimuth=azimuth_of(stats.channel[-1:]) if stats.channel.endswith(("N", "E")) else None,
        notes=notes,
    )


def _with_header(channel: Channel, stats: Any) -> Channel:
    if "sac" in stats:
        channel = _with_sac(channel, stats.sac)
    history = "\n".join(map(str, stats.get("processing", ())))
    if correction := re.search(_CORRECTION, history):
        since = history[correction.start() :]
        output = re.match(r"remove_response\(.*output='(\w+)'", since)
        changed = re.search(r"\n.*(integrate|differentiate|simulate|normalize|remove_\w+)\(", since)
        return replace(
            channel,
            unit=_OBSPY_UNITS.get(output[1].upper()) if output and not changed else None,
            corrected="the trace's own processing says that it is already corrected",
        )
    calib = float(stats.calib)
    if "sac" in stats or not calib or not math.isfinite(calib):
        return channel
    if "kinemetrics_evt" not in stats:
        return replace(channel, calibration=calib)
    header = stats.kinemetrics_evt
    if 0 < header.get("chan_natfreq", 0) < _STIFF:
        note = "its sensor is no accelerometer, so its own calibration in g was not used"
        return replace(channel, notes=(*channel.notes, note))
    if (gain := header.get("chan_gain", 1)) not in (0, 1):
        note = f"its recorder's gain is set to {gain}, which its calibration was taken to include"
        channel = replace(channel, notes=(*channel.notes, note))
    return replace(channel, unit="m/s^2", calibration=calib, stage="counts")


def _with_sac(channel: Channel, header: Any) -> Channel:
    """Real files break SAC's conventions for ``idep`` and ``scale``, so neither sets the unit."""
    notes, dt, corrected = channel.notes, channel.dt, None
    stored = float(header.get("delta", 0))
    # ObsPy rounds the step to a microsecond. Any larger difference is the user's resampling.
    if dt and stored > 0 and abs(dt - stored) < 5.1e-7 + 2e-7 * stored:
        dt = exact_step(stored)
    if unit := _SAC_UNITS.get(header.get("idep")):
        values = channel.values
        if not (np.abs(values).max() < 2**24 and np.array_equal(values, np.round(values))):
            corrected = f"the record is already in {unit}, by its SAC header's idep"
    if (scale := header.get("scale", 1)) not in (0, 1):
        notes += (f"its SAC header's scale of {scale:g} was not applied",)
    if header.get("cmpinc", 0) > 135:
        notes += ("its SAC header says that it points down, so positive values are downward",)
    level = header.get("cmpinc") == 90 and "cmpaz" in header
    azimuth = float(header["cmpaz"]) if level else channel.azimuth
    return replace(channel, dt=dt, azimuth=azimuth, corrected=corrected, notes=notes)
