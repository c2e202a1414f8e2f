"""Put heliosynth's own tables back into the form in which they were computed.

A table that was stored has its dates in a column, in whatever type its reader chose. From a CSV
file it also has NaN in place of empty text.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from heliosynth._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# Those of `quality.Code` for a value that is impossible, extremely rare or inconsistent.
FAILING_CODE_NUMBERS = (2, 29, 299)
_GOOD_CODE = 9
_TEXT_COLUMNS = ("suspect", "flag")
_TIME_NAMES = ("time", "date")
_FROM_A_RECORD = "heliosynth.quality.daily_totals(validate_record(record))"
FROM_A_FRAME = "heliosynth.readers.record_from_frame(frame, site)"


def as_dated(table: Any) -> "pd.DataFrame":
    """Return a table with its ``date`` or ``time`` as the index. One without either stays undated.

    Times are in UTC and dates have no zone, as in every table that heliosynth computes.
    """
    import pandas as pd

    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"A table is needed here, not a value of type {type(table).__name__}.",
            cure=f"Make a daily table with {_FROM_A_RECORD}, or read one with "
            "heliosynth.output.read_table.",
        )
    if not isinstance(table.index, pd.DatetimeIndex):
        if name := next((name for name in _TIME_NAMES if name in table), None):
            table = table.set_index(name)
        if holds_times(table.index):
            table = table.set_axis(_as_times(table.index)).sort_index(kind="stable")
    mended = {
        name: table[name].astype("str").fillna("")
        for name in _TEXT_COLUMNS
        if name in table and table[name].hasnans
    }
    # Columns of pandas' nullable and Arrow types have pd.NA, which NumPy cannot compute with.
    for name, kind in table.dtypes.items():
        if not isinstance(kind, np.dtype) and kind.kind in "iufb" and name not in mended:
            plain = float if table[name].hasnans else kind.numpy_dtype
            mended[name] = table[name].astype(plain)
    return table.assign(**mended) if mended else table


def as_daily_table(
    table: Any, needs: tuple[str, ...] = ("kt",), *, undated_too: bool = False
) -> "pd.DataFrame":
    """Return a table of ``daily_totals`` indexed by ``date``, without failed beam and diffuse.

    Synthetic days are dated by their columns ``year``, ``month`` and ``day``. With
    ``undated_too``, a table without any dates is returned as it is.

    Raises:
        InputError: The table has no dates, has hours, or lacks a column that the caller ``needs``.
    """
    import pandas as pd

    table = _with_clearness(as_dated(table))
    cure = f"Make a record with {FROM_A_FRAME}, and its daily table with {_FROM_A_RECORD}."
    if lacking := [name for name in needs if name not in table]:
        raise InputError(f"The daily table has no column '{lacking[0]}'.", cure=cure)
    if not isinstance(table.index, pd.DatetimeIndex):
        if {"year", "month", "day"} <= set(table.columns):
            table = table.set_axis(dates_of(table["year"], table["month"], table["day"]))
        elif len(table) and not undated_too:
            raise InputError(
                "The daily table has no dates.",
                cure="Give it a DatetimeIndex, or a column named 'date'.",
            )
        else:
            return table
    dates = table.index.tz_localize(None).normalize().dropna()
    if dates.has_duplicates:
        raise InputError(
            f"The daily values have more than one row for {dates[dates.duplicated()][0].date()}. "
            "Give one row a day.",
            cure=f"For hours or minutes: {cure[0].lower()}{cure[1:]}",
        )
    return blank_failed_components(table)


def _with_clearness(table: "pd.DataFrame") -> "pd.DataFrame":
    """Add the ``kt`` that validated days lack, or the ``h0_wh_m2`` that synthetic days lack."""
    import pandas as pd

    columns, dated = set(table.columns), isinstance(table.index, pd.DatetimeIndex)
    validated = {"ghi_wh_m2", "h0_wh_m2", "code", "suspect"} <= columns
    if validated and "kt" not in columns and dated and not table.index.is_month_start.all():
        ghi = table["ghi_wh_m2"].where((table["code"] == _GOOD_CODE) & (table["suspect"] == ""))
        return table.assign(ghi_wh_m2=ghi, kt=ghi / table["h0_wh_m2"])
    synthetic = {"year", "month", "day", "kt", "ghi_wh_m2"} <= columns
    if synthetic and "h0_wh_m2" not in columns and not dated:
        # Polar night has a Kt of 0 in a synthetic series, and none in a record.
        kt = table["kt"].where(table["kt"] > 0)
        return table.assign(kt=kt, h0_wh_m2=(table["ghi_wh_m2"] / kt).mask(table["kt"] == 0, 0))
    return table


def as_hourly_table(table: Any) -> "pd.DataFrame":
    """Return hours indexed by ``time``. Those of a validated table lose what is not valid."""
    import pandas as pd

    table = as_dated(table)
    if "ghi_wh_m2" not in table or not isinstance(table.index, pd.DatetimeIndex):
        raise InputError(
            "The table of hours needs times, and a column 'ghi_wh_m2'.",
            cure=f"Make a record with {FROM_A_FRAME}, and give its `frame`.",
        )
    if "code" in table and "suspect" in table:
        failed = table["code"].isin(FAILING_CODE_NUMBERS) | (table["suspect"] != "")
        table = table.assign(ghi_wh_m2=table["ghi_wh_m2"].mask(failed))
    return blank_failed_components(table)


def blank_failed_components(table: "pd.DataFrame") -> "pd.DataFrame":
    """Return a table with NaN for each beam or diffuse value whose code says that it failed."""
    blanked = {
        f"{name}_wh_m2": table[f"{name}_wh_m2"].mask(
            table[f"{name}_code"].isin(FAILING_CODE_NUMBERS)
        )
        for name in ("dni", "dhi")
        if f"{name}_code" in table and f"{name}_wh_m2" in table
    }
    return table.assign(**blanked) if blanked else table


def dates_of(year: Any, month: Any, day: Any) -> "pd.DatetimeIndex":
    """Return the dates of numbered days. Unlike ``pandas.to_datetime``, it takes the year 1."""
    import pandas as pd

    year, month, day = (np.asarray(part, np.int64) for part in (year, month, day))
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    return pd.DatetimeIndex(days.astype("datetime64[us]"), name="date")


def holds_times(index: "pd.Index") -> bool:
    """Say whether an index has dates or times, of any type, or text that is named as such."""
    kind = index.inferred_type
    if kind in ("datetime64", "datetime", "date", "period") or index.dtype.kind == "M":
        return True
    return index.name in _TIME_NAMES and kind in ("string", "categorical")


def _as_times(index: "pd.Index") -> "pd.DatetimeIndex":
    import pandas as pd

    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    timed = index.name == "time"
    try:
        values = index if isinstance(index, pd.DatetimeIndex) else index.astype(object)
        if not timed and values.inferred_type == "string":
            # A day keeps its date as written, whatever offset from UTC follows it.
            values = values.str.replace(r"(?<=:\d\d)(?:Z|[-+]\d\d:?\d\d)$", "", regex=True)
        times = pd.DatetimeIndex(pd.to_datetime(values, format="ISO8601", utc=timed))
    except (ValueError, TypeError):
        raise InputError(
            f"The table's '{index.name}' holds values that are not dates such as 2021-03-22.",
            cure="Convert them with pandas.to_datetime.",
        ) from None
    if times.hasnans:
        raise InputError("A row of the table has no date. Give it one, or drop it.")
    return (times if timed else times.tz_localize(None)).as_unit("us").rename(index.name)
