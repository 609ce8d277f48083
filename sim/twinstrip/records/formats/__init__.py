"""One module for each format, recognised by content.

A module has ``NAME``, ``recognises(source) -> bool`` and ``read(source) -> list[Channel]``.
One whose files are not text sets ``BINARY``.
"""

from dataclasses import replace
from importlib import import_module
from types import ModuleType

from twinstrip.records.channel import Channel
from twinstrip.records.formats import bundle
from twinstrip.records.source import Bundle, Source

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


def format_of(source: Source) -> ModuleType:
    modules = (import_module(f"{__name__}.{name}") for name in FORMATS)
    return next(module for module in modules if module.recognises(source))


def read_channels(source: Source) -> tuple[str, list[Channel]]:
    """The format's name, and every channel in the file."""
    if isinstance(source, Bundle):
        return bundle.read(source, read_channels)
    module = format_of(source)
    channels: list[Channel] = module.read(source)
    if not channels:
        raise source.error("it holds no channel, so it seems cut off. Fetch it again.")
    if not getattr(module, "BINARY", module.NAME == "waveform") and (note := source.decoded[1]):
        channels = [replace(channel, notes=(note, *channel.notes)) for channel in channels]
    return module.NAME, channels
