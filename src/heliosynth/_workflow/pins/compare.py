"""Find the values that moved, appeared or vanished between two pins."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from heliosynth._workflow.pins.extract import NUMBER_STATISTICS, TEXT_STATISTICS, Pin
from heliosynth._workflow.pins.tolerances import Tolerances

# The row and the column of a value.
Place = tuple[str, str]


class Difference(NamedTuple):
    """A value, row, column or file that is not as it was.

    Attributes:
        size: The change as a share of the larger value. It is 1 for all but two numbers.
        allowed: The change that the tolerance allows, in the value's unit.
    """

    kind: Literal["moved", "appeared", "vanished"]
    file: str
    row: str = ""
    column: str = ""
    before: Any = None
    now: Any = None
    size: float = 1.0
    allowed: float = 0.0


def compare_values(
    file: str,
    before: Mapping[Place, Any],
    now: Mapping[Place, Any],
    allowed: Callable[[Place], float],
    scales: Mapping[Place, float] | None = None,
) -> Iterator[Difference]:
    """Yield the differences between two sets of values. None stands for a missing value.

    Args:
        file: What the values belong to.
        before: The stored values.
        now: The present ones.
        allowed: Gives the greatest change of a number that is no difference.
        scales: For some values, the least magnitude by which a change is measured.
    """
    for place, old in before.items():
        if place not in now:
            yield Difference("vanished", file, *place, before=old)
        elif (new := now[place]) == old:
            continue
        elif not (_is_number(old) and _is_number(new)):
            yield Difference("moved", file, *place, old, new)
        elif not abs(new - old) <= (limit := allowed(place)):
            scale = max(abs(old), abs(new), (scales or {}).get(place, 0.0))
            yield Difference("moved", file, *place, old, new, abs(new - old) / scale, limit)
    for place, new in now.items():
        if place not in before:
            yield Difference("appeared", file, *place, now=new)


def compare_pins(file: str, before: Pin, now: Pin, tolerances: Tolerances) -> list[Difference]:
    """Return the differences between two pins of one file."""
    if before == now:
        return []
    keys = _key_columns(before, now)
    old, new, scales = _values(before, keys), _values(now, keys), _scales(before)

    def allowed(place: Place) -> float:
        relative, absolute = tolerances.of(file, *place)
        return relative * max(abs(old[place]), scales.get(place, 0.0)) + absolute

    found = compare_values(file, old, new, allowed, scales)
    differences = [one for one in found if not tolerances.ignores(file, one.row, one.column)]
    differences = _as_rows_and_columns(differences, before, now, keys)
    old_rows, new_rows = _row_labels(before, keys), _row_labels(now, keys)
    if old_rows != new_rows and sorted(old_rows) == sorted(new_rows):
        first = next(pair for pair in zip(old_rows, new_rows, strict=True) if pair[0] != pair[1])
        differences.append(Difference("moved", file, "the order of the rows", "", *first))
    return differences


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _key_columns(before: Pin, now: Pin) -> list[str]:
    """Return the first columns that tell the rows of both whole tables apart, if any do.

    With them, a new row does not look like a change of all the rows below it.
    """
    if not (before.get("cells") and now.get("cells")):
        return []
    for count in range(1, min(len(before["columns"]), len(now["columns"]))):
        starts = [[tuple(row[:count]) for row in pin["cells"]] for pin in (before, now)]
        if before["columns"][:count] != now["columns"][:count] or any(
            isinstance(row[-1], float) for rows in starts for row in rows
        ):
            break
        if all(len(set(map(str, rows))) == len(rows) for rows in starts):
            return before["columns"][:count] if max(map(len, starts)) > 1 else []
    return []


def _row_labels(pin: Pin, keys: list[str]) -> list[str]:
    rows = pin.get("cells", [])
    if not keys:
        return [f"row {number}" for number in range(1, len(rows) + 1)]
    return [", ".join(f"{k}={v}" for k, v in zip(keys, row, strict=False)) for row in rows]


def _columns(pin: Pin) -> list[str]:
    return [*pin.get("columns", ()), *pin.get("values", ()), *pin.get("series", ())]


def _values(pin: Pin, keys: list[str]) -> dict[Place, Any]:
    values = {("number of rows", ""): pin["rows"]} if "rows" in pin else {}
    values |= {("", column): None for column in pin.get("columns", ())}
    for label, row in zip(_row_labels(pin, keys), pin.get("cells", []), strict=True):
        values |= {(label, name): cell for name, cell in zip(pin["columns"], row, strict=True)}
    for name, value in pin.get("values", {}).items():
        if isinstance(value, list):
            values |= {(f"item {number}", name): one for number, one in enumerate(value, start=1)}
        else:
            values["", name] = value
    for name, found in pin.get("series", {}).items():
        labels = NUMBER_STATISTICS if len(found) == len(NUMBER_STATISTICS) else TEXT_STATISTICS
        values |= {(label, name): one for label, one in zip(labels, found, strict=True)}
    return values


def _scales(pin: Pin) -> dict[Place, float]:
    """Measure a series' statistics by its root mean square, because any of them may be near 0."""
    return {
        (label, name): math.hypot(found[1], found[2])
        for name, found in pin.get("series", {}).items()
        if len(found) == len(NUMBER_STATISTICS) and found[0]
        for label in NUMBER_STATISTICS[1:]
    }


def _as_rows_and_columns(
    differences: list[Difference], before: Pin, now: Pin, keys: list[str]
) -> list[Difference]:
    """List a row or a column that came or went once, and not once for each of its values."""
    columns = set(_columns(before)) ^ set(_columns(now))
    rows = set(_row_labels(before, keys)) ^ set(_row_labels(now, keys))
    joined: dict[Difference, None] = {}
    for one in differences:
        if one.kind != "moved" and one.column in columns:
            joined[Difference(one.kind, one.file, column=one.column)] = None
        elif one.kind != "moved" and one.row in rows:
            joined[Difference(one.kind, one.file, row=one.row)] = None
        else:
            joined[one] = None
    return list(joined)
