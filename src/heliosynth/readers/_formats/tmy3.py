"""NREL's TMY3: a typical year of hours in local standard time, stamped at their end."""

import io
from dataclasses import replace

import numpy as np

from heliosynth import InputError
from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats import via_pvlib
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.dates import DAY_S, HOUR_S, TYPICAL_YEAR

_TITLES = ("Date (MM/DD/YYYY)", "Time (HH:MM)")
_COLUMNS = {
    "ghi": "ghi (w/m^2)",
    "dhi": "dhi (w/m^2)",
    "dni": "dni (w/m^2)",
    "temp_air_c": "dry bulb (c)",
    "temp_dew_c": "dew point (c)",
    "humidity_pct": "rhum (%)",
    "pressure_hpa": "pressure (mbar)",
    "wind_speed_m_s": "wspd (m/s)",
    "wind_direction_deg": "wdir (degrees)",
}
_STATION_CELLS = 7


def read(document: Document) -> Part | None:
    header = document.find_header(r"date \(mm/dd/yyyy\)", r"time \(hh:mm\)", r"etrn? \(.*")
    above = document.filled_lines(stop=header or 0)
    if header is None or not above:
        return None
    from pvlib.iotools import read_tmy3

    station = next((c for c in map(document.cells_of, above) if len(c) == _STATION_CELLS), None)
    if station is None:
        raise InputError(
            f"{document.name}, line {above[-1] + 1}: a TMY3 file has the station's number, name, "
            "state, time zone, latitude, longitude and elevation here. Restore the line."
        )
    table = document.table(header)
    names = [name.replace("-", " ") for name in table.names]
    # Most of the 71 columns are of no use here, and take most of the time.
    wanted = [column for column, name in enumerate(names) if name in _COLUMNS.values()]
    lines = [
        via_pvlib.tidy_line(station),
        ",".join([*_TITLES, *(names[column] for column in wanted)]),
        *via_pvlib.tidy_rows(table, columns=[0, 1, *wanted]),
    ]
    with via_pvlib.refusing(document, "a TMY3 file"):
        frame, meta = read_tmy3(io.StringIO("\n".join(lines)), map_variables=False)
        part = via_pvlib.on_typical_year(via_pvlib.frame_part(document, frame, _COLUMNS))
    # Hour 24 of 31 December has become the first moment of the year.
    new_year = part.stamps.times == np.datetime64(f"{TYPICAL_YEAR}-01-01")
    part = part.stamped(part.stamps.clock_s + new_year * 365 * DAY_S)
    part = replace(part, utc_offset_h=meta["TZ"], stamp="end", step_s=HOUR_S)
    site = site_at(meta["latitude"], meta["longitude"], meta["altitude"], meta["Name"])
    return replace(part, titles=table.listed_titles(), unit="Wh/m2", site=site)
