"""Identify, estimate and check an ARMA model. Macagnan (1989), sections 3.5 and 5.1.2."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.stats.stattools import jarque_bera

from heliosynth._errors import NotEnoughData
from heliosynth._types import FloatArray
from heliosynth.statistics._arma_likelihood import ArmaFit, fit_arma
from heliosynth.statistics._autocorrelation import autocorrelation, count_pairs
from heliosynth.statistics._settings import BoxJenkinsSettings

SIGNIFICANCE = 0.05
_MIN_PAIRS = 60


@dataclass(frozen=True)
class ArmaSearch:
    """Every order that was tried, and the choice among them.

    Attributes:
        best: The chosen model; its coefficients are ``best.ar`` and ``best.ma``.
        reason: Why it was chosen, in plain sentences.
        orders: A row an order: criteria, and the tests of its residuals.
        estimates: A row a coefficient of each order, with its standard error.
    """

    best: ArmaFit
    reason: str
    orders: pd.DataFrame
    estimates: pd.DataFrame


def identify_arma(chi: ArrayLike, settings: BoxJenkinsSettings | None = None) -> ArmaSearch:
    """Fit each ARMA(p, q) up to (2, 2) to consecutive days, of which NaN marks the missing ones.

    The choice is the lowest BIC among the models whose residuals pass the Ljung-Box test at 5 %,
    or among all of them if none passes.
    """
    settings = settings or BoxJenkinsSettings()
    series = np.asarray(chi, dtype=float)
    series = np.where(np.isfinite(series), series, np.nan)
    pairs = count_pairs(np.isfinite(series), 1)
    if pairs < _MIN_PAIRS or np.nanmin(series) == np.nanmax(series):
        raise NotEnoughData(
            f"An ARMA model needs {_MIN_PAIRS} pairs of consecutive usable days whose values "
            f"vary; this record has {pairs} pairs."
        )
    centred = series - np.nanmean(series)
    by_order: dict[tuple[int, int], ArmaFit] = {}
    for p, q in product(range(settings.max_ar_order + 1), range(settings.max_ma_order + 1)):
        nested = [by_order[order] for order in [(p - 1, q), (p, q - 1)] if order in by_order]
        by_order[p, q] = fit_arma(centred, p, q, nested)
    fits = list(by_order.values())
    orders = pd.DataFrame([_check(fit, settings.lags) for fit in fits])
    adequate = orders[orders["ljung_box_p"] >= SIGNIFICANCE]
    chosen = (orders if adequate.empty else adequate)[settings.criterion].idxmin()
    orders["chosen"] = orders.index == chosen
    reason = _explain(orders.loc[chosen], len(adequate), len(orders), settings)
    return ArmaSearch(fits[chosen], reason, orders, _estimates(fits))


def ljung_box(residuals: FloatArray, lags: int, coefficients: int) -> tuple[float, float]:
    """Return the Ljung-Box statistic and its p-value, each lag weighted by the pairs it has."""
    count = np.isfinite(residuals).sum()
    lag = np.arange(1, lags + 1)
    pairs = np.array([count_pairs(np.isfinite(residuals), k) for k in lag])
    used = (pairs > 0) & (lag < count)
    r = autocorrelation(residuals, lags)[1:][used]
    statistic = count * (count + 2) * np.sum(r**2 * pairs[used] / (count - lag[used]) ** 2)
    return float(statistic), float(stats.chi2.sf(statistic, used.sum() - coefficients))


def _check(fit: ArmaFit, lags: int) -> dict[str, object]:
    shocks = fit.residuals[np.isfinite(fit.residuals)]
    coefficients = len(fit.ar) + len(fit.ma)
    unknowns = coefficients + 2  # with the mean and the noise variance
    portmanteau, white_p = ljung_box(fit.residuals, lags, coefficients)
    normality, normal_p, skewness, kurtosis = jarque_bera(shocks)
    return {
        "model": fit.name,
        "p": len(fit.ar),
        "q": len(fit.ma),
        "log_likelihood": fit.log_likelihood,
        "aic": 2 * unknowns - 2 * fit.log_likelihood,
        "bic": np.log(shocks.size) * unknowns - 2 * fit.log_likelihood,
        "noise_variance": fit.noise_variance,
        "ljung_box": portmanteau,
        "ljung_box_p": white_p,
        "jarque_bera": normality,
        "jarque_bera_p": normal_p,
        "residual_skewness": skewness,
        "residual_excess_kurtosis": kurtosis - 3,
        "converged": fit.converged,
    }


def _estimates(fits: list[ArmaFit]) -> pd.DataFrame:
    rows = []
    for fit in fits:
        terms = [f"ar{i + 1}" for i in range(len(fit.ar))]
        terms += [f"ma{i + 1}" for i in range(len(fit.ma))]
        values = zip(terms, fit.ar + fit.ma, fit.standard_errors, strict=True)
        rows += [(fit.name, *value) for value in values]
    return pd.DataFrame(rows, columns=["model", "term", "estimate", "standard_error"])


def _explain(best: pd.Series, adequate: int, tried: int, settings: BoxJenkinsSettings) -> str:
    lowest = f"{best['model']} has the lowest {settings.criterion.upper()}"
    test = f"the Ljung-Box test over {settings.lags} days"
    if adequate:
        choice = f"{lowest} among the orders whose residuals pass {test} ({adequate} of {tried})."
    else:
        choice = f"{lowest} of {tried} orders, but none leaves residuals that pass {test}."
    verdict = "pass" if best["jarque_bera_p"] >= SIGNIFICANCE else "fail"
    return (
        f"{choice} Its residuals {verdict} the Jarque-Bera test of normality "
        f"(skewness {best['residual_skewness']:.2f}, "
        f"excess kurtosis {best['residual_excess_kurtosis']:.2f})."
    )
