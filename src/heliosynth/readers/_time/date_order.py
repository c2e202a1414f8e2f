"""Whether the day, the month or the year comes first in a column of dates."""

import numpy as np
import pyarrow as pa

from heliosynth._errors import warn
from heliosynth._setting_names import is_offered, named
from heliosynth._types import FloatArray
from heliosynth.readers._settings import DateOrder
from heliosynth.readers._tables.table import Table
from heliosynth.readers._time.dates import ORDERS, days_since_epoch, depends_on_order

_LEAST_ROWS_A_DAY = 3


def days_of(table: Table, dates: pa.Array, usual: DateOrder | None) -> FloatArray:
    """Return days from 1970 in the one order that fits. ``usual`` is the format's own."""
    given = table.options.date_order
    coded = dates.dictionary_encode()
    texts, places = coded.dictionary.to_pylist(), coded.indices.to_numpy()
    if given or not any(map(depends_on_order, texts)):
        return days_since_epoch(texts, given or "dmy")[places]
    readings = {order: days_since_epoch(texts, order) for order in ORDERS}
    dotted = all("." in text for text in texts if depends_on_order(text))
    if dotted and np.isfinite(readings["dmy"]).sum() >= np.isfinite(readings["mdy"]).sum():
        del readings["mdy"]
    orders = _likely_orders(readings)
    if dotted and "dmy" in orders:
        orders = ["dmy"]
    if usual in orders and _are_months(readings[usual]):
        orders = [usual]
    if len(orders) > 1 and not usual and len(dates) > _LEAST_ROWS_A_DAY * len(texts):
        # A logger or a meter runs from one day into the next, not from one month into the next.
        running = [order for order in orders if _follow_one_another(readings[order])]
        if len(running) == 1:
            orders = running
            warn(
                f"The dates in {table.name} are read in the order {orders[0]}, the only one in "
                f"which its days follow one another. If that is wrong, set {named('date_order')}."
            )
    if len(orders) > 1 and usual:
        orders.sort(key=lambda order: (_span(readings[order]), order != usual))
        if not any(_span(readings[order]) for order in orders):
            offered = is_offered("date_order")
            cure = f"set {named('date_order')}" if offered else "write dates like 2020-01-31"
            warn(
                f"The date '{texts[0]}' in {table.name} is read in the order {orders[0]}. If that "
                f"is wrong, {cure}."
            )
        orders = orders[:1]
    differ = np.isfinite(readings[orders[0]]) & (readings[orders[0]] != readings[orders[-1]])
    if differ.any():
        row = int(differ[places].argmax())
        raise table.error(
            row,
            f"the date '{dates[row]}' is ambiguous, and no other date shows whether the day or "
            "the month comes first.",
            ["date_order"],
            cure=f"Give {' or '.join(orders)} with {named('date_order')}.",
        )
    return readings[orders[0]][places]


def _likely_orders(readings: dict[DateOrder, FloatArray]) -> list[DateOrder]:
    """Return the orders that read most dates, less those that scatter days over many years."""
    counts = {order: np.isfinite(days).sum() for order, days in readings.items()}
    orders = [order for order in readings if counts[order] == max(counts.values())]
    longest = max(4 * 366, 2 * min(_span(readings[order]) for order in orders))
    return [order for order in orders if _span(readings[order]) <= longest]


def _follow_one_another(days: FloatArray) -> bool:
    gaps = np.diff(np.unique(days[np.isfinite(days)]))
    return bool(gaps.size and (gaps == 1).mean() >= 0.5 and gaps.max() < 14)


def _are_months(days: FloatArray) -> bool:
    """Tell whether days are the first of more than a year's months."""
    dates = days[np.isfinite(days)].astype(np.int64).astype("datetime64[D]")
    return len(dates) > 12 and bool((dates.astype("datetime64[M]") == dates).all())


def _span(days: FloatArray) -> float:
    known = days[np.isfinite(days)]
    return float(np.ptp(known)) if known.size else 0.0
