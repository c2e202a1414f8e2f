"""Providers' quality flags, which empty the cells that they condemn."""

from collections.abc import Mapping

import pyarrow.compute as pc

from heliosynth._errors import warn
from heliosynth._types import BoolArray
from heliosynth.readers._tables.table import Table, matches

_MISSING = r"^(?:\D*|-99[9.0]*)$"


def without_flagged(table: Table, flagged: Mapping[int, BoolArray]) -> Table:
    """Return the table without the values in the flagged rows of each column, and tell the user."""
    counts = []
    for column, rows in flagged.items():
        cells = table.cells(column)
        if (lost := rows & ~matches(cells, _MISSING)).any():
            counts.append(f"{lost.sum()} in '{table.titles[column]}'")
            table = table.with_cells(column, pc.if_else(lost, "", cells))
    if counts:
        warn(
            f"Values that {table.name} itself flags as wrong or doubtful are left out: "
            f"{', '.join(counts)}."
        )
    return table


def flags_beside(table: Table, patterns: Mapping[str, str], bad: int) -> dict[int, BoolArray]:
    """Return the bad rows of each variable's column, in a table where a flag follows each value."""
    found = (table.choice(name) or table.find(pattern) for name, pattern in patterns.items())
    flagged = [column for column in found if column and column + 1 < len(table.titles)]
    return {column: table.numbers(column + 1, essential=False) == bad for column in flagged}
