"""The typical year of daily mean irradiance and wind speed. Souza and others, sections 2.1, 3."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._arguments import as_daily_table, as_validated, converting
from heliosynth._calendar import Calendar
from heliosynth._errors import NotEnoughData, warn
from heliosynth._seeds import seeded_rng
from heliosynth._short_repr import short_repr
from heliosynth.quality import (
    QualitySettings,
    ValidatedRecord,
    daily_totals,
    local_dates,
    measured_days,
)
from heliosynth.solar import day_length_h
from heliosynth.statistics._fitting.families import FAMILIES
from heliosynth.statistics._fitting.ranking import (
    all_rejected,
    fit_distributions,
    fitted_distribution,
    is_rejected,
)
from heliosynth.statistics._settings import DistributionSettings
from heliosynth.statistics._wording import distributions_in_words, samples_in_words

# Each variable's column and unit.
VARIABLES = {"irradiance": ("irradiance_w_m2", "W/m2"), "wind": ("wind_speed_m_s", "m/s")}
# A daily mean above this is a fault, and one of zero a stalled anemometer.
_MAX_WIND_M_S = 50.0
_BOX = ["min", "q1", "median", "q3", "max"]
_UNITS = {
    **dict.fromkeys(["mean", *_BOX, "value", "fitted"], "W/m2 or m/s, by variable"),
    **{f"parameter_{i}": "by distribution, for values in W/m2 or m/s" for i in (1, 2, 3)},
    "density": "per W/m2 or per m/s, by variable",
}


@short_repr
@dataclass(frozen=True)
class TypicalYearFits:
    """The days behind a typical year, that year, and the distributions fitted to it.

    Attributes:
        days: The daily means of the whole record, by ``date``.
        year: 365 rows: ``month``, ``day`` and the mean over the years of each variable.
        fits: The rows of ``fit_distributions`` for each ``variable`` that could be fitted.
        samples: A sentence for each of those variables that says what was fitted.
        left_out: The reason for each of the others.
        facts: The record's ``resolution``, the setting ``min_irradiance_w_m2``, and ``samples``.
            That holds, for each fitted variable, its ``unit``, the number of ``values``, and the
            number of ``days`` behind them with the ``first`` and ``last`` date.
    """

    days: pd.DataFrame
    year: pd.DataFrame
    fits: pd.DataFrame
    samples: dict[str, str]
    left_out: dict[str, str]
    facts: dict[str, Any] = field(default_factory=dict)

    @property
    def boxes(self) -> pd.DataFrame:
        """The quartiles and extremes of the days of each ``variable``, ``year`` and ``month``."""
        names = {column: name for name, (column, _) in VARIABLES.items()}
        values = self.days.rename(columns=names).melt(ignore_index=False).dropna()
        when = values.index
        months = values.groupby(["variable", when.year.rename("year"), when.month.rename("month")])
        boxes = months["value"].quantile([0, 0.25, 0.5, 0.75, 1]).unstack().set_axis(_BOX, axis=1)
        return boxes.assign(days=months.size()).reset_index()

    def curves(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the fits' densities, and the points of the best four fits' Q-Q plots.

        Returns:
            Two tables of ``variable``, ``distribution``, ``rank``, ``label`` and ``value``
            [W/m2 or m/s]: one with its ``density``, and one with the ``fitted`` quantile.
        """
        densities, quantiles = [], []
        for _, fit in self.fits.dropna(subset="rank").iterrows():
            names = fit[["variable", "distribution", "rank"]].to_dict()
            names["label"] = FAMILIES[fit["distribution"]].label
            ordered = np.sort(self.year[VARIABLES[fit["variable"]][0]].dropna())
            law, grid = fitted_distribution(fit), np.linspace(ordered[0], ordered[-1], 150)
            density = law.pmf(np.round(grid)) if hasattr(law, "pmf") else law.pdf(grid)
            densities.append(pd.DataFrame(names | {"value": grid, "density": density}))
            if fit["rank"] <= 4:
                fitted = law.ppf((np.arange(ordered.size) + 0.5) / ordered.size)
                quantiles.append(pd.DataFrame(names | {"value": ordered, "fitted": fitted}))
        return pd.concat(densities, ignore_index=True), pd.concat(quantiles, ignore_index=True)

    @property
    def best(self) -> dict[str, str]:
        """The name of each variable's first-ranked distribution, whether or not it is rejected."""
        best = self.fits.drop_duplicates("variable")
        return {fit.variable: FAMILIES[fit.distribution].label for fit in best.itertuples()}

    @property
    def verdicts(self) -> dict[str, str]:
        """Whether each variable's ``best`` "passes", is "rejected" or "not tested".

        If no other distribution passes either, the verdict is "all rejected".
        """
        verdicts = {}
        for variable, fits in self.fits.groupby("variable", sort=False):
            rejected = is_rejected(fits).iloc[0]
            if all_rejected(fits):
                verdicts[variable] = "all rejected"
            elif rejected is pd.NA:
                verdicts[variable] = "not tested"
            else:
                verdicts[variable] = "rejected" if rejected else "passes"
        return verdicts

    @property
    def finding(self) -> str:
        """A sentence on each variable's best fit."""
        return distributions_in_words(self.fits)

    @staticmethod
    def units(table: pd.DataFrame) -> dict[str, str]:
        """Return the units of the columns whose unit depends on the row, for ``write_table``.

        Args:
            table: One of these tables.
        """
        return {column: unit for column, unit in _UNITS.items() if column in table}


@converting(validated=as_validated, daily=as_daily_table)
def fit_typical_year(
    validated: ValidatedRecord,
    daily: pd.DataFrame | None = None,
    settings: DistributionSettings | None = None,
    rng: np.random.Generator | None = None,
    *,
    quality: QualitySettings | None = None,
) -> TypicalYearFits:
    """Fit fifteen distributions to a record's typical year of irradiance, and of wind speed.

    Args:
        validated: The record, from ``validate_record``.
        daily: Its table of ``daily_totals``. Filled days do not count. Without it, the days are
            totalled here: a record with no usable irradiation may still have wind.
        settings: The resamples, the ranking and the least irradiance that counts as daylight.
        rng: The bootstrap's random stream; by default that of seed 0.
        quality: How much of a day may be missing, if ``daily`` is not given.

    Returns:
        The daily means, their typical year, and the ranked fits of each variable.

    Raises:
        NotEnoughData: Neither variable has 30 calendar days.

    References:
        Souza and others, sections 2.1 and 3.
    """
    settings = settings or DistributionSettings()
    least_w_m2 = settings.min_irradiance_w_m2
    daily = daily_totals(validated, quality) if daily is None else daily
    days = daily_means(validated, measured_days(daily), least_w_m2)
    year = typical_year(days)
    fits, samples, left_out = {}, {}, {}
    streams = (rng or seeded_rng(0)).spawn(len(VARIABLES))
    for (variable, (column, unit)), stream in zip(VARIABLES.items(), streams, strict=True):
        count = year[column].count()
        try:
            fits[variable] = fit_distributions(year[column], settings, stream)
        except NotEnoughData as error:
            short = f"Each calendar day with usable {variable} gives one value. {error}"
            left_out[variable] = short if count else f"The record has no usable {variable}."
            continue
        samples[variable] = _sample_facts(days[column], count, unit)
        if count < len(year):
            place = f" at {validated.site.name}" if validated.site.name else ""
            warn(f"The typical year of {variable}{place} has only {count} of its 365 days.")
    if not fits:
        raise NotEnoughData(" ".join(left_out.values()))
    table = pd.concat(fits, names=["variable", None]).reset_index(0).reset_index(drop=True)
    facts = {
        "resolution": validated.resolution,
        "min_irradiance_w_m2": least_w_m2,
        "samples": samples,
    }
    return TypicalYearFits(days, year, table, samples_in_words(facts), left_out, facts)


def daily_means(
    validated: ValidatedRecord, daily: pd.DataFrame, min_irradiance_w_m2: float
) -> pd.DataFrame:
    """Return each usable day's mean irradiance in daylight, and its mean wind speed.

    Daylight is the valid hours of at least ``min_irradiance_w_m2``. A daily record has no hours,
    so its total is spread from sunrise to sunset.
    """
    if (hours := validated.hourly) is None:
        daylight_h = day_length_h(validated.site.latitude, daily.index.day_of_year)
        irradiance = daily["ghi_wh_m2"] / daylight_h
    else:
        # A wrong clock does not change this mean, and its unusable days are dropped below.
        counted = validated.valid | (hours["suspect"] == "clock")
        lit = hours["ghi_wh_m2"][counted & (hours["ghi_wh_m2"] >= min_irradiance_w_m2)]
        irradiance = lit.groupby(local_dates(validated.site, lit.index)).mean()
    wind = daily.reindex(columns=["wind_speed_m_s"])["wind_speed_m_s"]
    wind = wind.where((wind > 0) & (wind <= _MAX_WIND_M_S))
    irradiance = irradiance.reindex(daily.index).where(daily["kt"].notna())
    return pd.DataFrame({"irradiance_w_m2": irradiance, "wind_speed_m_s": wind})


def typical_year(days: pd.DataFrame) -> pd.DataFrame:
    """Return the mean over the years of each of the 365 calendar days, without 29 February."""
    calendar = pd.MultiIndex.from_arrays([Calendar(1).month, Calendar(1).day])
    means = days.groupby([days.index.month, days.index.day]).mean()
    return means.reindex(calendar).rename_axis(["month", "day"]).reset_index()


def _sample_facts(days: pd.Series, count: int, unit: str) -> dict[str, Any]:
    used = days.dropna().index
    first, last = f"{used[0]:%Y-%m-%d}", f"{used[-1]:%Y-%m-%d}"
    return {"unit": unit, "values": int(count), "days": len(used), "first": first, "last": last}
