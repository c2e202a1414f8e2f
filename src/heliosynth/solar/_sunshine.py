"""Clearness from hours of sunshine, by the relation of Ångström and Prescott: Kt = a + b n/N."""

from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import Site
from heliosynth._arguments import as_site, converting, daily_with, keeping_index
from heliosynth._calendar import DAYS_IN_MONTH, MONTH_NAMES
from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth._setting_names import is_offered, named
from heliosynth._types import FloatArray
from heliosynth.solar._geometry import day_length_h, mean_by_month

if TYPE_CHECKING:
    import pandas as pd

_Values = TypeVar("_Values", FloatArray, "pd.Series")

# Refraction and the sun's width make the real day longer than the geometric one.
_DAY_LENGTH_MARGIN_H = 0.5
_MIN_DAYS_IN_MONTH = 20
_MIN_MONTHS = 12
_DULL_RELATIVE_SUNSHINE = 0.25


class Angstrom(NamedTuple):
    """The coefficients of Kt = a + b n/N; by default those of FAO Irrigation and Drainage Paper 56.

    Attributes:
        a: Kt without sunshine.
        b: What unbroken sunshine adds to it.
    """

    a: float = 0.25
    b: float = 0.50

    def relative_sunshine(self, kt: _Values) -> _Values:
        """Return the n/N that goes with a Kt, which may lie outside 0 to 1.

        Args:
            kt: Clearness indices.
        """
        return (kt - self.a) / self.b


@keeping_index
def monthly_kt_from_sunshine(
    latitude_deg: float,
    monthly_sunshine_h: ArrayLike,
    coefficients: tuple[float, float] | None = None,
) -> FloatArray:
    """Return twelve monthly means of Kt from twelve of sunshine, as Kt = a + b n/N.

    Args:
        latitude_deg: Degrees, positive in the north.
        monthly_sunshine_h: Mean hours a day, January to December. If any exceeds 24, all are
            taken as hours a month, with a warning.
        coefficients: (a, b); by default 0.25 and 0.50.

    References:
        Ångström (1924), Quarterly Journal of the Royal Meteorological Society 50, 121-126;
        Prescott (1940), Transactions of the Royal Society of South Australia 64.
    """
    a, b = coefficients or Angstrom()
    if not _are_physical(a, b):
        raise InputError(
            f"The Ångström coefficients a = {a:g} and b = {b:g} must both be above 0, with a sum "
            "of at most 1. Usual values are 0.25 and 0.50."
        )
    relative = monthly_relative_sunshine(latitude_deg, monthly_sunshine_h)
    dull = (relative < _DULL_RELATIVE_SUNSHINE) & (_monthly_day_length_h(latitude_deg) > 0)
    if (a, b) == Angstrom() and dull.any():
        warn(_overstated_dull_months)
    return a + b * relative


def _overstated_dull_months() -> str:
    problem = (
        "The default Ångström coefficients overstate dull months, by up to a third in the "
        "winters of De Bilt and Mannheim, where a PV array comes out some 40 % too small."
    )
    if not is_offered("angstrom"):
        return problem
    return (
        f"{problem} Give local ones with {named('angstrom')}; about 0.16,0.63 fits those two "
        "stations."
    )


@keeping_index
def monthly_relative_sunshine(latitude_deg: float, monthly_sunshine_h: ArrayLike) -> FloatArray:
    """Return n/N, the sunny share of each month's daylight; 0 for a month of polar night.

    Args:
        latitude_deg: Degrees, positive in the north.
        monthly_sunshine_h: Twelve means, as for ``monthly_kt_from_sunshine``.
    """
    hours = np.asarray(monthly_sunshine_h, dtype=float)
    if hours.shape != (12,) or not (np.isfinite(hours) & (hours >= 0)).all():
        raise InputError(
            "Sunshine needs twelve numbers, none below zero: mean hours a day, January to December."
        )
    if hours.max() > 24:
        warn("Some sunshine values exceed 24, so all are read as hours a month, not hours a day.")
        hours = hours / DAYS_IN_MONTH
    daylight = _monthly_day_length_h(latitude_deg)
    worst = int(np.argmax(hours - daylight))
    if hours[worst] > daylight[worst] + _DAY_LENGTH_MARGIN_H:
        raise InputError(
            f"{MONTH_NAMES[worst]} has {hours[worst]:.1f} h of sunshine a day, but its days last "
            f"{daylight[worst]:.1f} h at latitude {latitude_deg:g}. Give mean hours a day from "
            "January to December, and a negative latitude in the south."
        )
    return np.minimum(np.divide(hours, daylight, out=np.zeros(12), where=daylight > 0), 1.0)


@converting(site=as_site, daily=daily_with())
def daily_relative_sunshine(site: Site, daily: "pd.DataFrame") -> "pd.Series":
    """Return n/N of each day; NaN where sunshine is missing or impossible, and in polar night.

    Args:
        site: Where the station is.
        daily: Indexed by date, with ``sunshine_h`` [h].
    """
    if "sunshine_h" not in daily or daily["sunshine_h"].isna().all():
        raise NotEnoughData("The station has no record of sunshine hours.")
    hours = daily["sunshine_h"]
    daylight = day_length_h(site.latitude, daily.index.day_of_year)
    possible = (hours >= 0) & (hours <= daylight + _DAY_LENGTH_MARGIN_H) & (daylight > 0)
    return (hours.where(possible) / daylight).clip(upper=1.0)


@converting(site=as_site, daily=daily_with())
def long_term_monthly_sunshine_h(site: Site, daily: "pd.DataFrame") -> FloatArray:
    """Return the mean hours of sunshine a day in each of the twelve calendar months.

    Args:
        site: Where the station is.
        daily: Indexed by date, with ``sunshine_h`` [h].
    """
    relative = daily_relative_sunshine(site, daily)
    means = relative.groupby(daily.index.month).mean().reindex(range(1, 13)).to_numpy()
    daylight = _monthly_day_length_h(site.latitude)
    lacking = [MONTH_NAMES[month] for month in np.flatnonzero(np.isnan(means) & (daylight > 0))]
    if lacking:
        raise NotEnoughData(f"The record has no sunshine hours in {', '.join(lacking)}.")
    return np.nan_to_num(means) * daylight


@converting(site=as_site, daily=daily_with("kt"))
def fit_angstrom(site: Site, daily: "pd.DataFrame") -> Angstrom:
    """Return (a, b) of Kt = a + b n/N, fitted by least squares to a station's monthly means.

    Args:
        site: Where the station is.
        daily: Indexed by date, with ``kt`` and ``sunshine_h`` [h].

    Raises:
        NotEnoughData: Fewer than twelve months have both, or they show no physical relation.
    """
    days = daily[["kt"]].assign(relative_sunshine=daily_relative_sunshine(site, daily))
    by_month = days.dropna().resample("MS")
    months = by_month.mean()[by_month.size() >= _MIN_DAYS_IN_MONTH]
    if len(months) < _MIN_MONTHS or months["relative_sunshine"].std() < 0.01:
        raise NotEnoughData(
            f"Fitting Ångström coefficients needs {_MIN_MONTHS} months of differing sunshine, each "
            f"with {_MIN_DAYS_IN_MONTH} days of both sunshine and irradiation; the record has "
            f"{len(months)} such months."
        )
    b, a = np.polyfit(months["relative_sunshine"], months["kt"], 1)
    if not _are_physical(a, b):
        raise NotEnoughData(
            f"Sunshine and irradiation give impossible Ångström coefficients (a = {a:.2f}, "
            f"b = {b:.2f}). Check the units and dates of both."
        )
    return Angstrom(float(a), float(b))


def _are_physical(a: float, b: float) -> bool:
    return a > 0 and b > 0 and a + b <= 1


def _monthly_day_length_h(latitude_deg: float) -> FloatArray:
    return mean_by_month(day_length_h(latitude_deg, np.arange(1, 366)))
