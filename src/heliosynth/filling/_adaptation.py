"""Site adaptation: a short ground record corrects a long satellite series."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from heliosynth._errors import NotEnoughData, warn
from heliosynth._types import FloatArray
from heliosynth.statistics import two_sample_ks

_LEAST_OVERLAP_DAYS = 75
_LEAST_CORRELATION = 0.6
_FOLDS = 6
_BLOCK_DAYS = 14
_LEVELS = np.linspace(0.02, 0.98, 13)


@dataclass(frozen=True)
class SiteAdaptation:
    """The result of ``adapt_to_site``.

    Attributes:
        daily: A daily table over the days of both inputs. ``kt`` and ``ghi_wh_m2`` are the ground's
            where ``measured``, and else the adapted satellite's. ``ground_kt``, ``satellite_kt``
            and ``adapted_kt`` are the three series apart.
        scores: Errors against the ground days, in a row for each ``series``, "satellite" and
            "adapted": ``days``, ``bias_pct`` and ``rmse_pct`` of the irradiation,
            ``dull_days_bias_pct`` of the dullest tenth of Kt, and ``ks`` and ``correlation`` of Kt.
            They are blind: no day is scored by a correction that has learned from its fortnight.
        ground_years: The days that both inputs have [years].
    """

    daily: pd.DataFrame
    scores: pd.DataFrame
    ground_years: float

    def in_words(self) -> str:
        """Say what was adapted to what, and how much it helped."""
        before, after = self.scores.itertuples()
        return (
            f"{self.daily['satellite_kt'].count() / 365.25:.1f} years of satellite days were "
            f"adapted to {after.days:,} measured days (correlation {before.correlation:.2f}). On "
            f"days left out, the bias goes from {before.bias_pct:+.1f} to {after.bias_pct:+.1f} %, "
            f"that of the dullest tenth from {before.dull_days_bias_pct:+.0f} to "
            f"{after.dull_days_bias_pct:+.0f} %, and the RMSE from {before.rmse_pct:.1f} to "
            f"{after.rmse_pct:.1f} %."
        )


def adapt_to_site(satellite_daily: pd.DataFrame, ground_daily: pd.DataFrame) -> SiteAdaptation:
    """Correct a satellite series by mapping its quantiles of Kt to those of a ground record.

    Args:
        satellite_daily: The satellite's table of ``daily_totals``.
        ground_daily: The station's. Days that are ``filled`` do not count.

    Raises:
        NotEnoughData: The two share too few days, or disagree too much on them.

    References:
        Polo and others (2016), Preliminary survey on site-adaptation techniques for
        satellite-derived and reanalysis solar radiation datasets, Solar Energy 132.
    """
    ground_kt = ground_daily["kt"]
    if "filled" in ground_daily:
        ground_kt = ground_kt.mask(ground_daily["filled"])
    both = pd.DataFrame({"ground_kt": ground_kt, "satellite_kt": satellite_daily["kt"]})
    _check_overlap(both)
    pairs = both.dropna()
    daily = ground_daily.combine_first(satellite_daily).drop(columns="filled", errors="ignore")
    daily = daily.join(both).asfreq("D")
    daily["adapted_kt"] = _adapted(daily["satellite_kt"], pairs)
    daily["measured"] = daily["ground_kt"].notna()
    daily["kt"] = daily["ground_kt"].fillna(daily["adapted_kt"])
    daily["ghi_wh_m2"] = daily["kt"] * daily["h0_wh_m2"]
    scores = _blind_scores(pairs, daily["h0_wh_m2"][pairs.index])
    return SiteAdaptation(daily, scores, round(len(pairs) / 365.25, 2))


def _adapted(kt: pd.Series, pairs: pd.DataFrame) -> FloatArray:
    ground, satellite = pairs.quantile(_LEVELS).to_numpy().T
    return kt.to_numpy() * np.interp(kt, satellite, ground / satellite)


def _check_overlap(both: pd.DataFrame) -> None:
    days = len(both.dropna())
    if days < _LEAST_OVERLAP_DAYS:
        raise NotEnoughData(f"Adaptation needs {_LEAST_OVERLAP_DAYS} common days, not {days}.")
    correlation = both["ground_kt"].corr(both["satellite_kt"])
    if not correlation >= _LEAST_CORRELATION:
        raise NotEnoughData(f"The daily Kt correlate by only {correlation:.2f}.")
    if days < 300:
        warn("The ground record does not cover the year.")


def _blind_scores(pairs: pd.DataFrame, h0_wh_m2: pd.Series) -> pd.DataFrame:
    fold = (pairs.index - pairs.index[0]).days // _BLOCK_DAYS % _FOLDS
    ground, satellite = pairs["ground_kt"], pairs["satellite_kt"]
    adapted = satellite.copy()
    for number in fold.unique():
        adapted[fold == number] = _adapted(satellite[fold == number], pairs[fold != number])
    dullest, mean_wh_m2 = max(len(pairs) // 10, 1), (ground * h0_wh_m2).mean()
    rows = []
    for name, kt in {"satellite": satellite, "adapted": adapted}.items():
        error_pct = 100 * (kt - ground) * h0_wh_m2 / mean_wh_m2
        dull_ratio = kt.nsmallest(dullest).sum() / ground.nsmallest(dullest).sum()
        rows.append(
            {
                "series": name,
                "days": len(pairs),
                "bias_pct": error_pct.mean(),
                "rmse_pct": np.sqrt((error_pct**2).mean()),
                "dull_days_bias_pct": 100 * (dull_ratio - 1),
                "ks": two_sample_ks(np.sort(ground), np.sort(kt)),
                "correlation": kt.corr(ground),
            }
        )
    return pd.DataFrame(rows)
