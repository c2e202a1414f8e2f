"""The tables of Macagnan's chapters 2, 5 and 6, and his Annex I.

Each item first has the printed table, with ours where printed inputs give one. The same rows and
columns then follow for the study's measured days.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._calendar import MONTH_NAMES
from heliosynth._report.works.items import (
    OTHER_STATION,
    OWN_STATION,
    PRINTED,
    Cell,
    Comparison,
    Table,
    decimals_of,
)
from heliosynth._report.works.macagnan.common import (
    CITIES,
    MEASURED_SERIES,
    NAME,
    PROCESSES,
    at_city,
    at_stations,
    basis_of_all,
    cities,
)
from heliosynth._report.works.records import Days
from heliosynth.evaluation import WorkSources, printed_table

_STATISTICS = {
    "mean": "Mean",
    "median": "Median",
    "sd": "SD",
    "q1": "Q1",
    "q3": "Q3",
    "quartile_deviation": "Quartile deviation",
    "skewness": "Skewness",
    "excess_kurtosis": "Excess kurtosis",
    "min": "Lowest Kt",
    "max": "Highest Kt",
}
_LAGS = {"r1": "r1", "r2": "r2"}
_AS_PRINTED = "The printed table. His daily records came from bulletins that we do not have."
_FROM_MEANS = (
    "His twelve monthly means (Table 6.2), autocorrelations (Table 2.4) and libraries (Annex II). "
    "He made one run of nine years; ours is the mean of 200 such runs. The measured row is his."
)
_FROM_RECORD = " The synthetic rows are one run of nine years from those days' monthly means."
_BY_STATION = {
    OWN_STATION: (
        "The days measured at his places in the years that each row gives. The years and the "
        "sensors are not his, so a difference from the print is not a failure."
    ),
    OTHER_STATION: "The days measured in the years that each row gives.",
}
_BATTERY_DAYS = 8


def _as_far_as_possible(parts: Callable[..., Iterator[Table]]) -> Callable[..., list[Table]]:
    """Keep the printed table, which comes first, if the study has no days for the others."""

    @wraps(parts)
    def build(*arguments: Any) -> list[Table]:
        made = parts(*arguments)
        tables = [next(made)]
        try:
            for table in made:
                tables.append(table)
        except NotEnoughData as error:
            sentence = f"{tables[-1].rests_on} It is not repeated on a station. {error}"
            tables[-1] = replace(tables[-1], rests_on=sentence)
        return tables

    return build


@_as_far_as_possible
def normality(sources: WorkSources) -> Iterator[Table]:
    columns = {"days": "Days N", "ks": "Largest gap DM", "ks_critical": "Critical value at 5 %"}
    printed = printed_table("macagnan_normality", "2.1")
    rests_on = "The printed number of days, which alone sets the critical value."
    yield _printed(sources, "2.1", printed, columns, "Place", rests_on)
    rows = []
    for city, days in cities(sources).items():
        ours = at_city(sources, "normality", city).iloc[0]
        rows.append((days.heading, _cells(printed.loc[city, [*columns]], ours, days)))
    basis, rests_on = basis_of_all(cities(sources).values())
    heading = at_stations(cities(sources).values())
    yield Table(basis, rests_on, "Place", [*columns.values()], rows, heading)


@_as_far_as_possible
def station_statistics(sources: WorkSources) -> Iterator[Table]:
    printed, columns = printed_table("macagnan_stations", "2.2"), _STATISTICS | {"days": "Days N"}
    rests_on = "The printed table. Only the quartile deviation follows from its other cells."
    yield _printed(sources, "2.2", printed, columns, "Place", rests_on)
    yield from _by_station(sources, printed, columns, lambda record: record._asdict())


@_as_far_as_possible
def station_autocorrelations(sources: WorkSources) -> Iterator[Table]:
    printed = printed_table("macagnan_autocorrelation", "2.4")
    yield _printed(sources, "2.4", printed, _LAGS, "Place", _AS_PRINTED)
    yield from _by_station(sources, printed, _LAGS, lambda record: record._asdict())


@_as_far_as_possible
def sites(sources: WorkSources) -> Iterator[Table]:
    printed = printed_table("macagnan_sites", "Annex I")
    headings = ["Latitude", "Longitude", "Altitude (m)", "First month", "Last month"]
    columns = dict(zip(printed.columns, headings, strict=True))
    rows = [(str(place), list(map(Cell, texts))) for place, texts in printed.iterrows()]
    yield Table(PRINTED, "The printed list.", "Place", headings, rows)
    yield from _by_station(sources, printed, columns, _site)


@_as_far_as_possible
def intervals(sources: WorkSources) -> Iterator[Table]:
    rows = []
    for nominal, texts in printed_table("macagnan_intervals", "2.3").iterrows():
        cells = []
        for text, ours in zip(texts, float(str(nominal)) + pd.Series([-0.01, 0.01]), strict=True):
            agrees = math.isclose(float(text), ours)
            reason = "" if agrees else "A misprint: the interval would hold a single value."
            cells.append(Cell(text, ours, "reproduced" if agrees else "differs", reason))
        rows.append((str(nominal), cells))
    columns = ["Lowest monthly mean", "Highest monthly mean"]
    yield Table(PRINTED, "His rule: within 0.01 of the nominal mean.", "Nominal Kt", columns, rows)
    # The same days may stand in for several cities.
    city_of = {days.label: city for city, days in cities(sources).items()}
    rows = [
        (
            f"{label}: {one.nominal_kt:.1f}",
            [
                Cell(ours=one.nominal_kt - one.half_width, decimals=2),
                Cell(ours=one.nominal_kt + one.half_width, decimals=2),
                Cell(ours=one.days, decimals=0),
            ],
        )
        for label, city in city_of.items()
        for one in at_city(sources, "theories", city).itertuples()
    ]
    basis, rests_on = basis_of_all(cities(sources).values())
    rests_on += " An interval with fewer than three months is widened to 0.05 on either side."
    heading = f"{at_stations(cities(sources).values())}, as used in Figures 2.5 and 2.6"
    yield Table(basis, rests_on, "Station and nominal Kt", [*columns, "Days"], rows, heading)


@_as_far_as_possible
def series_statistics(table: str, city: str, sources: WorkSources) -> Iterator[Table]:
    printed = printed_table("macagnan_series", table)
    heading = f"{city}, from the printed inputs"
    yield _printed(sources, table, printed, _STATISTICS, "Process", _FROM_MEANS, heading)
    yield _series_at(sources, city, printed, _STATISTICS)


@_as_far_as_possible
def series_autocorrelations(
    table: str, two_cities: Sequence[str], sources: WorkSources
) -> Iterator[Table]:
    halves = {
        city: (f"{table}{letter}", printed_table("macagnan_autocorrelation", f"{table}{letter}"))
        for letter, city in zip("ab", two_cities, strict=True)
    }
    printed = [_printed(sources, *half, _LAGS, "Process", _FROM_MEANS) for half in halves.values()]
    yield _side_by_side(printed, two_cities, "From the printed inputs")
    ours = [_series_at(sources, city, half[1], _LAGS) for city, half in halves.items()]
    records = [cities(sources)[city] for city in two_cities]
    basis, rests_on = basis_of_all(records)
    both = _side_by_side(ours, [days.label for days in records], at_stations(records))
    yield replace(both, basis=basis, rests_on=rests_on + _FROM_RECORD)


@_as_far_as_possible
def two_sample_tests(sources: WorkSources) -> Iterator[Table]:
    printed = printed_table("macagnan_tests", "5.8")[[*PROCESSES]].T
    yield _printed_by_city(sources, "5.8", printed, "Process", _AS_PRINTED)
    table = _by_city(sources, printed, "Process", "statistics", "series", "ks_p")
    yield replace(table, rests_on=table.rests_on + _FROM_RECORD)


@_as_far_as_possible
def gumbel_distances(sources: WorkSources) -> Iterator[Table]:
    printed = printed_table("macagnan_tests", "5.9").T
    yield _printed_by_city(sources, "5.9", printed, "Process", _FROM_MEANS)
    table = _by_city(sources, printed, "Process", "gumbel", "series", "ks_root_n")
    yield replace(table, rests_on=table.rests_on + _FROM_RECORD)


@_as_far_as_possible
def array_differences(sources: WorkSources) -> Iterator[Table]:
    printed = printed_table("macagnan_sizing", "6.1")
    columns = {llp: f"Difference (%) for a loss of load of {llp}" for llp in printed.columns}
    yield _printed(sources, "6.1", printed, columns, "Process", _AS_PRINTED, CITIES[0])
    days, found = cities(sources)[CITIES[0]], at_city(sources, "differences", CITIES[0])
    found = found[found["cb"] == _BATTERY_DAYS].astype({"llp": str}).set_index(["series", "llp"])
    fitted, in_wp = (
        found[f"{kind}_difference_pct"].unstack().reindex(printed.index, columns=printed.columns)
        for kind in ("fitted", "array")
    )
    rows = []
    for row, texts in printed.iterrows():
        signed = [Cell(ours=excess, decimals=1) for excess in in_wp.loc[row]]
        rows.append((str(row), [*_cells(texts, fitted.loc[row].abs(), days), *signed]))
    headings = [*columns.values(), *(f"Excess in Wp (%) for {llp}" for llp in columns)]
    rests_on = (
        f"{days.rests_on} Each process makes 100 years from those days' monthly means. The last "
        "two columns are not in the thesis. They are negative where the array is too small."
    )
    yield Table(days.basis, rests_on, "Process", headings, rows, days.heading)


@_as_far_as_possible
def monthly_means(sources: WorkSources) -> Iterator[Table]:
    printed = printed_table("macagnan_monthly_kt", "6.2").T
    rests_on = "The printed table, which is the input of Tables 5.2 to 5.7 and 5.9."
    yield _printed_by_city(sources, "6.2", printed, "Month", rests_on)
    by_number = printed.set_axis(range(1, 13))
    table = _by_city(sources, by_number, "Month", "monthly_means", "month", "kt")
    rows = [(name, cells) for name, (_, cells) in zip(MONTH_NAMES, table.rows, strict=True)]
    yield replace(table, rows=rows)


def _printed(
    sources: WorkSources,
    table: str,
    printed: pd.DataFrame,
    columns: Mapping[str, str],
    corner: str,
    rests_on: str,
    heading: str = "",
) -> Table:
    return Comparison(sources, NAME).table(
        table, printed, columns=columns, corner=corner, rests_on=rests_on, heading=heading
    )


def _printed_by_city(
    sources: WorkSources, table: str, printed: pd.DataFrame, corner: str, rests_on: str
) -> Table:
    """Return a printed table that has a column for each city."""
    comparison = Comparison(sources, NAME)
    rows = [
        (str(row), [comparison.cell(table, f"{city}, {row}", texts[city]) for city in CITIES])
        for row, texts in printed.iterrows()
    ]
    return Table(PRINTED, rests_on, corner, CITIES, rows)


def _cell(text: str, ours: Any, days: Days) -> Cell:
    """Return our value, beside the printed one only if both are of the same place."""
    return Cell(text if days.is_own else "", ours, decimals=decimals_of(text))


def _cells(texts: pd.Series, ours: Any, days: Days) -> list[Cell]:
    return [_cell(text, ours[column], days) for column, text in texts.items()]


def _series_at(
    sources: WorkSources, city: str, printed: pd.DataFrame, columns: Mapping[str, str]
) -> Table:
    days, ours = cities(sources)[city], at_city(sources, "statistics", city).set_index("series")
    # The lowest Kt is printed with a varying number of digits.
    digits = printed.loc[MEASURED_SERIES, [*columns]]
    rows = [
        (str(row), _cells(texts[[*columns]] if days.is_own else digits, ours.loc[row], days))
        for row, texts in printed.iterrows()
    ]
    rests_on = days.rests_on + _FROM_RECORD
    return Table(days.basis, rests_on, "Process", [*columns.values()], rows, days.heading)


def _by_city(
    sources: WorkSources, printed: pd.DataFrame, corner: str, table: str, key: str, column: str
) -> Table:
    """Return one column of a computed table in the printed rows, with a column for each city."""
    records = cities(sources)
    ours = {city: at_city(sources, table, city).set_index(key)[column] for city in records}
    rows = [
        (str(row), [_cell(texts[city], ours[city].get(row), records[city]) for city in records])
        for row, texts in printed.iterrows()
    ]
    basis, rests_on = basis_of_all(records.values())
    columns = [days.label for days in records.values()]
    return Table(basis, rests_on, corner, columns, rows, at_stations(records.values()))


def _by_station(
    sources: WorkSources,
    printed: pd.DataFrame,
    columns: Mapping[str, str],
    values_of: Callable[[Any], Mapping[str, Any]],
) -> Iterator[Table]:
    """Yield a table of the stations that are his places, and one of all other stations."""
    records = [(Days.of(record), record) for record in sources.computed("records").itertuples()]
    for basis, rests_on in _BY_STATION.items():
        chosen = [(days, record) for days, record in records if days.basis == basis]
        # Another station's values get the digits of the first printed row.
        texts = {
            days: printed.loc[days.place or printed.index[0], [*columns]] for days, _ in chosen
        }
        rows = [(days.label, _cells(texts[days], values_of(one), days)) for days, one in chosen]
        if rows:
            yield Table(basis, rests_on, "Station", [*columns.values()], rows, at_stations(texts))


def _side_by_side(halves: Sequence[Table], names: Sequence[str], heading: str) -> Table:
    columns = [
        f"({letter}) {name}: {column}"
        for letter, name, half in zip("ab", names, halves, strict=True)
        for column in half.columns
    ]
    pairs = zip(*(half.rows for half in halves), strict=True)
    rows = [(label, [*left, *right]) for (label, left), (_, right) in pairs]
    return replace(halves[0], columns=columns, rows=rows, heading=heading)


def _site(record: Any) -> dict[str, Any]:
    return {
        "latitude": _degrees_and_minutes(record.latitude, "NS"),
        "longitude": _degrees_and_minutes(record.longitude, "EW"),
        "elevation_m": record.elevation_m,
        "first_month": f"{record.first_day:%Y-%m}",
        "last_month": f"{record.last_day:%Y-%m}",
    }


def _degrees_and_minutes(angle_deg: float, sides: str) -> str:
    if math.isnan(angle_deg):
        return ""
    degrees, minutes = divmod(round(60 * abs(angle_deg)), 60)
    return f"{degrees}°{minutes:02d}'{sides[0] if angle_deg >= 0 else sides[1]}"
