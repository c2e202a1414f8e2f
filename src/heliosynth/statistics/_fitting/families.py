"""The fifteen distributions of Souza and others, with the parameters that MATLAB gives them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import stats

from heliosynth._types import FloatArray
from heliosynth.statistics._fitting import estimators as direct
from heliosynth.statistics._fitting import search


@dataclass(frozen=True)
class Family:
    """A distribution's estimator, and how its parameters become a frozen SciPy distribution."""

    label: str
    parameters: tuple[str, ...]
    fit: Callable[..., FloatArray]
    freeze: Callable[..., Any]
    support: Literal["real", "positive", "non-negative", "counts"] = "positive"
    # A bounded shape parameter's name and limits. Such an estimator takes the shapes to start from.
    limits: tuple[str, tuple[float, float]] | None = None

    def refit(self, samples: FloatArray, drawn_from: FloatArray) -> FloatArray:
        """Fit samples that were drawn from known parameters, searching from their shape alone."""
        if self.limits is None:
            return self.fit(samples)
        return self.fit(samples, [drawn_from[self.parameters.index(self.limits[0])]])


def _rician(s: FloatArray, sigma: FloatArray) -> Any:
    # A narrow one is normal to 1e-4, while SciPy's series for it slow down and then overflow.
    if np.all(s > 25 * sigma):
        return stats.norm(np.hypot(s, sigma), sigma)
    return stats.rice(s / sigma, scale=sigma)


FAMILIES = {
    "normal": Family("Normal", ("mu", "sigma"), direct.fit_normal, stats.norm, "real"),
    "birnbaum_saunders": Family(
        "Birnbaum-Saunders",
        ("beta", "gamma"),
        direct.fit_birnbaum_saunders,
        lambda beta, gamma: stats.fatiguelife(gamma, scale=beta),
    ),
    "exponential": Family(
        "Exponential", ("mu",), direct.fit_mean, lambda mu: stats.expon(scale=mu), "non-negative"
    ),
    "gumbel_minimum": Family(
        "Gumbel (minima)", ("mu", "sigma"), direct.fit_gumbel_minimum, stats.gumbel_l, "real"
    ),
    "gamma": Family("Gamma", ("a", "b"), direct.fit_gamma, lambda a, b: stats.gamma(a, scale=b)),
    "gev": Family(
        "GEV",
        ("K", "sigma", "mu"),
        search.fit_gev,
        lambda k, sigma, mu: stats.genextreme(-k, mu, sigma),
        "real",
        ("K", search.GEV_SHAPE_LIMITS),
    ),
    "inverse_gaussian": Family(
        "Inverse Gaussian",
        ("mu", "lambda"),
        direct.fit_inverse_gaussian,
        lambda mu, shape: stats.invgauss(mu / shape, scale=shape),
    ),
    "logistic": Family("Logistic", ("mu", "sigma"), search.fit_logistic, stats.logistic, "real"),
    "lognormal": Family(
        "Lognormal",
        ("mu", "sigma"),
        direct.fit_lognormal,
        lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    ),
    "nakagami": Family(
        "Nakagami",
        ("mu", "omega"),
        direct.fit_nakagami,
        lambda mu, omega: stats.nakagami(mu, scale=np.sqrt(omega)),
    ),
    "poisson": Family("Poisson", ("lambda",), direct.fit_mean, stats.poisson, "counts"),
    "t_location_scale": Family(
        "t location-scale",
        ("mu", "sigma", "nu"),
        search.fit_t,
        lambda mu, sigma, nu: stats.t(nu, mu, sigma),
        "real",
        ("nu", search.T_FREEDOM_LIMITS),
    ),
    "rayleigh": Family("Rayleigh", ("b",), direct.fit_rayleigh, lambda b: stats.rayleigh(scale=b)),
    "rician": Family("Rician", ("s", "sigma"), direct.fit_rician, _rician),
    "weibull": Family(
        "Weibull", ("c", "k"), direct.fit_weibull, lambda c, k: stats.weibull_min(k, scale=c)
    ),
}
