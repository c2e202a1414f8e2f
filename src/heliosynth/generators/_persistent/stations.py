"""The few statistics of a record that the generator learns from, and the shipped stations.

The shipped model holds these monthly statistics of the training stations, never their records.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from heliosynth import NotEnoughData, Site
from heliosynth._arguments import as_daily_table, as_site, converting, each
from heliosynth._bundle import bundled
from heliosynth._calendar import DAYS_IN_MONTH, MONTH_STARTS
from heliosynth._site import are_neighbours
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._monthly_means import dark_months, keeping_monthly_means
from heliosynth.generators._persistent.latent import SCORES, from_logit, sample_quantiles, to_logit
from heliosynth.generators._persistent.memory import BANDS, DULL_QUANTILE
from heliosynth.generators._training import (
    dump_stations,
    learn_from_each,
    load_stations,
    measured_records,
)
from heliosynth.solar import elevation_m

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth.quality import StationDays

_LEAST_DAYS_A_MONTH = 10
_LEAST_DAYS = 45
_LEAST_SD = 1e-3
# The usual variance of one month's mean Kt, as a share of that of its days.
_MONTH_VARIANCE = 0.1
# How far the two days of a pair in each band of lags share the error of an estimated monthly mean.
_SHARED_ERROR = np.array([1.0, 0.95, 0.6, 0.0])

FORMAT_VERSION = 2
# The file holds the quantiles at these scores. The others are interpolated, as logits.
_STORED_SCORES = (-3, -2, -1.5, -1, -0.5, 0, 0.5, 1, 2, 3)
_FROM_STORED = np.array([np.interp(SCORES, _STORED_SCORES, row) for row in np.eye(10)])
_LEAST_TRAINING_DAYS = 45
_ABOUT = (
    "Monthly statistics of measured daily Kt, behind the persistent generator. The provider of "
    "each record is named after its station. A month is its days and, in thousandths, its mean, "
    "its quantiles at ten normal scores and five correlations. Rebuilt by the workflow's rule "
    "train_persistent."
)


@dataclass(frozen=True)
class MonthlyStatistics:
    """The usable days of each calendar month. A month with too few holds zeros."""

    days: IntArray
    monthly_kt: FloatArray
    # At ``SCORES``.
    quantiles: FloatArray
    # Of the anomalies in each of ``BANDS``; last, the dull days' excess of lag-1 autocorrelation.
    correlations: FloatArray


def monthly_statistics(kt: "pd.Series") -> MonthlyStatistics:
    """Summarise daily Kt that is indexed by date, with NaN on unusable days."""
    kt = kt.asfreq("D")
    values, month = kt.to_numpy(float), np.asarray(kt.index.month) - 1
    days = np.bincount(month[np.isfinite(values)], minlength=12)
    days[days < _LEAST_DAYS_A_MONTH] = 0
    if days.sum() < _LEAST_DAYS:
        raise NotEnoughData(
            f"The method 'persistent' needs {_LEAST_DAYS} usable days, in calendar months that "
            f"have {_LEAST_DAYS_A_MONTH} or more, and the record has {days.sum()}. Give a longer "
            "record, or generate from twelve monthly means."
        )
    known = np.isfinite(values) & (days[month] > 0)
    means, quantiles = np.zeros(12), np.zeros((12, len(SCORES)))
    for m in np.flatnonzero(days):
        sample = values[known & (month == m)]
        means[m], quantiles[m] = sample.mean(), sample_quantiles(sample)
    if values[known].std() < _LEAST_SD:
        raise NotEnoughData("Kt is the same on every day of the record. Check the sensor.")
    values = np.where(known, values, np.nan)
    day = MONTH_STARTS[month] + np.minimum(kt.index.day, DAYS_IN_MONTH[month]) - 1
    anomaly = _anomalies(values, month, day)
    dull_kt = _smooth_year(np.where(known, quantiles[month, DULL_QUANTILE], np.nan), month)
    dull = _anomalies(np.minimum(values - dull_kt[day], 0), month, day)
    bands = np.column_stack([_correlation(anomaly, month, band) for band in BANDS])
    dull_excess = _correlation(dull, month, BANDS[0]) - bands[:, 0]
    # Anomalies about the record's own means look less alike than they are, most so in a short one.
    lost = _MONTH_VARIANCE / np.maximum(days / DAYS_IN_MONTH, 1)[:, None]
    correlations = np.column_stack([bands + lost * (_SHARED_ERROR - bands), dull_excess])
    return MonthlyStatistics(days, means, quantiles, correlations * (days > 0)[:, None])


def _anomalies(values: FloatArray, month: IntArray, day_of_year: IntArray) -> FloatArray:
    """Return departures from a smooth year, in standard deviations of their month."""
    anomaly = values - _smooth_year(values, month)[day_of_year]
    return anomaly / np.maximum(np.sqrt(_by_month(anomaly**2, month)), _LEAST_SD)[month]


def _smooth_year(values: FloatArray, month: IntArray) -> FloatArray:
    return keeping_monthly_means(_by_month(values, month))


def _by_month(values: FloatArray, month: IntArray) -> FloatArray:
    """Return twelve means; a month without days lies between those around it."""
    known = np.isfinite(values)
    days = np.bincount(month[known])
    seen = np.flatnonzero(days)
    means = np.bincount(month[known], values[known])[seen] / days[seen]
    return np.interp(np.arange(12), seen, means, period=12)


def _correlation(anomaly: FloatArray, month: IntArray, band: FloatArray) -> FloatArray:
    """Return each month's mean product of a day and the days around it, where both are known."""
    band = np.trim_zeros(band, "b")
    both_ways = np.concatenate([band[::-1], [0.0], band])
    products, pairs = (
        np.bincount(month, days * np.convolve(days, both_ways)[len(band) : -len(band)], 12)
        for days in (np.nan_to_num(anomaly), np.isfinite(anomaly).astype(float))
    )
    return np.divide(products, pairs, out=np.zeros(12), where=pairs > 0)


@dataclass(frozen=True)
class Station:
    """A station that the model learns from."""

    site: Site
    years: tuple[int, int]
    climate: MonthlyStatistics


@converting(records=each(as_daily_table))
def train_persistent_model(
    records: Iterable[tuple[str, Site, "pd.DataFrame"]], left_out: dict[str, str]
) -> tuple[str, str]:
    """Learn the prior of ``persistent``; return the text of its JSON file, and a finding.

    Args:
        records: Each station's label, site and table of ``daily_totals``.
        left_out: Gets the reason for each station that is not used, also if none can be.
    """
    from heliosynth.generators._wording import persistent_training_in_words

    text, facts = _trained(learn_from_each(records, training_station, left_out))
    return text, persistent_training_in_words(facts)


def learn_persistent_model(
    stations: Iterable[str], read_days: Callable[[str], "StationDays"], left_out: dict[str, str]
) -> tuple[str, dict[str, Any]]:
    """Learn the prior of ``persistent`` from those stations that have a long measured record.

    Typical years and satellites' series are not used. One record is in memory at a time.

    Args:
        stations: The stations' labels.
        read_days: Returns a station's days, or raises ``NotEnoughData``.
        left_out: Gets the reason for each station that is not used, also if none can be.

    Returns:
        The text of ``persistent_model.json``, and the facts for ``persistent_training_in_words``.
    """
    measured = measured_records(stations, read_days, left_out)
    records = ((label, days.site, days.measured()) for label, days in measured)
    return _trained(learn_from_each(records, training_station, left_out))


def _trained(stations: Sequence[Station]) -> tuple[str, dict[str, Any]]:
    if not stations:
        raise NotEnoughData("No station has a record that is long enough to train on.")
    years = float(sum(station.climate.days.sum() for station in stations)) / 365.25
    return format_stations(stations), {"stations": len(stations), "years": years}


def training_station(site: Site, daily: "pd.DataFrame") -> Station:
    """Return what a daily table adds to the model, or say why it is too short to learn from."""
    from heliosynth.quality import measured_days

    daily = measured_days(daily)
    climate, sunlit = monthly_statistics(daily["kt"]), ~dark_months(site)
    if climate.days[sunlit].min() < _LEAST_TRAINING_DAYS:
        raise NotEnoughData(
            f"Training needs {_LEAST_TRAINING_DAYS} usable days in every calendar month with sun, "
            f"and one month has {climate.days[sunlit].min()}."
        )
    means = np.interp(range(12), np.flatnonzero(sunlit), climate.monthly_kt[sunlit], period=12)
    climate = replace(climate, days=climate.days * sunlit, monthly_kt=means)
    years = daily["kt"].dropna().index.year
    site = replace(site, elevation_m=round(elevation_m(site)))
    return Station(site, (int(years.min()), int(years.max())), climate)


@converting(site=as_site)
def stations_away_from(site: Site, least_km: float = 0.0) -> list[Station]:
    """Return the training stations of ``persistent`` without a site and those within 100 km of it.

    Args:
        site: The place at which the generator is to be scored.
        least_km: Also leave out the stations that are nearer than this.

    Returns:
        The stations, for the option ``stations`` of ``model_from_means`` or ``model_from_record``.
    """
    others = [one for one in shipped_stations() if not are_neighbours(site, one.site)]
    return [one for one in others if not least_km or site.distance_km(one.site) >= least_km]


@cache
def shipped_stations() -> Sequence[Station]:
    return parse_stations(bundled("resources/persistent_model.json").read_text(encoding="utf-8"))


def parse_stations(text: str) -> Sequence[Station]:
    return tuple(
        Station(
            Site(entry["latitude"], entry["longitude"], entry.get("elevation_m"), entry["name"]),
            tuple(entry["years"]),
            _parse_climate(entry),
        )
        for entry in load_stations(text, FORMAT_VERSION, "The persistent model")
    )


def _parse_climate(entry: dict[str, Any]) -> MonthlyStatistics:
    if version_1 := entry.get("climate"):
        return MonthlyStatistics(**{key: np.array(values) for key, values in version_1.items()})
    months = np.array(entry["months"])
    mean, stored, correlations = np.split(months[:, 1:] / 1000, [1, 1 + len(_STORED_SCORES)], 1)
    quantiles = from_logit(to_logit(stored) @ _FROM_STORED)
    return MonthlyStatistics(months[:, 0], mean[:, 0], quantiles, correlations)


def format_stations(stations: Iterable[Station]) -> str:
    """Return the text of the shipped file, a line a station."""
    entries = []
    for station in stations:
        site, climate = station.site, station.climate
        stored = climate.quantiles[:, np.isin(SCORES, _STORED_SCORES)]
        thousandths = 1000 * np.column_stack([climate.monthly_kt, stored, climate.correlations])
        months = np.column_stack([climate.days, thousandths]).round().astype(int)
        entries.append(asdict(site) | {"years": station.years, "months": months.tolist()})
    return dump_stations(entries, FORMAT_VERSION, _ABOUT)
