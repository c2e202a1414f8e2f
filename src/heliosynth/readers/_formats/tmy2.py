"""NREL's TMY2: a typical year of hours in fixed columns, in local standard time."""

import re
from dataclasses import replace

from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document, truncated
from heliosynth.readers._time.dates import HOUR_S

_STATION = re.compile(
    r"\s*(?P<number>\d{5}) (?P<name>.*?) +"
    r"(?P<rest>\w\w +-?\d+ [NS] +\d+ +\d+ [EW] +\d+ +\d+ +-?\d+)\s*"
)
_COLUMNS = {
    "ghi": "GHI",
    "dhi": "DHI",
    "dni": "DNI",
    "temp_air_c": "DryBulb",
    "temp_dew_c": "DewPoint",
    "humidity_pct": "RHum",
    "pressure_hpa": "Pressure",
    "wind_speed_m_s": "Wspd",
    "wind_direction_deg": "Wdir",
}
_IN_TENTHS = ("temp_air_c", "temp_dew_c", "wind_speed_m_s")
_ROW_LENGTH = 141


def read(document: Document) -> Part | None:
    station = next(
        filter(None, (_STATION.fullmatch(line[:99]) for line in document.head[:9])), None
    )
    if station is None:
        return None
    from pvlib.iotools import read_tmy2

    rows = [line.strip() for line in document.lines.to_pylist() if re.match(r"\s*\d{8}", line)]
    if rows and len(rows[-1]) < _ROW_LENGTH:
        raise truncated(document.name, len(document.lines))
    # pvlib splits the first line at spaces, so a name of two words would shift its fields.
    lines = [f"{station['number']} NAME {station['rest']}", *(f" {row}" for row in rows)]
    with via_pvlib.refusing(document, "a TMY2 file"), via_pvlib.scratch_file(lines) as path:
        frame, meta = read_tmy2(path)
    part = via_pvlib.on_typical_year(via_pvlib.frame_part(document, frame, _COLUMNS))
    part.values.update({name: part.values[name] / 10 for name in _IN_TENTHS})
    site = site_at(meta["latitude"], meta["longitude"], meta["altitude"], station["name"])
    # pvlib labels the file's hour 1 as 00:00.
    part = replace(part, utc_offset_h=meta["TZ"], stamp="start", step_s=HOUR_S)
    return replace(part, unit="Wh/m2", site=site)
