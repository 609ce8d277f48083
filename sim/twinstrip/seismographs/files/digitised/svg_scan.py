"""Where an SVG places the scan that was traced over, and so how its units relate to pixels."""

import base64
import io
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.records.source import Source
from twinstrip.seismographs.files.digitised.scan_image import size_of_scan
from twinstrip.seismographs.files.digitised.svg_document import Document, Element, user_length

Size = tuple[int, int]
_MOST_IMAGES = 20
# Editors round an image's sides, so shapes that agree to this ratio are the same.
_SAME_SHAPE = 0.01
_ALIGNED = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}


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
