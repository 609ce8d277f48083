"""One module for each format, recognised by content.

A module has ``NAME``, ``recognises(source) -> bool`` and ``read(source) -> list[Channel]``.
One whose files are not text sets ``BINARY``.
"""

import re
from collections import Counter
from dataclasses import replace
from importlib import import_module
from types import ModuleType

from twinstrip.errors import InputError
from twinstrip.records.channel import Channel
from twinstrip.records.formats import npy
from twinstrip.records.options import option
from twinstrip.records.packed.content import Allowance, OverLimit
from twinstrip.records.quantities import motion_unit
from twinstrip.records.source import Bundle, Source, nothing_to_read

# Tried in this order. Plain text takes whatever is left.
FORMATS = (
    "mseed3",
    "npy",
    "matlab",
    "labview",
    "tektronix",
    "smc",
    "cosmos",
    "geonet",
    "csmip",
    "esm",
    "itaca",
    "knet",
    "cwb",
    "afad",
    "unam",
    "csmnc",
    "bhrc",
    "jma",
    "usc",
    "waveform",
    "peer",
    "others",
    "text",
)

_PROSE = re.compile(r"(?i)(^|/)(read_?me|licen[cs]e|citation|disclaimer)[^/]*$")
# Spectra's other titles, such as "damping=5%", can make their row pass for a remark.
_SPECTRUM = re.compile(rb"(?i)\s*(period|frequency)[^,;\t\n]{0,12}[,;\t] *[a-z].*\n\d")
_MOST_NOTES = 12
# A table of fewer rows beside a longer one lists events or settings.
_FEWEST_SAMPLES = 8

Found = list[tuple[str, str, list[Channel]]]


def format_of(source: Source) -> ModuleType:
    modules = (import_module(f"{__name__}.{name}") for name in FORMATS)
    return next(module for module in modules if module.recognises(source))


def read_channels(source: Source) -> tuple[str, list[Channel]]:
    """The format's name, and every channel in the file."""
    if isinstance(source, Bundle):
        return _read_bundle(source)
    module = format_of(source)
    channels: list[Channel] = module.read(source)
    if not channels:
        raise source.error("it holds no channel, so it seems cut off. Fetch it again.")
    if not getattr(module, "BINARY", module.NAME == "waveform") and (note := source.decoded[1]):
        channels = [replace(channel, notes=(note, *channel.notes)) for channel in channels]
    return module.NAME, channels


def _read_bundle(source: Bundle) -> tuple[str, list[Channel]]:
    """The channels of every member of a zip archive, or of every sheet of a workbook."""
    passed_over = list(source.passed_over)
    if all(map(npy.recognises, source.parts)) and not any("/" in p.name for p in source.parts):
        kind, channels = npy.NAME, npy.read_together(source, source.parts)
    else:
        found = _without_side_tables(_read_parts(source, passed_over), passed_over)
        formats = ", ".join(dict.fromkeys(name for _, name, _ in found))
        kind = f"zip of {formats}" if source.kind == "zip" else source.kind
        channels = _named_apart(_with_integrals_marked(found))
    notes = [f"passed over {reason.rstrip('.')}" for reason in passed_over[:_MOST_NOTES]]
    if len(passed_over) > _MOST_NOTES:
        notes.append(f"passed over {len(passed_over) - _MOST_NOTES} more of its parts")
    return kind, [replace(c, notes=(*source.remarks, *notes, *c.notes)) for c in channels]


def _read_parts(source: Bundle, passed_over: list[str]) -> Found:
    found: Found = []
    problems = []
    # Members may be compressed in their own way, so their samples share one limit too.
    samples = Allowance(source.name, sum(len(part.data) for part in source.parts))
    for part in source.parts:
        if _PROSE.search(part.name) and len(source.parts) > 1:
            passed_over.append(f"{part.name}: by its name it is no record")
            continue
        if part.name == source.shown and source.kind == "zip" and len(source.parts) > 1:
            use = f"Give this same archive by {option('inventory', 'FILE')} to use it"
            passed_over.append(f"{part.name}: it describes a sensor. {use}")
            continue
        if _SPECTRUM.match(part.data):
            passed_over.append(f"{part.name}: it runs over period or frequency, as a spectrum does")
            continue
        try:
            found.append((part.name, *read_channels(part)))
        except OverLimit as problem:
            raise source.error(str(problem)) from None
        except InputError as problem:
            problems.append(str(problem))
        else:
            samples.spend(sum(len(channel.values) for channel in found[-1][2]))
    passed_over[:0] = problems
    if not found:
        raise nothing_to_read(source.name, [*passed_over, *source.remarks])
    return found


def _without_side_tables(found: Found, passed_over: list[str]) -> Found:
    """Beside real records, a table that is tiny or has no time is a list or a spectrum."""

    def is_record(name: str, channels: list[Channel]) -> bool:
        return name != "text" or any(
            len(c.values) >= _FEWEST_SAMPLES and (c.dt or c.times is not None or c.unit)
            for c in channels
        )

    records = [entry for entry in found if is_record(*entry[1:])]
    if records:
        passed_over += [
            f"{label}: its table is very short, or has neither time nor unit. Save it alone to "
            "read it"
            for label, name, channels in found
            if not is_record(name, channels)
        ]
    return records or found


def _with_integrals_marked(found: Found) -> Found:
    """Data centres put an acceleration's velocity and displacement in files beside it."""

    def quantity(channel: Channel) -> str | None:
        return (motion_unit(channel.unit or "") or (None,))[0]

    def key(channel: Channel) -> tuple[object, ...]:
        return channel.name, channel.azimuth, channel.start_time, channel.dt, len(channel.values)

    accelerations = {key(c) for _, _, own in found for c in own if quantity(c) == "acceleration"}

    def marked(channel: Channel) -> Channel:
        if quantity(channel) in ("velocity", "displacement") and key(channel) in accelerations:
            return replace(channel, name=f"{channel.name} {quantity(channel)}", companion=True)
        return channel

    return [
        (label, name, own if name == "text" else [marked(channel) for channel in own])
        for label, name, own in found
    ]


def _named_apart(found: Found) -> list[Channel]:
    """Each name is the part's and then the channel's own, so its last word still chooses it."""
    if len(found) == 1:
        return found[0][2]
    bases = Counter(label.rpartition("/")[2] for label, _, _ in found)
    seen: Counter[str] = Counter()
    channels = []
    for label, _, own in found:
        base = label.rpartition("/")[2]
        prefix = base if bases[base] == 1 else label
        seen[prefix] += 1
        prefix += f" ({seen[prefix]})" * (seen[prefix] > 1)
        for channel in own:
            nameless = len(own) == 1 and channel.name in ("1", "2", "column 1", "column 2", label)
            channels.append(replace(channel, name=prefix + f" {channel.name}" * (not nameless)))
    return sorted(channels, key=lambda channel: channel.companion)
