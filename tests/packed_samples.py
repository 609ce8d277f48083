"""One sawtooth, in gal at 100 Hz, as archives, workbooks, arrays and instruments hold it."""

import io
import zipfile
from html import escape
from pathlib import Path

import numpy as np
from scipy.io import savemat

SAW = (np.arange(20) * 7) % 11 - 5.0
TIMES = np.arange(20) / 100
ROWS = [["time (s)", "acc (gal)"], *zip(TIMES.tolist(), SAW.tolist(), strict=True)]
CSV = "".join(f"{time},{value}\n" for time, value in ROWS)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return stream.getvalue()


def _cell(place, value):
    if isinstance(value, str):
        if value.startswith("<c"):
            return value.replace("<c", f'<c r="{place}"', 1)
        return f'<c r="{place}" t="inlineStr"><is><t>{value}</t></is></c>'
    return f'<c r="{place}"><v>{value}</v></c>'


def xlsx(sheets, top=1, letters="ABCD", extra="", code="0.00", settings=""):
    """Style 1 is a date with its time, and style 2 has the format ``code``."""
    relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    members, listed, links = {}, "", ""
    for n, (name, rows) in enumerate(sheets.items(), 1):
        body = "".join(
            f'<row r="{r}">{"".join(_cell(f"{c}{r}", v) for c, v in zip(letters, row, strict=False))}</row>'
            for r, row in enumerate(rows, top)
        )
        members[f"xl/worksheets/{n}.xml"] = (
            f"<worksheet><sheetData>{body}{extra}</sheetData></worksheet>"
        )
        listed += f'<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>'
        links += (
            f'<Relationship Id="r{n}" Type="{relations}/worksheet" Target="worksheets/{n}.xml"/>'
        )
    return zipped(
        members
        | {
            "_rels/.rels": f'<Relationships><Relationship Id="w" Type="{relations}/officeDocument" Target="xl/workbook.xml"/></Relationships>',
            "xl/workbook.xml": f'<workbook xmlns:r="{relations}"><sheets>{listed}</sheets>{settings}</workbook>',
            "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
            "xl/styles.xml": f'<styleSheet><numFmts><numFmt numFmtId="164" formatCode="{escape(code)}"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>',
        }
    )


def saved(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


def lvm(starts=(0,)):
    text = "LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\tNo\n***End_of_Header***\t\n"
    for start, values in zip(starts, np.split(SAW, len(starts)), strict=True):
        text += (
            f"\t\nChannels\t1\t\nSamples\t{len(values)}\t\nDate\t2020/02/03\t\n"
            f"Time\t04:05:{6 + start:06.3f}\t\nY_Unit_Label\tgal\t\nX0\t0.0\t\nDelta_X\t0.010000\t\n"
            "***End_of_Header***\t\t\nX_Value\tdeck\tComment\n"
        ) + "".join(f"\t{value:f}\n" for value in values)
    return text.replace(".", ",").encode()


_SETTINGS = ["Record Length,2.0e+01", "Sample Interval,1.0e-02", "Source,CH2", "Vertical Units,gal"]
PACKED = {
    "zip": zipped({"a/b.zip": zipped({"saw.csv": CSV}), "README": "1 2\n3 4\n"}),
    "xlsx": xlsx({"Cover": [["A shake test"]], "Run": ROWS}, top=3, letters="CE"),
    "xls": (Path(__file__).parent / "records/sawtooth.xls").read_bytes(),
    "mat": saved(savemat, {"run": {"acc": SAW, "units": "gal"}, "Fs": 100}),
    "mat4": saved(savemat, {"acc": SAW, "dt": 0.01, "unit": "gal"}, format="4"),
    "npy": saved(np.save, np.asfortranarray(np.column_stack([TIMES, SAW]).astype(">f8"))),
    "npz": saved(np.savez_compressed, acc=SAW.astype("i2"), time_ms=TIMES * 1000, unit="gal"),
    "lvm": lvm(),
    "lvm segments": lvm((0, 0.1)),
    "tektronix beside": "".join(
        f"{(_SETTINGS + [','] * 20)[i]},, {TIMES[i] - 0.1:.6f}, {SAW[i]},\r\n" for i in range(20)
    ).encode(),
    "tektronix above": "\n".join(
        ["Model,MSO44", *_SETTINGS, ",", "TIME,CH2", CSV.partition("\n")[2]]
    ).encode(),
}
