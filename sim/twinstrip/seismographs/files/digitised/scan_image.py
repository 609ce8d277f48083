"""The scan that a trace was digitised from, and where the trace lies on it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from PIL import Image

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.seismographs.files.digitised.trace import Digitised

MAX_PIXELS = 175_000_000
_FORMATS = ("PNG", "TIFF", "JPEG", "BMP", "GIF", "PPM")


@contextmanager
def opened(name: str | BinaryIO) -> Iterator[Image.Image]:
    """Only its header is read, until its pixels are asked for."""
    if isinstance(name, str) and not Path(name).is_file():
        raise InputError(f"{name}: no such file. Check the name and the folder given to --scan.")
    too_large = InputError(
        f"{name}: it has over {MAX_PIXELS // 10**6} million pixels. Crop its right or bottom "
        "side, keeping the corner that the points count from, or leave --scan out."
    )
    try:
        with warnings.catch_warnings():
            # Scans are larger than Pillow expects; the size is checked here instead.
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            with Image.open(name, formats=_FORMATS) as image:
                if image.width * image.height > MAX_PIXELS:
                    raise too_large
                yield image
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(
            f"{name}: it cannot be read as an image. Give --scan a whole PNG, TIFF or JPEG file."
        ) from None


def size_of_scan(name: str | BinaryIO) -> tuple[int, int]:
    with opened(name) as image:
        return image.size


def in_pixels(trace: Digitised, x: Array, y: Array, height: int) -> tuple[Array, Array]:
    """From the scan's top left corner. A y that counts upwards does so from its bottom edge."""
    frame = trace.frame
    assert frame.pixel
    row = -y / frame.pixel + (height if frame.up > 0 else 0)
    return x * frame.along / frame.pixel - frame.corner[0], row - frame.corner[1]


def notes_on_placing(trace: Digitised, name: str, size: tuple[int, int]) -> tuple[str, ...]:
    """Refuses a trace that cannot have come from this scan."""
    assert trace.x is not None
    if trace.frame.pixel is None:
        raise trace.error("it is not in pixels, so --scan needs the scan's --dpi to place it.")
    column, row = in_pixels(trace, trace.x, trace.y, size[1])
    off = (column < -1) | (column > size[0] + 1) | (row < -1) | (row > size[1] + 1)
    fact = f"{off.sum()} of {len(off)} points lie off {Path(name).name}"
    remedy = "Check --dpi and --y-down, and that it is the image that was digitised."
    if off.mean() > 0.5:
        raise trace.error(f"{fact}, which is {size[0]} by {size[1]} pixels. {remedy}")
    return (f"{fact}. {remedy}",) if off.any() else ()
