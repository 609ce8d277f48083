"""What changes the meaning of a table's numbers is used, or else asked about."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

import twinstrip
from agency_samples import EAST, usc_2
from packed_samples import SAW, saved, xlsx, zipped
from twinstrip import InputError
from twinstrip.files.measured import read_measured
from twinstrip.records.source import open_source
from twinstrip.records.tables.table import read_table

COUNT = np.arange(120)
WAVE = np.round(np.sin(COUNT / 5), 4)


def written(content):
    Path("r.dat").write_bytes(content.encode() if isinstance(content, str) else content)
    return Path("r.dat")


def read(content, **options):
    return twinstrip.read_record(written(content), **options)


def table(titles, *columns, mark=","):
    """Shorter columns end in empty cells."""
    rows = [
        mark.join(str(column[i]) if i < len(column) else "" for column in columns)
        for i in range(max(map(len, columns)))
    ]
    return "\n".join([titles, *rows]) + "\n"


def assert_wave(motion, dt=0.01, values=WAVE):
    assert motion.dt == pytest.approx(dt, rel=1e-6)
    assert motion.values == pytest.approx(values)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.sampled_from([1, 2, 5, 20]), st.integers(12, 120)), min_size=2, max_size=4
    ),
    st.sampled_from(["time first", "time last", "times together"]),
    st.sampled_from(",;"),
)
def test_each_channel_runs_on_its_own_clock(records, layout, mark):
    columns = []
    for letter, (step, count) in zip("ABCD", records, strict=False):
        time = f"time {letter} (ms)" if layout == "times together" else "time (ms)"
        pair = [(time, COUNT[:count] * step), (f"pen {letter} (m)", WAVE[:count])]
        columns += pair[::-1] if layout == "time last" else pair
    if layout == "times together":
        columns = columns[::2] + columns[1::2]
    titles, values = zip(*columns, strict=True)
    text = table(mark.join(titles), *values, mark=mark)
    for letter, (step, count) in zip("ABCD", records, strict=False):
        assert_wave(read(text, channel=f"pen {letter}"), step / 1000, WAVE[:count])


def test_numbered_clocks_without_units():
    text = table("t1,a1,t2,a2", COUNT / 50, -WAVE, COUNT / 100, WAVE)
    assert_wave(read(text, channel="a2", unit="m"))


@pytest.mark.parametrize(
    ("titles", "order", "channel"),
    [("time (s),clock (s),a,b", (0, 2, 1, 3), "b"), ("", (0, 1, 2, 3), 3)],
)
def test_a_clock_that_may_be_another_channels_is_asked_about(titles, order, channel):
    columns = COUNT / 50, -WAVE, COUNT / 100, WAVE
    text = table(titles, *(columns[i] for i in order))
    with pytest.raises(InputError, match="--dt"):
        read(text, channel=channel, unit="m")
    assert_wave(read(text, channel=channel, unit="m", dt=0.01))


@pytest.mark.parametrize(
    "other",
    [
        ("timestamp", 1700000000000 + 10 * COUNT),
        ("clock", [f"10:00:0{(i + 50) // 100}" for i in COUNT]),
        ("latency (ms)", 3 + WAVE),
    ],
)
def test_a_second_column_of_time_that_changes_nothing(other):
    assert_wave(read(table(f"time (s),{other[0]},pen (m)", COUNT / 100, other[1], WAVE)))


@pytest.mark.parametrize(
    "titles",
    [
        "time (ms),pen z=3 m (m)",
        "time (ms),pen: roof (m)",
        "time t=0 at trigger (ms),pen k=2 (m)",
        "time (ms),pen (roof, north) (m)",
        "time (ms),pen, north (m)",
        "time (ms),pen (m),comment",
        "time (ms) since trigger,pen (m) [raw]",
        '"time\n(ms)","pen\n(m)"',
        "time (ms),pen (m)\nlogger,sensor 7",
        "time,pen z=3\nms,m",
        "time,pen\nms,m\nSmp,Avg",
    ],
)
def test_an_odd_title_drops_no_other(titles):
    assert_wave(read(table(titles, 10 * COUNT, WAVE)))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.text("ab =:#%&@!?<>+'~;|", max_size=6), st.sampled_from([",", "\t"]))
def test_whatever_a_title_holds(odd, mark):
    assert_wave(read(table(f"time (ms){mark}pen {odd} (m)", 10 * COUNT, WAVE, mark=mark)))


@pytest.mark.parametrize("titles", ["Date(YMD),Time(HMS)", "day,hour", "Datum,Uhrzeit"])
def test_a_date_and_a_time_under_any_titles(titles):
    stamps = [f"2020/01/01,10:00:{i / 100:05.2f}" for i in COUNT]
    assert_wave(read(table(f"pen (m),{titles}", WAVE, stamps), channel="pen"))


@pytest.mark.parametrize(
    "heading",
    ["# time in ms", "time scale: 0.001", "time {ms},a", "time unit: ms\nt,a", "a,b,time (ms)"],
)
def test_a_unit_of_time_that_fits_no_column_is_asked_about(heading):
    text = table(heading, COUNT / 2, WAVE)
    with pytest.raises(InputError, match="heading says"):
        read(text, unit="m")
    assert_wave(read(text, unit="m", dt=0.0005), 0.0005)


def test_a_setting_in_ms_says_nothing_of_the_times():
    assert_wave(read(table("Trigger time (ms): 20\ntime,pen (m)", COUNT / 100, WAVE)))


def test_a_stated_rate_gives_bare_times_their_unit():
    assert_wave(read(table("sampling rate: 100 Hz\ntime,pen (m)", 10 * COUNT, WAVE)))


@pytest.mark.parametrize("start", [0, 738219.2])
@pytest.mark.parametrize("per_second", [1e3, 1e6, 1e9, 1 / 86400])
def test_a_step_that_no_record_has(cli, start, per_second):
    text = table("time,pen (m)", start + COUNT / 100 * per_second, WAVE)
    with pytest.raises(InputError, match="no unit"):
        read(text)
    assert '"dt_s": null' in cli("inspect", "r.dat", "--json", "--no-plots").stdout
    assert read(text, dt=0.01).dt == pytest.approx(0.01, rel=1e-4)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.sampled_from([128, 150, 256, 300, 400, 512, 600, 800]), st.floats(0, 1))
def test_times_rounded_to_a_millisecond(rate, start):
    count = np.arange(1000)
    times = [f"{start + i / rate:.3f}" for i in count]
    motion = read(table("time (s),pen (m)", times, np.sin(count)))
    assert motion.dt == pytest.approx(1 / rate, rel=2e-4)
    assert motion.values == pytest.approx(np.sin(count))


@pytest.mark.parametrize("rate", [100, 1000])
def test_a_lost_sample_is_no_rounding(rate):
    times = np.delete(np.round(COUNT / rate, 3), 60)
    with pytest.raises(InputError, match="gap"):
        read(table("time (s),pen (m)", times, WAVE[1:]))


@pytest.mark.parametrize("mark", [",", ", ", ";", "\t", " ", "|"])
@pytest.mark.parametrize("decimal", ".,")
def test_one_row(mark, decimal):
    cells = [str(value).replace(".", "." if "," in mark else decimal) for value in WAVE]
    assert_wave(read(mark.join(cells), unit="m", dt=0.01))
    assert_wave(read("dt = 0.01 s\n" + mark.join(["pen (m)", *cells]) + "\n"))


def test_rows_of_time_and_values():
    rows = [["time (ms)", *(10 * COUNT)], ["a (m)", *-WAVE], ["b (m)", *WAVE]]
    assert_wave(read("\n".join(",".join(map(str, row)) for row in rows), channel="b"))
    assert_wave(read(" ".join(f"{i / 100} {a}" for i, a in enumerate(WAVE)), unit="m"))
    with pytest.raises(InputError, match="value 121"):
        read(",".join([*map(str, WAVE), "1.o"]), unit="m", dt=0.01)


def test_two_titles_over_whole_numbers():
    pixels = 500 + (100 * WAVE).astype(int), 1800 + COUNT
    columns = read_table(open_source(written(table("X Px,Y Px", *pixels)))).columns
    assert np.array_equal([column.values for column in columns], pixels)
    with pytest.raises(InputError, match="decimal comma"):
        read(table("Acceleration, gal", *pixels))


def test_usc_with_its_unit_only_beside_the_peak():
    lines = [line.partition("IN UNITS")[0] for line in usc_2()]
    lines[17] = f"PEAK ACCELERATION = {-np.abs(EAST).max():10.5f}  CMS/SEC/SEC AT  4.580  SEC."
    assert read("\n".join(lines) + "\n", channel=1).values == pytest.approx(EAST / 100, abs=1e-5)


@pytest.mark.parametrize(
    "variables",
    [
        {"time": 10 * COUNT, "time_units": "ms"},
        {"t": 10 * COUNT, "tUnit": "milliseconds"},
        {"t": COUNT / 8640000, "units_time": "days"},
        {"t": 10 * COUNT, "fs": 100},
        {"timestamps_us": 10000 * COUNT},
        {"dt": 10, "dt_units": "ms"},
        {"fs": 0.1, "fs_unit": "kHz"},
        {"fs_pen": 100, "fs": 50},
        {"dt": 0.01, "gain": 1, "station": "Tokyo", "elevation_units": "ft"},
        {"dt": 0.01, "units": "g", "pen_units": "m"},
        {"dt": 0.01, "other": -WAVE, "other_scale": 5},
        {"t": COUNT / 50, "other": -WAVE, "t_pen": COUNT / 100},
        {"t": COUNT / 100, "other": -WAVE, "other_time": COUNT / 50},
        {"t": COUNT / 100, "t2": COUNT[:50] / 50},
    ],
)
def test_variables_that_are_used(variables):
    assert_wave(read(saved(np.savez, **{"pen": WAVE, "units": "m"} | variables), channel="pen"))


def test_fields_of_structs():
    run = {"pen": WAVE, "time": 10 * COUNT, "header": {"time_units": "ms", "units": "m"}}
    assert_wave(read(saved(savemat, {"run": run})))
    units = np.array(["ms", "m"], dtype=object)
    assert_wave(read(saved(savemat, {"data": np.c_[10 * COUNT, WAVE], "units": units})))


@pytest.mark.parametrize(
    ("variables", "answer"),
    [
        ({"dt": 0.01, "scale": 0.001}, {"unit": "1 m"}),
        ({"dt": 0.01, "ScaleFactor": "0.001"}, {"unit": "1 m"}),
        ({"dt": 0.01, "info.gain": [2, 4, 8]}, {"unit": "1 m"}),
        ({"dt": 0.01, "counts_per_m": 4096}, {"unit": "1 m"}),
        ({"t": COUNT / 10, "time_scale": 0.1}, {"dt": 0.01}),
        ({"t": COUNT, "time_units": "ticks"}, {"dt": 0.01}),
        ({"dt": 10, "time_units": "ms"}, {"dt": 0.01}),
        ({"t": COUNT / 50, "fs": 100}, {"dt": 0.01}),
        ({"t1": COUNT / 50, "t2": COUNT / 100}, {"dt": 0.01}),
    ],
)
def test_variables_that_are_asked_about(variables, answer):
    content = saved(np.savez, pen=WAVE, units="m", **variables)
    with pytest.raises(InputError, match=f"--{next(iter(answer))}"):
        read(content)
    assert_wave(read(content, **answer))


def sheet(title, code, cell='<c s="2"><v>{}</v></c>', **more):
    rows = [[i / 100, cell.format(value)] for i, value in enumerate(WAVE)]
    return xlsx({"Run": [["time (s)", title], *rows]}, top=3, letters="CE", code=code, **more)


@pytest.mark.parametrize(
    ("title", "code"),
    [("a (%g)", "0.0%"), ("a", "0%"), ("a (m)", "#,##0.0,"), ("a (m)", '0.0" x10^-3"')],
)
def test_a_format_that_scales_is_asked_about(title, code):
    with pytest.raises(InputError, match="formatted as"):
        read(sheet(title, code), unit="%g" if "%" in code else None)
    assert_wave(read(sheet(title, code), unit="1 m"))


@pytest.mark.parametrize(
    ("title", "code"),
    [("a", '0.0" m"'), ("a", r"0.0\ \m"), ("a (m)", "0%"), ("a (m)", "#,##0.0;[Red]-#,##0.0")],
)
def test_a_format_that_is_plain(title, code):
    assert_wave(read(sheet(title, code)))


def test_a_format_against_its_title():
    with pytest.raises(InputError, match="cells say mm"):
        read(sheet("a (m)", '0.0" mm"'))
    with pytest.raises(InputError, match="formatted as"):
        read_measured(str(written(sheet("a (mm)", "0.0,"))))


def ods():
    def row(*cells):
        return (
            f"<table:table-row>{''.join(f'<table:table-cell {c}' for c in cells)}</table:table-row>"
        )

    text = 'office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    number = 'office:value-type="{}" office:value="{}" table:style-name="{}"/>'.format
    rows = row(*map(text.format, ["time (s)", "percent (%g)", "worded", "plain (gal)"])) + "".join(
        row(
            number("float", i / 100, ""),
            number("percentage", value / 100, ""),
            number("float", value, "ce1"),
            number("float", value, ""),
        )
        for i, value in enumerate(SAW)
    )
    content = (
        '<office:document-content><office:automatic-styles><number:number-style style:name="N1">'
        "<number:number/><number:text> gal</number:text></number:number-style>"
        '<style:style style:name="ce1" style:data-style-name="N1"/></office:automatic-styles>'
        f'<office:body><office:spreadsheet><table:table table:name="Run">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    members = {"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content}
    return zipped(members, method=0)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_formats_in_other_workbooks(kind):
    content = ods() if kind == "ods" else (Path(__file__).parent / "formatted.xls").read_bytes()
    with pytest.raises(InputError, match="formatted as"):
        read(content, channel="percent")
    for channel in ("worded", "plain"):
        assert_wave(read(content, channel=channel), values=SAW / 100)


def test_formulas_that_were_never_calculated():
    stale = '<calcPr fullCalcOnLoad="1"/>'
    with pytest.raises(InputError, match="never calculated"):
        read(sheet("a (m)", "0", "<c><f>SIN({})</f><v>0</v></c>", settings=stale))
    assert_wave(read(sheet("a (m)", "0", "<c><f>{0}</f><v>{0:g}</v></c>", settings=stale)))
    rows = [[i / 100, a, "<c><f>2*B2</f><v>0</v></c>"] for i, a in enumerate(WAVE)]
    beside = xlsx({"Run": [["time (s)", "a (m)", "b (m)"], *rows]}, settings=stale)
    assert_wave(read(beside, channel="a"))
    with pytest.raises(InputError, match="never calculated"):
        read(beside, channel="b")


def test_text_cells_with_decimal_commas_beside_true_numbers():
    rows = [[i / 100, str(a).replace(".", ",") if i % 3 else a] for i, a in enumerate(WAVE)]
    assert_wave(read(xlsx({"Run": [["time (s)", "a (m)"], *rows]})))


def test_a_gap_among_rounded_times_is_found():
    times = np.delete(np.round(COUNT / 400 + 1e-4, 3), [60, 61])
    text = table("time (s),pen (m)", times, WAVE[2:])
    with pytest.raises(InputError, match="gap"):
        read(text)
    assert read(text, fill=True).dt == pytest.approx(1 / 400, rel=0.01)


def test_a_shorter_record_without_its_empty_cells():
    text = table("t (s),a (m),t (s),b (m)", COUNT / 100, WAVE, COUNT[:30] / 50, WAVE[:30])
    assert_wave(read(text.replace(",,\n", "\n"), channel="a"))
    assert_wave(read(text.replace(",,\n", "\n"), channel="b"), 0.02, WAVE[:30])


def test_a_row_of_settings_is_no_series():
    heading = "Coefficients 1 2 3 4 5 6 7 8 9\nstation,time (s),pen (m)"
    assert_wave(read(table(heading, ["ELC"] * 120, COUNT / 100, WAVE)))


@pytest.mark.parametrize(
    "line", ["gain: 100", "# Sensitivity (V/g) = 2,5", "Gain,20 dB", "counts per g: 16384"]
)
def test_a_gain_in_the_heading_is_asked_about(line):
    content = table(f"{line}\ntime (s),acc (m/s2)", COUNT / 100, WAVE)
    with pytest.raises(InputError, match="multiply or to divide"):
        read(content)
    assert_wave(read(content, unit="0.01 m/s2"), values=WAVE / 100)


@pytest.mark.parametrize(
    "line",
    [
        *("gain: 1.0", "gain: 0 dB", "offset: 0", "UTC offset: 2", "offset: 12.5 km"),
        *("calibration: 12.03.2020", "EL CENTRO CAL 1940", "recorded again 2 days on"),
    ],
)
def test_a_heading_that_changes_no_value_is_passed_over(line):
    assert_wave(read(table(f"# {line}\ntime (s),acc (m/s2)", COUNT / 100, WAVE)))


def test_a_factor_in_every_row_is_asked_about():
    with pytest.raises(InputError, match=r"scale = 0\.001"):
        read(table("time (s),acc (m/s2),scale", COUNT / 100, WAVE, [0.001] * 120), channel="acc")
    assert_wave(read(table("time (s),acc (m/s2),gain", COUNT / 100, WAVE, [1] * 120), channel="1"))


def test_an_offset_is_asked_about():
    savemat("r.mat", {"acc": WAVE + 5, "dt": 0.01, "units": "m/s2", "offset": 5})
    heading = table("zero offset: 5\ntime (s),acc (m/s2)", COUNT / 100, WAVE + 5)
    column = table("time (s),acc (m/s2),bias", COUNT / 100, WAVE + 5, [5] * 120)
    for content in (Path("r.mat").read_bytes(), heading, column):
        with pytest.raises(InputError, match="--detrend mean"):
            read(content, channel="acc")
        assert_wave(read(content, channel="acc", detrend="mean"), values=WAVE - WAVE.mean())


def test_columns_of_units_are_used():
    ms, mm, cm = (["ms"] * 120, ["mm"] * 120, ["cm"] * 120)
    content = table("time,time unit,a,unit,b,unit", COUNT * 10, ms, WAVE, mm, WAVE, cm)
    assert_wave(read(content, channel="a"), values=WAVE / 1000)
    assert_wave(read(content, channel="b"), values=WAVE / 100)
    with pytest.raises(InputError, match="titled as m, but its cells say mm"):
        read(table("time (s),a (m),unit", COUNT / 100, WAVE, mm))
    with pytest.raises(InputError, match="line 62: column 'unit' changes from mm to cm"):
        read(table("time (s),a,unit", COUNT / 100, WAVE, mm[:60] + cm[:60]))
