"""Numbers as the text of a table's cells, with as many digits as a reader needs."""

import math
from collections.abc import Sequence
from typing import Any

POSITION = ("latitude", "longitude")
# Models are ranked by the differences between their likelihoods, however large those are.
_FIXED_DECIMALS = dict.fromkeys(POSITION, 2) | dict.fromkeys(["aic", "bic", "log_likelihood"], 1)
_DIGITS, _MOST_DIGITS = 3, 5


def column_cells(values: Sequence[Any], name: str = "", has_unit: bool = False) -> list[str]:
    """Return a column's cells, if possible with the same number of decimals in each.

    The largest number gets three significant digits, or more if the numbers differ only in later
    digits. Numbers that are exact with few decimals, such as counts and settings, keep just those.

    Args:
        values: The column. None and NaN give empty cells, and text stays as it is.
        name: The column's, by which positions, likelihoods and p-values are known.
        has_unit: All numbers are of one quantity. Otherwise the small numbers get their digits
            too, and if the sizes differ widely, each number has four significant digits.
    """
    known = [value for value in values if isinstance(value, float) and math.isfinite(value)]
    decimals = _FIXED_DECIMALS.get(name) or _common_decimals(known, has_unit)
    style = None if decimals is None else f"z.{decimals}f"
    if name.endswith(("_p", "p_value")) and min(known, default=1) < 0.001:
        style = "#.2g"
    return [
        format(value, style)
        if style and isinstance(value, float) and math.isfinite(value)
        else single_cell(value)
        for value in values
    ]


def single_cell(value: Any) -> str:
    """Return any value as a cell, and a number with four significant digits."""
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and math.isfinite(value):
        return f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:z.4g}"
    return str(value)


def _common_decimals(values: list[float], has_unit: bool) -> int | None:
    """Return the decimals that suit all values, or None if there are none."""
    sizes = [abs(value) for value in values if value]
    if not sizes:
        return 0
    largest, smallest = max(sizes), min(sizes)
    if not 1e-4 <= largest < 1e9:
        return None
    most = max(0, _decimals_for(largest, _MOST_DIGITS))
    decimals = max(0, _decimals_for(largest, _DIGITS))
    if (spread := max(values) - min(values)) > 1e-9 * largest:
        decimals = min(most, max(decimals, _decimals_for(spread, 2)))
    if not has_unit:
        decimals = max(decimals, min(_DIGITS, _decimals_for(smallest, _DIGITS)))
    for exact in range(min(decimals + 1, most) + 1):
        if all(math.isclose(round(size, exact), size, rel_tol=1e-12) for size in sizes):
            return exact
    # Beside numbers of ten or more, a small one may be another quantity, and not next to nothing.
    loses_small = not has_unit and largest >= 10 and _decimals_for(smallest, 2) > decimals
    return None if decimals > most or loses_small else decimals


def _decimals_for(size: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(size))
