"""Canada's Weather Energy and Engineering Datasets (CWEEDS), and the typical years made of them."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth import Site
from heliosynth.readers._columns.position import site_at
from heliosynth.readers._formats.origin import estimated_by
from heliosynth.readers._part import Part, read_rows
from heliosynth.readers._tables.document import Document, truncated
from heliosynth.readers._tables.table import Table, matches, number_in
from heliosynth.readers._time.dates import HOUR_S

# Each field's title, its characters counted from the start of the date, and its column in the CSV
# edition. The widths are those of Environment and Climate Change Canada's "WY3 Record Format".
_FIELDS = {
    "date": ("Year Month Day Hour", 0, 10, 2),
    "ghi": ("Global horizontal irradiance", 14, 18, 4),
    "flag": ("Flag", 18, 20, 5),
    "dni": ("Direct normal irradiance", 20, 24, 6),
    "dhi": ("Diffuse horizontal irradiance", 26, 30, 8),
    "sunshine_h": ("Minutes of sunshine", 52, 54, 18),
    "pressure_hpa": ("Station pressure", 79, 84, 28),
    "temp_air_c": ("Dry bulb temperature", 85, 89, 30),
    "temp_dew_c": ("Dew point temperature", 90, 94, 32),
    "wind_direction_deg": ("Wind direction", 95, 98, 34),
    "wind_speed_m_s": ("Wind speed", 99, 103, 36),
}
_IN_TENTHS = ("pressure_hpa", "temp_air_c", "temp_dew_c", "wind_speed_m_s")
_FACTORS = dict.fromkeys(_IN_TENTHS, 0.1) | {"sunshine_h": 1 / 60}
# The station has seven characters in WY3 and five in WY2, and a letter for the source follows.
_ROW = re.compile(r"(?P<station>\w{7}|\w{5})[A-Z](?:19|20)\d{8}[ \d]{3}\d[ \d]{3}\d.{60}")
_FROM_SATELLITE = "^S"


def read_cweeds(document: Document) -> Part | None:
    """CWEEDS in fixed columns (WY3, WY2) or as CSV: hours that end in local standard time.

    WY2 has no line for the station, so its position and time zone are not known.
    """
    header = document.find_header(r"year month day hour \(yyyymmddhh\)", "file source code")
    if header is not None:
        table, station, notes = _csv_table(document, header), "", header
    elif rows := [
        (i, row) for i, line in enumerate(document.head[:9]) if (row := _ROW.match(line))
    ]:
        notes, station = rows[0][0], rows[0][1]["station"]
        table = _fixed_table(document, notes, len(station) + 1)
    else:
        return None
    patterns = {name: title.lower() for name, (title, *_) in _FIELDS.items()}
    part = read_rows(table, patterns, _FACTORS, when={"date": 0})
    site, offset_h = _station(document.head[:notes])
    part = replace(part, unit="kJ/m2", stamp="end", step_s=HOUR_S, station=station)
    lit = table.numbers(1, essential=False) > 0
    estimated = matches(table.cells(2), _FROM_SATELLITE)[lit].sum() > lit.sum() / 2
    part = estimated_by(part, "CWEEDS" if estimated else None)
    return replace(part, site=site, utc_offset_h=offset_h)


def _station(lines: list[str]) -> tuple[Site | None, float | None]:
    """Return the site and the zone from a line that ends with latitude, longitude, zone, height."""
    for line in lines:
        cells = re.split(r"[;\t]" if re.search(r"[;\t]", line) else ",", line.rstrip(",;\t "))
        numbers = [number_in(cell.strip(' "')) for cell in cells[-4:]]
        if len(cells) >= 9 and None not in numbers and abs(numbers[2] or 0) <= 14:
            return site_at(numbers[0], numbers[1], numbers[3], cells[1].strip(' "')), numbers[2]
    return None, None


def _csv_table(document: Document, header: int) -> Table:
    table = document.table(header)
    return _of_fields(table, [table.cells(column) for *_, column in _FIELDS.values()])


def _fixed_table(document: Document, first_row: int, date_start: int) -> Table:
    table = document.table(first_row - 1, [])
    rows = document.lines.take(table.line_numbers - 1)
    lengths = pc.utf8_length(pc.utf8_rtrim_whitespace(rows)).to_numpy()
    short = matches(rows, r"^\w{6,8}\d") & (lengths < date_start + _FIELDS["wind_speed_m_s"][2])
    if short[-1]:
        raise truncated(document.name, int(table.line_numbers[-1]))
    if short.any():
        raise table.error(
            int(short.argmax()),
            "the row is shorter than those of CWEEDS, so its fields may have moved.",
            cure="Restore or delete the line.",
        )
    columns = [
        pc.utf8_trim_whitespace(pc.utf8_slice_codeunits(rows, date_start + a, date_start + b))
        for _, a, b, _ in _FIELDS.values()
    ]
    return _of_fields(table, columns)


def _of_fields(table: Table, columns: list[pa.Array]) -> Table:
    """Return the table's rows with only the fields that are read. Nines fill a missing one."""
    columns = [
        pc.replace_substring_regex(cells, f"^9{{{stop - start}}}$", "")
        for cells, (_, start, stop, _) in zip(columns, _FIELDS.values(), strict=True)
    ]
    rows, width = len(table), len(columns)
    by_row = np.arange(rows * width).reshape(width, rows).T.ravel()
    return replace(
        table,
        titles=[title for title, *_ in _FIELDS.values()],
        by_spaces=False,
        flat=pa.concat_arrays(columns).take(by_row),
        starts=np.arange(rows) * width,
        widths=np.full(rows, width),
    )
