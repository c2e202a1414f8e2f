"""Alvarez's Appendices B to G: a table and a figure for each station and even month."""

from calendar import month_name
from dataclasses import replace
from functools import partial

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._report.works.alvarez.stand_ins import HIS_YEARS, Tested, in_place_of
from heliosynth._report.works.items import (
    OWN_STATION,
    PRINTED,
    Item,
    Picture,
    Table,
    stored_figure,
)
from heliosynth._report.works.station_rows import Column, headings, our_cells, station_name
from heliosynth.evaluation import WorkSources, printed_table

_COLUMNS = {
    "window_days": Column("Window (± days)", 0),
    "classes": Column("Classes", 0),
    "tolerance_pct": Column("Tolerance (%)", 0),
    "damping": Column("Damping", 2),
    "level": Column("Level", 0),
    "gpi_e4": Column("GPI (× 10⁻⁴)", 0),
}
_PERIODS = ("month", "fortnight", "week", "day")
_GPI_SCALE = (
    "He does not say how he normalises the indicators. Ours run from 0 to 1 over the variants, "
    "which gives a larger GPI."
)
_NOTES = {
    "B.1": "Each row is the variant with the highest GPI in that period, chosen in hindsight.",
    "C.6": "Its list of tables gives the month as February.",
}
_PANELS = "The panels have the best variant of each day, week, fortnight and month, in Wh/m²."


def _label(period: str) -> str:
    return period.removesuffix(" 0").capitalize()


def _heading(one: Tested, month: int) -> str:
    return f"{station_name(one.station)}, {month_name[month]} {one.year}"


def _with_hours(sources: WorkSources, code: str, month: int) -> list[Tested]:
    stations = in_place_of(sources, code)
    if not any(month in one.months for one in stations):
        names = ", ".join(station_name(one.station) for one in stations)
        raise NotEnoughData(f"There are no valid hours in {month_name[month]} at {names}.")
    return [one for one in stations if month in one.months]


def _tables(number: str, code: str, month: int, sources: WorkSources) -> list[Table]:
    """Return the printed table, with ours in its cells at his station and apart at any other."""
    printed = printed_table("alvarez_appendices", number).to_dict("index")
    try:
        stations = _with_hours(sources, code, month)
    except NotEnoughData:
        stations = []
    tables = [_at_station(sources, one, code, month, printed) for one in stations]
    if not any(table.basis == OWN_STATION for table in tables):
        rows = [(_label(period), our_cells({}, _COLUMNS, row)) for period, row in printed.items()]
        rests_on = f"These are the printed values. To repeat them, a study needs station {code}."
        heading = f"As printed: {code}, {month_name[month]} {HIS_YEARS[code]}"
        tables.insert(0, Table(PRINTED, rests_on, "Period", headings(_COLUMNS), rows, heading))
    return tables


def _at_station(
    sources: WorkSources, one: Tested, code: str, month: int, printed: dict[str, dict[str, str]]
) -> Table:
    best = sources.stage("pagerank").table("best_variants")
    ours = _by_period(best[(best["station"] == one.station.label) & (best["month"] == month)])
    basis, reason, rows = one.basis(code), one.reason(), []
    for period in sorted({*ours, *printed}, key=_printed_order):
        texts = printed.get(period) if basis == OWN_STATION else None
        *cells, gpi = our_cells(ours.get(period, {}), _COLUMNS, texts, reason)
        if period not in ours:
            cells = [
                replace(cell, reason="We have no valid hour in this period.") for cell in cells
            ]
        rows.append((_label(period), [*cells, replace(gpi, reason=gpi.reason and _GPI_SCALE)]))
    heading = _heading(one, month)
    return Table(basis, one.rests_on(code), "Period", headings(_COLUMNS), rows, heading)


def _by_period(best: pd.DataFrame) -> dict[str, dict[str, float]]:
    """Return our best variants in the printed units, by the printed name of their period."""
    return {
        f"{row['period']} {row['number']}": row
        | {"tolerance_pct": 100 * row["tolerance"], "gpi_e4": 1e4 * row["gpi"]}
        for row in best.to_dict("records")
    }


def _printed_order(period: str) -> tuple[int, int]:
    length, number = period.split()
    return _PERIODS.index(length), int(number)


def _figures(code: str, month: int, sources: WorkSources) -> list[Picture]:
    return [
        Picture(
            one.basis(code),
            one.rests_on(code),
            heading=_heading(one, month),
            stored=stored_figure(sources.stage("pagerank"), f"{one.station.folder}_{month:02d}"),
        )
        for one in _with_hours(sources, code, month)
    ]


def _items(letter: str, code: str, month: int) -> list[Item]:
    number, when = f"{letter}.{month // 2}", month_name[month]
    his = f"The thesis has this for {code} in {HIS_YEARS[code]}."
    return [
        Item(
            f"Table {number}",
            f"Best variant of each period in {when}",
            partial(_tables, number, code, month),
            f"{his} {_NOTES.get(number, '')}".strip(),
        ),
        Item(
            f"Figure {number}",
            f"Measured and estimated hours in {when}",
            partial(_figures, code, month),
            f"{his} {_PANELS}",
        ),
    ]


ITEMS = [
    item
    for letter, code in zip("BCDEFG", HIS_YEARS, strict=True)
    for month in range(2, 13, 2)
    for item in _items(letter, code, month)
]
