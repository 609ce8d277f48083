"""One module for each format, recognised by content.

A module has ``NAME``, ``recognises(source) -> bool`` and ``read(source) -> list[Channel]``.
"""

from importlib import import_module

from twinstrip.records.channel import Channel
from twinstrip.records.source import Source

# Tried in this order. Plain text takes whatever is left.
FORMATS = ("smc", "cosmos", "geonet", "csmip", "esm", "itaca", "knet", "waveform", "peer", "text")


def read_channels(source: Source) -> tuple[str, list[Channel]]:
    """The format's name, and every channel in the file."""
    modules = (import_module(f"{__name__}.{name}") for name in FORMATS)
    module = next(module for module in modules if module.recognises(source))
    channels = module.read(source)
    if not channels:
        raise source.error("it holds no channel, so it seems cut off. Fetch it again.")
    return module.NAME, channels
