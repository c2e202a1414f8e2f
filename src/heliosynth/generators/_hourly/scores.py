"""Score the hourly methods by splitting a station's measured days into hours again."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData, Site
from heliosynth._arguments import as_validated, converting
from heliosynth._site import are_neighbours
from heliosynth._types import BoolArray, FloatArray
from heliosynth.generators._hourly.days import MeasuredDays, whole_days
from heliosynth.generators._hourly.quantiles import Quantiles, StationTable, shipped_tables
from heliosynth.generators._hourly.splitting import split_days
from heliosynth.generators._hourly.tag import Tag
from heliosynth.quality import ValidatedRecord

MEASURED = "measured"
_LAGS_H = range(1, 6)
_BINS = 33


@converting(record=as_validated)
def score_hourly_methods(
    record: ValidatedRecord | None, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """Split a record's days into hours again by each method, and compare their hourly Kt.

    The quantile method is deprived of the station itself and of its near neighbours.

    Args:
        record: A validated record with 60 whole days of measured hours. A satellite's, or None,
            raises ``NotEnoughData``.
        rng: The random stream of the synthetic hours.

    Returns:
        Three tables of the hours of daylight, by ``method``; ``measured`` is the record.
        ``scores``: ``ksi`` and ``ramp_ksi``, the Kolmogorov-Smirnov integrals from the measured
        distribution of Kt and of its change in an hour; ``mean_ramp``; and the lag-1
        autocorrelations ``r1`` of Kt and ``r1_within_day`` of its departure from the day's.
        ``densities``: the ``density`` at each ``value`` of a ``quantity``, ``kt`` or ``ramp``.
        ``correlogram``: the autocorrelation ``r`` at each ``lag_h``.

    References:
        Aguiar and Collares-Pereira (1992), TAG: a time-dependent, autoregressive, Gaussian model
        for generating synthetic hourly radiation, Solar Energy 49.
    """
    if record is None or record.satellite:
        raise NotEnoughData("Scores need measured hours.")
    days = whole_days(record)
    hours, daylight = blind_hours(days, rng), days.daylight
    densities, correlations = [], []
    for method, kt in hours.items():
        densities += [
            _density(method, "kt", kt[daylight], (0.0, 1.0)),
            _density(method, "ramp", ramps(kt, daylight), (-0.5, 0.5)),
        ]
        correlations += [(method, lag, lagged_correlation(kt, daylight, lag)) for lag in _LAGS_H]
    return {
        "scores": hourly_scores(days, hours),
        "densities": pd.concat(densities, ignore_index=True),
        "correlogram": pd.DataFrame(correlations, columns=["method", "lag_h", "r"]),
    }


def tables_away_from(site: Site) -> list[StationTable]:
    """Return the shipped tables, without those of a site and of its near neighbours."""
    return [table for table in shipped_tables() if not are_neighbours(table.site, site)]


def blind_hours(days: MeasuredDays, rng: np.random.Generator) -> dict[str, FloatArray]:
    """Return the measured hourly Kt, and each method's for the same daily totals."""
    quantiles = Quantiles(days.sun, tables_away_from(days.site))
    rows, totals = np.arange(len(days.dates)), days.ghi_wh_m2.sum(axis=1)
    return {
        MEASURED: days.kt,
        "quantile": split_days(quantiles, days.sun, rows, totals, rng),
        "tag": split_days(Tag(days.sun), days.sun, rows, totals, rng),
    }


def hourly_scores(days: MeasuredDays, hours: Mapping[str, FloatArray]) -> pd.DataFrame:
    """Return the table ``scores``, with a row for each entry of ``blind_hours``."""
    from scipy.stats import wasserstein_distance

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


def _density(
    method: str, quantity: str, values: FloatArray, limits: tuple[float, float]
) -> pd.DataFrame:
    counts, edges = np.histogram(values, _BINS, limits)
    labels = {"method": method, "quantity": quantity, "value": (edges[1:] + edges[:-1]) / 2}
    return pd.DataFrame(labels | {"density": counts / (np.diff(edges) * max(len(values), 1))})
