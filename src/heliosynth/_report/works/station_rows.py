"""Lay out a printed table's rows and columns with the values of a work's stations."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._report.works.items import (
    OTHER_STATION,
    OWN_STATION,
    PRINTED,
    Cell,
    Comparison,
    Part,
    Table,
    basis_of,
)
from heliosynth.evaluation import WorkSources, WorkStation

Builder = Callable[[WorkSources], Sequence[Part]]


class Column(NamedTuple):
    """A column's heading, and the decimals of our numbers in it."""

    heading: str
    decimals: int | None = None


def headings(columns: Mapping[str, Column]) -> list[str]:
    return [column.heading for column in columns.values()]


def station_name(station: WorkStation) -> str:
    """Return a station's name, with its label if that is a code such as A841."""
    name = station.name or station.label
    same = station.label.replace("_", " ").casefold() == name.casefold()
    return name if same else f"{name} ({station.label})"


def years_in_words(first: int | str, last: int | str) -> str:
    return str(first) if first == last else f"{first} to {last}"


def printed_part(
    sources: WorkSources,
    work: str,
    table: str,
    printed: pd.DataFrame,
    columns: Mapping[str, Column],
    *,
    corner: str,
    rests_on: str,
    labels: Mapping[str, str] | None = None,
) -> Table:
    """Return a printed table with our values from its printed inputs; ``labels`` renames rows."""
    comparison, rows = Comparison(sources, work), []
    for row, texts in printed.iterrows():
        cells = [comparison.cell(table, f"{row}, {name}", texts[name]) for name in columns]
        rows.append(((labels or {}).get(row, row), cells))
    return Table(PRINTED, rests_on, corner, headings(columns), rows, "As printed")


def our_cells(
    values: Any, columns: Mapping[str, Column], printed: Any = None, reason: str = ""
) -> list[Cell]:
    """Return a row of our values, each with the printed one if given, and why the two differ.

    ``values`` and ``printed`` are mappings or Series, and either may lack a column.
    """
    cells = []
    for name, column in columns.items():
        text = "" if printed is None else printed.get(name, "")
        cell = Cell(text, values.get(name), decimals=column.decimals)
        differs = text and cell.ours_text not in ("", text)
        cells.append(replace(cell, reason=reason) if differs else cell)
    return cells


def transposed(table: Table, corner: str) -> Table:
    labels, cells = zip(*table.rows, strict=True)
    rows = list(zip(table.columns, zip(*cells, strict=True), strict=True))
    return replace(table, corner=corner, columns=labels, rows=rows)


def stations_in(sources: WorkSources, table: pd.DataFrame) -> list[WorkStation]:
    """Return the work's measured stations that have rows in a table."""
    labels = set(table["station"])
    return [station for station in sources.stations if station.label in labels]


def by_basis(stations: Iterable[WorkStation]) -> Iterator[tuple[str, list[WorkStation]]]:
    """Yield the author's own stations and then the others, where there are any."""
    stations = list(stations)
    for basis in (OWN_STATION, OTHER_STATION):
        if group := [station for station in stations if basis_of(station) == basis]:
            yield basis, group


def group_heading(stations: Sequence[WorkStation]) -> str:
    """Return a heading that names up to three stations, and counts more."""
    if len(stations) <= 3:
        return ", ".join(map(station_name, stations))
    return f"{len(stations)} {'of the original' if stations[0].place else 'other'} stations"


def lacking_sentence(sources: WorkSources, present: Iterable[WorkStation]) -> str:
    """Return a sentence, with a leading space, on the config's stations that have no result."""
    labels = {station.label for station in present}
    lacking = [station_name(one) for one in sources.candidates if one.label not in labels]
    if not (sources.named and lacking):
        return ""
    return f" The data do not allow a result at {', '.join(lacking)}."


def printed_then_stations(printed: Builder, at_stations: Builder) -> Builder:
    """Return a builder that shows the printed part even if no station allows the others."""

    def build(sources: WorkSources) -> list[Part]:
        parts = list(printed(sources))
        with suppress(NotEnoughData):
            parts += at_stations(sources)
        return parts

    return build
