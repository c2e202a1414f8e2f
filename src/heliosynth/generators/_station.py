"""What is known of a station's climate, from which any method's model is made."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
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
from heliosynth.generators._monthly_means import dark_months
from heliosynth.quality import GOOD, ValidatedRecord, daily_totals
from heliosynth.solar import (
    Angstrom,
    fit_angstrom,
    long_term_monthly_sunshine_h,
    monthly_kt_from_sunshine,
)


@dataclass(frozen=True)
class StationClimate:
    """A daily table with usable Kt; or else twelve means, perhaps derived from sunshine hours."""

    site: Site
    daily: pd.DataFrame | None = None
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
    def of_sunshine(
        cls,
        site: Site,
        monthly_sunshine_h: ArrayLike,
        angstrom: tuple[float, float] | None = None,
        **known: Any,
    ) -> "StationClimate":
        a, b = angstrom or Angstrom()
        monthly_kt = monthly_kt_from_sunshine(site.latitude, monthly_sunshine_h, (a, b))
        warn(
            "No irradiation covers the year here, so the monthly means of Kt come from sunshine "
            f"hours by Ångström and Prescott's relation, Kt = {a:.3g} + {b:.3g} n/N."
        )
        return cls(site, monthly_kt=monthly_kt, monthly_sunshine_h=monthly_sunshine_h, **known)

    @classmethod
    def of_record(
        cls,
        validated: ValidatedRecord,
        angstrom: tuple[float, float] | None = None,
    ) -> "StationClimate":
        """Take a record's daily Kt, or its monthly means, or failing both its sunshine hours."""
        site, monthly = validated.site, validated.resolution == "monthly"
        rows = _months_with_kt(validated.frame) if monthly else daily_totals(validated)
        if not rows.reindex(columns=["kt", "sunshine_h"]).count().any():
            raise NotEnoughData(_why_unusable(validated))
        if angstrom is not None and not _sunshine_covers_more(site, rows):
            raise InputError("The record measures irradiation, so --angstrom is of no use.")
        if monthly:
            return cls._of_months(site, rows, angstrom)
        return cls.of_days(site, rows, angstrom, typical_year=validated.typical_year)

    @classmethod
    def of_days(
        cls,
        site: Site,
        daily: pd.DataFrame,
        angstrom: tuple[float, float] | None = None,
        *,
        typical_year: bool = False,
    ) -> "StationClimate":
        if not _sunshine_covers_more(site, daily):
            return cls(site, daily, typical_year=typical_year)
        if angstrom is None:
            with suppress(NotEnoughData):
                angstrom = fit_angstrom(site, daily)
        hours = long_term_monthly_sunshine_h(site, daily)
        years = round(int(daily["sunshine_h"].count()) / 365.25, 2)
        return cls.of_sunshine(site, hours, angstrom, daily=daily, record_years=years)

    @classmethod
    def _of_months(
        cls, site: Site, months: pd.DataFrame, angstrom: tuple[float, float] | None
    ) -> "StationClimate":
        from_sunshine = _sunshine_covers_more(site, months)
        values = months["sunshine_h" if from_sunshine else "kt"]
        means, years = _by_calendar_month(site, values), round(int(values.count()) / 12, 2)
        if from_sunshine:
            return cls.of_sunshine(site, means, angstrom, record_years=years)
        return cls(site, monthly_kt=means, record_years=years, h0_weighted=True)


def _months_with_kt(months: pd.DataFrame) -> pd.DataFrame:
    sound = (months["code"] == GOOD) & (months["suspect"] == "")
    return months.assign(kt=(months["ghi_wh_m2"] / months["h0_wh_m2"]).where(sound))


def _sunshine_covers_more(site: Site, rows: pd.DataFrame) -> bool:
    """Say whether more of the sunlit calendar months have sunshine hours than have Kt."""
    seen = rows.reindex(columns=["kt", "sunshine_h"]).groupby(rows.index.month).count() > 0
    months = seen[~dark_months(site)[seen.index - 1]].sum()
    return bool(months["sunshine_h"] > months["kt"])


def _by_calendar_month(site: Site, values: pd.Series) -> FloatArray:
    means = values.groupby(values.index.month).mean().reindex(range(1, 13)).to_numpy()
    lacking = np.array(MONTH_NAMES)[np.isnan(means) & ~dark_months(site)]
    if lacking.size:
        raise NotEnoughData(
            f"The record has no usable value in {', '.join(lacking)}; every month needs some."
        )
    return np.nan_to_num(means)


def _why_unusable(validated: ValidatedRecord) -> str:
    kinds = sorted(set(validated.frame["suspect"]) - {""})
    cause = f"are suspect ({', '.join(kinds)}), incomplete" if kinds else "are incomplete"
    return (
        f"The record has no usable irradiation and no sunshine hours: its days {cause} or beyond "
        "the physical limits. `heliosynth clean` shows which; check the position and the unit."
    )
