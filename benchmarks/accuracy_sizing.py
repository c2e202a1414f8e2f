"""Check the range of ``heliosynth size`` and the levels of ``heliosynth risk`` on 17 long records.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_sizing.py

Each model is fitted to some years and judged on others. The shipped model, towards which both
kinds of fit lean, was trained on these stations.
"""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from accuracy_generators import records

from heliosynth import HeliosynthWarning, NotEnoughData, Site
from heliosynth._calendar import Calendar
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth.generators._methods import model_from_means, model_from_record
from heliosynth.generators._model import DailyModel
from heliosynth.quality._totals import long_term_monthly_kt
from heliosynth.sizing._balance import LOSSLESS, DailyBalance, simulated_balance
from heliosynth.sizing._uncertainty import irradiation_risk, range_factors
from heliosynth.solar import daily_h0_wh_m2

SEED = 1
FITS = ("twelve means", "daily record")
BATTERY_DAYS = (3, 8)
RECORD_YEARS = 5
SIMULATED_RECORDS = 6
SYSTEM = LOSSLESS.model_copy(update={"years": 500, "record_years": RECORD_YEARS})

Rows = Iterator[dict[str, Any]]


def fitted(site: Site, daily: pd.DataFrame, fit: str) -> DailyModel:
    if fit == "twelve means":
        return model_from_means(site, long_term_monthly_kt(daily))
    return model_from_record(site, daily)


def range_trials(model: DailyModel, truth: DailyBalance, rng: np.random.Generator) -> Rows:
    arrays, true_arrays = (
        balance.smallest_arrays(BATTERY_DAYS, SYSTEM.llp)
        for balance in (simulated_balance(model, SYSTEM, rng), truth)
    )
    factors = range_factors(model, SYSTEM, BATTERY_DAYS, rng)
    for days, ratio, factor in zip(BATTERY_DAYS, arrays / true_arrays, factors, strict=True):
        covered = 1 / factor <= ratio <= factor
        yield {
            "Battery (days)": days,
            "Covered (%)": 100 * covered,
            "Upper end (+%)": 100 * (factor - 1),
        }


def on_simulated_records(
    site: Site, daily: pd.DataFrame, fit: str, rng: np.random.Generator
) -> Rows:
    """Take a model for the truth, and size from records that it generates."""
    climate = fitted(site, daily, fit)
    truth = simulated_balance(climate, SYSTEM.model_copy(update={"years": 2000}), rng)
    calendar = Calendar(RECORD_YEARS, 2001, leap_days=True)
    dates = pd.date_range("2001-01-01", periods=calendar.days, name="date")
    h0 = daily_h0_wh_m2(site.latitude, dates.day_of_year)
    for _ in range(SIMULATED_RECORDS):
        record = pd.DataFrame({"kt": climate.sample_kt(calendar, rng), "h0_wh_m2": h0}, dates)
        yield from range_trials(fitted(site, record, fit), truth, rng)


def on_measured_records(
    site: Site, daily: pd.DataFrame, fit: str, rng: np.random.Generator
) -> Rows:
    """Size from each five years, and take the other measured days, 15 years or more, for truth."""
    block = (daily.index.year - daily.index.year[0]) // RECORD_YEARS
    for number in block.unique():
        record, others = daily[block == number], daily["kt"][block != number]
        if record["kt"].count() >= 0.9 * 365 * RECORD_YEARS and others.count() >= 15 * 365:
            truth = DailyBalance.of_days(site.latitude, others, others.index.day_of_year, SYSTEM)
            yield from range_trials(fitted(site, record, fit), truth, rng)


def risk_trials(site: Site, daily: pd.DataFrame, fit: str, rng: np.random.Generator) -> Rows:
    """Fit to the odd years and count the even ones below each level, and the other way round."""
    by_month = daily.resample("MS")
    # A month may lack three days; it is completed at its own mean Kt.
    whole = by_month["kt"].count() >= by_month.size() - 3
    months = (by_month["kt"].mean() * by_month["h0_wh_m2"].sum() / 1000).where(whole)
    totals = months.groupby([months.index.year, months.index.month]).first().unstack()
    totals.insert(0, "year", totals.sum(axis=1, min_count=12))
    for parity in (0, 1):
        known = daily.assign(kt=daily["kt"].where(daily.index.year % 2 == parity))
        try:
            levels = irradiation_risk(fitted(site, known, fit), 1000, int(rng.integers(1000)))
        except NotEnoughData:
            continue
        for place, period in enumerate(totals):
            for total in totals.loc[totals.index % 2 != parity, period].dropna():
                below = {
                    f"Below P{p} (%)": 100 * (total < levels[f"p{p}_kwh_m2"][place])
                    for p in (50, 90, 99)
                }
                yield {"Total of a": "month" if place else "year"} | below


def print_means(title: str, rows: list[dict[str, Any]]) -> None:
    table = pd.DataFrame(rows)
    groups = table.groupby(list(table.columns[:2]))
    summary = groups.mean().round(1).assign(Cases=groups.size()).reset_index()
    print(f"\n### {title}\n\n| {' | '.join(summary)} |\n|{'---|' * summary.shape[1]}")
    for row in summary.itertuples(index=False):
        print(f"| {' | '.join(map(str, row))} |")


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    checks = {
        "The 90 % range, from five simulated years": on_simulated_records,
        "The 90 % range, from five measured years": on_measured_records,
        "Measured totals below P50, P90 and P99": risk_trials,
    }
    rows: dict[str, list[dict[str, Any]]] = {title: [] for title in checks}
    for station, site, daily in track(records(Path(os.environ["HELIOSYNTH_DATA"])), "Sizing", 17):
        for title, check in checks.items():
            for fit in FITS:
                trials = check(site, daily, fit, seeded_rng(SEED, station, title, fit))
                rows[title] += [{"Fitted to": fit} | trial for trial in trials]
    for title in checks:
        print_means(title, rows[title])


if __name__ == "__main__":
    main()
