"""Temperature, wind and humidity to go with a synthetic year of irradiation."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heliosynth import Site
from heliosynth._arguments import as_site, converting
from heliosynth._calendar import MONTH_OF_DAY
from heliosynth._errors import InputError, warn
from heliosynth._types import FloatArray
from heliosynth.generators._hourly.days import HOURS
from heliosynth.generators._monthly_means import keeping_monthly_means, twelve_values
from heliosynth.quality import (
    QualitySettings,
    ValidatedRecord,
    daily_totals,
    local_dates,
    whole_local_days,
)
from heliosynth.solar import daily_h0_wh_m2


@dataclass(frozen=True)
class _Quantity:
    name: str
    unit: str
    lowest: float
    highest: float
    placeholder: float


_TEMPERATURE = "temp_air_c"
_QUANTITIES = {
    _TEMPERATURE: _Quantity("temperature", "C", -90.0, 60.0, 20.0),
    "wind_speed_m_s": _Quantity("wind speed", "m/s", 0.0, 40.0, 1.0),
    "humidity_pct": _Quantity("humidity", "%", 1.0, 100.0, 50.0),
}
# Amplitude [K for each kWh/m² of the day] and solar hour of the peak, of the first two harmonics
# of temperature: the means of 19 stations of INMET and of KNMI's De Bilt.
_DAILY_CYCLE = ((0.73, 14.3), (0.19, 0.85))
_LEAST_DAYS_FOR_SLOPE = 20


def air_of_year(
    site: Site,
    daily_ghi_wh_m2: FloatArray,
    record: ValidatedRecord | None,
    monthly: Mapping[str, ArrayLike | None],
    quality: QualitySettings | None = None,
) -> Iterator[tuple[str, FloatArray, str]]:
    """Yield each quantity's column, its value in each hour of standard time, and its origin.

    It comes from its twelve means in ``monthly``, else from the record, else it is a constant.
    """
    h0 = daily_h0_wh_m2(site.latitude, np.arange(1, 366))
    daily_kt = np.divide(daily_ghi_wh_m2, h0, out=np.full(365, np.nan), where=h0 > 0)
    tables = [] if record is None else list(_measurements(record, quality))
    for column, quantity in _QUANTITIES.items():
        if (means := monthly.get(column)) is not None:
            values, origin = _from_means(means, quantity), "from the monthly means given"
        elif found := _from_record(tables, column, daily_kt):
            values, step = found
            whose = "reanalysis's" if record and record.satellite else "station's recorded"
            origin = f"from the {whose} {step}"
        else:
            yield column, np.full(365 * 24, quantity.placeholder), _placeholder(column)
            continue
        if column == _TEMPERATURE and values.shape[1] == 1:
            values = values + np.outer(daily_ghi_wh_m2 / 1000, _temperature_cycle(site))
        hours = np.broadcast_to(values, (365, 24)).clip(quantity.lowest, quantity.highest)
        yield column, hours.ravel(), f"modelled {origin}"


@converting(site=as_site)
def hourly_temp_air_c(
    site: Site, monthly_temp_air_c: ArrayLike, daily_ghi_wh_m2: FloatArray, utc_offset_h: float
) -> FloatArray:
    """Return the air temperature [°C] of a year, shaped (365, 24), as weather files model it.

    Args:
        site: The place, with its longitude.
        monthly_temp_air_c: Twelve monthly means [°C], or one for the year.
        daily_ghi_wh_m2: Each day's irradiation [Wh/m²], with which the daily cycle grows.
        utc_offset_h: The standard time of the hours [hours east of UTC].
    """
    cycle = np.roll(_temperature_cycle(site), round(utc_offset_h - site.utc_offset_h))
    means = _from_means(monthly_temp_air_c, _QUANTITIES[_TEMPERATURE])
    return means + np.outer(daily_ghi_wh_m2 / 1000, cycle)


def _measurements(
    record: ValidatedRecord, quality: QualitySettings | None
) -> Iterator[tuple[str, pd.Series, pd.DataFrame]]:
    """Yield each step that the record allows, the finest first, with its Kt and its air."""
    monthly = record.resolution == "monthly"
    rows = record.frame.assign(kt=np.nan) if monthly else daily_totals(record, quality)
    steps = {"months" if monthly else "days": rows}
    if record.hourly is not None:
        hours = record.hourly.reindex(whole_local_days(record.site, record.hourly.index))
        rows = rows.reindex(local_dates(record.site, hours.index[::24]))
        steps = {"hours": hours, "days": rows}
    for step, frame in steps.items():
        air = frame.reindex(columns=[*_QUANTITIES, "temp_min_c", "temp_max_c"]).astype(float)
        air = air.fillna({_TEMPERATURE: (air["temp_min_c"] + air["temp_max_c"]) / 2})
        yield step, rows["kt"], air


def _from_record(
    tables: list[tuple[str, pd.Series, pd.DataFrame]], column: str, daily_kt: FloatArray
) -> tuple[FloatArray, str] | None:
    """Return the mean of each month and hour, moved with the day's Kt as in the record."""
    quantity = _QUANTITIES[column]
    for step, kt, air in tables:
        # A row for each Kt, and 24 columns or one.
        values = pd.DataFrame(air[column].to_numpy().reshape(len(kt), -1))
        # Humidity sensors read a little over 100 % in fog.
        values = values.where((values >= quantity.lowest) & (values <= 1.05 * quantity.highest))
        month = kt.index.month.to_numpy()
        means = values.groupby(month).mean().reindex(range(1, 13)).to_numpy()
        if np.isnan(means).any():
            continue
        kt_anomaly = _anomaly(kt.to_numpy(), month)[:, None]
        products = (values - means[month - 1]) * kt_anomaly
        squares = (products.notna() * kt_anomaly**2).groupby(month).sum()
        slopes = products.groupby(month).sum(min_count=_LEAST_DAYS_FOR_SLOPE) / squares
        moves = slopes.to_numpy()[MONTH_OF_DAY - 1] * _anomaly(daily_kt, MONTH_OF_DAY)[:, None]
        year = keeping_monthly_means(means) + np.where(np.isfinite(moves), moves, 0.0)
        return year, step
    return None


def _anomaly(values: FloatArray, month: np.ndarray) -> FloatArray:
    return values - pd.Series(values).groupby(month).transform("mean").to_numpy()


def _from_means(monthly: ArrayLike, quantity: _Quantity) -> FloatArray:
    one = np.size(monthly) == 1
    means = twelve_values(np.repeat(monthly, 12) if one else monthly, quantity.name)
    wrong = ~((means >= quantity.lowest) & (means <= quantity.highest))
    if wrong.any():
        raise InputError(
            f"A monthly mean {quantity.name} of {means[wrong][0]:g} is impossible. Give it in "
            f"{quantity.unit}, between {quantity.lowest:g} and {quantity.highest:g}."
        )
    return keeping_monthly_means(means)[:, None]


def _temperature_cycle(site: Site) -> FloatArray:
    """Return each hour's departure from the day's mean [K for each kWh/m² of irradiation]."""
    solar_h = HOURS + site.require_longitude() / 15 - site.utc_offset_h
    harmonics = [
        amplitude * np.cos(2 * np.pi * order * (solar_h - peak_h) / 24)
        for order, (amplitude, peak_h) in enumerate(_DAILY_CYCLE, start=1)
    ]
    return np.sum(harmonics, axis=0)


def _placeholder(column: str) -> str:
    quantity = _QUANTITIES[column]
    constant = f"{quantity.placeholder:g} {quantity.unit}"
    # Humidity hardly matters to a PV yield.
    if column != "humidity_pct":
        warn(
            f"The weather files hold a placeholder {quantity.name} of {constant}, as it is known "
            "neither from monthly means nor from a record that covers every month."
        )
    return f"placeholder {constant}"
