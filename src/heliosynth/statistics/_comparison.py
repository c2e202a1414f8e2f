"""Set synthetic daily Kt beside measured. Macagnan (1989), section 5.4.

A series is a frame of consecutive days with ``month`` and ``kt``; NaN marks a day without a Kt.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from heliosynth._arguments import as_daily_table, as_dated, converting, each
from heliosynth._gaps import on_every_calendar_day
from heliosynth._short_repr import short_repr
from heliosynth._types import FloatArray
from heliosynth.quality import measured_days
from heliosynth.statistics._clearness import describe, kt_histogram
from heliosynth.statistics._fitting.estimators import fit_gumbel_minimum
from heliosynth.statistics._gumbel_bootstrap import bootstrap_margins, year_of_each_day
from heliosynth.statistics._indicators import ks_distance, two_sample_ks
from heliosynth.statistics._kt_distribution import is_climatic
from heliosynth.statistics._wording import comparison_in_words

MEASURED_SERIES = "measured"
_NORMAL_97_5 = 1.959964
# The inverse of the Gumbel distribution's information, in squared scales per value.
_VARIANCE_FACTORS = {
    "location": 1 + 6 * (1 - np.euler_gamma) ** 2 / np.pi**2,
    "scale": 6 / np.pi**2,
}


@short_repr
@dataclass(frozen=True)
class Comparison:
    """Series of daily Kt side by side. The first is the measured one, if there is one.

    Attributes:
        statistics: For each ``series``, the keys of ``describe`` and its KS test against the first.
        gumbel: Each one's Gumbel ``location`` and ``scale``, with 95 % limits for independent days
            (``location_low``) and by a bootstrap over its ``years`` (``location_bootstrap_low``).
            ``location_overlaps`` says whether the bootstrap interval overlaps that of the first
            series, and is NA if either has under three years. ``location_overlaps_independent``
            says it of the other interval, as Macagnan does. ``scale`` has the same columns.
        gumbel_curve: The first one's fit: ``kt``, ``density`` and ``share_below``.
        monthly_means: ``series``, ``month``, ``kt``, ``input_kt`` and ``error_pct``.
        polygons: The ``days`` and ``density`` of each ``series`` and class of ``kt``.
        finding: The result in a sentence.
        facts: ``measured_months``, the number of calendar months that have a measured day. It is
            None without a record.
    """

    statistics: pd.DataFrame
    gumbel: pd.DataFrame
    gumbel_curve: pd.DataFrame
    monthly_means: pd.DataFrame
    polygons: pd.DataFrame
    finding: str
    facts: dict[str, Any] = field(default_factory=dict)


@converting(synthetic=each(as_dated), daily=as_daily_table)
def compare_synthetic(
    synthetic: Mapping[str, pd.DataFrame],
    monthly_kt: ArrayLike,
    daily: pd.DataFrame | None = None,
    *,
    typical_year: bool = False,
) -> Comparison:
    """Compare synthetic daily Kt with a record's, or without one with the first series.

    Args:
        synthetic: By name, days with ``month``, ``kt`` and ``ghi_wh_m2``. They are taken as
            consecutive unless their index, or the columns ``year`` and ``day``, date them.
        monthly_kt: The twelve mean clearness indices that the series were made for.
        daily: The record's table of ``daily_totals``. Its measured days become ``measured``.
        typical_year: The record is a typical year, which the finding then says.

    References:
        Macagnan (1989), section 5.4.
    """
    series, input_kt = {}, np.array(monthly_kt, dtype=float)
    if daily is not None:
        daily = measured_days(daily)
        series[MEASURED_SERIES] = daily[["kt"]].assign(month=daily.index.month)
        # A model may smooth the record's means; every method is held to the record's own.
        means = daily["kt"].groupby(daily.index.month).mean()
        means = means[is_climatic(means)]
        input_kt[means.index - 1] = means
    for name, days in synthetic.items():
        days = on_every_calendar_day(days)
        # Polar night has no Kt, in a record or in a synthetic series.
        series[name] = days[["month"]].assign(kt=days["kt"].where(days["ghi_wh_m2"] > 0))
    statistics, gumbel = compare_series(series), gumbel_fits(series)
    curve = _gumbel_curve(gumbel["location"][0], gumbel["scale"][0])
    polygons = _stacked({name: kt_histogram(days["kt"]) for name, days in series.items()})
    monthly = monthly_errors(series, input_kt)
    finding = comparison_in_words(statistics, monthly, typical_year=typical_year)
    months = None if daily is None else int(daily["kt"].dropna().index.month.nunique())
    facts = {"measured_months": months}
    return Comparison(statistics, gumbel, curve, monthly, polygons, finding, facts)


def compare_series(series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a row for each series: Tables 5.2 to 5.7, and its KS test against the first (5.8).

    ``ks_p`` takes the days as independent. ``ks_p_effective`` counts each series as
    N (1 - r1) / (1 + r1) independent days, which is nearer the truth.
    """
    table = pd.DataFrame([{"series": name, **describe(series[name]["kt"])} for name in series])
    first, *others = (np.sort(days["kt"].dropna()) for days in series.values())
    table["against"] = next(iter(series))
    table["ks"] = [np.nan, *(two_sample_ks(first, kt) for kt in others)]
    r1 = table["r1"].fillna(0).clip(lower=0)
    counts = {"ks_p": table["days"], "ks_p_effective": table["days"] * (1 - r1) / (1 + r1)}
    for name, count in counts.items():
        table[name] = special.kolmogorov(table["ks"] / np.sqrt(1 / count + 1 / count[0]))
    return table


def gumbel_fit(samples: FloatArray) -> pd.DataFrame:
    """Fit Gumbel's distribution of minima by maximum likelihood.

    Args:
        samples: One sample in each row, in any unit, without NaN.

    Returns:
        A row for each: ``location`` and ``scale``, their 95 % limits for independent values
        (``_low``, ``_high``), the distance ``ks``, and ``ks_root_n``, that times the root of N.

    References:
        Gumbel (1958). Macagnan (1989), eq. 5.14.
    """
    ordered, count = np.sort(samples), samples.shape[1]
    location, scale = fit_gumbel_minimum(ordered).T
    fit: dict[str, FloatArray] = {}
    for name, estimate in {"location": location, "scale": scale}.items():
        margin = _NORMAL_97_5 * scale * (_VARIANCE_FACTORS[name] / count) ** 0.5
        fit |= {name: estimate, f"{name}_low": estimate - margin, f"{name}_high": estimate + margin}
    ks = ks_distance(_gumbel_cdf((ordered - location[:, None]) / scale[:, None]))
    return pd.DataFrame(fit | {"ks": ks, "ks_root_n": ks * count**0.5})


def gumbel_fits(series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return each series' Gumbel fit and intervals, and whether they overlap the first one's."""
    samples = {name: days["kt"].dropna().to_numpy(float) for name, days in series.items()}
    fits = _stacked({name: gumbel_fit(kt[None]) for name, kt in samples.items()})
    years, margins = np.empty(len(fits)), np.empty((len(fits), 2))
    for row, (name, days) in enumerate(series.items()):
        usable = days["kt"].notna().to_numpy()
        year = year_of_each_day(days["month"].to_numpy(), usable)[usable]
        estimates = fits["location"][row], fits["scale"][row]
        years[row], margins[row] = bootstrap_margins(samples[name], year, *estimates)
    verdicts, added = {}, {"years": years}
    for name, margin in zip(_VARIANCE_FACTORS, margins.T, strict=True):
        low, high = fits[name] - margin, fits[name] + margin
        verdicts[f"{name}_overlaps"] = _overlaps_first(low, high)
        added |= {f"{name}_bootstrap_low": low, f"{name}_bootstrap_high": high}
        published = _overlaps_first(fits[f"{name}_low"], fits[f"{name}_high"])
        added[f"{name}_overlaps_independent"] = published
    return fits.assign(**verdicts, **added)


def _overlaps_first(low: pd.Series, high: pd.Series) -> pd.Series:
    overlaps = ((low <= high[0]) & (high >= low[0])).astype("boolean")
    return overlaps.where((low + low[0]).notna())


def _gumbel_cdf(reduced: FloatArray) -> FloatArray:
    # SciPy's takes five times as long, and its import would add half to a comparison's time.
    with np.errstate(over="ignore"):
        return -np.expm1(-np.exp(reduced))


def _gumbel_curve(location: float, scale: float) -> pd.DataFrame:
    kt = np.linspace(0, 1, 200)
    reduced = np.minimum((kt - location) / scale, 700.0)  # exp() must not overflow
    density = np.exp(reduced - np.exp(reduced)) / scale
    return pd.DataFrame({"kt": kt, "density": density, "share_below": _gumbel_cdf(reduced)})


def _stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["series", None]).reset_index(0).reset_index(drop=True)


def monthly_errors(series: Mapping[str, pd.DataFrame], input_kt: FloatArray) -> pd.DataFrame:
    """Return each series' mean Kt by calendar month, beside the mean that it was made for."""
    means = {name: days.groupby("month")["kt"].mean() for name, days in series.items()}
    table = pd.concat(means, names=["series"]).reset_index().astype({"month": "int64"})
    table["input_kt"] = input_kt[table["month"] - 1]
    return table.assign(error_pct=100 * (table["kt"] / table["input_kt"] - 1))
