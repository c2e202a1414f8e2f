"""INMET's tables with a row for each time: yearly files, BDMEP old and new, the web table."""

from dataclasses import replace

from heliosynth._errors import warn
from heliosynth.readers._columns.position import site_in
from heliosynth.readers._columns.units import unit_in
from heliosynth.readers._online.inmet_archive import parse_file_name, station_code
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.dates import HOUR_S
from heliosynth.readers._time.steps import MONTH_S

# A dot stands where a wrong encoding may have mangled an accent.
COLUMNS = {
    "ghi": r"radia\S+o(?: global)?.*",
    "sunshine_h": r"insola\S+o.*",
    "rain_mm": r"(?:precipita|chuva).*",
    "temp_air_c": r"temp(?:eratura|\.)? ?(?:do ar|ins|m\S+dia|comp).*",
    "temp_min_c": r"temp(?:eratura|\.)? ?m\S{1,2}n(?!.*orvalho).*",
    "temp_max_c": r"temp(?:eratura|\.)? ?m\S{1,2}x(?!.*orvalho).*",
    "temp_dew_c": r"(?:temperatura do ponto de orvalho|pto orvalho ins).*",
    "humidity_pct": r"umi(?:dade|\.) (?:rel|ins)(?!.*\bm\S{1,2}[nx](?:ima|\.)).*",
    "humidity_min_pct": r"umi(?:dade|\.).* m\S{1,2}n(?:ima|\.).*",
    "humidity_max_pct": r"umi(?:dade|\.).* m\S{1,2}x(?:ima|\.).*",
    "pressure_hpa": r"press\S+o (?:atm|ins)(?!.*(?:\bm\S{1,2}[nx](?:ima|\.)|mar\b)).*",
    "wind_speed_m_s": r"(?:vento,? velocidade|vel\. vento|velocidade do vento)(?! m\S{1,2}x).*",
    "wind_gust_m_s": r"(?:vento,? rajada|raj\. vento).*",
    "wind_direction_deg": r"(?:vento,? dire|dir\. vento).*",
}
_DATE = r"data(?: ?\(yyyy-mm-dd\)|_medi\S+o)?"
_HOUR = r"hora(?: ?\(?utc\)?|_medi\S+o)"
_HEADERS = (
    (r"data(?: ?\(yyyy-mm-dd\))?", _HOUR, r"(?:precipita|chuva|press|temp).*|radia\S+o global.*"),
    (r"data_medi\S+o",),
    # BDMEP's text until 2020.
    (r"esta\S+o", "data", "hora", r"insola\S+o.*|temp ?(?:bulbo|m\S+ma).*"),
)


def read(document: Document) -> Part | None:
    headers = (document.find_header(*titles) for titles in _HEADERS)
    header = next((index for index in headers if index is not None), None)
    if header is None:
        return None
    table = document.table(header)
    radiation = table.find(COLUMNS["ghi"])
    # Observers at conventional stations note a day's values in two or three rows.
    observed = radiation is None and table.find(COLUMNS["sunshine_h"]) is not None
    when = {"date": table.find(_DATE), "time": None if observed else table.find(_HOUR)}
    hourly = when["time"] is not None
    above = document.head[:header]
    monthly = any("mensal" in name for name in table.names)
    titled_unit = None if radiation is None else unit_in(table.titles[radiation])
    part = replace(
        read_rows(table, COLUMNS, when=when, usual_order="dmy"),
        # Some stations' hours are titled W/m², but are in kJ/m² like all the others.
        unit="kJ/m2" if hourly and titled_unit in (None, "W/m2") else titled_unit,
        unit_is_certain=titled_unit == "kJ/m2",
        site=site_in(above),
        station=station_code(above, document.name),
        step_s=HOUR_S if hourly else MONTH_S if monthly else None,
    )
    _check_reaches_named_end(part)
    return replace(part, utc_offset_h=0, stamp="end") if hourly else part


def _check_reaches_named_end(part: Part) -> None:
    """Warn of a yearly file that was cut between two lines, which only its name gives away."""
    named = parse_file_name(part.name)
    if named and named["last"]:
        last = str(part.stamps.times.max())[:10]
        end = f"{named['last']}-{named['month']}-{named['day']}"
        if last < end:
            warn(f"{part.name} may be truncated: its name ends on {end}, but its rows on {last}.")
