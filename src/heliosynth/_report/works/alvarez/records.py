"""Alvarez's stations, and the inventory of their records (chapter 4)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from heliosynth._report.style import BLUE, new_figure
from heliosynth._report.works.items import (
    OTHER_STATION,
    OWN_STATION,
    PRINTED,
    Cell,
    Comparison,
    Item,
    Picture,
    Table,
)
from heliosynth._report.works.station_rows import (
    Column,
    by_basis,
    group_heading,
    headings,
    lacking_sentence,
    our_cells,
    printed_part,
    printed_then_stations,
    station_name,
    stations_in,
    years_in_words,
)
from heliosynth.evaluation import WorkSources, WorkStation, printed_table

_POSITION = {
    "altitude_m": Column("Altitude (m)", 0),
    "latitude": Column("Latitude (°)", 6),
    "longitude": Column("Longitude (°)", 6),
}
_DATES = {
    "code": Column("Code"),
    "opened": Column("Opened"),
    "first_day": Column("First day"),
    "last_day": Column("Last day"),
    "days": Column("Days", 0),
}
_BY_CODE = {
    "missing": "Missing",
    "impossible": "Impossible (LFP)",
    "rare": "Rare (LER)",
    "good": "Valid",
}
_HOURS = {"night": "Night", "daytime": "Daytime", **_BY_CODE}
_COUNTS = {"days": Column("Days", 0)} | {
    name: Column(f"{heading} (h)", 0) for name, heading in _HOURS.items()
}
_SHARES = {f"{name}_pct": Column(f"{heading} (%)", 3) for name, heading in _BY_CODE.items()}
_FAULTY = "Valid, but failing a health check"
_OTHER_PERIOD = "His files ran from the station's opening to March 2017; ours cover other dates."
_FILE_HEADER = "Ours is the position that INMET's files or the station sheet give."
_MAP_MARGIN_DEG = 0.4


def _printed_stations() -> pd.DataFrame:
    """Return Tables 4.1 and 4.2 in their printed order, which is by town."""
    stations = printed_table("alvarez_stations")
    return stations.assign(code=stations.index).sort_values("town")


def _printed_positions(sources: WorkSources) -> list[Table]:
    rows = [
        (row["town"], our_cells({}, _POSITION, row)) for _, row in _printed_stations().iterrows()
    ]
    rests_on = "These are the printed positions, from which our hours in Table 4.4 are computed."
    return [Table(PRINTED, rests_on, "Town", headings(_POSITION), rows, "As printed")]


def _printed_dates(sources: WorkSources) -> list[Table]:
    comparison, rows = Comparison(sources, "Alvarez"), []
    for code, row in _printed_stations().iterrows():
        dates = [Cell(row[name]) for name in ("opened", "first_day", "last_day")]
        days = comparison.cell("4.4", f"{code}, days", row["days"])
        rows.append((row["town"], [Cell.text(code), *dates, days]))
    rests_on = "Our days are counted from the printed first day to the printed last day."
    return [Table(PRINTED, rests_on, "Town", headings(_DATES), rows, "As printed")]


def _printed_counts(sources: WorkSources) -> list[Table]:
    table = printed_part(
        sources,
        "Alvarez",
        "4.4",
        printed_table("alvarez_inventory", "4.4"),
        _COUNTS,
        corner="Station",
        rests_on="Our days, night hours and daytime hours follow from the printed dates and "
        "positions.",
    )
    *rows, (_, totals) = table.rows
    by_column = zip(totals, *(cells for _, cells in rows), strict=True)
    total = [_total(cell, parts) for cell, *parts in by_column]
    return [replace(table, rows=[*rows, ("Total", total)])]


def _total(printed: Cell, parts: Sequence[Cell]) -> Cell:
    """Return a printed total with the sum of our values, and the reason of the cells above it."""
    if not printed.printed:
        return printed
    ours = sum(float(cell.ours or 0) for cell in parts)
    return Cell(printed.printed, ours, reason=parts[0].reason)


def _printed_shares(sources: WorkSources) -> list[Table]:
    table = printed_part(
        sources,
        "Alvarez",
        "4.5",
        printed_table("alvarez_shares", "4.5"),
        _SHARES,
        corner="Station",
        rests_on="Ours are the shares of the printed counts in Table 4.4.",
        labels={"all": "Total"},
    )
    return [table]


def _rests_on(sources: WorkSources, records: pd.DataFrame, group: Sequence[WorkStation]) -> str:
    spans = records.set_index("station")[["first_day", "last_day"]].map(lambda day: day[:4])
    names = [f"{station_name(one)}, {years_in_words(*spans.loc[one.label])}" for one in group]
    whose = "Ours" if group[0].place else "His stations are not used here. The values"
    lacking = lacking_sentence(sources, stations_in(sources, records))
    return f"{whose} come from the hourly records of {'; '.join(names)}.{lacking}"


def _at_stations(
    printed: pd.DataFrame, columns: Mapping[str, Column], reason: str, sources: WorkSources
) -> list[Table]:
    """Return the columns for each station, and their total if the printed table has one."""
    records = sources.computed("records")
    ours, tables = records.assign(code=records["station"]).set_index("station"), []
    for basis, group in by_basis(stations_in(sources, records)):
        rows = []
        for one in group:
            texts = printed.loc[one.place] if one.place else None
            rows.append((station_name(one), our_cells(ours.loc[one.label], columns, texts, reason)))
        if "all" in printed.index and len(group) > 1:
            all_his = basis == OWN_STATION and len(group) == len(printed) - 1
            total = _summed(ours.loc[[one.label for one in group]])
            texts = printed.loc["all"] if all_his else None
            rows.append(("Total", our_cells(total, columns, texts, reason)))
        rests_on = _rests_on(sources, records, group)
        heading = group_heading(group)
        tables.append(Table(basis, rests_on, "Station", headings(columns), rows, heading))
    return tables


def _summed(records: pd.DataFrame) -> pd.Series:
    hours = records[[*_HOURS, "suspect"]].sum()
    return pd.concat([hours, (100 * hours / hours["daytime"]).add_suffix("_pct")])


def _positions(sources: WorkSources) -> list[Table]:
    return _at_stations(_printed_stations(), _POSITION, _FILE_HEADER, sources)


def _dates(sources: WorkSources) -> list[Table]:
    printed = _printed_stations().drop(columns="code")
    return _at_stations(printed, _DATES, _OTHER_PERIOD, sources)


def _counts(sources: WorkSources) -> list[Table]:
    columns = _COUNTS | {"suspect": Column(f"{_FAULTY} (h)", 0)}
    return _at_stations(printed_table("alvarez_inventory", "4.4"), columns, _OTHER_PERIOD, sources)


def _shares(sources: WorkSources) -> list[Table]:
    columns = _SHARES | {"suspect_pct": Column(f"{_FAULTY} (%)", 3)}
    return _at_stations(printed_table("alvarez_shares", "4.5"), columns, _OTHER_PERIOD, sources)


def _printed_map(sources: WorkSources) -> list[Picture]:
    stations = _printed_stations()
    positions = stations[["longitude", "latitude"]].astype(float)
    positions.index = stations["town"] + "\n" + stations["code"]
    rests_on = "The positions are those printed in Table 4.1."
    return [Picture(PRINTED, rests_on, partial(_draw_map, positions), "Alvarez's six stations")]


def _station_map(sources: WorkSources) -> list[Picture]:
    """Return a map of the other stations, if there are enough for one."""
    records = sources.computed("records")
    others = [one for one in stations_in(sources, records) if not one.place]
    if len(others) < 2:
        return []
    positions = records.set_index("station").loc[[one.label for one in others]]
    positions = positions[["longitude", "latitude"]].set_axis(list(map(station_name, others)))
    rests_on = "These are the positions of the other stations on which the thesis is repeated."
    return [Picture(OTHER_STATION, rests_on, partial(_draw_map, positions), group_heading(others))]


def _draw_map(positions: pd.DataFrame) -> Figure:
    figure, axes = new_figure(height_in=4.2)
    axes.plot(positions["longitude"], positions["latitude"], "^", color=BLUE)
    for name, place in positions.iterrows():
        axes.annotate(name, tuple(place), (0, 7), textcoords="offset points", ha="center")
    axes.update_datalim([positions.min() - _MAP_MARGIN_DEG, positions.max() + _MAP_MARGIN_DEG])
    # A degree of longitude is shorter than one of latitude, by the cosine of the latitude.
    axes.set_aspect(1 / math.cos(math.radians(positions["latitude"].mean())), "datalim")
    axes.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    return figure


FIGURE_4_1 = Item(
    "Figure 4.1",
    "Where the stations are",
    printed_then_stations(_printed_map, _station_map),
    "The thesis marks them on a satellite image.",
)
TABLE_4_1 = Item(
    "Table 4.1",
    "Altitude and position of the stations",
    printed_then_stations(_printed_positions, _positions),
    "Our altitude is empty where neither the files nor the station sheet give one.",
)
TABLE_4_2 = Item(
    "Table 4.2",
    "The period of each station's record",
    printed_then_stations(_printed_dates, _dates),
    "The days run from the first to the last, gaps included. A record does not say when its "
    "station opened, so we have no value for that.",
)
TABLE_4_4 = Item(
    "Table 4.4",
    "Hours of each validation code",
    printed_then_stations(_printed_counts, _counts),
    "The thesis applies only the BSRN limits. Our last column counts the valid hours in which the "
    "health checks find a fault, such as a drifting sensor.",
)
TABLE_4_5 = Item(
    "Table 4.5",
    "Each validation code as a share of the daytime hours",
    printed_then_stations(_printed_shares, _shares),
)
