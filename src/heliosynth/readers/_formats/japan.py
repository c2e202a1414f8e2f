"""Downloads of past weather from the Japan Meteorological Agency (JMA)."""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliosynth import InputError
from heliosynth.readers._part import Part, choose_station, read_rows
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.flags import without_flagged
from heliosynth.readers._tables.table import Table

# Each as hours, days and months have it. Folding turns ㎡ into m2, and ％ into %.
_COLUMNS = {
    "ghi": r"(?:合計|平均)?(?:全天)?日射量\(mj/m2\)",
    "sunshine_h": r"日照時間\(時間\)",
    "rain_mm": r"降水量(?:の合計)?\(mm\)",
    "temp_air_c": r"(?:平均)?気温\(°c\)",
    "temp_min_c": r"最低気温\(°c\)",
    "temp_max_c": r"最高気温\(°c\)",
    "temp_dew_c": r"露点温度\(°c\)",
    "humidity_pct": r"(?:相対|平均)湿度\(%\)",
    "pressure_hpa": r"(?:平均)?現地気圧\(hpa\)",
    "wind_speed_m_s": r"(?:平均)?風速\(m/s\)",
}
_TIMES = {"date": "年月日?時?", "year": "年", "month": "月", "day": "日", "time": "時"}
_DATE_SPELLINGS = {
    r"(\d+)時 ?(\d\d)分": r"\1:\2",
    r"(\d+)時": r"\1:00",
    r"[月日]$": "",
    r"[年月] ?": "/",
    r"日 ?": " ",
}
_QUALITY = "品質情報"
# Normal, and with few enough readings missing. The rest are incomplete, doubtful or absent.
_USABLE = (8, 5)
_JST_H = 9
# JMA's station in Antarctica keeps another clock.
_SYOWA = "昭和"


def read_jma(document: Document) -> Part | None:
    """JMA's hours, days and months: lines of stations, elements and flags, then rows in JST."""
    header = document.find_header("年月日?時?|年", "|".join(_COLUMNS.values()))
    if header is None:
        return None
    titles = document.cells_of(header)
    above = [document.cells_of(index) for index in document.filled_lines(stop=header)]
    if any("集計開始" in cells for cells in above):
        raise InputError(
            f"{document.name} holds JMA's statistics over several days.",
            cure="Download its hourly, daily or monthly values (時別値, 日別値 or 月別値).",
        )
    lines = document.filled_lines(header + 1)
    below = list(takewhile(lambda i: not re.match(r"\W*\d{4}", document.head[i]), lines[:4]))
    for cells in (document.cells_of(index) for index in below if index in document.wordy_lines):
        pairs = zip(titles, cells + [""] * len(titles), strict=False)
        titles = [f"{title} {kind}".strip() for title, kind in pairs]
    stations = above[-1] if above and not above[-1][0] else []
    station = ""
    elements = {name for name, title in zip(stations, titles, strict=False) if "(" in title}
    if names := elements - {""}:
        station = choose_station(names, document.options.inmet_code, document.name)
        pairs = zip(stations + [""] * len(titles), titles, strict=False)
        titles = [title if name in ("", station) else f"{name} {title}" for name, title in pairs]
    table = _usable_values(document.table(max([header, *below]), titles))
    when = {role: table.find(pattern) for role, pattern in _TIMES.items()}
    if when["date"] is not None:
        table = table.with_cells(when["date"], _without_kanji(table.cells(when["date"])))
    part = read_rows(table, _COLUMNS, when=when)
    return replace(
        part,
        unit="MJ/m2",
        utc_offset_h=None if station == _SYOWA else _JST_H,
        stamp="end" if part.stamps.timed else None,
        station=station,
    )


def _without_kanji(dates: pa.Array) -> pa.Array:
    """Respell 2021年3月22日24時 as 2021/3/22 24:00, and likewise a day or a month."""
    dates = pc.utf8_normalize(dates, "NFKC")
    for kanji, plain in _DATE_SPELLINGS.items():
        dates = pc.replace_substring_regex(dates, kanji, plain)
    return dates


def _usable_values(table: Table) -> Table:
    """Apply the quality of each value: a column of its own, or else a sign after the number."""
    flagged = {}
    for column in filter(None, map(table.find, _COLUMNS.values())):
        cells = table.cells(column)
        flagged[column] = pc.ends_with(cells, "]").to_numpy(zero_copy_only=False)
        if (quality := f"{table.titles[column]} {_QUALITY}") in table.titles:
            flagged[column] |= ~np.isin(table.numbers(table.titles.index(quality)), _USABLE)
        # Two dashes say that there was none of it.
        cells = pc.replace_substring_regex(pc.utf8_rtrim(cells, " )]"), "^--$", "0")
        table = table.with_cells(column, cells)
    return without_flagged(table, flagged)
