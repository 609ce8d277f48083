"""Reading what digitisers export."""

import base64
import io
import struct
import zlib
from types import SimpleNamespace

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from twinstrip.errors import InputError
from twinstrip.seismographs.experiments.restore.presenting import over_the_scan
from twinstrip.seismographs.files.digitised import read_digitised, restore_options, svg
from twinstrip.seismographs.mechanics.instrument import OUTPUTS
from twinstrip.seismographs.mechanics.paper import Paper

X = np.arange(40.0) * 10 + 5
Y = np.round(50 + 30 * np.sin(X / 40))
LINE = " ".join(f"{x:g},{y:g}" for x, y in zip(X, Y, strict=True))
IN_MM = 'width="500mm" height="100mm" viewBox="0 0 500 100"'
GIMP = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 20010904//EN" "svg10.dtd">'


def read(path, output="pen", **options):
    model = SimpleNamespace(paper=Paper(speed=0.5e-3), output=OUTPUTS[output])
    return read_digitised(str(path), restore_options(options), model)


def table(folder, header, *columns):
    np.savetxt(folder / "t.csv", np.transpose(columns), delimiter=",", header=header, comments="")
    return folder / "t.csv"


def drawing(folder, body, size=IN_MM, before=""):
    (folder / "t.svg").write_text(f"{before}<svg {size}>{body}</svg>")
    return folder / "t.svg"


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.floats(100, 2400), st.booleans(), st.booleans(), st.booleans())
def test_pixels_come_back_upright(tmp_path_factory, dpi, y_down, right_to_left, by_marks):
    along, up, per_mm = (-1) ** right_to_left, (-1) ** y_down, dpi / 25.4
    file = table(tmp_path_factory.mktemp("t"), "x_px,y_px", along * X * per_mm, up * Y * per_mm)
    # One is missing, and the last follows a seam.
    marks = np.array([10, 40, 100, 5])
    trace = read(
        file,
        dpi=None if by_marks else dpi,
        marks=tuple(along * marks * per_mm),
        y_down=y_down,
        right_to_left=right_to_left,
        baseline=f"{up * 50 * per_mm:.9f} px",
        skew=along * up * 2,
    )
    np.testing.assert_allclose([trace.x, trace.y], [X / 1e3, Y / 1e3])
    np.testing.assert_allclose(trace.marks, [marks / 1e3])
    assert (trace.baseline, trace.skew) == pytest.approx((0.05, np.radians(2)))


def test_pixels_need_a_scale_and_doubts_are_noted(tmp_path):
    file = table(tmp_path, "x_px,y_px", X, Y)
    with pytest.raises(InputError, match=r"--dpi.*--marks"):
        read(file)
    notes = " ".join(read(file, dpi=300, marks=(0, 300, 600)).notes)
    assert "254 dpi" in notes and "--y-down" in notes


def test_uneven_rows_stay_as_listed(tmp_path):
    time = np.cumsum(np.tile([0.1, 2, 0.4, -0.2], 10)) - 0.1
    trace = read(table(tmp_path, "", time, Y), series=True, unit="mm", y_down=True)
    assert trace.x is None and trace.dt is None
    np.testing.assert_allclose([trace.time, trace.y], [time, -Y / 1e3])


def test_a_gapped_miniseed_in_pixels_or_counts(tmp_path):
    halves = [obspy.Trace(Y[:20].copy()), obspy.Trace(Y[20:].copy(), {"starttime": 30})]
    obspy.Stream(halves).write(tmp_path / "t.mseed", "MSEED")
    trace = read(tmp_path / "t.mseed", dpi=254)
    np.testing.assert_allclose([trace.time, trace.y], [np.r_[:20, 30:50], Y / 1e4])
    np.testing.assert_allclose(read(tmp_path / "t.mseed", "counts").y, Y)


def test_volts(tmp_path):
    file = table(tmp_path, "time (s),out (mV)", X, Y)
    trace = read(file, "voltage")
    assert trace.dt == 10 and trace.y == pytest.approx(Y / 1e3)
    with pytest.raises(InputError, match="no unit of length"):
        read(file)


def test_svg_transforms_and_what_is_not_drawn(tmp_path):
    steps = " ".join(f"{x:g} {y:g}" for x, y in zip(np.diff(X), np.diff(Y), strict=True))
    other = '<path d="M 0,0 9,9"/>'
    body = (
        f'<defs>{other}</defs><g style="display: none">{other}</g><use href="#a"/>'
        '<g transform="translate(7) scale(2)"><path id="a" transform="rotate(90 1,0)" '
        f'd="m {X[0]},{Y[0]} {steps}"/></g><polyline inkscape:label="b" points="{LINE}"/>'
    )
    file = drawing(tmp_path, body)
    trace = read(file)
    np.testing.assert_allclose(trace.x * 1e3, np.r_[7 + 2 * (1 - Y), X])
    np.testing.assert_allclose(trace.y * -1e3, np.r_[2 * (X - 1), Y])
    np.testing.assert_allclose(read(file, channel="b").x * 1e3, X)


def test_svg_curves(tmp_path):
    arc = read(drawing(tmp_path, '<path d="M 10,50 a 40 40 0 0 1 80 0"/>'))
    np.testing.assert_allclose(np.hypot(arc.x - 0.05, arc.y + 0.05), 0.04, rtol=4e-4)
    assert arc.y.max() == pytest.approx(-0.01)
    parabola = read(drawing(tmp_path, '<path d="M 0,0 Q 5,0 10,100"/>'))
    np.testing.assert_allclose(-parabola.y * 1e3, (parabola.x * 1e3) ** 2, atol=1e-9)


def test_a_size_from_a_dpi_tag_is_not_trusted(tmp_path):
    path = f'<path d="M {LINE}"/>'
    gimp = drawing(tmp_path, path, before=GIMP)
    with pytest.raises(InputError, match="--dpi"):
        read(gimp)
    np.testing.assert_allclose(read(gimp, dpi=254).x, X / 1e4)
    inkscape = drawing(tmp_path, f'<image href="absent.png" width="500" height="100"/>{path}')
    with pytest.raises(InputError, match="--scan"):
        read(inkscape, dpi=254)
    Image.new("L", (1500, 300)).save(tmp_path / "s.png")
    np.testing.assert_allclose(read(inkscape, dpi=254, scan=tmp_path / "s.png").x, 3 * X / 1e4)


@pytest.mark.parametrize(
    ("before", "body", "message"),
    [
        ('<!DOCTYPE svg [<!ENTITY a "1,2">]>', '<path d="M &a;"/>', "entities"),
        ("", '<path d="M 1,2 NaN,4"/>', "not understood"),
        ("", '<path d="M 1,2 C 3,4"/>', "cut off"),
        ("", "<path", "XML"),
        ("", "<g/>", "no visible path"),
        ("", " " * 2000, "at most"),
    ],
    ids=range(6),
)
def test_bad_svg(tmp_path, monkeypatch, before, body, message):
    monkeypatch.setattr(svg, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match=message):
        read(drawing(tmp_path, body, before=before))


@pytest.mark.parametrize("y_down", [True, False])
def test_points_lie_on_the_ink_of_a_deep_scan(tmp_path, y_down):
    pixels = np.full((120, 420), 60000, dtype=np.uint16)
    pixels[Y.astype(int), X.astype(int)] = 9000
    Image.fromarray(pixels).save(tmp_path / "s.tif")
    file = table(tmp_path, "x_mm,y_mm", (X + 0.5) / 10, (Y + 0.5 if y_down else 119.5 - Y) / 10)
    keys = {"dpi": 254, "scan": tmp_path / "s.tif", "y_down": y_down, "right_to_left": y_down}
    trace = read(file, **keys)
    pair = (trace.x, trace.y)
    view = over_the_scan(trace, restore_options(keys), pair, pair).views["overlay"]()
    column, row = (np.array(view.points).T - view.box[:2]).astype(int).T
    assert (view.grey[row, column] == 9000).all()
    with pytest.raises(InputError, match="lie off"):
        read(file, **keys | {"dpi": 2540})


def test_bad_scans(tmp_path):
    file, scan = table(tmp_path, "x_px,y_px", X, Y), tmp_path / "s.png"
    with pytest.raises(InputError, match="no such file"):
        read(file, dpi=300, scan=scan)
    with pytest.raises(InputError, match="as an image"):
        read(file, dpi=300, scan=file)
    Image.new("L", (1, 1)).save(scan)
    data = scan.read_bytes()
    header = b"IHDR" + struct.pack(">II", 90000, 90000) + data[24:29]
    scan.write_bytes(data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:])
    with pytest.raises(InputError, match="million pixels"):
        read(file, dpi=300, scan=scan)


PATH = f'<path d="M {LINE}"/>'
SCAN = 'href="s.png" width="500" height="100"'


def assert_true_size(trace):
    np.testing.assert_allclose([trace.x, trace.y], [X / 1e3, -Y / 1e3], rtol=1e-9)


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    "image",
    [
        f"<image {SCAN}/>",
        f'<g style="display:none"><image {SCAN}/></g>',
        f'<g visibility="hidden"><image {SCAN}/></g>',
        f'<image style="opacity:0" clip-path="url(#c)" {SCAN}/>',
        '<image href="s.png" width="100%" height="100%"/>',
        '<image href="s.png" width="375pt"/>',
        '<image href="s.png" transform="scale(0.25)"/>',
        '<image href="s.png" x="-150" width="800" height="100"/>',
        '<image href="s.png" width="500" height="300" preserveAspectRatio="xMinYMin"/>',
        '<image href="s.png" width="50" height="100" preserveAspectRatio="xMinYMax slice"/>',
        '<use href="#s" transform="scale(.25)"/><defs><image id="s" href="s.png"/></defs>',
    ],
)
def test_a_scan_sets_the_scale_however_it_is_placed_or_hidden(tmp_path, image, named):
    """The scan has 4 pixels to a unit and to a millimetre. The page's own size is wrong."""
    Image.new("L", (2000, 400)).save(tmp_path / "s.png")
    file = drawing(tmp_path, image + PATH, 'width="9in" viewBox="0 0 500 100"')
    trace = read(file, dpi=101.6, scan=tmp_path / "s.png" if named else None)
    assert_true_size(trace)
    assert trace.frame.corner == pytest.approx((0, 0))


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(0.05, 20), st.sampled_from([0.5, 1, 3]), st.booleans())
def test_an_embedded_scan_may_be_scaled_and_stretched(tmp_path_factory, scale, stretch, by_marks):
    Image.new("L", (2000, 400)).save(data := io.BytesIO(), "PNG")
    link = f"data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}"
    image = f'<image href="{link}" width="500" height="100"/>'
    body = f'<g transform="scale({scale} {scale * stretch})">{image}{PATH}</g>'
    given = {"marks": (0, 30 * scale)} if by_marks else {"dpi": 101.6}
    assert_true_size(read(drawing(tmp_path_factory.mktemp("t"), body), **given))


@pytest.mark.parametrize(
    "page",
    [
        'width="50cm" height="1cm" preserveAspectRatio="xMidYMid slice"',
        'width="50cm" height="90cm" preserveAspectRatio="xMinYMin meet"',
        f'width="{500 / 25.4}in" height="{100 / 25.4}in"',
        'style="width: 500MM; height: 100MM"',
        'width="100%" height="400Q"',
    ],
)
@pytest.mark.parametrize("dpi", [None, 600])
def test_a_page_has_the_size_that_it_states(tmp_path, page, dpi):
    assert_true_size(read(drawing(tmp_path, PATH, f'{page} viewBox="0 0 500 100"'), dpi=dpi))


@pytest.mark.parametrize(
    ("page", "image", "remedy"),
    [
        ('viewBox="0 0 500 100"', f"<image {SCAN}/>", "by --scan"),
        ('viewBox="0 0 500 100"', f"<pattern><image {SCAN}/></pattern>", "--unit px"),
        ('width="500pt" viewBox="0 0 500 100"', "", "72 units to the inch"),
        ('width="132mm"', "", "96 units to the inch"),
        ('width="2000" viewBox="0 0 500 100"', "", "2000 pixels wide"),
    ],
)
def test_units_that_need_not_be_pixels_are_asked_about(tmp_path, page, image, remedy):
    file = drawing(tmp_path, image + PATH, page)
    with pytest.raises(InputError, match=remedy):
        read(file, dpi=101.6)
    if "viewBox" in page:
        Image.new("L", (2000, 400)).save(tmp_path / "other.png")
        assert_true_size(read(file, dpi=101.6, scan=tmp_path / "other.png"))


def test_a_hidden_scan_leaves_the_stated_size_unless_no_scan_is_so_coarse(tmp_path):
    file = drawing(tmp_path, f'<image display="none" {SCAN}/>{PATH}')
    Image.new("L", (5000, 1000)).save(tmp_path / "s.png")
    assert_true_size(trace := read(file))
    assert "254 dpi" in " ".join(trace.notes)
    Image.new("L", (1890, 378)).save(tmp_path / "s.png")
    with pytest.raises(InputError, match="--dpi"):
        read(file)
