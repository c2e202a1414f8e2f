"""The same cities on today's data. Other years and sensors, so nothing here passes or fails."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from heliosynth._calendar import MONTH_NAMES, Calendar
from heliosynth._errors import NotEnoughData
from heliosynth._site import Site
from heliosynth.evaluation._published._macagnan_series import METHOD_OF_SERIES, series_kt
from heliosynth.evaluation._published._papers import SOUZA_TABLES
from heliosynth.evaluation._published._printed import printed
from heliosynth.quality import ValidatedRecord, inventory, local_dates, long_term_monthly_kt
from heliosynth.sizing import DailyBalance, SizingSettings, array_differences, iso_curves
from heliosynth.statistics import FAMILIES, DistributionSettings, describe, fit_typical_year

_SIZING_YEARS = 100
_BATTERY_DAYS = 8


def beside(file: str, table: str, row: str, ours: Mapping[str, float]) -> pd.DataFrame:
    """Return the cells of a printed row that we have a value for, beside that value."""
    texts = printed(file, table).loc[row]
    columns = [column for column in texts.index if column in ours]
    return pd.DataFrame(
        {
            "table": table,
            "cell": [f"{row}, {column}" for column in columns],
            "published": texts[columns].to_numpy(float),
            "ours": [float(ours[column]) for column in columns],
        }
    )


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
    if city in printed("macagnan_monthly_kt").index:
        means = daily["kt"].groupby(daily.index.month).mean()
        by_name = {MONTH_NAMES[month - 1]: kt for month, kt in means.items()}
        tables.append(beside("macagnan_monthly_kt", "6.2", city, by_name))
    return pd.concat(tables)


def macagnan_sizing(site: Site, daily: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Return Table 6.1: how far each process's array is from the measured days', in percent.

    The series are a century long, not his nine years, so that their own noise is small.
    """
    llps = [float(llp) for llp in printed("macagnan_sizing", "6.1").columns]
    system = SizingSettings(anisotropy="kt")

    def curves(kt: np.ndarray, day_of_year: np.ndarray) -> pd.DataFrame:
        return iso_curves(DailyBalance.of_days(site.latitude, kt, day_of_year, system), llps)

    means, r1 = long_term_monthly_kt(daily), describe(daily["kt"])["r1"]
    days = Calendar(_SIZING_YEARS).day_of_year
    synthetic = {
        name: curves(series_kt(name, site, means, r1, _SIZING_YEARS, rng), days)
        for name in METHOD_OF_SERIES
    }
    measured = curves(daily["kt"].to_numpy(), daily.index.day_of_year.to_numpy())
    differences = array_differences(measured, synthetic)
    differences = differences[differences["cb"] == _BATTERY_DAYS]
    if differences.empty:
        raise NotEnoughData("The measured days give no array for a battery of eight days.")
    tables = []
    for name, rows in differences.groupby("series", sort=False):
        sizes = zip(rows["llp"].astype(str), rows["fitted_difference_pct"].abs(), strict=True)
        tables.append(beside("macagnan_sizing", "6.1", name, dict(sizes)))
    return pd.concat(tables)


def alvarez_inventory(station: str, validated: ValidatedRecord) -> pd.DataFrame:
    """Return Table 4.5."""
    return beside("alvarez_shares", "4.5", station, inventory(validated).iloc[0].to_dict())


def souza_fit(
    city: str, variable: str, validated: ValidatedRecord, daily: pd.DataFrame
) -> pd.DataFrame:
    """Return Table 1 for irradiance, or Table 2 for wind."""
    result = fit_typical_year(validated, daily, DistributionSettings(resamples=0))
    if variable in result.left_out:
        raise NotEnoughData(result.left_out[variable])
    file, table, distribution = SOUZA_TABLES[variable]
    fit = result.fits.set_index(["variable", "distribution"]).loc[variable, distribution]
    names = FAMILIES[distribution].parameters
    parameters = {name: fit[f"parameter_{place}"] for place, name in enumerate(names, start=1)}
    return beside(file, table, city, fit.to_dict() | parameters)
