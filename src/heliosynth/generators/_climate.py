"""What is known of a station's climate, from which any method's model is made."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._calendar import MONTH_NAMES
from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth._site import Site
from heliosynth._types import FloatArray
from heliosynth.generators._methods import (
    DEFAULT_METHOD,
    hints_for,
    method_name,
    model_from_means,
    model_from_record,
)
from heliosynth.generators._model import DailyModel
from heliosynth.generators._monthly_means import dark_months, monthly_kt_from_ghi, twelve_values
from heliosynth.solar import (
    Angstrom,
    fit_angstrom,
    long_term_monthly_sunshine_h,
    monthly_kt_from_sunshine,
)

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth.quality import ValidatedRecord

_Coefficients = tuple[float, float] | None


@dataclass(frozen=True)
class StationClimate:
    """A daily table with usable Kt; or else twelve means, perhaps derived from sunshine hours."""

    site: Site
    daily: "pd.DataFrame | None" = None
    monthly_kt: ArrayLike | None = None
    monthly_sunshine_h: ArrayLike | None = None
    record_years: float | None = None
    # The means are ratios of mean irradiation to mean H0, not means of daily ratios.
    h0_weighted: bool = False
    typical_year: bool = False

    @property
    def has_daily_kt(self) -> bool:
        return self.monthly_kt is None

    def model(self, method: str = DEFAULT_METHOD, **options: Any) -> DailyModel:
        """Return a method's model, from the most that the method can use."""
        if self.monthly_kt is None or (
            method_name(method) == "two-state" and self.daily is not None
        ):
            hints = hints_for(
                method, "from_record", typical_year=self.typical_year, monthly_kt=self.monthly_kt
            )
            return model_from_record(self.site, self.daily, method, **options | hints)
        options |= hints_for(
            method,
            "from_means",
            monthly_sunshine_h=self.monthly_sunshine_h,
            h0_weighted=self.h0_weighted,
        )
        model = model_from_means(self.site, self.monthly_kt, method, **options)
        return model.model_copy(update={"record_years": self.record_years})

    @classmethod
    def of_sunshine(cls, site: Site, hours: ArrayLike) -> "StationClimate":
        return station_climate(site, monthly_sunshine_h=hours)

    @classmethod
    def of_record(cls, record: "ValidatedRecord") -> "StationClimate":
        return station_climate(record.site, record=record)

    @classmethod
    def of_days(cls, site: Site, daily: "pd.DataFrame", *, typical_year: bool) -> "StationClimate":
        return station_climate(site, daily=daily, typical_year=typical_year)


def station_climate(
    site: Site,
    *,
    daily: "pd.DataFrame | None" = None,
    typical_year: bool = False,
    record: "ValidatedRecord | None" = None,
    monthly_sunshine_h: ArrayLike | None = None,
    monthly_kt: ArrayLike | None = None,
    monthly_ghi: ArrayLike | None = None,
    ghi_unit: str = "kWh",
    angstrom: _Coefficients = None,
) -> StationClimate:
    """Return a site's climate from the first source that is given, in the order of the arguments.

    Of a table or a record, Kt is used unless its sunshine hours cover more of the year.

    Args:
        site: Where the station is.
        daily: A table of ``daily_totals``.
        typical_year: The months of ``daily`` were picked to be typical.
        record: A validated record of hours, days or months.
        monthly_sunshine_h: Twelve means of sunshine [hours a day], January to December.
        monthly_kt: Twelve means of the daily clearness index.
        monthly_ghi: Twelve means of irradiation, in ``ghi_unit``.
        ghi_unit: One of the units of ``monthly_kt_from_ghi``.
        angstrom: a and b of Kt = a + b n/N, for sunshine hours. By default they are fitted to
            the days if these allow it, and are else 0.25 and 0.50.

    Returns:
        The climate, from which any method's model is made.
    """
    if daily is not None:
        return _of_days(site, daily, angstrom, typical_year)
    if record is not None:
        return _of_record(site, record, angstrom)
    if monthly_sunshine_h is not None:
        return _of_sunshine(site, twelve_values(monthly_sunshine_h, "sunshine"), angstrom)
    if monthly_kt is not None:
        return StationClimate(site, monthly_kt=monthly_kt)
    if monthly_ghi is None:
        raise InputError("Give a daily table, a record or twelve monthly means.")
    means = monthly_kt_from_ghi(site, monthly_ghi, ghi_unit)
    return StationClimate(site, monthly_kt=means, h0_weighted=True)


def _of_record(site: Site, record: "ValidatedRecord", angstrom: _Coefficients) -> StationClimate:
    from heliosynth.quality import GOOD, daily_totals

    if monthly := record.resolution == "monthly":
        valid = (record.frame["code"] == GOOD) & (record.frame["suspect"] == "")
        kt = record.frame["ghi_wh_m2"] / record.frame["h0_wh_m2"]
        rows = record.frame.assign(kt=kt.where(valid))
    else:
        rows = daily_totals(record)
    if not rows.reindex(columns=["kt", "sunshine_h"]).count().any():
        raise NotEnoughData(_why_unusable(record))
    from_sunshine = _sunshine_covers_more(site, rows)
    if angstrom is not None and not from_sunshine:
        raise InputError("The record measures irradiation, so --angstrom is of no use.")
    if not monthly:
        return _of_days(site, rows, angstrom, record.typical_year)
    values = rows["sunshine_h" if from_sunshine else "kt"]
    means, years = _by_calendar_month(site, values), round(int(values.count()) / 12, 2)
    if from_sunshine:
        return _of_sunshine(site, means, angstrom, record_years=years)
    return StationClimate(site, monthly_kt=means, record_years=years, h0_weighted=True)


def _of_days(
    site: Site, daily: "pd.DataFrame", angstrom: _Coefficients, typical_year: bool
) -> StationClimate:
    if not _sunshine_covers_more(site, daily):
        return StationClimate(site, daily, typical_year=typical_year)
    if angstrom is None:
        with suppress(NotEnoughData):
            angstrom = fit_angstrom(site, daily)
    hours = long_term_monthly_sunshine_h(site, daily)
    years = round(int(daily["sunshine_h"].count()) / 365.25, 2)
    return _of_sunshine(site, hours, angstrom, daily=daily, record_years=years)


def _of_sunshine(
    site: Site, hours: FloatArray, angstrom: _Coefficients, **of_record: Any
) -> StationClimate:
    a, b = angstrom or Angstrom()
    monthly_kt = monthly_kt_from_sunshine(site.latitude, hours, (a, b))
    # Whoever gave both the hours and the coefficients knows this.
    if of_record or angstrom is None:
        warn(
            "No irradiation covers the year here, so the monthly means of Kt come from sunshine "
            f"hours by Ångström and Prescott's relation, Kt = {a:.3g} + {b:.3g} n/N."
        )
    return StationClimate(site, monthly_kt=monthly_kt, monthly_sunshine_h=hours, **of_record)


def _sunshine_covers_more(site: Site, rows: "pd.DataFrame") -> bool:
    """Say whether more of the sunlit calendar months have sunshine hours than have Kt."""
    seen = rows.reindex(columns=["kt", "sunshine_h"]).groupby(rows.index.month).count() > 0
    months = seen[~dark_months(site)[seen.index - 1]].sum()
    return bool(months["sunshine_h"] > months["kt"])


def _by_calendar_month(site: Site, values: "pd.Series") -> FloatArray:
    means = values.groupby(values.index.month).mean().reindex(range(1, 13)).to_numpy()
    lacking = np.array(MONTH_NAMES)[np.isnan(means) & ~dark_months(site)]
    if lacking.size:
        raise NotEnoughData(
            f"The record has no usable value in {', '.join(lacking)}; every month needs some."
        )
    return np.nan_to_num(means)


def _why_unusable(validated: "ValidatedRecord") -> str:
    kinds = sorted(set(validated.frame["suspect"]) - {""})
    cause = f"are suspect ({', '.join(kinds)}), incomplete" if kinds else "are incomplete"
    return (
        f"The record has no usable irradiation and no sunshine hours: its days {cause} or beyond "
        "the physical limits. `heliosynth clean` shows which; check the position and the unit."
    )
