"""The five works' printed tables, a printed number beside ours, and the rules for its tolerance.

The rules are those of docs/reproduction.md.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heliosynth._bundle import bundled
from heliosynth._types import FloatArray

_Formula = Callable[..., float | FloatArray]

REPRODUCED = "reproduced"
DIFFERS = "differs"
NEEDS_DATA = "needs data"
STATUSES = (REPRODUCED, DIFFERS, NEEDS_DATA)

# What a cell is evidence of: that a method of the library gives a printed result, or only that the
# print agrees with itself.
METHOD = "method"
PRINT = "print"
# Two weaker kinds of evidence for a method: a formula on printed numbers, and a run whose tolerance
# is over this share of the printed value.
ARITHMETIC = "arithmetic"
WIDE = "wide"
WIDE_TOLERANCE = 0.1

RUNS = 200
_RUN_DEVIATIONS = 3
_FLOATING_POINT = 1e-12


@dataclass(frozen=True)
class Cell:
    """A row of the comparison.

    ``lacking`` names the data without which there is no ``ours``. ``sampling_error`` is the
    standard error, between seeds, of how far ``ours`` lies beyond the tolerance. An
    ``arithmetic`` cell applies a formula to printed numbers, and runs no method on days or hours.
    """

    table: str
    cell: str
    published: float
    ours: float = np.nan
    tolerance: float = np.nan
    lacking: str = ""
    evidence: str = METHOD
    sampling_error: float = 0.0
    arithmetic: bool = False

    @property
    def status(self) -> str:
        if self.lacking:
            return NEEDS_DATA
        near = abs(self.ours - self.published) <= self.tolerance + _FLOATING_POINT
        return REPRODUCED if near else DIFFERS

    @property
    def check(self) -> str:
        """How strong a check the cell is, from ``METHOD`` down to ``PRINT``; empty without data."""
        if self.lacking:
            return ""
        if self.evidence == PRINT:
            return PRINT
        if self.arithmetic:
            return ARITHMETIC
        return WIDE if self.tolerance > WIDE_TOLERANCE * abs(self.published) else METHOD


def printed_table(file: str, table: str | None = None) -> pd.DataFrame:
    """Return printed values of the five works, digit for digit, misprints included.

    Args:
        file: The name of a file in ``resources/published`` without its ending, such as
            "macagnan_series".
        table: The table's number in the work, such as "5.3"; by default all tables of the file.

    Returns:
        The cells as text, indexed by ``row``. Without ``table``, that is one of the columns.
    """
    rows = read_resource(file)
    if table is None:
        return rows.drop(columns="work")
    return rows[rows["table"] == table].drop(columns=["work", "table"])


@cache
def read_resource(file: str) -> pd.DataFrame:
    path = bundled("resources/published") / f"{file}.csv"
    return pd.read_csv(path, dtype=str, keep_default_na=False, index_col="row", encoding="utf-8")


def half_unit(text: str) -> float:
    """Return half a unit of a printed number's last digit."""
    return 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent)


def exact(table: str, cell: str, text: str, ours: float) -> Cell:
    """Compare a cell that follows from counts, dates or other inputs without rounding."""
    return Cell(table, cell, float(text), float(ours), half_unit(text), arithmetic=True)


def derived(table: str, cell: str, text: str, formula: _Formula, *inputs: str) -> Cell:
    """Compare a cell that follows from other printed numbers, each of which is rounded."""
    ours = float(formula(*map(float, inputs)))
    tolerance = half_unit(text) + rounding_effect(formula, *inputs)
    return Cell(table, cell, float(text), ours, tolerance, arithmetic=True)


def rounding_effect(formula: _Formula, *inputs: str) -> float:
    """Return the sum of the changes that half a unit of each input makes."""
    values = np.array([float(text) for text in inputs])
    moved = values + np.diag([half_unit(text) for text in inputs])
    return sum(abs(float(formula(*row)) - float(formula(*values))) for row in moved)


def one_run(table: str, cell: str, text: str, our_runs: ArrayLike) -> Cell:
    """Compare the author's single random run with many of ours."""
    runs = np.asarray(our_runs, dtype=float)
    mean, sd = float(runs.mean()), float(runs.std(ddof=1))
    tolerance = _RUN_DEVIATIONS * sd + half_unit(text)
    # The variance of a mean is sd² / n, and that of an SD about half as much.
    error = sd * ((1 + _RUN_DEVIATIONS**2 / 2) / runs.size) ** 0.5
    return Cell(table, cell, float(text), mean, tolerance, sampling_error=error)


def print_only(cells: Iterable[Cell]) -> Iterator[Cell]:
    """Mark cells that only check the print against itself."""
    return (replace(cell, evidence=PRINT) for cell in cells)


def needing_data(table: str, cells: pd.DataFrame, lacking: str) -> Iterator[Cell]:
    """Yield printed cells that rest on measurements which the project does not hold."""
    for (row, column), text in cells.stack().items():
        if text:
            yield Cell(table, f"{row}, {column}", float(text), lacking=lacking)
