"""Graham's generator: a Gaussian ARMA process, mapped to the month's distribution of Kt.

Macagnan (1989), section 5.1.

- ``graham``: AR(1) with the site's lag-1 autocorrelation of Kt if it is known, else 0.442.
- ``graham-fixed``: AR(1) with 0.442, the mean of his fifteen stations.
- ``graham-arma``: the ARMA model that Box-Jenkins identification picks for the record.
- ``gumbel``: as ``graham``, on Gumbel's distribution; the suggestion that closes his work.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from heliosynth import InputError, NotEnoughData, Site, statistics
from heliosynth._calendar import Calendar
from heliosynth._setting_names import named
from heliosynth._types import FloatArray
from heliosynth.generators._info import GeneratorInfo
from heliosynth.generators._model import DailyModel
from heliosynth.generators._monthly_means import record_means
from heliosynth.statistics import BoxJenkinsSettings, KtMapping

if TYPE_CHECKING:
    import pandas as pd

Arma = tuple[Sequence[float], Sequence[float]]

MEAN_PHI = 0.442
# Kt is tabulated for χ within ±6, beyond which one day in 500 million falls.
_CHI_LIMIT = 6.0
_CHI_GRID, _CHI_STEP = np.linspace(-_CHI_LIMIT, _CHI_LIMIT, 1201, retstep=True)


class GrahamModel(DailyModel):
    """χ(n) = Σ ar[i] χ(n-1-i) + w(n) + Σ ma[i] w(n-1-i), with the noise that gives variance 1.

    This is eq. 5.7, except that the moving-average terms are added, as in statsmodels.
    """

    ar: tuple[float, ...] = Field(max_length=12)
    ma: tuple[Annotated[float, Field(ge=-1000, le=1000)], ...] = Field(default=(), max_length=12)
    # The polynomial of Gumbel's scale; None stands for Hollands and Huget's distribution.
    gumbel_scale: tuple[float, ...] | None = Field(default=None, min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not _is_stationary(self.ar):
            raise ValueError("the autoregression is not stationary")
        KtMapping(self.gumbel_scale)  # refuses a scale that is too small
        return self

    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, FloatArray]]:
        from scipy.signal import lfilter

        table = KtMapping(self.gumbel_scale).to_kt(_CHI_GRID, self.monthly_kt)
        rise = np.roll(table, -1) - table
        step, gain, covariance = _state_space(self.ar, self.ma)
        # A start from the stationary distribution makes the first day like any other.
        state = step @ rng.multivariate_normal(np.zeros(gain.size), covariance, method="eigh")
        for piece in pieces:
            noise = rng.standard_normal(piece.days)
            chi, state = lfilter(gain, np.append(1.0, -step[:, 0]), noise, zi=state)
            # The grid is even, so a day's cell needs no search.
            place = (chi.clip(-_CHI_LIMIT, _CHI_LIMIT - 1e-9) + _CHI_LIMIT) / _CHI_STEP
            below = place.astype(int)
            cell = below + (piece.month - 1) * _CHI_GRID.size
            yield {"kt": table.take(cell) + (place - below) * rise.take(cell)}


def _ar1_from_means(
    method: str,
    site: Site,
    monthly_kt: Sequence[float],
    *,
    phi: float = MEAN_PHI,
    gumbel: bool = False,
) -> GrahamModel:
    """Return an AR(1) model from twelve means, and φ where it is known."""
    if not _is_stationary((phi,)):
        raise InputError(_not_stationary((phi,)), settings=["phi"])
    scale = KtMapping.GUMBEL_SCALE if gumbel else None
    return GrahamModel(
        method=method, site=site, monthly_kt=tuple(monthly_kt), ar=(phi,), gumbel_scale=scale
    )


def _ar1_from_record(
    method: str,
    site: Site,
    daily: "pd.DataFrame",
    *,
    phi: float | None = None,
    gumbel: bool = False,
) -> GrahamModel:
    """Return an AR(1) model with the record's means, and its φ unless that is given."""
    monthly_kt = record_means(site, daily)[0]
    if phi is None:
        phi = statistics.lag_correlation(daily["kt"], 1)
        if np.isnan(phi):
            raise NotEnoughData(
                "The record's Kt has no lag-1 autocorrelation: it does not vary, or no two usable "
                f"days are adjacent. Give one with {named('phi')}, or choose 'graham-fixed'.",
                settings=["phi"],
            )
    return _ar1_from_means(method, site, monthly_kt, phi=phi, gumbel=gumbel)


def _arma_from_means(
    method: str, site: Site, monthly_kt: Sequence[float], *, arma: Arma | None = None
) -> GrahamModel:
    """Return a model from twelve means and the (ar, ma) coefficients."""
    if arma is None:
        raise NotEnoughData(
            f"The method '{method}' identifies its model on a daily record of irradiation, and "
            "there is none. Fit it to one, or choose 'graham'."
        )
    ar, ma = map(tuple, arma)
    if not _is_stationary(ar):
        # An identified model is the record's doing, and must not stop the other methods.
        raise NotEnoughData(_not_stationary(ar))
    return GrahamModel(method=method, site=site, monthly_kt=tuple(monthly_kt), ar=ar, ma=ma)


def _arma_from_record(
    method: str,
    site: Site,
    daily: "pd.DataFrame",
    *,
    arma: Arma | None = None,
    box_jenkins: BoxJenkinsSettings | None = None,
) -> GrahamModel:
    """Return a model with the record's means, and the coefficients of the box_jenkins stage."""
    monthly_kt = record_means(site, daily)[0]
    if arma is None:
        best = statistics.analyse_box_jenkins(daily, box_jenkins).search.best
        arma = best.ar, best.ma
    return _arma_from_means(method, site, monthly_kt, arma=arma)


def _ar1_generator(name: str, **fixed: Any) -> GeneratorInfo:
    builders = partial(_ar1_from_means, **fixed), partial(_ar1_from_record, **fixed)
    return GeneratorInfo(name, GrahamModel, *builders)


GENERATORS = (
    _ar1_generator("graham", gumbel=False),
    _ar1_generator("graham-fixed", gumbel=False, phi=MEAN_PHI),
    GeneratorInfo(
        "graham-arma",
        GrahamModel,
        _arma_from_means,
        _arma_from_record,
        {"box_jenkins": "box_jenkins"},
        needed_with_means="arma",
    ),
    _ar1_generator("gumbel", gumbel=True),
)


def _not_stationary(ar: Sequence[float]) -> str:
    return (
        f"An autoregression with {', '.join(f'{value:g}' for value in ar)} is not stationary. "
        "A lag-1 autocorrelation lies between -1 and 1, and usually between 0.2 and 0.6."
    )


def _is_stationary(ar: Sequence[float]) -> bool:
    polynomial = np.array([1.0, *np.negative(ar)])
    return bool(np.isfinite(polynomial).all() and (np.abs(np.roots(polynomial)) < 1 - 1e-9).all())


def _state_space(
    ar: Sequence[float], ma: Sequence[float]
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the transition, noise gain and stationary covariance of a state that starts with χ.

    The gain is scaled so that χ has variance 1, which for AR(1) is eq. 5.10.
    """
    from scipy.linalg import solve_discrete_lyapunov

    size = max(len(ar), len(ma) + 1)
    step, gain = np.eye(size, k=1), np.zeros(size)
    step[: len(ar), 0] = ar
    gain[: len(ma) + 1] = [1.0, *ma]
    covariance = solve_discrete_lyapunov(step, np.outer(gain, gain))
    return step, gain / np.sqrt(covariance[0, 0]), covariance / covariance[0, 0]
