"""Identify, estimate and check an ARMA model. Macagnan (1989), sections 3.5 and 5.1.2."""

import warnings
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, stats
from statsmodels.stats.stattools import jarque_bera
from statsmodels.tsa.statespace.sarimax import SARIMAX

from heliosynth._arguments import as_daily_table, converting
from heliosynth._calendar import MONTH_NAMES
from heliosynth._errors import NotEnoughData, warn
from heliosynth._gaps import at_equal_steps
from heliosynth._short_repr import short_repr
from heliosynth._types import FloatArray
from heliosynth.quality import measured_days
from heliosynth.statistics._arma_roots import inverse_roots, screen_roots
from heliosynth.statistics._assumptions import stationarity_tests, warn_unless_standard_normal
from heliosynth.statistics._autocorrelation import (
    autocorrelation,
    count_pairs,
    partial_autocorrelation,
)
from heliosynth.statistics._box_jenkins_wording import (
    arma_equation_in_words,
    box_jenkins_in_words,
    order_choice_in_words,
)
from heliosynth.statistics._clearness import describe
from heliosynth.statistics._kt_distribution import MEAN_KT_RANGE, KtMapping, is_climatic
from heliosynth.statistics._settings import BoxJenkinsSettings

_SIGNIFICANCE = 0.05
_MIN_PAIRS = 60
# With its default tolerances, L-BFGS stops on the flat ridge along which two roots nearly cancel.
_OPTIMISER = {"factr": 1e5, "pgtol": 1e-6, "epsilon": 1e-7, "m": 30, "maxiter": 200}
# In statsmodels' unconstrained parameters; it keeps the roots off the unit circle.
_BOUNDS = (-1000.0, 1000.0)
# The optimiser needs a finite loss even where the likelihood cannot be computed.
_WORST_LOSS = 1e3
# Weather has a slow component: an AR root and an MA root that nearly cancel, about here.
_SLOW_AR_ROOT, _SLOW_MA_ROOT = 0.9, 0.85


@dataclass(frozen=True)
class ArmaFit:
    """x(n) = sum ar_i x(n - i) + w(n) + sum ma_j w(n - j), for a series about its mean.

    Attributes:
        ar: The autoregressive coefficients, from lag 1.
        ma: The moving-average ones. Macagnan's theta (1989, eq. 5.7) is their negative.
        standard_errors: Those of ``ar``, then those of ``ma``.
        noise_variance: The variance of w, in the series' unit squared.
        log_likelihood: The exact Gaussian log-likelihood of the days that exist.
        converged: Whether the optimiser met its tolerance.
        residuals: One-step errors over their own standard deviation; NaN on a missing day.
    """

    ar: tuple[float, ...]
    ma: tuple[float, ...]
    standard_errors: tuple[float, ...]
    noise_variance: float
    log_likelihood: float
    converged: bool
    residuals: FloatArray

    @property
    def name(self) -> str:
        """The order, as in "ARMA(1,0)"."""
        return f"ARMA({len(self.ar)},{len(self.ma)})"


@dataclass(frozen=True)
class ArmaSearch:
    """Every order that was tried, and the choice among them.

    Attributes:
        best: The chosen model; its coefficients are ``best.ar`` and ``best.ma``.
        reason: Why it was chosen, in plain sentences.
        orders: A row an order: criteria, the tests of its residuals, the moduli of its largest
            inverse roots with their ``root_limit``, and the least ``root_distance`` between an AR
            and an MA root. ``set_aside`` gives the reason why an order is not admissible, or "".
        estimates: A row a coefficient of each order, with its ``standard_error`` from the outer
            product of gradients. The chosen order also has a ``robust_standard_error``.
        roots: A row an inverse root of each order: ``model``, ``part`` ("ar" or "ma"), ``real``,
            ``imaginary`` and ``modulus``.
    """

    best: ArmaFit
    reason: str
    orders: pd.DataFrame
    estimates: pd.DataFrame
    roots: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def equation(self) -> str:
        """The chosen model as an equation with its standard errors."""
        return arma_equation_in_words(self.orders, self.estimates)


@short_repr
@dataclass(frozen=True)
class BoxJenkinsAnalysis:
    """A record's Kt as a normal variable, and the ARMA model of that.

    Attributes:
        chi: By ``date``: ``kt``, its ``analytic`` and ``empirical`` χ, and the ``residual``.
        mapping: The moments, ``r1`` and ``r2`` of each of those four ``series``.
        correlograms: ``series``, ``lag_days``, ``acf``, ``pacf`` and their 95 % ``limit``.
        search: What ``identify_arma`` found.
        finding: The result in a sentence.
        facts: The ``mapping``, ``criterion`` and ``lags`` that were used, and the chosen model's
            coefficients ``ar`` and ``ma``.
        stationarity: The table of ``stationarity_tests`` for the modelled χ.
    """

    chi: pd.DataFrame
    mapping: pd.DataFrame
    correlograms: pd.DataFrame
    search: ArmaSearch
    finding: str
    facts: dict[str, Any] = field(default_factory=dict)
    stationarity: pd.DataFrame = field(default_factory=pd.DataFrame)


@converting(daily=as_daily_table)
def analyse_box_jenkins(
    daily: pd.DataFrame, settings: BoxJenkinsSettings | None = None
) -> BoxJenkinsAnalysis:
    """Map daily Kt to a normal variable χ, and identify its ARMA model.

    A calendar month whose mean Kt is outside 0.03 to 0.90, as beside polar night, has no χ. A χ
    that is far from standard normal gives a warning.

    Args:
        daily: The table of ``daily_totals``. Filled days do not count.
        settings: The mapping, the highest orders and the lags.

    Returns:
        The mapped series, their moments and correlograms, the tests of stationarity, and the model.

    References:
        Macagnan (1989), sections 3.5 and 5.1.
    """
    settings = settings or BoxJenkinsSettings()
    chi = mapped_series(measured_days(daily))
    modelled = chi[settings.mapping]
    search = identify_arma(modelled, settings)
    chi["residual"] = search.best.residuals
    moments = mapping_moments(chi)
    if settings.mapping == "analytic":  # Ranks are standard normal by construction.
        warn_unless_standard_normal(describe(modelled), modelled.count())
    facts = settings.model_dump(include={"mapping", "criterion", "lags"})
    facts |= {"ar": list(search.best.ar), "ma": list(search.best.ma)}
    finding = box_jenkins_in_words(moments, search.orders, facts)
    lags = correlograms(chi, settings.lags)
    stationarity = stationarity_tests(modelled, settings.lags)
    return BoxJenkinsAnalysis(chi, moments, lags, search, finding, facts, stationarity)


def mapped_series(daily: pd.DataFrame) -> pd.DataFrame:
    """Return each day's ``kt`` and its ``analytic`` and ``empirical`` χ (Macagnan 1989, eq. 5.6).

    Both refer a day to its calendar month over the whole record, as a generator does, so a month
    that was duller than usual stays so in χ.
    """
    kt, month = daily["kt"], daily.index.month
    mean_kt = kt.groupby(month).transform("mean")
    mapped = kt.where(is_climatic(mean_kt))
    if (dropped := month[kt.notna() & mapped.isna()]).size:
        names = ", ".join(MONTH_NAMES[number - 1] for number in np.unique(dropped))
        warn(
            f"The mean Kt of {names} is outside {MEAN_KT_RANGE[0]} to {MEAN_KT_RANGE[1]}, as "
            f"happens beside polar night, so the ARMA model leaves out those {dropped.size} days."
        )
    return daily[["kt"]].assign(
        analytic=KtMapping().to_chi(mapped, mean_kt), empirical=empirical_chi(mapped, month)
    )


def empirical_chi(kt: ArrayLike, month: ArrayLike) -> FloatArray:
    """Return χ from each day's rank in its calendar month; ties share their middle rank."""
    months = pd.Series(np.asarray(kt, float)).groupby(np.asarray(month))
    return stats.norm.ppf((months.rank() - 0.5) / months.transform("count"))


def mapping_moments(series: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each column: a good mapping has mean 0, SD 1, no skew and no excess."""
    shown = ["series", "mean", "sd", "skewness", "excess_kurtosis", "r1", "r2"]
    return pd.DataFrame([{"series": name, **describe(series[name])} for name in series])[shown]


def correlograms(series: pd.DataFrame, lags: int) -> pd.DataFrame:
    """Return the ACF and PACF of each column, with the 95 % limit for independent days."""
    tables = []
    for name, values in series.items():
        table = pd.DataFrame({"series": name, "lag_days": np.arange(1, lags + 1)})
        table["acf"] = autocorrelation(values, lags)[1:]
        table["pacf"] = partial_autocorrelation(values, lags)[1:]
        tables.append(table.assign(limit=1.96 / np.sqrt(values.count())))
    return pd.concat(tables, ignore_index=True)


def identify_arma(chi: ArrayLike, settings: BoxJenkinsSettings | None = None) -> ArmaSearch:
    """Fit each ARMA(p, q) up to the highest orders by exact maximum likelihood, and choose one.

    A model is set aside if an inverse root has a modulus above 0.98 (above 1 - 14.1/N for under
    705 days), or if an AR and an MA root are less than 0.05 apart. The choice is the lowest
    criterion among the other models whose residuals pass the Ljung-Box test at 5 %, or among all
    the others if none passes. White noise has no roots, so there always is a choice.

    Args:
        chi: A normal variable on consecutive days, in any unit. NaN marks a missing day, and so
            does a missing row of a Series that is indexed by date.
        settings: The highest orders, the criterion and the lags of the test.

    Returns:
        The chosen model as ``best``, the ``reason``, and the tables ``orders``, ``estimates`` and
        ``roots``.

    Raises:
        NotEnoughData: There are under 60 pairs of consecutive days, or the series is constant.

    References:
        Box and Jenkins (1976), Time Series Analysis: Forecasting and Control. Ljung and Box (1978).
    """
    settings = settings or BoxJenkinsSettings()
    series = at_equal_steps(chi)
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
        with warnings.catch_warnings(action="ignore"):  # ``converged`` tells what they would
            by_order[p, q] = _fit(centred, p, q, by_order)
    fits = list(by_order.values())
    orders = pd.DataFrame([_check(fit, settings.lags) for fit in fits])
    days = int(np.isfinite(series).sum())
    screening = pd.DataFrame([screen_roots(fit.ar, fit.ma, days) for fit in fits])
    admissible = orders[screening["set_aside"] == ""]
    adequate = admissible[admissible["ljung_box_p"] >= _SIGNIFICANCE]
    chosen = (admissible if adequate.empty else adequate)[settings.criterion].idxmin()
    orders = orders.assign(chosen=orders.index == chosen).join(screening)
    best, estimates = fits[chosen], _estimates(fits).assign(robust_standard_error=np.nan)
    of_best = estimates["model"] == best.name
    estimates.loc[of_best, "robust_standard_error"] = _robust_standard_errors(centred, best)
    reason = order_choice_in_words(orders, settings.model_dump())
    return ArmaSearch(best, reason, orders, estimates, _roots(fits))


def _fit(centred: FloatArray, p: int, q: int, lower: dict[tuple[int, int], ArmaFit]) -> ArmaFit:
    """Fit ARMA(p, q). The result is at least as likely as each fit of a ``lower`` order."""
    model = SARIMAX(centred, order=(p, 0, q), concentrate_scale=p + q > 0)
    if p + q == 0:
        variance = float(np.nanvar(centred))
        likelihood = model.loglike([variance])
        return ArmaFit((), (), (), variance, likelihood, True, centred / variance**0.5)
    from heliosynth.statistics._arma_likelihood import arma_log_likelihood

    def loss(unconstrained: FloatArray) -> float:
        ar_and_ma = model.transform_params(unconstrained)
        likelihood = arma_log_likelihood(centred, ar_and_ma[:p], ar_and_ma[p:])
        return -likelihood / len(centred) if np.isfinite(likelihood) else _WORST_LOSS

    options = {"approx_grad": True, "bounds": [_BOUNDS] * (p + q), **_OPTIMISER}
    starts = map(model.untransform_params, _starts(p, q, lower))
    peaks = [optimize.fmin_l_bfgs_b(loss, start, **options) for start in starts]
    best, _, outcome = min(peaks, key=lambda peak: peak[1])
    result = model.filter(model.transform_params(best), cov_type="opg")
    return ArmaFit(
        ar=tuple(result.params[:p].tolist()),
        ma=tuple(result.params[p:].tolist()),
        standard_errors=tuple(result.bse.tolist()),
        noise_variance=float(result.scale),
        log_likelihood=float(result.llf),
        converged=outcome["warnflag"] == 0,
        residuals=np.where(np.isfinite(centred), result.standardized_forecasts_error[0], np.nan),
    )


def _robust_standard_errors(centred: FloatArray, fit: ArmaFit) -> FloatArray:
    """Return the sandwich estimates, which allow for skewed noise and a seasonal variance."""
    if not fit.ar + fit.ma:
        return np.empty(0)
    model = SARIMAX(centred, order=(len(fit.ar), 0, len(fit.ma)), concentrate_scale=True)
    with warnings.catch_warnings(action="ignore"):  # A singular Hessian gives NaN.
        return model.filter(np.array(fit.ar + fit.ma), cov_type="robust_approx").bse


def _starts(p: int, q: int, lower: dict[tuple[int, int], ArmaFit]) -> list[FloatArray]:
    """Return the best nested fit and, for a mixed model, a start with a slow pair of roots."""
    nested = [lower[order] for order in [(p - 1, q), (p, q - 1)] if order in lower]
    best = max(nested, key=lambda fit: fit.log_likelihood)
    starts = [np.r_[best.ar, np.zeros(p - len(best.ar)), best.ma, np.zeros(q - len(best.ma))]]
    if p and q:
        fast = lower[p - 1, q - 1]
        ar = -np.convolve([1, *np.negative(fast.ar)], [1, -_SLOW_AR_ROOT])
        ma = np.convolve([1, *fast.ma], [1, -_SLOW_MA_ROOT])
        starts.append(np.r_[ar[1:], ma[1:]])
    return starts


def ljung_box(residuals: FloatArray, lags: int, coefficients: int) -> tuple[float, float]:
    """Return the Ljung-Box statistic and its p-value, each lag weighted by the pairs it has.

    statsmodels' test takes every lag to have N - k pairs. With gaps it has fewer, its r is
    noisier than that, and white noise would be rejected far too often.
    """
    count = np.isfinite(residuals).sum()
    lag = np.arange(1, lags + 1)
    pairs = np.array([count_pairs(np.isfinite(residuals), k) for k in range(1, lags + 1)])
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


def _roots(fits: list[ArmaFit]) -> pd.DataFrame:
    rows = [
        (fit.name, part, root.real, root.imag, abs(root))
        for fit in fits
        for part, roots in zip(("ar", "ma"), inverse_roots(fit.ar, fit.ma), strict=True)
        for root in roots
    ]
    types = {"model": str, "part": str, "real": float, "imaginary": float, "modulus": float}
    return pd.DataFrame(rows, columns=list(types)).astype(types)
