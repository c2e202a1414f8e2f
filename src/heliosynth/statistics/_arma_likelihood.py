"""Exact maximum likelihood for an ARMA model of a series with missing days.

statsmodels' Kalman filter gives the likelihood. Its own optimiser needs hundreds of passes over
the series, so a cheap least-squares fit comes first, and a few scoring steps finish the work.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import lfilter
from statsmodels.tools.numdiff import approx_fprime
from statsmodels.tsa.statespace.sarimax import SARIMAX

from heliosynth._types import FloatArray

_LARGEST_ROOT = 0.9995
_NEGLIGIBLE_GAIN = 0.01  # of log-likelihood: a seventh of a standard error
_MAX_STEPS = 25
_STEP_SHARES = 0.5 ** np.arange(8)


@dataclass(frozen=True)
class ArmaFit:
    """x(n) = sum ar_i x(n - i) + w(n) + sum ma_j w(n - j), for a series about its mean.

    The sign of ``ma`` is statsmodels'. Macagnan's theta (1989, eq. 5.7) is its negative.
    """

    ar: tuple[float, ...]
    ma: tuple[float, ...]
    standard_errors: tuple[float, ...]
    noise_variance: float
    log_likelihood: float
    converged: bool
    # One-step errors in units of their own standard deviation; NaN on a missing day.
    residuals: FloatArray

    @property
    def name(self) -> str:
        return f"ARMA({len(self.ar)},{len(self.ma)})"


def fit_arma(centred: FloatArray, p: int, q: int, nested: Sequence[ArmaFit] = ()) -> ArmaFit:
    """Fit ARMA(p, q). The result is at least as likely as each ``nested`` fit of lower order."""
    model = SARIMAX(centred, order=(p, 0, q), concentrate_scale=p + q > 0)
    if p + q == 0:
        variance = np.array([np.nanvar(centred)])
        scaled = centred / np.sqrt(variance)
        return ArmaFit((), (), (), variance.item(), model.loglike(variance), True, scaled)
    padded = [_padded(fit, p, q) for fit in nested] or [np.zeros(p + q)]
    start = _least_squares(model, centred[np.isfinite(centred)], padded)
    parameters, covariance, converged = _score(model, max([start, *padded], key=model.loglike))
    filtered = model.filter(parameters, return_ssm=True)
    residuals = filtered.forecasts_error[0] / np.sqrt(filtered.forecasts_error_cov[0, 0])
    return ArmaFit(
        ar=tuple(parameters[:p].tolist()),
        ma=tuple(parameters[p:].tolist()),
        standard_errors=tuple(np.sqrt(np.diag(covariance)).tolist()),
        noise_variance=float(filtered.scale),
        log_likelihood=float(filtered.llf),
        converged=converged,
        residuals=np.where(np.isfinite(centred), residuals, np.nan),
    )


def _padded(fit: ArmaFit, p: int, q: int) -> FloatArray:
    return np.array([*fit.ar, *[0.0] * (p - len(fit.ar)), *fit.ma, *[0.0] * (q - len(fit.ma))])


def _least_squares(model: SARIMAX, values: FloatArray, starts: list[FloatArray]) -> FloatArray:
    """Return a starting point: the conditional least-squares fit with the gaps closed up."""
    p, q = model.k_ar, model.k_ma

    def shocks(free: FloatArray) -> FloatArray:
        parameters = model.transform_params(free)
        return lfilter(np.r_[1, -parameters[:p]], np.r_[1, parameters[p:]], values)

    if p and q:
        # Weather has a slow component, a nearly cancelling pair of roots that is hard to reach.
        ar = np.convolve([1, -0.9], [1, -0.3] if p > 1 else [1])
        slow = np.zeros(p + q)
        slow[: ar.size - 1], slow[p] = -ar[1:], -0.8
        starts = [*starts, slow]
    fits = [
        least_squares(shocks, model.untransform_params(start), method="lm", ftol=1e-6, max_nfev=60)
        for start in starts
    ]
    best = model.transform_params(min(fits, key=lambda fit: fit.cost).x)
    return best if _is_stable(best, p) else starts[0]


def _score(model: SARIMAX, parameters: FloatArray) -> tuple[FloatArray, FloatArray, bool]:
    """Climb the exact likelihood by the steps of Berndt, Hall, Hall and Hausman (1974).

    Returns the estimates, their covariance and whether the top was reached.
    """
    for _ in range(_MAX_STEPS):
        scores = approx_fprime(parameters, model.loglikeobs).reshape(model.nobs, -1)
        covariance = np.linalg.pinv(np.einsum("ij,ik->jk", scores, scores), hermitian=True)
        gradient = scores.sum(axis=0)
        step = covariance @ gradient
        if gradient @ step / 2 < _NEGLIGIBLE_GAIN:
            return parameters, covariance, True
        height = model.loglike(parameters)
        for trial in parameters + np.outer(_STEP_SHARES, step):
            if _is_stable(trial, model.k_ar) and (gain := model.loglike(trial) - height) > 0:
                parameters = trial
                break
        else:
            break
        if gain < _NEGLIGIBLE_GAIN:
            return parameters, covariance, True
    return parameters, covariance, False


def _is_stable(parameters: FloatArray, p: int) -> bool:
    """Tell whether the model is stationary and invertible."""
    roots = np.r_[np.roots(np.r_[1, -parameters[:p]]), np.roots(np.r_[1, parameters[p:]])]
    return bool(np.all(np.abs(roots) < _LARGEST_ROOT))
