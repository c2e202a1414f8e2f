"""Gather the flows of one system into months, outages, a bad year and its worst week."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES
from heliosynth._types import IntArray
from heliosynth.sizing._flows import ENERGIES

MEAN_YEAR, BAD_YEAR = "mean year", "bad year"
LEAST_YEARS = 10
# A measured year is ranked if each of its months has this many usable days.
LEAST_DAYS_A_MONTH = 20
WEEK_DAYS = 7

# One year's months are noisy, so the bad year is the mean of the years between these percentiles.
_BAD_PERCENTILES = (85, 95)
_COUNTS = ["load_days", "full_days", "empty_days", "failure_days", "not_served_hours"]
_TOTALS = [*ENERGIES, "stored_change_wh", *_COUNTS, "outages", "outage_hours"]


def tally(
    flows: Iterable[pd.DataFrame], battery_wh: float, dates: pd.DatetimeIndex | None = None
) -> pd.DataFrame:
    """Return the totals of each ``year`` and ``month``, from pieces of hourly or daily flows.

    The battery starts full. ``dates`` are those of a record's days, which may have gaps.
    """
    gaps = np.zeros(0) if dates is None else np.diff(dates) > pd.Timedelta(days=1)
    after_gaps = np.flatnonzero(gaps) + 1
    months, runs, held, first_day, first_run = [], [], battery_wh, 0, 0
    for piece in flows:
        steps = 24 if "hour" in piece else 1
        by_day = {name: column.to_numpy().reshape(-1, steps) for name, column in piece.items()}
        months.append(_months(by_day, held))
        short, loaded = by_day["not_served_wh"] > 0, by_day["load_wh"] > 0
        # An outage ends with a load that is served, a whole day without any, or a gap.
        ends = loaded & ~short
        ends[:, 0] |= ~loaded.any(axis=1) | np.isin(first_day + np.arange(len(ends)), after_gaps)
        runs.append(_runs(by_day, short, ends, first_day, first_run))
        held = by_day["stored_wh"][-1, -1]
        first_day, first_run = first_day + len(ends), first_run + int(ends.sum())
    # A month or an outage may lie in two pieces.
    parts = pd.concat(months).groupby(["year", "month"])
    totals = parts.sum().assign(lowest_stored_wh=parts["lowest_stored_wh"].min())
    joined = pd.concat(runs).groupby("run")
    outages = joined.first()
    outages["hours"] = joined["end_h"].last() - outages["start_h"]
    lengths = outages.groupby(["year", "month"])["hours"]
    found = {"outages": lengths.size(), "outage_hours": lengths.sum(), "longest_h": lengths.max()}
    return totals.join(pd.DataFrame(found)).fillna(0).astype(float)


def _months(by_day: dict[str, np.ndarray], held: float) -> pd.DataFrame:
    year, month, stored = by_day["year"][:, 0], by_day["month"][:, 0], by_day["stored_wh"]
    starts = np.flatnonzero(np.diff(12 * year + month, prepend=0))
    short = np.count_nonzero(by_day["not_served_wh"], axis=1)
    days = {name: by_day[name].sum(axis=1) for name in ENERGIES} | {
        "stored_change_wh": np.diff(stored[:, -1], prepend=held),
        "days": np.ones(year.size),
        "load_days": by_day["load_wh"].any(axis=1),
        "full_days": by_day["full"].any(axis=1),
        "empty_days": by_day["empty"].any(axis=1),
        "failure_days": short > 0,
        "not_served_hours": short * (24 // stored.shape[1]),
    }
    return pd.DataFrame(
        {"year": year[starts], "month": month[starts]}
        | {name: np.add.reduceat(values, starts, dtype=float) for name, values in days.items()}
        | {"lowest_stored_wh": np.minimum.reduceat(stored.min(axis=1), starts)}
    )


def _runs(
    by_day: dict[str, np.ndarray],
    short: np.ndarray,
    ends: np.ndarray,
    first_day: int,
    first_run: int,
) -> pd.DataFrame:
    """Return a piece's outages, each numbered by the count of the ends before it."""
    steps, step_h = np.flatnonzero(short), 24 // short.shape[1]
    run = first_run + np.searchsorted(np.flatnonzero(ends), steps, side="right")
    numbers, firsts, counts = np.unique(run, return_index=True, return_counts=True)
    first, last = steps[firsts], steps[firsts + counts - 1]
    return pd.DataFrame(
        {name: by_day[name].ravel()[first] for name in ("year", "month")}
        | {
            "run": numbers,
            "start_h": 24 * first_day + step_h * first,
            "end_h": 24 * first_day + step_h * (last + 1),
        }
    )


def ranked_years(months: pd.DataFrame) -> IntArray:
    """Return the whole years from best to worst.

    They are ranked by energy not served, then by the battery's lowest charge, then by output.
    """
    whole = months[months["days"] >= LEAST_DAYS_A_MONTH]
    lengths = DAYS_IN_MONTH[whole.index.get_level_values("month") - 1]
    years = whole[["not_served_wh", "pv_wh"]].mul(lengths / whole["days"], axis=0).groupby("year")
    lowest = whole["lowest_stored_wh"].groupby("year").min()
    totals = years.sum().assign(lowest=lowest)[years.size() == 12]
    order = np.lexsort((-totals["pv_wh"], -totals["lowest"], _rounded(totals["not_served_wh"])))
    return totals.index.to_numpy()[order]


def _rounded(energy: pd.Series) -> np.ndarray:
    """Let sums be equal that differ only by the order of their terms."""
    return (energy / (energy.max() or 1.0)).to_numpy().round(9)


def bad_years(ranked: IntArray) -> IntArray:
    """Return the years that make the one-in-ten bad year; none if there are too few to rank."""
    if ranked.size < LEAST_YEARS:
        return ranked[:0]
    low, high = (percentile * ranked.size for percentile in _BAD_PERCENTILES)
    place = 100 * np.arange(ranked.size) + 50
    return ranked[(low <= place) & (place <= high)]


def performance_table(months: pd.DataFrame, bad: IntArray) -> pd.DataFrame:
    """Return ``Simulation.table``."""
    cases = {MEAN_YEAR: months} | ({BAD_YEAR: months.loc[bad]} if bad.size else {})
    tables = {name: _mean_year(rows) for name, rows in cases.items()}
    return pd.concat(tables, names=["case", "period"]).reset_index()


def _mean_year(months: pd.DataFrame) -> pd.DataFrame:
    sums = months.groupby("month").sum().reindex(range(1, 13))
    # Each month has its full length, so that a season with many gaps keeps its weight.
    table = sums[_TOTALS].mul(DAYS_IN_MONTH / sums["days"], axis=0)
    table.insert(0, "simulated_days", sums["days"].fillna(0))
    longest = months["longest_h"][months["longest_h"] > 0]
    table.loc[0] = table.sum(skipna=False)
    table["failure_days_pct"] = 100 * table["failure_days"] / table["load_days"]
    table["energy_not_served_pct"] = 100 * table["not_served_wh"] / table["load_wh"]
    table["mean_outage_h"] = table.pop("outage_hours") / table["outages"]
    for name, how in {"yearly_longest_outage_h": "mean", "longest_outage_h": "max"}.items():
        table[name] = longest.groupby("month").agg(how)
        table.loc[0, name] = longest.groupby("year").max().agg(how)
    table = table.sort_index().set_axis(["year", *MONTH_NAMES])
    return table.astype({"simulated_days": int})


def rows_of_year(flows: Iterator[pd.DataFrame], year: int) -> pd.DataFrame:
    """Return the flows of one year, and run no further."""
    rows = []
    for piece in flows:
        rows.append(piece[piece["year"] == year].copy())
        if piece["year"].iloc[-1] > year:
            break
    return pd.concat(rows, ignore_index=True)


def worst_week(flows: pd.DataFrame) -> pd.DataFrame:
    """Return the seven days in a row with the most energy not served, then the lowest charge."""
    steps = 24 if "hour" in flows else 1
    days = flows.groupby(np.arange(len(flows)) // steps)
    short = days["not_served_wh"].sum().rolling(WEEK_DAYS).sum()
    lowest = days["stored_wh"].min().rolling(WEEK_DAYS).min()
    mean = days["stored_wh"].mean().rolling(WEEK_DAYS).mean()
    # Weeks with no load are of no interest, however empty the battery is.
    idle = days["load_wh"].sum().rolling(WEEK_DAYS).max() == 0
    last = np.lexsort((mean, lowest, idle, -_rounded(short)))[0] + 1
    return flows.iloc[steps * (last - WEEK_DAYS) : steps * last].reset_index(drop=True)
