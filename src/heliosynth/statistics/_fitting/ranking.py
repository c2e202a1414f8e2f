"""Fit, test and rank the fifteen distributions of Souza and others (sections 2.2, 2.3 and 3)."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from heliosynth import NotEnoughData
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth._types import FloatArray
from heliosynth.statistics._fitting.families import FAMILIES, Family
from heliosynth.statistics._indicators import ks_distance
from heliosynth.statistics._settings import DistributionSettings

_MIN_VALUES = 30
_SIGNIFICANCE = 0.05
_SMALLEST_PROBABILITY = 1e-15
_VALUES_AT_ONCE = 100_000
_PARAMETER_COLUMNS = ["parameter_1", "parameter_2", "parameter_3"]
_COLUMNS = [
    "distribution",
    "parameters",
    *_PARAMETER_COLUMNS,
    "mean",
    "log_likelihood",
    "aic",
    "ks",
    "ks_p",
    "ks_bootstrap_p",
    "anderson_darling",
    "anderson_darling_bootstrap_p",
    "chi_square",
    "chi_square_p",
    "resamples",
    "note",
]


def fit_distributions(
    values: ArrayLike,
    settings: DistributionSettings | None = None,
    rng: np.random.Generator | None = None,
) -> pd.DataFrame:
    """Fit fifteen distributions by maximum likelihood and return a row for each, best first.

    ``ks_p`` treats the fitted parameters as known, as Souza and others do, and so hardly ever
    rejects. The bootstrap p-values come from samples that are drawn from the fit and refitted.
    All tests take the values as independent. NaN values are dropped. A fit that fails comes last,
    without a rank and with its reason in ``note``.

    Args:
        values: At least 30, in any unit.
        settings: The number of resamples, and what orders the fits.
        rng: The bootstrap's random stream; by default that of seed 0.

    Returns:
        ``rank``, ``distribution``, ``parameters`` as text and as ``parameter_1`` to ``_3``,
        ``mean``, ``log_likelihood``, ``aic``, ``ks``, ``anderson_darling`` and ``chi_square`` with
        their p-values, ``resamples``, ``note``, and whether the bootstrap KS test has ``rejected``
        the fit at 5 %. That is NA with under 19 resamples, which cannot give so small a p-value.

    References:
        Souza and others, sections 2.2 and 2.3. Stute, Manteiga and Quindimil (1993), Bootstrap
        based goodness-of-fit tests, Metrika 40.
    """
    settings = settings or DistributionSettings()
    sample = np.asarray(values, dtype=float).ravel()
    ordered = np.sort(sample[np.isfinite(sample)])
    if ordered.size < _MIN_VALUES or ordered[0] == ordered[-1]:
        raise NotEnoughData(
            f"Fitting distributions needs at least {_MIN_VALUES} values that are not all equal; "
            f"there are {ordered.size}, with {np.unique(ordered).size} different."
        )
    streams = (rng or seeded_rng(0)).spawn(len(FAMILIES))
    rows = []
    for name, stream in track(zip(FAMILIES, streams, strict=True), "Fitting", len(FAMILIES)):
        with np.errstate(all="ignore"):
            row = _fit_and_test(FAMILIES[name], ordered, settings.resamples, stream)
        rows.append({"distribution": name, **row})
    fits = pd.DataFrame(rows, columns=_COLUMNS)
    fits = fits.sort_values(settings.rank_by, kind="stable", ignore_index=True)
    fits.insert(0, "rank", fits[settings.rank_by].rank(method="first").astype("Int64"))
    return fits.assign(rejected=is_rejected(fits))


def is_rejected(fits: pd.DataFrame) -> pd.Series:
    """Tell which fits the bootstrap KS test rejects at 5 %; NA where it has too few resamples."""
    can_reject = 1 / (fits["resamples"] + 1) <= _SIGNIFICANCE
    return (fits["ks_bootstrap_p"] <= _SIGNIFICANCE).astype("boolean").where(can_reject)


def all_rejected(fits: pd.DataFrame) -> bool:
    """Tell whether the first of a sample's fits is rejected, and no other one passes the test."""
    rejected = is_rejected(fits)
    return bool(rejected.fillna(False).iloc[0] and rejected.all())


def fitted_distribution(fit: pd.Series) -> Any:
    """Return a row of ``fit_distributions`` as a frozen SciPy distribution."""
    family = FAMILIES[fit["distribution"]]
    return family.freeze(*fit[_PARAMETER_COLUMNS[: len(family.parameters)]].astype(float))


def _fit_and_test(
    family: Family, ordered: FloatArray, resamples: int, rng: np.random.Generator
) -> dict[str, Any]:
    if family.support != "real" and ordered[0] < 0:
        return _failed("it allows no negative value.")
    if family.support == "positive" and ordered[0] == 0:
        return _failed("it needs values above zero.")
    discrete = family.support == "counts"
    fitted_to = np.round(ordered) if discrete else ordered
    estimates = family.fit(fitted_to[None])[0]
    law = family.freeze(*estimates)
    log_likelihood = (law.logpmf if discrete else law.logpdf)(fitted_to).sum()
    if not np.isfinite(log_likelihood):
        return _failed("no finite maximum of the likelihood was found.")
    distances = _distances(family, law, ordered)
    p, refitted = _bootstrap(family, law, estimates, ordered.size, distances, resamples, rng)
    pearson, classes = _chi_square(ordered, law)
    named = dict(zip(family.parameters, estimates, strict=True))
    return {
        "parameters": " ".join(f"{name}={value:.4g}" for name, value in named.items()),
        **dict(zip(_PARAMETER_COLUMNS, estimates, strict=False)),
        "mean": law.mean(),
        "log_likelihood": log_likelihood,
        "aic": 2 * estimates.size - 2 * log_likelihood,
        "ks": distances[0],
        "ks_p": stats.kstwo.sf(distances[0], ordered.size),
        "ks_bootstrap_p": p[0],
        "anderson_darling": distances[1],
        "anderson_darling_bootstrap_p": p[1],
        "chi_square": pearson,
        "chi_square_p": stats.chi2.sf(pearson, classes - 1 - estimates.size),
        "resamples": refitted,
        "note": _note(family, named),
    }


def _failed(reason: str) -> dict[str, Any]:
    return {"parameters": "", "resamples": 0, "note": f"Failed: {reason}"}


def _distances(family: Family, law: Any, ordered: FloatArray) -> FloatArray:
    """Return the KS distance D and Anderson and Darling's A squared, along the last axis."""
    cdf = law.cdf(ordered)
    below = law.cdf(np.ceil(ordered) - 1) if family.support == "counts" else cdf
    middle = np.clip((cdf + below) / 2, _SMALLEST_PROBABILITY, 1 - _SMALLEST_PROBABILITY)
    tails, count = np.log(middle * (1 - middle[..., ::-1])), ordered.shape[-1]
    anderson_darling = -count - ((2 * np.arange(count) + 1) * tails).mean(axis=-1)
    return np.stack([ks_distance(cdf, below), anderson_darling], axis=-1)


def _chi_square(ordered: FloatArray, distribution: Any) -> tuple[float, int]:
    """Return Pearson's statistic and its number of classes.

    There are 2 n^0.4 classes, but none that expects under five values, as equally probable as the
    distribution allows.
    """
    count = ordered.size
    classes = min(round(2 * count**0.4), count // 5)
    edges = np.unique(distribution.ppf(np.arange(1, classes) / classes))
    expected = count * np.diff(np.r_[0, distribution.cdf(edges), 1])
    observed = np.diff(np.r_[0, np.searchsorted(ordered, edges, side="right"), count])
    return float(np.sum((observed - expected) ** 2 / expected)), expected.size


def _bootstrap(
    family: Family,
    law: Any,
    estimates: FloatArray,
    size: int,
    observed: FloatArray,
    resamples: int,
    rng: np.random.Generator,
) -> tuple[FloatArray, int]:
    """Return the p-value of each distance, and the number of resamples that could be refitted.

    Refitting all resamples at once is about 90 times as fast as SciPy's ``goodness_of_fit`` over
    these families: 0.6 s against a minute for 199 resamples of 365 values.
    """
    as_far, refitted = np.zeros(2), 0
    at_once = max(_VALUES_AT_ONCE // size, 1)
    for done in range(0, resamples, at_once):
        drawn = law.rvs((min(at_once, resamples - done), size), random_state=rng)
        drawn = np.sort(drawn.astype(float), axis=1)
        refits = family.refit(drawn, estimates)
        distances = _distances(family, family.freeze(*refits.T[:, :, None]), drawn)
        as_far += (distances >= observed).sum(axis=0)
        refitted += int(np.isfinite(distances[:, 0]).sum())
    return (as_far + 1) / (refitted + 1) if refitted else np.full(2, np.nan), refitted


def _note(family: Family, estimates: dict[str, float]) -> str:
    if family.support == "counts":
        return "Discrete: fitted on rounded values, tested on the values as they are."
    if family.limits and np.isclose(estimates[family.limits[0]], family.limits[1]).any():
        return f"{family.limits[0]} is at the limit of its range."
    return ""
