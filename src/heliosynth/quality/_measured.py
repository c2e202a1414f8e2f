"""Which days of a daily table count as evidence."""

from typing import TYPE_CHECKING

from heliosynth._dated_tables import as_dated
from heliosynth._gaps import on_every_day

if TYPE_CHECKING:
    import pandas as pd


def measured_days(daily: "pd.DataFrame") -> "pd.DataFrame":
    """Return a daily table with a row for every day, and gaps in place of its filled days.

    A filled day may help a fit. It is made from the record, so it adds nothing to the record's
    length or to the size of a sample, and nothing is scored against it.

    Args:
        daily: A table of ``daily_totals``. Without the column ``filled``, all its days are kept.
            If ``date`` is a column and not the index, it is a column of the result too.
    """
    dated = as_dated(daily)
    if "date" in daily and "date" not in dated:
        return measured_days(dated).reset_index()
    daily = on_every_day(dated)
    if "filled" not in daily:
        return daily
    filled, days = daily["filled"] == 1, daily.drop(columns="filled")
    return days.assign(
        **{name: days[name].mask(filled) for name in days.filter(["ghi_wh_m2", "kt"])}
    )
