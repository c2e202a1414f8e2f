"""INPE's SONDA network: minutes in UTC, without a header or a position."""

import re

import numpy as np

from heliosynth.readers._part import Part, pick_values
from heliosynth.readers._stations import station_rows
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.stamps import Stamps, dated_rows

_TITLES = ["id", "year", "day", "min"]
_MEASURED = ["glo", "dir", "diff", "lw", "par", "lux", "tp", "humid", "press", "rain", "ws", "wd"]
_COLUMNS = {
    "ghi": "glo",
    "dni": "dir",
    "dhi": "diff",
    "temp_air_c": "tp",
    "humidity_pct": "humid",
    "pressure_hpa": "press",
    "rain_mm": "rain",
    "wind_speed_m_s": "ws",
    "wind_direction_deg": "wd",
}
_ROW_START = re.compile(r"\d{1,5} (?:19|20)\d\d \d{1,3} (?P<stamp>\d{4}-\S+ \S+ )?\d{1,4} ")
_MISSING = (3333, -5555)


def read(document: Document) -> Part | None:
    rows = [index for index in document.filled_lines() if index not in document.wordy_lines][:3]
    starts = [_ROW_START.match(" ".join(document.cells_of(index)) + " ") for index in rows]
    if not (rows and starts[0] and all(starts)) or document.options.columns:
        return None
    # Some years have a full time stamp before the minute.
    titles = [*_TITLES[:3], *(["stamp"] if starts[0]["stamp"] else []), _TITLES[3], *_MEASURED]
    titled = any(i < rows[0] and len(names) > 8 for i, names in document.wordy_lines.items())
    table = None if titled else document.table(rows[0] - 1, titles)
    if table is None or not len(titles) <= np.median(table.widths) <= len(titles) + 1:
        return None
    table, days = dated_rows(station_rows(table, "id"), {"year": 1, "day_of_year": 2})
    minutes = table.numbers(titles.index("min"))
    if (wrong := ~((minutes >= 0) & (minutes <= 1440))).any():
        raise table.error(int(wrong.argmax()), "the minute of the day is not from 0 to 1440.")
    values = pick_values(table, _COLUMNS)
    return Part(
        document.name,
        Stamps(days.clock_s + 60 * minutes.astype(np.int64)),
        {name: np.where(np.isin(raw, _MISSING), np.nan, raw) for name, raw in values.items()},
        unit="W/m2",
        unit_is_certain=False,
        utc_offset_h=0,
        stamp="start",
        station=table.station,
    )
