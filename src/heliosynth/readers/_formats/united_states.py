"""Station files of two networks in the United States: NOAA's USCRN and Oregon's SRML."""

import re
from dataclasses import replace

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth.readers._columns.position import site_at
from heliosynth.readers._part import Part, read_rows, station_rows
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.flags import flags_beside, without_flagged
from heliosynth.readers._tables.table import Table, numbered_titles
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import MONTH_S

# The files have no header. These are the fields in NOAA's notes, as far as they are of use here.
_PLACE = "CRX_VN LONGITUDE LATITUDE"
_TIMED = f"WBANNO UTC_DATE UTC_TIME LST_DATE LST_TIME {_PLACE}"
_USCRN_TITLES = {
    300: f"{_TIMED} AIR_TEMPERATURE PRECIPITATION SOLAR_RADIATION SR_FLAG SURFACE_TEMPERATURE "
    "ST_TYPE ST_FLAG RELATIVE_HUMIDITY RH_FLAG SOIL_MOISTURE_5 SOIL_TEMPERATURE_5 WETNESS WET_FLAG "
    "WIND_1_5 WIND_FLAG",
    HOUR_S: f"{_TIMED} T_CALC T_HR_AVG T_MAX T_MIN P_CALC SOLARAD SOLARAD_FLAG SOLARAD_MAX "
    "SOLARAD_MAX_FLAG SOLARAD_MIN SOLARAD_MIN_FLAG SUR_TEMP_TYPE SUR_TEMP SUR_TEMP_FLAG "
    "SUR_TEMP_MAX SUR_TEMP_MAX_FLAG SUR_TEMP_MIN SUR_TEMP_MIN_FLAG RH_HR_AVG RH_HR_AVG_FLAG",
    DAY_S: f"WBANNO LST_DATE {_PLACE} T_DAILY_MAX T_DAILY_MIN T_DAILY_MEAN T_DAILY_AVG "
    "P_DAILY_CALC SOLARAD_DAILY SUR_TEMP_DAILY_TYPE SUR_TEMP_DAILY_MAX SUR_TEMP_DAILY_MIN "
    "SUR_TEMP_DAILY_AVG RH_DAILY_MAX RH_DAILY_MIN RH_DAILY_AVG",
    MONTH_S: f"WBANNO LST_YRMO {_PLACE} T_MONTHLY_MAX T_MONTHLY_MIN T_MONTHLY_MEAN T_MONTHLY_AVG "
    "P_MONTHLY_CALC SOLRAD_MONTHLY_AVG",
}
_VERSION_AND_PLACE = r"\S+ -?\d+[.,]?\d* -?\d+[.,]?\d*"
_TIMED_ROW = rf"\d{{3,5}} (?:\d{{8}} \d{{1,4}} ){{2}}{_VERSION_AND_PLACE}"
# The letter is the kind of the surface's temperature: raw, corrected or unknown.
_USCRN_ROWS = {
    300: rf"{_TIMED_ROW}(?: \S+){{5}} [RCU] ",
    HOUR_S: rf"{_TIMED_ROW}(?: \S+){{6}} \d ",
    DAY_S: rf"\d{{3,5}} \d{{8}} {_VERSION_AND_PLACE}(?: \S+){{6}} [RCU] ",
    MONTH_S: rf"\d{{3,5}} \d{{6}} {_VERSION_AND_PLACE}(?: \S+){{6}} [RCU] ",
}
_USCRN_COLUMNS = {
    "ghi": "solar_radiation|solarad(?:_daily)?|solrad_monthly_avg",
    "rain_mm": "precipitation|p_(?:daily_|monthly_)?calc",
    "temp_air_c": "air_temperature|t_(?:hr|daily|monthly)_avg",
    "temp_min_c": "t_(?:daily_|monthly_)?min",
    "temp_max_c": "t_(?:daily_|monthly_)?max",
    "humidity_pct": "relative_humidity|rh_(?:hr|daily)_avg",
    "humidity_min_pct": "rh_daily_min",
    "humidity_max_pct": "rh_daily_max",
    "wind_speed_m_s": "wind_1_5",
}
# Each follows its value, and is 0 for a good one.
_USCRN_FLAGS = ("sr_flag|solarad_flag", "rh(?:_hr_avg)?_flag", "wind_flag")


def read_uscrn(document: Document) -> Part | None:
    """NOAA's Climate Reference Network: five minutes and hours in UTC, local days and months."""
    first = next((i for i in document.filled_lines() if i not in document.wordy_lines), None)
    if first is None:
        return None
    cells = document.cells_of(first)
    row = " ".join(cells) + " "
    step_s = next((step for step, start in _USCRN_ROWS.items() if re.match(start, row)), None)
    if step_s is None:
        return None
    known = _USCRN_TITLES[step_s].split()[: len(cells)]
    table = document.table(first - 1, known + numbered_titles(len(cells))[len(known) :])
    table = station_rows(table.starting_with_digit(0), "wbanno")
    flags = filter(None, map(table.find, _USCRN_FLAGS))
    table = without_flagged(table, {flag - 1: table.numbers(flag) > 0 for flag in flags})
    timed = step_s < DAY_S
    when = {"date": 1, "time": 2 if timed else None}
    part = read_rows(_with_hhmm(table, 2) if timed else table, _USCRN_COLUMNS, when=when)
    latitude, longitude = (
        pd.Series(table.numbers(known.index(name))).median() for name in ("LATITUDE", "LONGITUDE")
    )
    part = replace(part, unit="MJ/m2", step_s=step_s, site=site_at(latitude, longitude, None))
    return replace(part, unit="W/m2", utc_offset_h=0, stamp="end") if timed else part


def _with_hhmm(table: Table, column: int) -> Table:
    """Restore a time's leading zeros, so that 5 is five minutes past midnight."""
    return table.with_cells(column, pc.utf8_lpad(table.cells(column), 4, "0"))


# An element's code is three digits for the quantity, and one for the instrument.
_SRML_COLUMNS = {
    "ghi": r"100\d",
    "dni": r"201\d",
    "dhi": r"300\d",
    "temp_air_c": r"930\d",
    "temp_dew_c": r"931\d",
    "humidity_pct": r"933\d",
    "wind_speed_m_s": r"921\d",
    "wind_direction_deg": r"920\d",
}
_SRML_HEADER = re.compile(r"\d{5} (?:19|20)\d\d(?: \d{4} 0)+")
_SRML_BAD_FLAG = 99
_PACIFIC_H = -8
# East of Oregon and Washington, the sun must tell Pacific from Mountain time.
_PACIFIC_WEST_OF = -117.0


def read_srml(document: Document) -> Part | None:
    """The University of Oregon's archive: station, year and elements, then flagged values."""
    lines = (i for i in document.filled_lines(stop=9) if i not in document.wordy_lines)
    header = next(lines, None)
    if header is None or not _SRML_HEADER.fullmatch(" ".join(document.cells_of(header))):
        return None
    station, year, *codes = document.cells_of(header)
    titles = [title for code in codes[::2] for title in (code, f"{code} flag")]
    table = document.table(header, ["day of year", "time", *titles]).starting_with_digit(0)
    days = [f"{year}-{day:0>3}" for day in table.cells(0).to_pylist()]
    table = _with_hhmm(table.with_cells(0, pa.array(days, pa.string())), 1)
    table = without_flagged(table, flags_beside(table, _SRML_COLUMNS, _SRML_BAD_FLAG))
    part = read_rows(table, _SRML_COLUMNS, when={"date": 0, "time": 1})
    pacific = (document.options.longitude or 0) < _PACIFIC_WEST_OF
    offset_h = _PACIFIC_H if pacific else None
    return replace(part, unit="W/m2", utc_offset_h=offset_h, stamp="end", station=station)
