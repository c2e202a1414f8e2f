"""Site adaptation: a short ground record corrects a long satellite series."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._arguments import as_daily_table, converting
from heliosynth._calendar import MONTH_NAMES
from heliosynth._errors import NotEnoughData, warn
from heliosynth._short_repr import short_repr
from heliosynth._types import FloatArray
from heliosynth.filling._satellite import (
    USUAL_CORRECTION,
    SatelliteCorrection,
    correct_satellite_days,
)
from heliosynth.filling._wording import adaptation_in_words
from heliosynth.quality import measured_days
from heliosynth.statistics import two_sample_ks

_LEAST_OVERLAP_DAYS = 75
# The daily Kt of real pairs, up to 55 km apart, correlate by 0.76 to 0.97.
_LEAST_CORRELATION = 0.6
_USUAL_CORRELATION = 0.75
# Their mean Kt differ by up to 9 %.
_USUAL_LEVEL_ERROR = 0.15
_LEAST_DAYS_A_MONTH = 10
_FOLDS = 6
_BLOCK_DAYS = 14
_LEVELS = np.linspace(0.02, 0.98, 13)
# With so many days beyond a quantile, times 1 - r², its own correction gets half the weight.
_DAYS_FOR_HALF_WEIGHT = 50
_HIGHEST_KT = 0.9


@short_repr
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
        ground_years: The measured days [years].
        gap_bias: From ``adapt_record``, the table of ``gap_bias`` for the ground record against the
            satellite's series; None if the satellite covers too few gaps for that test.
        reanalysis: From ``adapt_record``: the series is a weather model's, and not a satellite's.
    """

    daily: pd.DataFrame
    scores: pd.DataFrame
    ground_years: float
    gap_bias: pd.DataFrame | None = None
    reanalysis: bool = False

    @property
    def facts(self) -> dict[str, Any]:
        """The ``outcome``, which is "adapted", and the number of ``satellite_days``."""
        return {"outcome": "adapted", "satellite_days": int(self.daily["satellite_kt"].count())}

    def in_words(self) -> str:
        """Say what was adapted to what, and how much it helped."""
        return adaptation_in_words(self.scores, self.facts)


@converting(satellite_daily=as_daily_table, ground_daily=as_daily_table)
def adapt_to_site(
    satellite_daily: pd.DataFrame,
    ground_daily: pd.DataFrame,
    correction: SatelliteCorrection = USUAL_CORRECTION,
) -> SiteAdaptation:
    """Correct a satellite series by mapping its quantiles of Kt to those of a ground record.

    The usual errors of satellites are corrected first. What is left at each quantile counts as far
    as the common days can show it, and the irradiation over those days comes out as measured.

    Args:
        satellite_daily: The satellite's table of ``daily_totals``.
        ground_daily: The station's. Days that are ``filled`` do not count.
        correction: Of the usual errors. For a reanalysis, give coefficients of zero.

    Raises:
        NotEnoughData: The two share too few days, or disagree too much on them.

    References:
        Polo and others (2016), Preliminary survey on site-adaptation techniques for
        satellite-derived and reanalysis solar radiation datasets, Solar Energy 132.
    """
    ground = measured_days(ground_daily).drop(columns="filled", errors="ignore")
    both = pd.DataFrame({"ground_kt": ground["kt"], "satellite_kt": satellite_daily["kt"]})
    daily = ground.combine_first(satellite_daily).join(both).asfreq("D")
    pairs = daily[[*both, "h0_wh_m2"]].dropna()
    _check_overlap(daily, pairs)
    _check_agreement(daily, pairs)
    daily["adapted_kt"] = _adapted(daily["satellite_kt"], pairs, correction)
    daily["measured"] = daily["ground_kt"].notna()
    daily["kt"] = daily["ground_kt"].fillna(daily["adapted_kt"])
    daily["ghi_wh_m2"] = daily["kt"] * daily["h0_wh_m2"]
    ground_years = round(int(daily["measured"].sum()) / 365.25, 2)
    return SiteAdaptation(daily, _blind_scores(pairs, correction), ground_years)


def _adapted(
    satellite_kt: pd.Series, pairs: pd.DataFrame, correction: SatelliteCorrection
) -> FloatArray:
    ground = pairs["ground_kt"].to_numpy()
    common = correct_satellite_days(pairs["satellite_kt"].to_numpy(), correction)
    knots = np.quantile(common, _LEVELS)
    days_beyond = len(pairs) * np.minimum(_LEVELS, 1 - _LEVELS)
    unexplained = 1 - np.corrcoef(ground, common)[0, 1] ** 2
    weights = days_beyond / (days_beyond + _DAYS_FOR_HALF_WEIGHT * unexplained)
    level = ground.mean() / common.mean()
    ratios = (np.quantile(ground, _LEVELS) / knots / level) ** weights

    def reshaped(kt: FloatArray) -> FloatArray:
        return kt * np.interp(kt, knots, ratios)

    scale = ground @ pairs["h0_wh_m2"] / (reshaped(common) @ pairs["h0_wh_m2"])
    return np.minimum(
        scale * reshaped(correct_satellite_days(satellite_kt.to_numpy(), correction)), _HIGHEST_KT
    )


def _check_overlap(daily: pd.DataFrame, pairs: pd.DataFrame) -> None:
    if len(pairs) < _LEAST_OVERLAP_DAYS:
        raise NotEnoughData(
            f"Adaptation needs {_LEAST_OVERLAP_DAYS} days that both series have, and there are "
            f"{len(pairs)}: the ground record has {_span(daily['ground_kt'])}, and the satellite's "
            f"{_span(daily['satellite_kt'])}. Give a satellite series that covers the campaign, "
            "measure for longer, or use one of them alone."
        )
    days = np.bincount(pairs.index.month - 1, minlength=12)
    lacking = (days < _LEAST_DAYS_A_MONTH) & np.isin(
        range(1, 13), daily["satellite_kt"].dropna().index.month
    )
    if lacking.any():
        warn(
            f"The two series share few days or none in {', '.join(np.array(MONTH_NAMES)[lacking])}"
            ", so the correction of the other months is carried over. Measure through the dullest "
            "season, which decides the array."
        )


def _check_agreement(daily: pd.DataFrame, pairs: pd.DataFrame) -> None:
    ground, satellite = daily["ground_kt"], daily["satellite_kt"]
    with np.errstate(invalid="ignore", divide="ignore"):
        earlier, correlation, later = (ground.corr(satellite.shift(days)) for days in (1, 0, -1))
    found = f"The daily Kt of the two series correlate by only {np.nan_to_num(correlation):.2f}"
    if max(earlier, later) > max(correlation + 0.05, _LEAST_CORRELATION):
        way = "earlier" if earlier > later else "later"
        raise NotEnoughData(
            f"{found}, but by {max(earlier, later):.2f} with the ground's dates a day {way}. One "
            "of them is dated a day off, as by a logger that stamps a total at midnight. Correct "
            "the dates."
        )
    cure = "Check that they are of the same place and dates, and check the sensor."
    if not correlation >= _LEAST_CORRELATION:
        raise NotEnoughData(f"{found}, and adaptation needs {_LEAST_CORRELATION}. {cure}")
    if correlation < _USUAL_CORRELATION:
        warn(f"{found}, where 0.8 to 0.95 is usual, so the adapted days may be far off. {cure}")
    excess = pairs["ground_kt"].mean() / pairs["satellite_kt"].mean() - 1
    if abs(excess) > _USUAL_LEVEL_ERROR:
        warn(
            f"The ground record is {100 * abs(excess):.0f} % {'above' if excess > 0 else 'below'} "
            "the satellite's, which is seldom 10 % off. The ground is taken to be right: check the "
            "sensor's calibration, unit and shading."
        )


def _span(kt: pd.Series) -> str:
    days = kt.dropna().index
    return f"{len(days):,} from {days[0]:%Y-%m-%d} to {days[-1]:%Y-%m-%d}" if len(days) else "none"


def _blind_scores(pairs: pd.DataFrame, correction: SatelliteCorrection) -> pd.DataFrame:
    fold = (pairs.index - pairs.index[0]).days // _BLOCK_DAYS % _FOLDS
    ground, satellite, h0_wh_m2 = (pairs[name] for name in pairs)
    adapted = satellite.copy()
    for number in fold.unique():
        adapted[fold == number] = _adapted(
            satellite[fold == number], pairs[fold != number], correction
        )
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
