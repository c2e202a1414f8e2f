"""The tables of a station's daily Kt in Macagnan (1989), chapter 2."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr

from heliosynth._errors import NotEnoughData
from heliosynth.statistics._kolmogorov_smirnov import ks_distance
from heliosynth.statistics._kt_distribution import bendt, hollands_huget

KT_CLASS_WIDTH = 0.025
_KT_EDGES = np.linspace(0, 1, round(1 / KT_CLASS_WIDTH) + 1)
_CURVE_KT = np.linspace(0, 1, 101)
_NOMINAL_MEANS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
_MONTHS_FOR_NARROW_CLASS = 3
_THEORIES = {"hollands_huget": hollands_huget, "bendt": bendt}
# Lilliefors (1967): the 5 % point of D times the root of N, with mean and SD from the sample.
_LILLIEFORS_5_PCT = 0.886


def normality_test(kt: ArrayLike) -> dict[str, float]:
    """Return a row of Table 2.1: Kolmogorov and Smirnov's test against the normal distribution."""
    values = np.asarray(kt, dtype=float)
    ordered = np.sort(values[np.isfinite(values)])
    distance = float(ks_distance(ndtr((ordered - ordered.mean()) / ordered.std(ddof=1))))
    critical = _LILLIEFORS_5_PCT / ordered.size**0.5
    return {
        "days": ordered.size,
        "ks": distance,
        "ks_critical": critical,
        "normal": distance <= critical,
    }


def kt_histogram(kt: ArrayLike) -> pd.DataFrame:
    """Return the ``days`` and probability ``density`` of each class of Kt, named by its middle."""
    values = np.asarray(kt, dtype=float)
    days, _ = np.histogram(values[np.isfinite(values)], _KT_EDGES)
    density = days / days.sum() / KT_CLASS_WIDTH
    return pd.DataFrame(
        {"kt": _KT_EDGES[:-1] + KT_CLASS_WIDTH / 2, "days": days, "density": density}
    )


def calendar_months(daily: pd.DataFrame, monthly: pd.DataFrame) -> pd.DataFrame:
    """Return the long-term means of each calendar month (Table 6.2), and their spread by year."""
    days = daily.groupby(daily.index.month.rename("month"))
    table = days[["kt", "ghi_wh_m2"]].mean()
    table["kt_sd_across_months"] = monthly.groupby("month")["kt"].std()
    table["usable_days"] = days["kt"].count()
    return table.reset_index().astype({"month": "int64"})


def cumulative_curves(
    daily: pd.DataFrame, monthly: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the curves of Figures 2.5 and 2.6, and each theory's distance from the measured one.

    A curve pools the months whose mean is within 0.01 of a nominal mean (Table 2.3), or within 0.05
    where fewer than three are that near. The theories are taken at the pooled days' own mean.
    """
    month_mean = monthly["kt"].reindex(daily.index, method="ffill")
    curves, classes = [], []
    for nominal in _NOMINAL_MEANS:
        near = ((monthly["kt"] - nominal).abs() <= 0.01).sum() >= _MONTHS_FOR_NARROW_CLASS
        half_width = 0.01 if near else 0.05
        ordered = np.sort(daily["kt"][(month_mean - nominal).abs() <= half_width].dropna())
        if ordered.size == 0:
            continue
        laws = {name: theory(float(ordered.mean())) for name, theory in _THEORIES.items()}
        measured = ordered.searchsorted(_CURVE_KT, side="right") / ordered.size
        curves.append(
            pd.DataFrame(
                {"nominal_kt": nominal, "kt": _CURVE_KT, "measured": measured}
                | {name: law.cdf(_CURVE_KT) for name, law in laws.items()}
            )
        )
        classes.append(
            {"nominal_kt": nominal, "half_width": half_width, "mean_kt": ordered.mean()}
            | {"days": ordered.size}
            | {f"ks_{name}": float(ks_distance(law.cdf(ordered))) for name, law in laws.items()}
        )
    if not curves:
        raise NotEnoughData("No month has enough usable days for a monthly mean.")
    return pd.concat(curves, ignore_index=True), pd.DataFrame(classes)
