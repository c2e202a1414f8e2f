"""Carvalho and Maciel's paper, repeated on a station's measured days."""

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._arguments import as_daily_table, as_site, converting
from heliosynth._calendar import MONTH_NAMES, MONTH_STARTS, Calendar
from heliosynth.generators._series import generate
from heliosynth.generators._two_state import equations
from heliosynth.generators._two_state.generator import GENERATOR, from_record
from heliosynth.generators._two_state.simulation import (
    QUARTERS,
    convergence_table,
    month_table,
    rival_series,
    season_table,
)
from heliosynth.quality import measured_days
from heliosynth.solar import daily_h0_wh_m2

# The lengths of the paper's simulations, in its order.
_YEARS_OF_TABLE_3 = (5, 3)
_YEARS_OF_TABLE_4 = (5, 4, 3)


@converting(site=as_site, daily=as_daily_table)
def two_state_transitions(site: Site, daily: pd.DataFrame) -> pd.DataFrame:
    """Count how often a good day follows a good day, and a bad day a bad one.

    A good day has at least half of the possible sunshine, or without sunshine hours a Kt of 0.5.

    Args:
        site: Where the days were measured.
        daily: A table of ``daily_totals``. Filled days do not count.

    Returns:
        ``alpha`` (good after good) and ``delta`` (bad after bad) for each of the paper's four
        values of ``season``, and for "year". They are NaN where fewer than ten pairs of days start
        in either state. ``from_sunshine`` tells whether sunshine hours defined the states.

    References:
        Carvalho and Maciel, Simulação de sequências diárias de energia solar, Tables 1 and 2.
    """
    daily = measured_days(daily)
    good = equations.observed_good_days(site, daily)
    seasons = enumerate(equations.SEASON_NAMES)
    months = {name: np.equal(equations.SEASON_OF_MONTH, place) for place, name in seasons}
    months["year"] = np.full(12, True)
    rows = [(name, *equations.counted_transitions(good, months[name])) for name in months]
    table = pd.DataFrame(rows, columns=["season", "alpha", "delta"])
    return table.assign(from_sunshine=equations.uses_sunshine(daily))


@converting(site=as_site, daily=as_daily_table)
def repeat_two_state_paper(
    site: Site, daily: pd.DataFrame, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """Fit the two-state generator as published to a record, and check one run of five years.

    Args:
        site: Where the days were measured.
        daily: A table of ``daily_totals``. Filled days do not count.
        rng: The random stream of the run.

    Returns:
        Three tables by name. ``bad_days`` (the paper's Table 3) has the share of bad days in each
        ``season``: its ``limit``, and that of the first ``5_years`` and ``3_years``. ``beam``
        (Table 4) has each month's mean daily beam irradiation [kWh/m2] and their ``deviation_pct``
        for each ``series``: "input", "5_years", "4_years" and "3_years". ``quarters`` (Figures 1
        and 2) has the ``ghi_wh_m2`` of each ``day_of_year`` of a ``quarter``, for the ``series``
        "measured", "two-state" and "uniform". The measured days are those of the ``year`` that
        has the most in that quarter.

    Raises:
        NotEnoughData: The record lacks a calendar month, or a month is too dull for the method.

    References:
        Carvalho and Maciel, Simulação de sequências diárias de energia solar, UNICAMP.
    """
    daily = measured_days(daily)
    model = from_record(GENERATOR.name, site, daily, as_published=True)
    days = generate(model, max(_YEARS_OF_TABLE_4), rng)

    bad_days = season_table(model, days)["bad_share_limit"].to_frame("limit")
    for years in _YEARS_OF_TABLE_3:
        seasons = season_table(model, days[days["year"] <= years])
        bad_days[f"{years}_years"] = seasons["bad_share_simulated"]

    deviations = convergence_table(model, days).set_index("years")["beam_deviation_pct"]
    beam = {"input": [*month_table(model, days)["beam_input_kwh_m2"], np.nan]}
    for years in _YEARS_OF_TABLE_4:
        months = month_table(model, days[days["year"] <= years])
        beam[f"{years}_years"] = [*months["beam_simulated_kwh_m2"], deviations[years]]
    beam_table = pd.DataFrame(beam, index=[*MONTH_NAMES, "deviation_pct"]).T

    first_year = days[days["year"] == 1].assign(day_of_year=Calendar(1).day_of_year)
    uniform_kt = rival_series(model, first_year, rng)["uniform"]["kt"].fillna(0)
    h0_wh_m2 = daily_h0_wh_m2(site.latitude, first_year["day_of_year"])
    uniform = first_year.assign(ghi_wh_m2=uniform_kt * h0_wh_m2)
    return {
        "bad_days": bad_days.reset_index(),
        "beam": beam_table.rename_axis("series").reset_index(),
        "quarters": _quarters(daily, {"two-state": first_year, "uniform": uniform}),
    }


def _quarters(daily: pd.DataFrame, synthetic: dict[str, pd.DataFrame]) -> pd.DataFrame:
    # The synthetic year has no 29 February.
    daily = daily[(daily.index.month != 2) | (daily.index.day != 29)]
    dates = daily.index
    record = pd.DataFrame(
        {
            "year": dates.year,
            "month": dates.month,
            "day_of_year": MONTH_STARTS[dates.month - 1] + dates.day,
            "ghi_wh_m2": daily["ghi_wh_m2"].where(daily["kt"].notna()).to_numpy(),
        }
    )
    parts = []
    for quarter, months in QUARTERS.items():
        inside = record[record["month"].between(*months)]
        year = inside.groupby("year")["ghi_wh_m2"].count().idxmax()
        for name, days in ({"measured": inside[inside["year"] == year]} | synthetic).items():
            values = days.loc[days["month"].between(*months), ["day_of_year", "ghi_wh_m2"]]
            parts.append(values.assign(quarter=quarter, series=name, year=year))
    return pd.concat(parts)[["quarter", "series", "year", "day_of_year", "ghi_wh_m2"]]
