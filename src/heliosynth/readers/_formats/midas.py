"""The Met Office's radiation observations from MIDAS Open, in the BADC-CSV layout."""

from dataclasses import replace

from heliosynth.readers._columns.position import site_in
from heliosynth.readers._part import Part, read_rows, station_rows
from heliosynth.readers._tables.document import Document
from heliosynth.readers._time.dates import DAY_S, HOUR_S

_COLUMNS = {"ghi": "glbl_irad_amt", "dhi": "difu_irad_amt"}


def read_midas(document: Document) -> Part | None:
    """MIDAS's totals in kJ/m2, stamped at their end in UTC.

    A file mixes hours with each day's total, and corrected rows with those that they replace.
    """
    header = document.find_header("ob_end_time", "ob_hour_count", _COLUMNS["ghi"])
    if header is None:
        return None
    table = document.table(header)
    end = table.find("ob_end_time") or 0
    table = station_rows(table.starting_with_digit(end), "src_id")
    if (version := table.find("version_num")) is not None:
        table = table.keep(table.numbers(version) == 1)
    lengths_h = table.numbers(table.find("ob_hour_count") or 0)
    hourly = bool((lengths_h == 1).any())
    part = read_rows(table.keep(lengths_h == (1 if hourly else 24)), _COLUMNS, when={"date": end})
    return replace(
        part,
        unit="kJ/m2",
        utc_offset_h=0,
        stamp="end",
        step_s=HOUR_S if hourly else DAY_S,
        site=site_in(document.head[:header]),
    )
