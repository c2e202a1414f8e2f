"""The results of Alvarez's experiment with PageRank (chapter 5)."""

from calendar import month_name
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._report.stages.pagerank import one_sky
from heliosynth._report.works.alvarez.stand_ins import (
    HIS_YEARS,
    Tested,
    in_place_of,
    tested_stations,
)
from heliosynth._report.works.items import OWN_STATION, Cell, Item, Picture, Table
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
    transposed,
)
from heliosynth.evaluation import WorkSources, printed_table

_PARAMETERS = {
    "window_days": "Window ±{} d",
    "classes": "{} classes",
    "tolerance": "Tolerance {}",
    "damping": "Damping {}",
}
_INDICATORS = {
    "ermax": Column("erMAX", 2),
    "mbe": Column("MBE (kJ/m²)", 2),
    "mae": Column("MAE (kJ/m²)", 2),
    "rmse": Column("RMSE (kJ/m²)", 2),
    "rrmse_pct": Column("RRMSE (%)", 2),
    "rmsre": Column("RMSRE", 2),
    "t_statistic": Column("t-statistic", 3),
    "r": Column("Pearson's r (printed as R²)", 3),
    "u95": Column("U95 (kJ/m²)", 2),
    "mean_measured": Column("Mean, measured (kJ/m²)", 2),
    "mean_estimated": Column("Mean, estimated (kJ/m²)", 2),
    "sd_measured": Column("SD, measured (kJ/m²)", 2),
    "sd_estimated": Column("SD, estimated (kJ/m²)", 2),
    "median_measured": Column("Median, measured (kJ/m²)", 2),
    "median_estimated": Column("Median, estimated (kJ/m²)", 2),
}
_PERIODS = {"day": "Daily", "week": "Weekly", "fortnight": "Fortnightly", "month": "Monthly"}
_STATION_OF_5_3, _MONTH_OF_5_3 = "A876", 12
_FROM_MOMENTS = "Our MBE, RRMSE, t-statistic, r and U95 follow from the other printed values."
# Each figure's station, month and kind of sky.
_SKIES = {
    "5.1": ("A841", 4, "clear"),
    "5.2": ("A860", 6, "clear"),
    "5.3": ("A858", 10, "changing"),
    "5.4": ("A859", 6, "changing"),
    "5.5": ("A875", 6, "unsettled"),
}
# What a heading calls the five days of each kind of sky, and how they are found.
_SPELLS = {
    "clear": ("the clearest", "whose dullest day is the brightest"),
    "changing": ("the most changing", "whose first two and last two days differ the most"),
    "unsettled": ("the most unsettled", "that change the most from day to day"),
}

_Rows = list[tuple[str, list[Cell]]]


def _printed_counts() -> tuple[pd.DataFrame, dict[str, Column]]:
    """Return Table 5.1 with a row for each station, and its columns."""
    printed = printed_table("alvarez_parameter_counts", "5.1").T
    columns = {}
    for name in printed:
        parameter, value = name.split()
        columns[name] = Column(_PARAMETERS[parameter].format(value), 0)
    return printed, columns


def _counts_as_printed(sources: WorkSources) -> list[Table]:
    rests_on = "Ours are counted from the printed tables of Appendices B to G."
    table = printed_part(
        sources, "Alvarez", "5.1", *_printed_counts(), corner="", rests_on=rests_on
    )
    return [transposed(table, "Parameter")]


def _indicators_as_printed(number: str, sources: WorkSources) -> list[Table]:
    table = printed_part(
        sources,
        "Alvarez",
        number,
        printed_table("alvarez_indicators", number),
        _INDICATORS,
        corner="",
        rests_on=_FROM_MOMENTS,
        labels=_PERIODS,
    )
    return [transposed(table, "Indicator")]


def _groups(sources: WorkSources) -> Iterator[tuple[list[Tested], Table]]:
    """Yield his own stations and then the others, each group with a table that lacks its cells."""
    tested = {one.station: one for one in tested_stations(sources)}
    for basis, stations in by_basis(tested):
        group = [tested[station] for station in stations]
        rests_on = _rests_on(basis, group) + lacking_sentence(sources, tested)
        yield group, Table(basis, rests_on, "", [], [], group_heading(stations))


def _rests_on(basis: str, group: Sequence[Tested]) -> str:
    names = [f"{station_name(one.station)} in {one.year}" for one in group]
    if basis != OWN_STATION:
        return f"His stations are not used here. These are the hours of {', '.join(names)}."
    his = (f"his year is {HIS_YEARS[one.station.place]}" for one in group)
    pairs = [f"{name} ({year})" for name, year in zip(names, his, strict=True)]
    return f"Ours rest on the measured hours of {', '.join(pairs)}."


def _counts(sources: WorkSources) -> list[Table]:
    printed, columns = _printed_counts()
    counts = sources.stage("pagerank").table("parameter_counts")
    tables = []
    for group, table in _groups(sources):
        rows = []
        for one in group:
            own = counts[counts["station"] == one.station.label].itertuples()
            ours = {f"{row.parameter} {row.value:g}": row.count for row in own}
            texts = printed.loc[one.station.place] if one.station.place else None
            rows.append((one.station.label, our_cells(ours, columns, texts, one.reason())))
        tables.append(transposed(replace(table, columns=headings(columns), rows=rows), "Parameter"))
    return tables


def _both_protocols(
    label: str, ours: pd.DataFrame, printed: pd.Series | None, one: Tested
) -> _Rows:
    by_protocol = ours.set_index("protocol")
    hindsight = our_cells(by_protocol.loc["hindsight"], _INDICATORS, printed, one.reason())
    for place, name in enumerate(_INDICATORS):
        if name.endswith("_measured") and hindsight[place].reason:
            hindsight[place] = replace(hindsight[place], reason=one.other_hours())
    blind = our_cells(by_protocol.loc["blind"], _INDICATORS)
    return [(f"{label}, hindsight", hindsight), (f"{label}, blind", blind)]


def _indicators(sources: WorkSources) -> list[Table]:
    printed, ours = printed_table("alvarez_indicators", "5.2"), sources.computed("indicators")
    tables = []
    for group, table in _groups(sources):
        rows: _Rows = []
        for one in group:
            label, place = one.station.label, one.station.place
            texts = printed.loc[place] if place else None
            rows += _both_protocols(label, ours[ours["station"] == label], texts, one)
        table = replace(table, columns=headings(_INDICATORS), rows=rows)
        tables.append(transposed(table, "Indicator"))
    return tables


def _with_month(sources: WorkSources, code: str, month: int) -> Tested:
    """Return the station of his appendix, or else any other that has hours in the month."""
    for one in (*in_place_of(sources, code), *tested_stations(sources)):
        if month in one.months:
            return one
    raise NotEnoughData(f"No station of the experiment has valid hours in {month_name[month]}.")


def _indicators_by_period(sources: WorkSources) -> list[Table]:
    one = _with_month(sources, _STATION_OF_5_3, _MONTH_OF_5_3)
    basis, printed = one.basis(_STATION_OF_5_3), printed_table("alvarez_indicators", "5.3")
    ours = sources.computed("indicators_by_period")
    ours = ours[(ours["station"] == one.station.label) & (ours["month"] == _MONTH_OF_5_3)]
    if ours.empty:
        raise NotEnoughData("The station has no valid hours from 1 to 28 December.")
    rows: _Rows = []
    for period, label in _PERIODS.items():
        texts = printed.loc[period] if basis == OWN_STATION else None
        rows += _both_protocols(label, ours[ours["period"] == period], texts, one)
    heading = f"{station_name(one.station)}, 1 to 28 December {one.year}"
    table = Table(basis, one.rests_on(_STATION_OF_5_3), "", headings(_INDICATORS), rows, heading)
    return [transposed(table, "Indicator")]


def _sky(code: str, month: int, sky: str, sources: WorkSources) -> Picture:
    one = _with_month(sources, code, month)
    draw = partial(one_sky, sources.stage("pagerank"), one.station.folder, month, sky)
    heading = (
        f"{station_name(one.station)}, {month_name[month]} {one.year}: {_SPELLS[sky][0]} five days"
    )
    return Picture(one.basis(code), one.rests_on(code), draw, heading)


TABLES = [
    Item(
        "Table 5.1",
        "How often each parameter value was in the best variant",
        printed_then_stations(_counts_as_printed, _counts),
        "The caption speaks of daily periods, but the printed columns add up only if the days, "
        "weeks, fortnights and months are all counted. Ours count them all.",
    ),
    Item(
        "Table 5.2",
        "Errors of the estimates, with the best variant of each day",
        printed_then_stations(partial(_indicators_as_printed, "5.2"), _indicators),
        "Only the blind columns show the error to expect in a real gap. There, each month's "
        "variant is chosen on the months before and after it. erMAX is a ratio, although the "
        "thesis gives it a unit. U95 uses the standard deviation of the estimates, as the printed "
        "values do; eq. 3.24 asks for that of the errors. By default, as in the thesis, every hour "
        "within the BSRN limits is used, even if it fails a health check (Table 4.4).",
    ),
    Item(
        "Table 5.3",
        "Errors in December, by how often a variant is chosen",
        printed_then_stations(partial(_indicators_as_printed, "5.3"), _indicators_by_period),
        f"His table is for {_STATION_OF_5_3} from 1 to 28 December {HIS_YEARS[_STATION_OF_5_3]}. A "
        "blind variant is chosen on equally long periods before and after the hidden one.",
    ),
]
FIGURES = [
    Item(
        f"Figure {number}",
        f"Measured and estimated hours under {'an' if sky == 'unsettled' else 'a'} {sky} sky in "
        f"{month_name[month]}",
        partial(_sky, code, month, sky),
        f"He picked days of {month_name[month]} {HIS_YEARS[code]} at {code}. Ours are the month's "
        f"five consecutive days {_SPELLS[sky][1]}.",
    )
    for number, (code, month, sky) in _SKIES.items()
]
