"""Score the hourly methods by splitting a station's measured days into hours again."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.stats import wasserstein_distance

from heliosynth._site import Site
from heliosynth._types import BoolArray, FloatArray
from heliosynth.generators._hourly.days import MeasuredDays
from heliosynth.generators._hourly.quantiles import Quantiles, StationTable, shipped_tables
from heliosynth.generators._hourly.splitting import Splitter, split_days
from heliosynth.generators._hourly.tag import Tag
from heliosynth.generators._training import are_neighbours

MEASURED = "measured"


def tables_away_from(site: Site) -> list[StationTable]:
    """Return the shipped tables, without those of a site and of its near neighbours."""
    return [table for table in shipped_tables() if not are_neighbours(table.site, site)]


def blind_hours(days: MeasuredDays, rng: np.random.Generator) -> dict[str, FloatArray]:
    """Return the measured hourly Kt, and each method's for the same daily totals.

    The quantile method is deprived of the station itself and of its near neighbours.
    """
    others = tables_away_from(days.site)
    splitters: dict[str, Splitter] = {"quantile": Quantiles(days.sun, others), "tag": Tag(days.sun)}
    rows, totals = np.arange(len(days.dates)), days.ghi_wh_m2.sum(axis=1)
    return {MEASURED: days.kt} | {
        method: split_days(splitter, days.sun, rows, totals, rng)
        for method, splitter in splitters.items()
    }


def hourly_scores(days: MeasuredDays, hours: Mapping[str, FloatArray]) -> pd.DataFrame:
    """Return a row for each entry of ``blind_hours``, indexed by ``method``, over daylight hours.

    ``ksi`` and ``ramp_ksi`` are Kolmogorov-Smirnov integrals (Wasserstein distances) from the
    measured distribution of Kt, and of its change from hour to hour. ``r1`` is the lag-1
    autocorrelation of Kt, and ``r1_within_day`` that of its departure from the day's Kt.
    """
    daylight = days.daylight
    daily_kt = (days.ghi_wh_m2.sum(axis=1) / days.sun.h0_wh_m2.sum(axis=1))[:, None]
    measured_kt, measured_ramps = hours[MEASURED][daylight], ramps(hours[MEASURED], daylight)
    rows = [
        {
            "method": method,
            "days": len(kt),
            "ksi": wasserstein_distance(measured_kt, kt[daylight]),
            "ramp_ksi": wasserstein_distance(measured_ramps, ramps(kt, daylight)),
            "mean_ramp": np.abs(ramps(kt, daylight)).mean(),
            "r1": lagged_correlation(kt, daylight, 1),
            "r1_within_day": lagged_correlation(kt - daily_kt, daylight, 1),
        }
        for method, kt in hours.items()
    ]
    return pd.DataFrame(rows).set_index("method")


def ramps(kt: FloatArray, daylight: BoolArray) -> FloatArray:
    """Return the changes of Kt between consecutive hours of daylight."""
    return np.diff(kt)[daylight[:, 1:] & daylight[:, :-1]]


def lagged_correlation(kt: FloatArray, daylight: BoolArray, lag_h: int) -> float:
    """Return the correlation between hours of daylight of one day that are ``lag_h`` apart."""
    pairs = daylight[:, lag_h:] & daylight[:, :-lag_h]
    if pairs.sum() < 2:
        return np.nan
    return float(np.corrcoef(kt[:, lag_h:][pairs], kt[:, :-lag_h][pairs])[0, 1])
