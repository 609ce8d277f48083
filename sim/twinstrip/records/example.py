"""ObsPy's own example earthquake and its metadata, under two names of their own."""

import io

NAMES = ("obspy-example.mseed", "obspy-example.xml")


def content(name: str) -> bytes:
    import obspy

    buffer = io.BytesIO()
    if name.endswith(".xml"):
        obspy.read_inventory().write(buffer, format="STATIONXML")
    else:
        obspy.read().write(buffer, format="MSEED")
    return buffer.getvalue()
