"""The same cities on today's data. Other years and sensors, so nothing here passes or fails."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heliosynth import NotEnoughData, Site
from heliosynth._calendar import MONTH_NAMES, Calendar
from heliosynth._seeds import seeded_rng
from heliosynth._types import FloatArray
from heliosynth.evaluation._published.alvarez import ALVAREZ, best_variants, in_printed_terms
from heliosynth.evaluation._published.cells import printed_table
from heliosynth.evaluation._published.macagnan import MACAGNAN, METHOD_OF_SERIES, series_kt
from heliosynth.evaluation._published.papers import SOUZA, SOUZA_TABLES
from heliosynth.evaluation._settings import ReplicationSettings
from heliosynth.quality import (
    Code,
    ValidatedRecord,
    inventory,
    local_dates,
    long_term_monthly_kt,
    measured_days,
)
from heliosynth.sizing import DailyBalance, SizingSettings, compare_curves
from heliosynth.statistics import FAMILIES, DistributionSettings, describe, fit_typical_year

SIZING_YEARS = 100
_BATTERY_DAYS = 8
_PARAMETERS = ("window_days", "classes", "tolerance", "damping", "level")
# Table 5.3 is December at this station.
_PERIODS_STATION, _PERIODS_MONTH = "A876", 12
_COLUMNS = ["work", "table", "cell", "station", "period", "published", "ours", "ours_blind"]


def replicate(
    settings: ReplicationSettings,
    read_validated: Callable[[str], ValidatedRecord],
    read_daily: Callable[[str], pd.DataFrame],
    read_pagerank: Callable[[str], pd.DataFrame],
    *,
    seed: int = 0,
    distributions: DistributionSettings | None = None,
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Repeat the tables of Macagnan, Alvarez, and Souza and others on today's records.

    One record is in memory at a time. Where a reader raises ``NotEnoughData``, the part that needs
    it is left out. If every part is, that error is raised.

    Args:
        settings: The station for each city, and the years.
        read_validated: Returns a station's record, given its label.
        read_daily: Returns a station's ``daily_totals``, given its label.
        read_pagerank: Returns one of ``PageRankResults.tables``, given its name.
        seed: For the synthetic series of Macagnan's Table 6.1.
        distributions: Its ``min_irradiance_w_m2`` holds in the table of Souza and others. The
            series and the system of Table 6.1 are always Macagnan's.

    Returns:
        A table, and why each missing part is left out. For each ``work``, ``table`` and ``cell``,
        the table has the ``station``, its ``period``, and in the printed unit ``published``,
        ``ours`` and, for PageRank without hindsight, ``ours_blind``.
    """
    tables, left_out = [], {}
    replicator = _Replicator(
        settings, read_validated, read_daily, read_pagerank, seed, distributions
    )
    for work, part, station, make in replicator.parts():
        try:
            tables.append(make(station).assign(work=work, station=station))
        except NotEnoughData as error:
            left_out[f"{work}, {part}, {station}"] = str(error)
    if not tables:
        raise NotEnoughData(" ".join(dict.fromkeys(left_out.values())) or "No station is named.")
    table = pd.concat(tables).reindex(columns=_COLUMNS)
    return table.sort_values(["work", "table"], kind="stable", ignore_index=True), left_out


@dataclass(frozen=True)
class _Replicator:
    settings: ReplicationSettings
    read_validated: Callable[[str], ValidatedRecord]
    read_daily: Callable[[str], pd.DataFrame]
    read_pagerank: Callable[[str], pd.DataFrame]
    seed: int
    distributions: DistributionSettings | None

    def parts(self) -> Iterator[tuple[str, str, str, Callable[[str], pd.DataFrame]]]:
        """Yield a work, what is replicated, the station, and the function that makes its rows."""
        for city, station in self.settings.macagnan_stations.items():
            yield MACAGNAN, "statistics", station, partial(self._statistics, city)
            if city == "Porto Alegre":
                yield MACAGNAN, "sizing", station, self._sizing
        for code in self.settings.alvarez_stations:
            yield ALVAREZ, "inventory", code, self._inventory
            yield ALVAREZ, "PageRank", code, self._pagerank
        for town, station in self.settings.souza_stations.items():
            for variable in SOUZA_TABLES:
                yield SOUZA, variable, station, partial(self._fit, town, variable)

    def _statistics(self, city: str, station: str) -> pd.DataFrame:
        daily = self._daily(station, self.settings.macagnan_years)
        return _dated(macagnan_statistics(city, daily), daily["kt"])

    def _sizing(self, station: str) -> pd.DataFrame:
        daily = self._daily(station, self.settings.macagnan_years)
        site, rng = self.read_validated(station).site, sizing_rng(self.seed)
        return _dated(macagnan_sizing(site, daily, rng), daily["kt"])

    def _inventory(self, station: str) -> pd.DataFrame:
        validated = in_years(self.read_validated(station), self.settings.alvarez_years)
        rows = beside("alvarez_shares", "4.5", station, inventory(validated).iloc[0].to_dict())
        return _dated(rows, validated.frame["code"][validated.frame["code"] == Code.GOOD])

    def _fit(self, city: str, variable: str, station: str) -> pd.DataFrame:
        years = self.settings.souza_years
        daily = self._daily(station, years)
        validated = in_years(self.read_validated(station), years)
        rows = souza_fit(city, variable, validated, daily, self.distributions)
        return _dated(rows, daily["kt" if variable == "irradiance" else "wind_speed_m_s"])

    def _pagerank(self, station: str) -> pd.DataFrame:
        names = ("parameter_counts", "indicators", "periods", "best_variants")
        own = [table[table["station"] == station] for table in map(self.read_pagerank, names)]
        if own[0].empty:
            raise NotEnoughData("The PageRank stage has no results for this station.")
        return pagerank_rows(station, *own).assign(period=str(own[0]["year"].iloc[0]))

    def _daily(self, station: str, years: tuple[int, int] | None) -> pd.DataFrame:
        return days_in_years(measured_days(self.read_daily(station)), years)


def days_in_years(daily: pd.DataFrame, years: tuple[int, int] | None) -> pd.DataFrame:
    """Return the rows of a dated table from the first to the last of two years."""
    return daily[daily.index.year.isin(range(years[0], years[1] + 1))] if years else daily


def _dated(rows: pd.DataFrame, values: pd.Series) -> pd.DataFrame:
    """Add the first and last year that has a value."""
    years = values.dropna().index.year
    return rows.assign(period=f"{years.min()}-{years.max()}")


def beside(file: str, table: str, row: str, ours: Mapping[str, float]) -> pd.DataFrame:
    """Return the cells of a printed row that we have a value for, beside that value."""
    return _cells(table, row, printed_table(file, table).loc[row], ours)


def _cells(table: str, row: str, texts: pd.Series, ours: Mapping[str, float]) -> pd.DataFrame:
    cells = [
        (table, f"{row}, {column}", float(text), float(ours[column]))
        for column, text in texts.items()
        if column in ours
    ]
    return pd.DataFrame(cells, columns=["table", "cell", "published", "ours"])


def in_years(validated: ValidatedRecord, years: tuple[int, int] | None) -> ValidatedRecord:
    """Return the local days of some years."""
    index = validated.frame.index
    dates = local_dates(validated.site, index) if validated.resolution == "hourly" else index
    first, last = years or (dates[0].year, dates[-1].year)
    frame = validated.frame[(dates.year >= first) & (dates.year <= last)]
    if frame.empty:
        raise NotEnoughData(f"The record has nothing from {first} to {last}.")
    return replace(validated, frame=frame)


def macagnan_statistics(city: str, daily: pd.DataFrame) -> pd.DataFrame:
    """Return Tables 2.2 and 2.4, and 6.2 for his four cities."""
    ours = describe(daily["kt"])
    tables = [
        beside("macagnan_stations", "2.2", city, ours),
        beside("macagnan_autocorrelation", "2.4", city, ours),
    ]
    if city in printed_table("macagnan_monthly_kt").index:
        means = daily["kt"].groupby(daily.index.month).mean()
        by_name = {MONTH_NAMES[month - 1]: kt for month, kt in means.items()}
        tables.append(beside("macagnan_monthly_kt", "6.2", city, by_name))
    return pd.concat(tables)


def seven_series(
    site: Site, daily: pd.DataFrame, rng: np.random.Generator
) -> dict[str, FloatArray]:
    """Return daily Kt by each of Macagnan's processes, from a record's monthly means and r1.

    The series are a century long, not his nine years, so that their own noise is small.
    """
    means, r1 = long_term_monthly_kt(daily), describe(daily["kt"])["r1"]
    return {name: series_kt(name, site, means, r1, SIZING_YEARS, rng) for name in METHOD_OF_SERIES}


def sizing_rng(seed: int) -> np.random.Generator:
    """Return the random stream of Table 6.1, so that each stage that shows it has the same."""
    return seeded_rng(seed, "", "6.1")


def his_balance(site: Site, kt: FloatArray, day_of_year: ArrayLike) -> DailyBalance:
    """Return the daily balance of Macagnan's system, with his form of Hay's model."""
    return DailyBalance.of_days(site.latitude, kt, day_of_year, SizingSettings(anisotropy="kt"))


def sizing_curves(
    site: Site, daily: pd.DataFrame, series: Mapping[str, FloatArray], llps: Sequence[float]
) -> dict[str, pd.DataFrame]:
    """Return ``compare_curves`` of the ``seven_series`` against the measured days."""
    days = Calendar(SIZING_YEARS).day_of_year
    balances = {name: his_balance(site, kt, days) for name, kt in series.items()}
    measured = his_balance(site, daily["kt"].to_numpy(), daily.index.day_of_year.to_numpy())
    return compare_curves(balances | {"measured": measured}, "measured", llps)


def macagnan_sizing(site: Site, daily: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Return Table 6.1: how far each process's array is from the measured days', in percent."""
    llps = [float(llp) for llp in printed_table("macagnan_sizing", "6.1").columns]
    curves = sizing_curves(site, daily, seven_series(site, daily, rng), llps)
    differences = curves["differences"]
    differences = differences[differences["cb"] == _BATTERY_DAYS]
    if differences.empty:
        raise NotEnoughData("The measured days give no array for a battery of eight days.")
    tables = []
    for name, rows in differences.groupby("series", sort=False):
        sizes = zip(rows["llp"].astype(str), rows["fitted_difference_pct"].abs(), strict=True)
        tables.append(beside("macagnan_sizing", "6.1", name, dict(sizes)))
    return pd.concat(tables)


def souza_fit(
    city: str,
    variable: str,
    validated: ValidatedRecord,
    daily: pd.DataFrame,
    settings: DistributionSettings | None = None,
) -> pd.DataFrame:
    """Return Table 1 for irradiance, or Table 2 for wind."""
    # The printed tables have no bootstrap p-values.
    settings = (settings or DistributionSettings()).model_copy(update={"resamples": 0})
    result = fit_typical_year(validated, daily, settings)
    if variable in result.left_out:
        raise NotEnoughData(result.left_out[variable])
    file, table, distribution = SOUZA_TABLES[variable]
    fit = result.fits.set_index(["variable", "distribution"]).loc[variable, distribution]
    names = FAMILIES[distribution].parameters
    parameters = {name: fit[f"parameter_{place}"] for place, name in enumerate(names, start=1)}
    return beside(file, table, city, fit.to_dict() | parameters)


def pagerank_rows(
    station: str,
    counts: pd.DataFrame,
    indicators: pd.DataFrame,
    periods: pd.DataFrame,
    variants: pd.DataFrame,
) -> pd.DataFrame:
    """Return Alvarez's Tables 5.1 to 5.3 and appendices, with our blind figure beside each."""
    tables = [_counts(station, counts), _indicators("5.2", station, indicators)]
    if station == _PERIODS_STATION:
        december = periods[periods["month"] == _PERIODS_MONTH].groupby("period", sort=False)
        tables += [_indicators("5.3", period, rows) for period, rows in december]
    return pd.concat([*tables, _daily_shares(station, variants)])


def _counts(station: str, counts: pd.DataFrame) -> pd.DataFrame:
    ours = {f"{row.parameter} {float(row.value):g}": row.count for row in counts.itertuples()}
    theirs = printed_table("alvarez_parameter_counts", "5.1")[station]
    return _cells("5.1", station, theirs, dict.fromkeys(theirs.index, 0) | ours)


def _indicators(table: str, row: str, by_protocol: pd.DataFrame) -> pd.DataFrame:
    values = in_printed_terms(by_protocol.set_index("protocol").select_dtypes("number"))
    cells = beside("alvarez_indicators", table, row, values.loc["hindsight"].to_dict())
    if "blind" in values.index:
        blind = beside("alvarez_indicators", table, row, values.loc["blind"].to_dict())
        cells["ours_blind"] = blind["ours"]
    return cells


def _daily_shares(station: str, variants: pd.DataFrame) -> pd.DataFrame:
    """The days differ, so the appendices are compared by how often each value was a day's best."""
    theirs = best_variants()
    both = {"published": theirs[theirs["station"] == station], "ours": variants}
    tables = []
    for parameter in _PARAMETERS:
        shares = {
            name: rows.loc[rows["period"] == "day", parameter].astype(float).value_counts(True)
            for name, rows in both.items()
        }
        table = 100 * pd.DataFrame(shares).fillna(0).sort_index()
        cells = [f"{station}, {parameter} {value:g}, share of days in %" for value in table.index]
        tables.append(table.assign(table="Appendices", cell=cells))
    return pd.concat(tables)
