"""A trace drawn in GIMP or Inkscape: its points, and what is known of their size.

Where the drawing places the scan that was traced over tells how its units relate to pixels.
"""

import base64
import hashlib
import io
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.records.source import Source
from twinstrip.records.tables.labels import size_of
from twinstrip.seismographs.files.digitised import svg_document
from twinstrip.seismographs.files.digitised.scan_image import size_of_scan
from twinstrip.seismographs.files.digitised.svg_document import (
    ON_PAPER,
    SCREEN_PIXEL,
    Document,
    Element,
    length,
    user_length,
)
from twinstrip.seismographs.files.digitised.trace import INCH, Coordinate, RestoreOptions, is_pixels

MAX_BYTES = 64 << 20
# Assumed: no pixel is coarser than the first, even by a wrong tag, and no scan's than the second.
_COARSEST_PIXEL, _COARSEST_SCAN = INCH / 50, INCH / 100
_SAME_SCALE = 0.01

Size = tuple[int, int]
_MOST_IMAGES = 20
# Editors round an image's sides, so shapes that agree to this ratio are the same.
_SAME_SHAPE = 0.01
_ALIGNED = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}


@dataclass(frozen=True, eq=False)
class Drawing:
    """``pixels`` is how many of the scan's make one of the file's units, along x and along y.
    ``corner`` is the scan's top left corner, in pixels from the file's origin."""

    points: list[Coordinate]
    pixels: tuple[float, float] = (1.0, 1.0)
    corner: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Placed:
    """An image's top left corner and its sides, in the file's units, and its pixels if known."""

    corner: Array
    sides: Array
    size: Size | None
    element: Element

    @property
    def is_turned(self) -> bool:
        a, b, c, d = self.element.transform[:4]
        return bool(min(a, d) <= 0 or max(abs(b), abs(c)) > 1e-4 * a)

    @property
    def pixels(self) -> Array:
        """To one of the file's units, along x and along y."""
        assert self.size
        found = self.size / self.sides
        return found[[0, 0]] if same_shape(self.size, self.sides, 1 / min(self.size)) else found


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
    width = user_length(document.root.get("width"))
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
            segments, closed = svg_document.segments_of(data, element.transform)
            cubics.append(segments)
            if closed:
                notes.append("A path is closed; the line back to its start was left out.")
        line = None
        points = svg_document.sampled(np.concatenate(cubics))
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


def same_shape(one: Size | Array, other: Size | Array, within: float = _SAME_SHAPE) -> bool:
    return bool(abs(one[0] * other[1] / (one[1] * other[0]) - 1) <= within)


def image_beneath(
    source: Source, document: Document, points: Array, scan: Size | None
) -> Placed | None:
    """The image that holds most of the points, hidden or not. One like the scan comes first."""
    found = []
    for element in document.images[:_MOST_IMAGES]:
        own = _own_size(source, element)
        # A scan may be a finer copy of the image, or be cropped at its right or its bottom.
        finer = scan and (not own or same_shape(own, scan))
        fits = not scan or finer or (own and (own[0] == scan[0] or own[1] == scan[1]))
        placed = _placed(document, element, scan if finer else own)
        if placed:
            inside = (points >= placed.corner) & (points <= placed.corner + placed.sides)
            if inside.all(axis=1).mean() > 0.5:
                found.append((bool(fits), placed))
    fitting = [placed for fits, placed in found if fits]
    if found and not fitting:
        raise source.error(
            "it is drawn over an image of another shape than that given by --scan. Give the "
            "image that was traced."
        )
    return max(
        fitting,
        key=lambda p: (p.element.visible, bool(p.size and same_shape(p.size, p.sides))),
        default=None,
    )


def _own_size(source: Source, element: Element) -> Size | None:
    """From the header of an image that is embedded, or that lies in the drawing's folder."""
    link = element.link
    try:
        if embedded := re.match(r"data:[^,]*;base64,", link):
            return size_of_scan(io.BytesIO(base64.b64decode(unquote(link[embedded.end() :]))))
        folder = Path(source.name).resolve().parent
        path = (folder / unquote(link)).resolve()
        return size_of_scan(str(path)) if path.is_relative_to(folder) else None
    except (InputError, OSError, ValueError, RuntimeError):
        return None


def _placed(document: Document, element: Element, size: Size | None) -> Placed | None:
    page = document.box[2:] or [
        user_length(document.root.get(k)) or 0.0 for k in ("width", "height")
    ]
    x, y, width, height = (
        user_length(element.attributes.get(key), page[axis % 2])
        for axis, key in enumerate(("x", "y", "width", "height"))
    )
    if size:
        # A side that is left out follows from the image's own.
        width = width or (height * size[0] / size[1] if height else size[0])
        height = height or width * size[1] / size[0]
    if not (width and height and width > 0 and height > 0):
        return None
    corner, sides = np.array([x or 0.0, y or 0.0]), np.array([width, height])
    fitting = element.attributes.get("preserveAspectRatio", "")
    if size and "none" not in fitting:
        drawn = np.array(size) * (max if "slice" in fitting else min)(sides / size)
        aligned = re.search(r"x(Min|Mid|Max)Y(Min|Mid|Max)", fitting)
        shift = [_ALIGNED[word] for word in aligned.groups()] if aligned else [0.5, 0.5]
        corner, sides = corner + (sides - drawn) * shift, drawn
    corners = [corner + sides * (i, j) for i in (0, 1) for j in (0, 1)]
    moved = np.array(element.transform.transformPoints(corners))
    low, high = moved.min(axis=0), moved.max(axis=0)
    sound = np.isfinite(moved).all() and (high > low).all()
    return Placed(low, high - low, size, element) if sound else None
