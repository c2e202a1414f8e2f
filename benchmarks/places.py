"""What the worldwide benchmarks share: the records, the regions set aside, and one trial."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._seeds import seeded_rng
from heliosynth.generators import DailyModel
from heliosynth.generators._persistent.stations import Station, stations_away_from
from heliosynth.quality import QualitySettings, daily_totals, validate_record
from heliosynth.readers import ReadOptions, read_record
from heliosynth.sizing import DailyBalance, irradiation_risk
from heliosynth.sizing._balance import LOSSLESS, simulated_balance
from heliosynth.sizing._uncertainty import range_errors, range_factor

SEED = 1
BATTERY_DAYS = (3, 8)
SYSTEM = LOSSLESS.model_copy(update={"years": 500})
_LEAST_YEARS = 8
_REGION_DEG = 10


def data_folder() -> Path:
    return Path(os.environ["HELIOSYNTH_DATA"])


def region_of(site: Site) -> tuple[int, int]:
    return int(site.latitude // _REGION_DEG), int(site.require_longitude() // _REGION_DEG)


def is_set_aside(site: Site) -> bool:
    """Say whether a site is in the fifth of the regions that had no part in any design."""
    return hashlib.sha256(repr(region_of(site)).encode()).digest()[0] % 5 == 0


@cache
def without_set_aside(site: Site) -> list[Station]:
    return [station for station in stations_away_from(site) if not is_set_aside(station.site)]


def daily_table(path: Path, site: Site, column: str | None = None) -> pd.DataFrame:
    """Return a record as its provider gives it, within the physical limits."""
    options = ReadOptions(
        latitude=site.latitude, longitude=site.longitude, columns=column and f"ghi={column}"
    )
    return daily_totals(
        validate_record(read_record([path], options), QualitySettings(check_health=False))
    )


def long_records(folder: str, kind: str = "ground") -> Iterator[tuple[Site, pd.DataFrame]]:
    """Yield a folder's records of eight years or more, within 60° of the equator."""
    for row in pd.read_csv(data_folder() / folder / "stations.tsv", sep="\t").itertuples():
        path, elevation_m = (
            data_folder() / folder / f"{row.station}.csv",
            getattr(row, "elevation_m", np.nan),
        )
        long_enough = path.read_bytes().count(b"\n") > 365 * _LEAST_YEARS
        if getattr(row, "kind", kind) == kind and abs(row.latitude) <= 60 and long_enough:
            elevation_m = None if np.isnan(elevation_m) else elevation_m
            site = Site(row.latitude, row.longitude, elevation_m, row.station)
            daily = daily_table(path, site)
            if daily["kt"].count() >= 365 * _LEAST_YEARS:
                yield site, daily


def campaigns(
    daily: pd.DataFrame, years: int, most: int, least_days: int = 330
) -> list[np.ndarray]:
    """Return masks of runs of nearly whole years, spread evenly over a record."""
    days, year = daily["kt"].groupby(daily.index.year).count(), daily.index.year
    firsts = [y for y in days.index if all(days.get(y + i, 0) >= least_days for i in range(years))]
    if not firsts:
        return []
    picks = np.unique((np.arange(most) + 0.5) * len(firsts) // most).astype(int)
    return [(year >= firsts[i]) & (year < firsts[i] + years) for i in picks]


def measured_arrays(site: Site, kt: pd.Series) -> np.ndarray:
    balance = DailyBalance.of_days(site.latitude, kt, kt.index.day_of_year)
    return balance.smallest_arrays(BATTERY_DAYS, SYSTEM.llp)


def trial(model: DailyModel, truth: pd.DataFrame, label: str) -> dict[str, Any]:
    """Hold a model's arrays, ranges and P90 against measured days."""
    rng = seeded_rng(SEED, model.site.name, label)
    balance = simulated_balance(model, SYSTEM, rng)
    ratios = balance.smallest_arrays(BATTERY_DAYS, SYSTEM.llp) / measured_arrays(
        model.site, truth["kt"]
    )
    factors = range_factor(range_errors(model, balance, BATTERY_DAYS, rng).total)
    held = 100.0 * (np.abs(np.log(ratios)) <= np.log(factors))
    months = truth.resample("MS")
    # A month may lack three days; it is completed at its own mean Kt.
    whole = months["kt"].count() >= (months.size() - 3).clip(25)
    totals = (months["kt"].mean() * months["h0_wh_m2"].sum() / 1000).where(whole)
    years = totals.groupby(totals.index.year).sum(min_count=12).dropna()
    p90 = np.array(irradiation_risk(model, 500, int(rng.integers(1000)))["p90_kwh_m2"])
    return {
        "input": label,
        "place": model.site.name,
        "Error (%)": 100 * abs(ratios[0] - 1),
        "Bias (%)": 100 * (ratios[0] - 1),
        "Error, 8 days (%)": 100 * abs(ratios[1] - 1),
        "Range holds (%)": held[0],
        "Holds, 8 days (%)": held[1],
        "Factor": factors[0],
        "Years below P90 (%)": 100 * (years < p90[0]).mean(),
        "Months below P90 (%)": 100 * (totals < p90[totals.index.month])[whole].mean(),
    }


def print_trials(title: str, rows: pd.DataFrame) -> None:
    """Print the means over places of each input's trials, and the median factor."""
    places = rows.groupby(["input", "place"], sort=False).mean(numeric_only=True)
    inputs = places.groupby("input", sort=False)
    table = inputs.mean().assign(Factor=inputs["Factor"].median(), Places=inputs.size())
    print_table(title, table, {"Factor": ".2f", "Bias (%)": "+.1f", "Places": ".0f"})


def print_table(title: str, table: pd.DataFrame, styles: Mapping[str, str]) -> None:
    print(f"\n### {title}\n\n| | {' | '.join(table)} |\n|{'---|' * (table.shape[1] + 1)}")
    for label, row in table.iterrows():
        cells = (format(row[name], styles.get(name, ".1f")).replace("nan", "") for name in table)
        print(f"| {label} | {' | '.join(cells)} |", flush=True)
