"""Alvarez (2018): the worked examples, the inventory and the identities among the indicators."""

from calendar import monthrange
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._types import FloatArray
from heliosynth.evaluation._published.cells import (
    Cell,
    derived,
    exact,
    half_unit,
    needing_data,
    print_only,
    printed_table,
)
from heliosynth.filling import class_levels
from heliosynth.solar import sun_over_intervals
from heliosynth.statistics import indicators, t_statistic, uncertainty_95

ALVAREZ = "Alvarez"
_HIS_YEARS = "Needs INMET's hours of 2007-17, which are not shipped; the replication can use them."
_HOURS_A_DAY = 8  # 13 to 20 UTC
_KJ_PER_WH = 3.6
_MOMENTS = ("mean_measured", "mean_estimated", "sd_measured", "sd_estimated", "rmse")
# Indicators that the printed moments fix, by their name in the library.
_FROM_MOMENTS = {"mbe": "mbe_wh_m2", "rrmse_pct": "rrmse_pct", "r": "r"}


def example_cells() -> Iterator[Cell]:
    """Yield eq. 3.7 and Tables 4.6 and 4.7."""
    chain = printed_table("alvarez_chain", "3.1").map(lambda text: float(Fraction(text)))
    cubed = np.linalg.matrix_power(chain.to_numpy(), 3)
    yield from print_only(_whole_table("alvarez_chain", "eq. 3.7", cubed))
    for table in ("4.6", "4.7"):
        yield from _whole_table("alvarez_classes", table, class_levels(0, 3600, 6))


def _whole_table(file: str, table: str, ours: FloatArray) -> Iterator[Cell]:
    cells = printed_table(file, table).stack().items()
    for ((row, column), text), value in zip(cells, ours.ravel(), strict=True):
        if text:
            yield exact(table, f"{row}, {column}", text, value)


def sunset_cells() -> Iterator[Cell]:
    """Yield the sunset that his text gives for Xanxerê, in minutes after 22 UTC."""
    row = printed_table("alvarez_stations").loc["A858"]
    site = Site(float(row["latitude"]), float(row["longitude"]))
    hour = pd.DatetimeIndex(["2012-01-11 23:00"], tz="UTC")
    minutes = 60 * sun_over_intervals(site, hour, pd.Timedelta(hours=1))["sunlit_fraction"].item()
    ((cell, text),) = printed_table("text_values", "section 4.3")["value"].items()
    yield Cell("section 4.3", cell, float(text), minutes, 1 + half_unit(text))


def inventory_cells() -> Iterator[Cell]:
    """Yield Table 4.4's days and hours from his dates and positions, and Table 4.5 from 4.4."""
    counts = printed_table("alvarez_inventory", "4.4")
    for station, row in printed_table("alvarez_stations").iterrows():
        hours = pd.date_range(row["first_day"], f"{row['last_day']} 23:00", freq="h", tz="UTC")
        site = Site(float(row["latitude"]), float(row["longitude"]))
        lit = sun_over_intervals(site, hours, pd.Timedelta(hours=1))["sunlit_fraction"] > 0
        days = len(hours) / 24
        yield from print_only([exact("4.4", f"{station}, days", counts.loc[station, "days"], days)])
        for column, ours in {"night": (~lit).sum(), "daytime": lit.sum()}.items():
            published = float(counts.loc[station, column])
            yield Cell("4.4", f"{station}, {column}", published, ours, days * 2 / 60)
    by_code = counts[["missing", "impossible", "rare", "good"]]
    yield from needing_data("4.4", by_code.drop(index="all"), _HIS_YEARS)
    shares = 100 * by_code.astype(int).div(counts["daytime"].astype(int), axis=0).add_suffix("_pct")
    yield from print_only(
        exact("4.5", f"{station}, {column}", text, shares.loc[station, column])
        for (station, column), text in printed_table("alvarez_shares", "4.5").stack().items()
    )


def best_variants() -> pd.DataFrame:
    """Return Appendices B to G: the best variant of each period, in the library's terms."""
    rows = printed_table("alvarez_appendices")
    numbers = rows.drop(columns=["table", "station"]).astype(float)
    return numbers.assign(
        station=rows["station"],
        period=rows.index.str.split().str[0],
        tolerance=numbers["tolerance_pct"] / 100,
    )


def in_printed_terms(indicator_rows: pd.DataFrame) -> pd.DataFrame:
    """Add the indicators under their names in his tables: in kJ/m2, and with U95 as he took it."""
    rows = indicator_rows.assign(u95_wh_m2=indicator_rows["u95_as_printed_wh_m2"])
    energies = _KJ_PER_WH * rows.filter(like="_wh_m2")
    return rows.assign(**energies.rename(columns=lambda name: name.removesuffix("_wh_m2")))


def parameter_cells() -> Iterator[Cell]:
    """Yield Table 5.1, counted from the appendices."""
    variants = best_variants()
    for (row, station), text in printed_table("alvarez_parameter_counts", "5.1").stack().items():
        parameter, value = row.split()
        count = ((variants["station"] == station) & (variants[parameter] == float(value))).sum()
        yield exact("5.1", f"{station}, {row}", text, count)


def indicator_cells() -> Iterator[Cell]:
    """Yield those indicators of Tables 5.2 and 5.3 that follow from the others."""
    years = best_variants().groupby("station")["year"].first().astype(int)
    for table in ("5.2", "5.3"):
        cells = printed_table("alvarez_indicators", table)
        for name, row in cells.iterrows():
            days = 28
            if table == "5.2":
                days = sum(monthrange(years[name], month)[1] for month in range(2, 13, 2))
            hours = _HOURS_A_DAY * days
            for column, indicator in _FROM_MOMENTS.items():
                formula = partial(_indicator_of_moments, indicator, hours)
                yield derived(table, f"{name}, {column}", row[column], formula, *row[[*_MOMENTS]])
            t_of = partial(t_statistic, count=hours)
            inputs = row["mbe"], row["rmse"]
            yield derived(table, f"{name}, t_statistic", row["t_statistic"], t_of, *inputs)
            inputs = row["sd_estimated"], row["rmse"]
            yield derived(table, f"{name}, u95", row["u95"], uncertainty_95, *inputs)
        others = cells.drop(columns=[*_FROM_MOMENTS, "t_statistic", "u95"])
        yield from needing_data(table, others, _HIS_YEARS)


def _indicator_of_moments(indicator: str, hours: int, *moments: float) -> float:
    """Return the library's indicator for two series that have the printed means, SDs and RMSE."""
    mean, estimated_mean, sd, estimated_sd, rmse = moments
    error_variance = (rmse**2 - (estimated_mean - mean) ** 2) * hours / (hours - 1)
    lag = np.arccos((sd**2 + estimated_sd**2 - error_variance) / (2 * sd * estimated_sd))
    phase = 2 * np.pi * np.arange(hours) / hours
    amplitude = np.sqrt(2 * (hours - 1) / hours)
    measured = mean + sd * amplitude * np.cos(phase)
    estimated = estimated_mean + estimated_sd * amplitude * np.cos(phase + lag)
    return float(indicators(measured, estimated)[indicator])
