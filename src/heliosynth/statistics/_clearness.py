"""The tables of a station's daily Kt in Macagnan (1989), chapter 2."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from heliosynth import NotEnoughData
from heliosynth._arguments import as_daily_table, as_dated
from heliosynth._gaps import at_equal_steps
from heliosynth._short_repr import short_repr
from heliosynth.quality import measured_days
from heliosynth.statistics._autocorrelation import lag_correlation
from heliosynth.statistics._indicators import ks_distance
from heliosynth.statistics._kt_distribution import bendt, hollands_huget

_KT_CLASS_WIDTH = 0.025
_CURVE_KT = np.linspace(0, 1, 101)
_NOMINAL_MEANS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
_MONTHS_FOR_NARROW_CLASS = 3
# Lilliefors (1967): the 5 % point of D times the root of N, with mean and SD from the sample.
_LILLIEFORS_5_PCT = 0.886


@short_repr
@dataclass(frozen=True)
class ClearnessTables:
    """The tables that describe a record's daily Kt.

    Attributes:
        daily: The table of ``daily_totals``. Filled days do not count.
        monthly: The table of ``monthly_means``.

    References:
        Macagnan (1989), Tables 2.2 to 2.4 and 6.2. Bendt, Collares-Pereira and Rabl (1981), The
        frequency distribution of daily insolation values, Solar Energy 27.
    """

    daily: pd.DataFrame
    monthly: pd.DataFrame

    def __post_init__(self) -> None:
        daily = as_daily_table(self.daily, undated_too=True)
        object.__setattr__(self, "daily", measured_days(daily))
        object.__setattr__(self, "monthly", as_dated(self.monthly))

    def description(self) -> pd.DataFrame:
        """Return one row, with the keys of ``describe`` as columns."""
        daily = self.daily
        if daily["kt"].isna().all():
            raise NotEnoughData(
                f"The record has no usable day of irradiation: {(daily['suspect'] != '').sum():,} "
                f"of its {len(daily):,} days are suspect, and the others are missing, incomplete "
                "or beyond the physical limits. The validate stage lists the faults."
            )
        return pd.DataFrame([describe(daily["kt"])])

    def long_term(self) -> pd.DataFrame:
        """Return by ``month``: ``kt``, ``ghi_wh_m2``, ``kt_sd_across_months``, ``usable_days``."""
        days = self.daily.groupby(self.daily.index.month.rename("month"))
        table = days[["kt", "ghi_wh_m2"]].mean()
        table["kt_sd_across_months"] = self.monthly.groupby("month")["kt"].std()
        table["usable_days"] = days["kt"].count()
        return table.reset_index().astype({"month": "int64"})

    def histogram(self) -> pd.DataFrame:
        """Return the ``days`` and probability ``density`` of each class of ``kt``."""
        return kt_histogram(self.daily["kt"])

    def cumulative_curves(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return cumulative curves of daily Kt by monthly mean, beside two theories.

        A curve pools the months whose mean is within 0.01 of 0.2, 0.3, ... 0.8, or within 0.05
        where fewer than three are that near. The theories are taken at the pooled days' own mean.

        Returns:
            The curves (``nominal_kt``, ``kt``, ``measured``, ``hollands_huget``, ``bendt``), and a
            row each (``half_width``, ``mean_kt``, ``days``, ``ks_hollands_huget``, ``ks_bendt``).
        """
        kt, monthly_kt = self.daily["kt"], self.monthly["kt"]
        month_mean = monthly_kt.reindex(kt.index, method="ffill")
        curves, classes = [], []
        for nominal in _NOMINAL_MEANS:
            near = ((monthly_kt - nominal).abs() <= 0.01).sum() >= _MONTHS_FOR_NARROW_CLASS
            half_width = 0.01 if near else 0.05
            ordered = np.sort(kt[(month_mean - nominal).abs() <= half_width].dropna())
            if (days := ordered.size) == 0:
                continue
            mean = float(ordered.mean())
            measured = ordered.searchsorted(_CURVE_KT, side="right") / days
            curve = pd.DataFrame({"nominal_kt": nominal, "kt": _CURVE_KT, "measured": measured})
            row = {"nominal_kt": nominal, "half_width": half_width, "mean_kt": mean, "days": days}
            for name, law in {"hollands_huget": hollands_huget(mean), "bendt": bendt(mean)}.items():
                curve[name] = law.cdf(_CURVE_KT)
                row[f"ks_{name}"] = float(ks_distance(law.cdf(ordered)))
            curves.append(curve)
            classes.append(row)
        if not curves:
            raise NotEnoughData(
                "No month has both enough usable days and a mean Kt from 0.15 to 0.85."
            )
        return pd.concat(curves, ignore_index=True), pd.DataFrame(classes)


def describe(kt: ArrayLike) -> dict[str, float]:
    """Return the descriptive statistics of daily Kt.

    Args:
        kt: The clearness index of consecutive days. NaN marks a missing day, and so does a missing
            row of a Series that is indexed by date.

    Returns:
        ``mean``, ``median``, ``sd``, ``q1``, ``q3``, ``quartile_deviation``, ``skewness``,
        ``excess_kurtosis``, ``min``, ``max``, ``days``, and the autocorrelations ``r1`` and ``r2``.

    References:
        Macagnan (1989), Tables 2.2 and 2.4.
    """
    series = at_equal_steps(kt)
    values = series[np.isfinite(series)]
    if values.size < 2 or np.ptp(values) == 0:
        raise NotEnoughData("Statistics of daily Kt need at least two usable days that differ.")
    low, q1, median, q3, high = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
    scores = (values - values.mean()) / values.std()
    squares = scores * scores
    return {
        "mean": float(values.mean()),
        "median": median,
        "sd": float(values.std(ddof=1)),
        "q1": q1,
        "q3": q3,
        "quartile_deviation": (q3 - q1) / 2,
        "skewness": float(np.mean(squares * scores)),
        "excess_kurtosis": float(np.mean(squares * squares) - 3),
        "min": low,
        "max": high,
        "days": values.size,
        "r1": lag_correlation(series, 1),
        "r2": lag_correlation(series, 2),
    }


def normality_test(kt: ArrayLike) -> dict[str, float]:
    """Test daily Kt against the normal distribution with its own mean and SD, at 5 %.

    Args:
        kt: Daily clearness indices; NaN is dropped.

    Returns:
        ``days``, the distance ``ks``, its limit ``ks_critical``, and whether Kt is ``normal``.

    References:
        Lilliefors (1967), On the Kolmogorov-Smirnov test for normality with mean and variance
        unknown, Journal of the American Statistical Association 62. Macagnan (1989), Table 2.1.
    """
    from statsmodels.stats.diagnostic import lilliefors

    values = np.asarray(kt, dtype=float)
    values = values[np.isfinite(values)]
    if values.size < 4 or np.ptp(values) == 0:
        raise NotEnoughData("A test of normality needs four usable days that are not all equal.")
    ks, critical = float(lilliefors(values)[0]), _LILLIEFORS_5_PCT / values.size**0.5
    return {"days": values.size, "ks": ks, "ks_critical": critical, "normal": ks <= critical}


def kt_histogram(kt: ArrayLike) -> pd.DataFrame:
    """Return the ``days`` and probability ``density`` of each class of Kt, named by its middle."""
    values, edges = np.asarray(kt, dtype=float), np.linspace(0, 1, round(1 / _KT_CLASS_WIDTH) + 1)
    days, _ = np.histogram(values[np.isfinite(values)], edges)
    density = days / days.sum() / _KT_CLASS_WIDTH
    return pd.DataFrame({"kt": edges[:-1] + _KT_CLASS_WIDTH / 2, "days": days, "density": density})
