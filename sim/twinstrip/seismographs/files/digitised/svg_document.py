"""The visible paths of an SVG file as points, its images whether hidden or not, and its page."""

import math
import re
from dataclasses import dataclass, field, replace
from xml.parsers import expat

import numpy as np
from fontTools.misc.transform import Identity, Transform
from fontTools.pens.basePen import BasePen
from fontTools.svgLib.path.parser import parse_path

from twinstrip.arrays import Array
from twinstrip.errors import InputError
from twinstrip.records.source import Source
from twinstrip.seismographs.files.digitised.trace import INCH

_GROUPS = ("svg", "g", "a", "switch")
_DEEPEST = 200
_MOST_ELEMENTS = 500_000
NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_LENGTH = re.compile(rf"\s*({NUMBER})\s*([a-z%]*)\s*", re.IGNORECASE)
SCREEN_PIXEL = INCH / 96
ON_PAPER = {"mm": 1e-3, "cm": 1e-2, "q": 0.25e-3, "in": INCH, "pt": INCH / 72, "pc": INCH / 6}

MAX_POINTS = 5_000_000
# The parser would pass over these, or split them into two numbers, without a word.
_MISREAD = re.compile(r"[^-+.,\deE\sMmZzLlHhVvCcSsQqTtAa]|\.[eE]|(?<![\d.])[eE]")
_LEADING_ZEROS = re.compile(r"(?<![\d.])0+(?=\d)")
_STEP = re.compile(r"[\s,]*+(\w++)\s*+\(([^()]*+)\)")
_POINTS_ON_A_USUAL_CURVE = 24

Point = tuple[float, float]


@dataclass(frozen=True)
class Element:
    """``names`` are its own id and label, after those of the groups around it.

    ``attributes`` include its own style. One that is not ``drawn`` is only a definition. One that
    is not ``displayed`` is hidden with all that it holds.
    """

    attributes: dict[str, str]
    transform: Transform = Identity
    names: tuple[str, ...] = ()
    drawn: bool = True
    displayed: bool = True
    visibility: str = "visible"
    clipped: bool = False
    line: int = 0

    @property
    def visible(self) -> bool:
        return self.drawn and self.displayed and self.visibility == "visible"

    @property
    def link(self) -> str:
        return next((v.strip() for k, v in self.attributes.items() if k.endswith("href")), "")


@dataclass
class Document:
    root: dict[str, str] = field(default_factory=dict)
    paths: list[tuple[Element, str]] = field(default_factory=list)
    images: list[Element] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    like_gimp: bool = False
    has_image: bool = False

    @property
    def box(self) -> list[float]:
        """Left, top, width and height of its viewBox, if it has a sound one."""
        box = [float(n) for n in re.findall(NUMBER, self.root.get("viewBox", ""))]
        return box if len(box) == 4 and all(0 < side < 1e12 for side in box[2:]) else []


def length(text: str | None) -> tuple[float, str] | None:
    """Its number, and its unit in lower case."""
    found = _LENGTH.fullmatch(text or "")
    return (float(found[1]), found[2].lower()) if found and abs(float(found[1])) < 1e12 else None


def user_length(text: str | None, whole: float | None = None) -> float | None:
    """In the units of the element that has it. A percentage is of ``whole``."""
    if not (found := length(text)):
        return None
    sizes = {unit: size / SCREEN_PIXEL for unit, size in ON_PAPER.items()}
    size = (sizes | {"": 1.0, "px": 1.0, "%": (whole or 0.0) / 100}).get(found[1])
    return found[0] * size if size else None


def parse(source: Source) -> Document:
    document, parser = Document(), expat.ParserCreate()
    around = [Element({})]
    count = 0
    defined: dict[str, Element] = {}
    uses: list[Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        tag, line, count = tag.removeprefix("svg:"), parser.CurrentLineNumber, count + 1
        if len(around) > _DEEPEST or count > _MOST_ELEMENTS:
            raise source.error("it has too many elements. Save the trace's path alone.", line)
        try:
            element = _inside(around[-1], attributes, line)
        except ValueError as error:
            raise source.error(f"{error}. Export the file again.", line) from None
        nested = tag == "svg" and count > 1
        if count == 1:
            document.root = element.attributes
        if tag == "image":
            document.has_image = True
            document.images += [element] * element.drawn
            defined[f"#{attributes.get('id')}"] = element
        elif tag == "use":
            uses.extend([element] * element.drawn)
        elif element.visible or tag == "style":
            if nested:
                raise source.error("one drawing lies inside another. Save the path alone.", line)
            _collect(document, tag, element)
        around.append(element if tag in _GROUPS and not nested else Element({}, drawn=False))

    def doctype(name: str, system: str | None, public: str | None, declares: int) -> None:
        if declares:
            raise source.error(
                "its DOCTYPE declares entities, which are never followed. Save it as plain SVG."
            )
        document.like_gimp = "20010904" in (public or "")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: around.pop()
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(source.data, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise source.error(f"it is not sound XML ({error}). Export it again.") from None
    for use in uses:
        if image := defined.get(use.link):
            document.images.append(_used(image, use))
        elif use.visible:
            _collect(document, "use", use)
    return document


def _used(image: Element, use: Element) -> Element:
    """An image where a ``<use>`` puts it, as in drawings that have passed through PDF."""
    shift = (user_length(use.attributes.get(key)) or 0.0 for key in "xy")
    outer = use.transform.translate(*shift)
    try:
        transform = transformed(outer, image.attributes.get("transform", ""))
    except ValueError:
        return replace(use, attributes={})
    return replace(use, attributes=image.attributes, transform=transform)


def _inside(parent: Element, attributes: dict[str, str], line: int) -> Element:
    declared = (part.partition(":") for part in attributes.get("style", "").split(";"))
    style = attributes | {
        key.strip().lower(): value.replace("!important", "").strip() for key, _, value in declared
    }
    if not parent.drawn:
        return Element(style, drawn=False)
    clear = (length(style.get("opacity")) or (1.0, ""))[0] <= 0
    displayed = parent.displayed and style.get("display", "").lower() != "none" and not clear
    try:
        transform = transformed(parent.transform, style.get("transform", ""))
    except ValueError:
        if displayed:
            raise
        return Element({}, drawn=False)
    own = (attributes.get(key) for key in ("id", "inkscape:label"))
    visibility = style.get("visibility", "inherit").lower()
    return Element(
        style,
        transform,
        (*parent.names, *filter(None, own)),
        displayed=displayed,
        visibility=parent.visibility if visibility == "inherit" else visibility,
        clipped=parent.clipped or any("url" in style.get(key, "") for key in ("clip-path", "mask")),
        line=line,
    )


def _collect(document: Document, tag: str, element: Element) -> None:
    given = element.attributes
    if tag == "path" and given.get("d", "").strip():
        document.paths.append((element, given["d"]))
    elif tag in ("polyline", "polygon") and re.search(r"\d", given.get("points", "")):
        document.paths.append((element, f"M {given['points']}" + " Z" * (tag == "polygon")))
    elif tag in ("use", "line"):
        document.notes.append(f"Its <{tag}> elements were passed over: only paths are read.")
    elif tag == "style":
        document.notes.append("Its style sheet was not read, so paths that it hides are included.")


class Segments(BasePen):  # type: ignore[misc]
    """Each as a cubic's four points. A move or a line has its handles on its ends."""

    def __init__(self) -> None:
        super().__init__()
        self.numbers: list[float] = []
        self.closed = False

    def _moveTo(self, end: Point) -> None:
        self.numbers += end * 4

    _lineTo = _moveTo

    def _curveToOne(self, first: Point, second: Point, end: Point) -> None:
        start = self._getCurrentPoint()
        if (first, second) == (start, end):
            # GIMP writes plain clicks so. What lies between them was not traced.
            self._lineTo(end)
        else:
            self.numbers += (*start, *first, *second, *end)

    def _closePath(self) -> None:
        self.closed = True


def segments_of(data: str, transform: Transform) -> tuple[Array, bool]:
    """Cubics by point and axis, and whether the path is closed. Raises ValueError if unsound."""
    if odd := _MISREAD.search(data):
        raise ValueError(f"'{data[odd.start() : odd.start() + 12]}' is not understood")
    if not re.search("[Aa]", data):
        # An arc's flags may run together, as in 01.
        data = _LEADING_ZEROS.sub("", data)
    pen = Segments()
    try:
        parse_path(data, pen)
    except (ValueError, IndexError, ArithmeticError):
        raise ValueError("a command has the wrong numbers, or is cut off") from None
    with np.errstate(all="ignore"):
        cubics = np.reshape(pen.numbers, (-1, 4, 2)) @ np.reshape(transform[:4], (2, 2))
        cubics += transform[4:]
    if not (np.abs(cubics) < 1e12).all():
        raise ValueError("a number is too large")
    return cubics, pen.closed


def sampled(cubics: Array) -> Array:
    """The ends of lines, and points along curves at about one spacing throughout."""
    lengths = np.linalg.norm(np.diff(cubics, axis=1), axis=2).sum(axis=1)
    curved = lengths > 0
    counts = np.ones(len(cubics), dtype=int)
    if curved.any():
        wanted = lengths[curved] / np.median(lengths[curved]) * _POINTS_ON_A_USUAL_CURVE
        counts[curved] = np.ceil(np.clip(wanted, 8, 400))
    if counts.sum() > MAX_POINTS:
        raise ValueError(f"it makes over {MAX_POINTS:,} points")
    owner = np.repeat(np.arange(len(cubics)), counts)
    left = (np.cumsum(counts)[owner] - 1 - np.arange(len(owner))) / counts[owner]
    u, t = left[:, None], 1 - left[:, None]
    weights = (u**3, 3 * u**2 * t, 3 * u * t**2, t**3)
    return np.asarray(sum(weight * cubics[owner, k] for k, weight in enumerate(weights)))


def transformed(outer: Transform, text: str) -> Transform:
    """With an element's own ``transform`` attribute applied first."""
    position, text = 0, text.strip(", ")
    while text != "none" and position < len(text):
        step = _STEP.match(text, position)
        if not step:
            raise ValueError("its transform is not understood")
        numbers = [float(word) for word in re.findall(NUMBER, step[2])]
        outer, position = outer.transform(_step(step[1], numbers)), step.end()
    return outer


def _step(name: str, numbers: list[float]) -> Transform:
    match name, numbers:
        case "matrix", [_, _, _, _, _, _]:
            return Transform(*numbers)
        case "translate", [_] | [_, _]:
            return Identity.translate(*numbers)
        case "scale", [_] | [_, _]:
            return Identity.scale(*numbers)
        case "rotate", [angle]:
            return Identity.rotate(math.radians(angle))
        case "rotate", [angle, x, y]:
            return Identity.translate(x, y).rotate(math.radians(angle)).translate(-x, -y)
        case "skewX", [angle]:
            return Identity.skew(math.radians(angle), 0)
        case "skewY", [angle]:
            return Identity.skew(0, math.radians(angle))
    raise ValueError("its transform is not understood")
