"""miniSEED, SAC and the other waveform formats that ObsPy reads."""

import glob
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from twinstrip.records import complaints
from twinstrip.records.channel import Channel
from twinstrip.records.formats import sac_header
from twinstrip.records.formats.traces import from_traces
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


def recognises(source: Source) -> bool:
    """Anything binary, or text with one of ObsPy's signatures. ObsPy is slow to import."""
    head = "\n".join(["", *source.head])
    binary = len(re.findall(r"[\x00-\x08\x0e-\x19]", head)) > len(head) / 100
    return bool(binary or re.match(_SIGNATURES, source.data) or re.search(_TEXT_FORMATS, head))


def read(source: Source) -> list[Channel]:
    import obspy

    data, times = sac_header.as_obspy_expects(source)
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
