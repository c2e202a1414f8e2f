"""Macagnan's Markov libraries: the limits of Table 5.1 and the matrices of Annex II."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._report.works.items import PRINTED, Cell, Table
from heliosynth._report.works.macagnan.common import PROCESSES, at_stations, basis_of_all
from heliosynth._report.works.records import STATES, Days, counted_cells
from heliosynth.evaluation import WorkSources

_LIBRARIES = {method: name for name, method in PROCESSES.items() if name.startswith("MTM")}
_LIMITS = {"kt_min": "lowest Kt", "kt_max": "highest Kt"}
_AS_LOADED = "The printed values, and those that heliosynth uses after it has corrected misprints"
# Rounding ten cells to three decimals moves their sum by at most this much.
_ROW_ROUNDING = 0.005


def class_limits(sources: WorkSources) -> list[Table]:
    cells = sources.computed("printed_libraries").query("row == 0")
    found = {(one.matrix, one.library, one.column): _limit(one) for one in cells.itertuples()}
    tables = [_limits_table(PRINTED, f"{_AS_LOADED}.", found, "")]
    for basis, rests_on, where, counted in _counted(sources):
        found = {
            (one.matrix, one.library, column): Cell(ours=getattr(one, column), decimals=4)
            for one in counted.query("row == 1").itertuples()
            for column in _LIMITS
        }
        rests_on += " A class in which no month fell is empty."
        tables.append(_limits_table(basis, rests_on, found, f"{where}, counted anew"))
    return tables


def matrices(sources: WorkSources) -> list[Table]:
    cells, tables = sources.computed("printed_libraries").query("row > 0"), []
    rests_on = f"{_AS_LOADED} and scaled each row to a sum of 1."
    for library, of_library in cells.groupby("library"):
        lines = groupby(of_library.itertuples(), lambda one: (one.matrix, one.row))
        rows = [(_row_label(*line), _printed_row(list(row))) for line, row in lines]
        columns, name = [*STATES, "Sum"], _LIBRARIES[str(library)]
        tables.append(Table(PRINTED, rests_on, "Matrix, from state", columns, rows, name))
    for basis, rests_on, where, counted in _counted(sources):
        for library, lines_of in counted.groupby("library"):
            rows = [(_row_label(x.matrix, x.row), counted_cells(x)) for x in lines_of.itertuples()]
            heading = f"{where}: {_LIBRARIES[str(library)]}, counted anew"
            columns = [*STATES, "Transitions"]
            tables.append(Table(basis, rests_on, "Matrix, from state", columns, rows, heading))
    return tables


def _counted(sources: WorkSources) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    """Yield the basis, its sentence, a heading and the counted libraries, if there are any."""
    try:
        counted, records = sources.computed("counted_libraries"), sources.computed("records")
    except NotEnoughData:
        return
    pooled = list(map(Days.of, records.itertuples()))
    basis, rests_on = basis_of_all(pooled)
    rule = (
        " They are pooled as he pooled his fifteen stations. MTM-1 and MTM-5 keep his classes, and "
        "MTM-2 and MTM-4 get classes of equal probability from these days."
    )
    yield basis, rests_on + rule, at_stations(pooled), counted


def _limits_table(
    basis: str, rests_on: str, found: dict[tuple[int, str, str], Cell], heading: str
) -> Table:
    keys = [(library, limit) for library in sorted({key[1] for key in found}) for limit in _LIMITS]
    rows = [
        (str(number), [found.get((number, *key), Cell()) for key in keys])
        for number in sorted({key[0] for key in found})
    ]
    columns = [f"{_LIBRARIES[library]}: {_LIMITS[limit]}" for library, limit in keys]
    return Table(basis, rests_on, "Class", columns, rows, heading)


def _row_label(matrix: int, row: int) -> str:
    return f"{matrix}, {row}"


def _limit(cell: Any) -> Cell:
    if float(cell.printed) == cell.ours:
        return Cell(cell.printed, cell.ours, "reproduced")
    return Cell(cell.printed, cell.ours, "differs", _stand_in(cell) or _correction(cell))


def _printed_row(row: list[Any]) -> list[Cell]:
    if row[0].stand_in:
        cells = [Cell(ours=one.ours, decimals=3) for one in row]
        return [*cells, Cell(ours=1.0, reason=_stand_in(row[0]), decimals=3)]
    cells = [
        Cell(one.printed, one.ours, "differs", _correction(one), 3)
        if one.correction
        else Cell(one.printed, one.ours, decimals=3)
        for one in row
    ]
    total = sum(float(one.printed) for one in row)
    if abs(total - 1) <= _ROW_ROUNDING + 1e-9:
        return [*cells, Cell(f"{total:.3f}", 1.0)]
    cure = "It is corrected." if any(one.correction for one in row) else "Nothing shows which."
    reason = f"The printed row does not sum to 1, so a digit is misprinted or misread. {cure}"
    return [*cells, Cell(f"{total:.3f}", 1.0, "differs", reason)]


def _correction(cell: Any) -> str:
    return (
        f"Misprinted or misread. The evidence: {cell.correction[0].lower()}{cell.correction[1:]}."
    )


def _stand_in(cell: Any) -> str:
    return f"In the copy of Annex II that was used, {cell.stand_in}." if cell.stand_in else ""
