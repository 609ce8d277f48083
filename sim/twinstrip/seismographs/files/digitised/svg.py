"""A trace drawn in GIMP or Inkscape: its points, and what is known of their size."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.records.source import Source
from twinstrip.records.tables.labels import size_of
from twinstrip.seismographs.files.digitised import svg_document, svg_paths
from twinstrip.seismographs.files.digitised.options import RestoreOptions
from twinstrip.seismographs.files.digitised.scale import INCH, Coordinate, is_pixels
from twinstrip.seismographs.files.digitised.svg_document import (
    ON_PAPER,
    SCREEN_PIXEL,
    Document,
    length,
)
from twinstrip.seismographs.files.digitised.svg_scan import Placed, Size, image_beneath, same_shape

MAX_BYTES = 64 << 20
# Assumed: no pixel is coarser than the first, even by a wrong tag, and no scan's than the second.
_COARSEST_PIXEL, _COARSEST_SCAN = INCH / 50, INCH / 100
_SAME_SCALE = 0.01


@dataclass(frozen=True, eq=False)
class Drawing:
    """``pixels`` is how many of the scan's make one of the file's units, along x and along y.
    ``corner`` is the scan's top left corner, in pixels from the file's origin."""

    points: list[Coordinate]
    pixels: tuple[float, float] = (1.0, 1.0)
    corner: tuple[float, float] = (0.0, 0.0)


def open_svg(path: Path) -> Source:
    """Not as a record is opened: one path may be a line of any length."""
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{path}: an SVG may have {MAX_BYTES >> 20} MiB at most. Link the scan instead of "
            "embedding it, or save the trace's path alone."
        )
    data = path.read_bytes()
    return Source(str(path), data, hashlib.sha256(data).hexdigest())


def read_svg(
    source: Source, options: RestoreOptions, scan: Size | None, notes: list[str]
) -> Drawing:
    if options.series or options.dt:
        raise source.error("an SVG holds x and y, not a series. Leave --series and --dt out.")
    document = svg_document.parse(source)
    notes += document.notes
    points = _points(source, document, options.channel, notes)
    image = image_beneath(source, document, points, scan)
    if image:
        corner = image.corner
        sizes, pixels = _over_image(source, document, image, options, notes)
    else:
        corner = np.array(document.box[:2] or [0.0, 0.0])
        sizes, pixels = _on_page(source, document, scan, options, notes)
    if sizes and not options.unit:
        notes.append(f"Its size is as the file states: one unit is {sizes[0] * 1e3:.6g} mm.")
    elif options.dpi and _stated_sizes(document):
        notes.append("The size that the file states was not used: --dpi sets the scale.")
    left, top = corner * pixels
    return Drawing(
        [
            Coordinate(values, sizes[axis] if sizes else None)
            for axis, values in enumerate(points.T)
        ],
        (float(pixels[0]), float(pixels[1])),
        (float(left), float(top)),
    )


def _given_sizes(source: Source, options: RestoreOptions) -> list[float] | None:
    if not options.unit or is_pixels(options.unit):
        return None
    size = size_of(options.unit, "length")
    if size is None or options.dpi:
        raise source.error("give --unit as a length, such as mm, or --dpi, but not both.")
    return [size, size]


def _over_image(
    source: Source, document: Document, image: Placed, options: RestoreOptions, notes: list[str]
) -> tuple[list[float] | None, Array]:
    """A unit's sizes in metres, unless pixels set the scale, and the pixels to a unit.

    Inkscape sizes an imported image by its dpi tag, so the drawing's size is no surer than that.
    """
    sizes, stated = _given_sizes(source, options), _stated_sizes(document)
    if image.is_turned and (options.scan or options.dpi):
        raise source.error(
            "its image is turned or mirrored. Leave --scan and --dpi out, and give --marks."
        )
    if image.size is None and options.dpi:
        raise source.error(
            "it is drawn over an image that may be rescaled, so its units need not be the scan's "
            "pixels. Add that image by --scan, or give --marks in place of --dpi."
        )
    a, _, _, d = image.element.transform[:4]
    pixels: Array = np.ones(2)
    if not image.is_turned:
        pixels = image.pixels if image.size else np.array([1.0, a / d])
    if not sizes and stated and not (image.element.visible or options.dpi or options.unit):
        pixel = stated[0] / pixels[0] if image.size and not image.is_turned else None
        if (pixel or 0.0) < _COARSEST_SCAN and not _sized_by_tag(document, options):
            sizes = stated
            scale = f"at {INCH / pixel:.4g} dpi" if pixel else "at its true size"
            notes.append(f"Its hidden image was taken to be a scan {scale}. If not, give --dpi.")
    if not sizes and abs((stretch := pixels[0] / pixels[1]) - 1) > _SAME_SCALE:
        notes.append(f"Its image is drawn {stretch:.4g} times too tall; that was undone.")
    if options.dpi and image.size:
        notes.append(
            f"The scan, of {image.size[0]} by {image.size[1]} pixels, has {pixels[0]:.6g} of them "
            "to one of the drawing's units."
        )
    return sizes, pixels if options.dpi or options.scan else pixels / pixels[0]


def _on_page(
    source: Source, document: Document, scan: Size | None, options: RestoreOptions, notes: list[str]
) -> tuple[list[float] | None, Array]:
    """The same for a drawing with no image beneath its points."""
    sizes, stated, box = _given_sizes(source, options), _stated_sizes(document), document.box
    if not (options.dpi or options.unit or _sized_by_tag(document, options)):
        sizes = stated
    if scan and sizes and not box:
        raise source.error("it has no viewBox, so it cannot be placed. Leave --scan out.")
    in_pixels = is_pixels(options.unit) or document.like_gimp
    if scan and box and (sizes or (same_shape(scan, np.array(box[2:])) and not in_pixels)):
        notes.append("The scan was taken to fill the drawing's page from side to side.")
        return sizes, np.full(2, scan[0] / box[2])
    if not options.dpi or in_pixels:
        return sizes, np.ones(2)
    if stated and stated[0] > _COARSEST_PIXEL and not document.has_image:
        notes.append("Its units are too large to be pixels, so --dpi does not set the scale.")
        return stated, np.array(stated) * options.dpi / INCH
    if doubt := _why_not_pixels(document, stated, options.dpi):
        raise source.error(
            f"{doubt}, so its units need not be the scan's pixels. If they are, add --unit px. "
            "If not, leave --dpi out, or add a scan that fills the page by --scan."
        )
    return None, np.ones(2)


def _why_not_pixels(document: Document, stated: list[float] | None, dpi: float) -> str | None:
    if stated:
        agrees = abs(stated[0] * dpi / INCH - 1) < _SAME_SCALE
        return (
            None if agrees else f"it states {INCH / stated[0]:.4g} units to the inch, not {dpi:g}"
        )
    if document.has_image:
        return "it holds an image whose place beneath the trace cannot be found"
    width = svg_document.user_length(document.root.get("width"))
    if width and document.box and width > (1 + _SAME_SCALE) * document.box[2]:
        return f"its page is {width:g} pixels wide, but only {document.box[2]:g} units"
    return None


def _points(source: Source, document: Document, wanted: str | None, notes: list[str]) -> Array:
    if not document.paths:
        raise source.error("it has no visible path or polyline. Export the traced path.")
    chosen = [path for path in document.paths if wanted is None or wanted in path[0].names]
    names = dict.fromkeys(name for element, _ in document.paths for name in element.names)
    listed = ", ".join(f"'{name[:40]}'" for name in list(names)[:12]) or "none has a name"
    if not chosen:
        raise source.error(f"no visible path is '{wanted}'. Choose by --channel from: {listed}.")
    if len(chosen) > 1:
        notes.append(
            f"Its {len(chosen)} paths were joined in the file's order. --channel picks one by "
            f"name: {listed}."
        )
    if any(element.clipped for element, _ in chosen):
        notes.append("A path is clipped or masked; the points that this hides were read too.")
    cubics, line = [], None
    try:
        for element, data in chosen:
            line = element.line
            segments, closed = svg_paths.segments_of(data, element.transform)
            cubics.append(segments)
            if closed:
                notes.append("A path is closed; the line back to its start was left out.")
        line = None
        points = svg_paths.sampled(np.concatenate(cubics))
    except ValueError as error:
        raise source.error(f"its path cannot be read: {error}. Export it again.", line) from None
    if not len(points):
        raise source.error("its paths are empty. Export the traced path.")
    return points


def _stated_sizes(document: Document) -> list[float] | None:
    """Of a unit along x and along y, in metres, if the page has a size on paper."""
    sides = [length(document.root.get(key)) for key in ("width", "height")]
    if not any(side and side[1] in ON_PAPER for side in sides):
        return None
    if not document.box:
        # Before version 0.92, Inkscape had 90 pixels to the inch.
        old = re.match(r"0\.([0-8]|9[01])", document.root.get("inkscape:version", ""))
        return [INCH / 90 if old else SCREEN_PIXEL] * 2
    metres = ON_PAPER | {"": SCREEN_PIXEL, "px": SCREEN_PIXEL}
    sizes = [
        side[0] * metres[side[1]] / units
        for side, units in zip(sides, document.box[2:], strict=True)
        if side and side[0] > 0 and side[1] in metres
    ]
    fitting = document.root.get("preserveAspectRatio", "")
    if len(sizes) == 2 and "none" in fitting:
        return sizes
    return [(max if "slice" in fitting else min)(sizes)] * 2 if sizes else None


def _sized_by_tag(document: Document, options: RestoreOptions) -> bool:
    """GIMP works its size out from the image's dpi tag, in inches unless told otherwise.

    A file that only may be GIMP's keeps its size, unless there are marks to give a surer one.
    """
    in_inches = document.root.get("width", "").strip().endswith("in")
    return document.like_gimp or (in_inches and options.marks is not None)
