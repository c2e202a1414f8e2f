"""What a column's values show it to be, where titles leave that open."""

from collections.abc import Collection, Sequence
from itertools import product

import numpy as np
import pandas as pd

from heliosynth._types import FloatArray
from heliosynth.readers._tables.table import MARKS, Table, with_decimal_points

_SAMPLE_ROWS, _RUN_ROWS = 5000, 101
_LEAST_ROWS = 12
# Rounding, and a beam that is computed, leave this share between a sum and its global value.
_CLOSURE = 0.01
_LEAST_CORRELATION = 0.85


def is_constant(table: Table, column: int) -> bool:
    """Tell a code that never changes, not even at night, from a measurement."""
    values = _sampled(table, column)
    known = values[~np.isnan(values)]
    return bool(known.size >= _LEAST_ROWS and np.ptp(known) == 0 and known[0] != 0)


def is_of_another_plane(table: Table, diffuse: int, ghi: int, others: Collection[int]) -> bool:
    """Tell whether a diffuse column and some beam add up to a global that is not the horizontal."""
    own, level = _sampled(table, diffuse), _sampled(table, ghi)
    values = [_sampled(table, column) for column in others if column not in (diffuse, ghi)]
    if any(_agree(own + beam, level) for beam in values):
        return False
    return any(
        total is not beam and _agree(own + beam, total) and not _agree(total, level)
        for total, beam in product(values, repeat=2)
    )


def like_global(table: Table, beam: int, diffuse: int, columns: Sequence[int]) -> list[int]:
    """Return the columns that rise and fall with beam plus diffuse, and are above the diffuse."""
    scattered = _sampled(table, diffuse)
    total = scattered + _sampled(table, beam)
    found = []
    for column in columns:
        values = _sampled(table, column)
        known = ~np.isnan(values + total)
        lit = known & (scattered > 0)
        if lit.sum() < _LEAST_ROWS or not (np.ptp(values[known]) and np.ptp(total[known])):
            continue
        follows = np.corrcoef(values[known], total[known])[0, 1] > _LEAST_CORRELATION
        holds_diffuse = (values[lit] >= 0.9 * scattered[lit]).mean() > 0.9
        if follows and holds_diffuse and values[known].sum() < 2 * total[known].sum():
            found.append(column)
    return found


def _agree(values: FloatArray, others: FloatArray) -> bool:
    lit = (others > 0) & ~np.isnan(values)
    misfit = np.abs(values - others)[lit].sum()
    return bool(lit.sum() >= _LEAST_ROWS and misfit < _CLOSURE * others[lit].sum())


def _sampled(table: Table, column: int) -> FloatArray:
    """Return some rows' numbers, without a word about the cells that are none."""
    # Runs of rows, since single ones at even distances might all fall in the night.
    rows = np.arange(len(table)) // _RUN_ROWS % (len(table) // _SAMPLE_ROWS + 1) == 0
    cells = with_decimal_points(table.keep(rows).cells(column))
    values = pd.to_numeric(cells.to_pandas(), errors="coerce").to_numpy(float, na_value=np.nan)
    return np.where(np.isin(np.abs(values), MARKS[MARKS > 990]) | (values < -90), np.nan, values)
