"""One trial of a model against measured days, and the short records cut from a long one."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._types import BoolArray, FloatArray
from heliosynth.evaluation._scoreboard.measures import BATTERY_DAYS, LOSS_OF_LOAD
from heliosynth.generators import DailyModel
from heliosynth.sizing import DailyBalance, irradiation_risk, lossless_arrays

YEARS = 500
Row = dict[str, str | float]


def campaigns(daily: pd.DataFrame, years: int, most: int, least_days: int = 330) -> list[BoolArray]:
    """Return masks of up to ``most`` runs of nearly whole years, spread evenly over a record."""
    days, year = daily["kt"].groupby(daily.index.year).count(), daily.index.year
    firsts = [y for y in days.index if all(days.get(y + i, 0) >= least_days for i in range(years))]
    if not firsts:
        return []
    picks = np.unique((np.arange(most) + 0.5) * len(firsts) // most).astype(int)
    return [(year >= firsts[i]) & (year < firsts[i] + years) for i in picks]


def split(daily: pd.DataFrame, chosen: BoolArray) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the table with only the chosen days, and with only the others."""
    return daily.assign(kt=daily["kt"].where(chosen)), daily.assign(kt=daily["kt"].mask(chosen))


def measured_arrays(site: Site, kt: pd.Series) -> FloatArray:
    balance = DailyBalance.of_days(site.latitude, kt, kt.index.day_of_year)
    return balance.smallest_arrays(BATTERY_DAYS, LOSS_OF_LOAD)


def array_errors(site: Site, arrays: FloatArray, truth: pd.DataFrame) -> Row:
    errors_pct = 100 * (arrays / measured_arrays(site, truth["kt"]) - 1)
    return {f"array_{d}d_pct": error for d, error in zip(BATTERY_DAYS, errors_pct, strict=True)}


def trial(
    label: str, model: DailyModel, truth: pd.DataFrame, streams: Callable[..., np.random.Generator]
) -> Row:
    """Compare a model's arrays, their ranges and its P90 with measured days."""
    arrays, factors = lossless_arrays(model, BATTERY_DAYS, YEARS, streams(label))
    months = truth.resample("MS")
    # A month may lack three days; it is completed at its own mean Kt.
    whole = months["kt"].count() >= (months.size() - 3).clip(25)
    totals_kwh_m2 = (months["kt"].mean() * months["h0_wh_m2"].sum() / 1000).where(whole)
    years_kwh_m2 = totals_kwh_m2.groupby(totals_kwh_m2.index.year).sum(min_count=12).dropna()
    seed = int(streams(label, "risk").integers(1000))
    p90_kwh_m2 = irradiation_risk(model, YEARS, seed)["p90_kwh_m2"][0]
    return {
        "input": label,
        **array_errors(model.site, arrays, truth),
        **{f"factor_{d}d": factor for d, factor in zip(BATTERY_DAYS, factors, strict=True)},
        "years_below_p90_pct": 100 * (years_kwh_m2 < p90_kwh_m2).mean(),
    }


def numbered(rows: list[Row]) -> pd.DataFrame:
    """Return the trials as a table, with a number for each trial of one input."""
    table = pd.DataFrame(rows)
    table.insert(1, "trial", table.groupby("input").cumcount() + 1)
    return table
