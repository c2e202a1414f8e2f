"""Set synthetic daily Kt beside measured. Macagnan (1989), section 5.4.

A series is a frame of consecutive days with ``month`` and ``kt``; NaN marks a day without a Kt.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from heliosynth._types import FloatArray
from heliosynth.statistics._clearness import kt_histogram
from heliosynth.statistics._description import describe
from heliosynth.statistics._fitting.estimators import fit_gumbel_minimum
from heliosynth.statistics._kolmogorov_smirnov import ks_distance

MEASURED_SERIES = "measured"
_NORMAL_97_5 = 1.959964
# The inverse of the Gumbel distribution's information, in squared scales per value.
_VARIANCE_FACTORS = {
    "location": 1 + 6 * (1 - np.euler_gamma) ** 2 / np.pi**2,
    "scale": 6 / np.pi**2,
}


def compare_series(series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a row for each series: Tables 5.2 to 5.7, and its KS test against the first (5.8).

    ``ks_p`` takes the days as independent. ``ks_p_effective`` counts each series as
    N (1 - r1) / (1 + r1) independent days, which is nearer the truth.
    """
    table = pd.DataFrame([{"series": name, **describe(series[name]["kt"])} for name in series])
    first, *others = (days["kt"].dropna().to_numpy() for days in series.values())
    distances = [stats.ks_2samp(first, kt, method="asymp").statistic for kt in others]
    table["against"] = next(iter(series))
    table["ks"] = [np.nan, *distances]
    r1 = table["r1"].fillna(0).clip(lower=0)
    counts = {"ks_p": table["days"], "ks_p_effective": table["days"] * (1 - r1) / (1 + r1)}
    for name, count in counts.items():
        table[name] = stats.kstwobign.sf(table["ks"] / np.sqrt(1 / count + 1 / count[0]))
    return table


def gumbel_fit(kt: ArrayLike) -> dict[str, float]:
    """Fit Gumbel's distribution of minima (eq. 5.14), with 95 % limits for independent days."""
    values = np.asarray(kt, dtype=float)
    ordered = np.sort(values[np.isfinite(values)])
    location, scale = fit_gumbel_minimum(ordered[None])[0].tolist()
    fit: dict[str, float] = {}
    for name, estimate in {"location": location, "scale": scale}.items():
        margin = _NORMAL_97_5 * scale * (_VARIANCE_FACTORS[name] / ordered.size) ** 0.5
        fit |= {name: estimate, f"{name}_low": estimate - margin, f"{name}_high": estimate + margin}
    distance = float(ks_distance(stats.gumbel_l.cdf(ordered, location, scale)))
    return fit | {"ks": distance, "ks_root_n": distance * ordered.size**0.5}


def gumbel_fits(series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return each series' Gumbel fit, and whether its intervals overlap those of the first."""
    fits = pd.DataFrame([{"series": name, **gumbel_fit(series[name]["kt"])} for name in series])
    for name in _VARIANCE_FACTORS:
        low, high = fits[f"{name}_low"], fits[f"{name}_high"]
        fits[f"{name}_overlaps"] = (low <= high[0]) & (high >= low[0])
    return fits


def frequency_polygons(series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return the histogram of each series (Figures 5.1 to 5.4)."""
    histograms = {name: kt_histogram(days["kt"]) for name, days in series.items()}
    return pd.concat(histograms, names=["series", None]).reset_index(0).reset_index(drop=True)


def monthly_errors(series: Mapping[str, pd.DataFrame], input_kt: FloatArray) -> pd.DataFrame:
    """Return each series' mean Kt by calendar month, beside the mean that it was made for."""
    means = {name: days.groupby("month")["kt"].mean() for name, days in series.items()}
    table = pd.concat(means, names=["series"]).reset_index().astype({"month": "int64"})
    table["input_kt"] = input_kt[table["month"] - 1]
    return table.assign(error_pct=100 * (table["kt"] / table["input_kt"] - 1))


def comparison_in_words(comparison: pd.DataFrame, monthly: pd.DataFrame) -> str:
    """Return the finding of the comparison."""
    if comparison["series"][0] != MEASURED_SERIES:
        errors = monthly["error_pct"].abs()
        return (
            "With no measured days to compare with, the synthetic series can be checked only "
            f"against the twelve means: they keep them within {errors.mean():.1f} % on average "
            f"({errors.max():.1f} % at worst)."
        )
    nearest, r1 = comparison.loc[comparison["ks"].idxmin()], comparison["r1"][0]
    persistence = f"; its day-to-day correlation is {nearest['r1']:.2f} against a measured {r1:.2f}"
    return (
        f"Of {len(comparison) - 1} synthetic series, '{nearest['series']}' is distributed most "
        f"like the days that they were fitted to (largest gap {100 * nearest['ks']:.1f} % of days)"
        f"{'' if np.isnan(r1) else persistence}."
    )
