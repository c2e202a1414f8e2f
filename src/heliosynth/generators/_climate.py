"""What is known of a station's climate, from which any method's model is made."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from heliosynth import Site, solar
from heliosynth._arguments import as_daily_table, as_site, as_validated, converting
from heliosynth._calendar import MONTH_NAMES
from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth._setting_names import named
from heliosynth._short_repr import short_repr
from heliosynth._types import FloatArray
from heliosynth.generators._info import GeneratorInfo, keyword_arguments
from heliosynth.generators._markov.library import MarkovLibrary
from heliosynth.generators._methods import model_from_means, model_from_record
from heliosynth.generators._model import DailyModel
from heliosynth.generators._monthly_means import (
    checked_monthly_kt,
    dark_months,
    monthly_kt_from_ghi,
    twelve_values,
)
from heliosynth.generators._registry import DEFAULT_METHOD, generator_of
from heliosynth.generators._settings import GenerateSettings, ModelSettings
from heliosynth.generators._two_state.equations import uses_sunshine
from heliosynth.statistics import MEAN_KT_RANGE

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth.quality import QualitySettings, ValidatedRecord

_Coefficients = tuple[float, float] | None


@short_repr
@dataclass(frozen=True)
class StationClimate:
    """What is known of a site's climate. ``station_climate`` makes it.

    Attributes:
        site: Where the station is.
        daily: Its table of ``daily_totals``, if it has one.
        monthly_kt: Twelve means of the clearness index; None if the daily Kt are used instead.
        monthly_sunshine_h: The means of sunshine [hours a day] from which those follow, if they do.
        record_years: The length of the record behind the twelve means [years].
        h0_weighted: The means are ratios of mean irradiation to mean H0, not means of daily ratios.
        typical_year: The months of ``daily`` were picked to be typical.
        satellite: The days or the means are a satellite's estimates.
        ground_years: The ground days to which those were adapted [years]. Without any,
            ``station_climate`` has corrected them for the usual errors of satellites.
        angstrom: a and b of Kt = a + b n/N, if the means follow from sunshine.
        reanalysis: The estimates are a weather model's, which is not corrected as a satellite's.
    """

    site: Site
    daily: "pd.DataFrame | None" = None
    monthly_kt: ArrayLike | None = None
    monthly_sunshine_h: ArrayLike | None = None
    record_years: float | None = None
    h0_weighted: bool = False
    typical_year: bool = False
    satellite: bool = False
    ground_years: float | None = None
    angstrom: _Coefficients = None
    reanalysis: bool = False

    @property
    def has_daily_kt(self) -> bool:
        """Whether models are fitted to daily Kt, and not made from twelve means."""
        return self.monthly_kt is None

    @property
    def has_daily_sunshine(self) -> bool:
        """Whether the two-state method tells good days from bad by sunshine hours, not by Kt."""
        return self.daily is not None and uses_sunshine(self.daily)

    def model(
        self,
        method: str = DEFAULT_METHOD,
        *,
        model_settings: ModelSettings | None = None,
        **options: Any,
    ) -> DailyModel:
        """Return a method's model, from the most that the method can use.

        Args:
            method: One of ``METHODS``, or the name of a registered generator.
            model_settings: A study's settings. The method takes those that concern it.
            options: Those of ``model_from_means`` or ``model_from_record``.
        """
        return self._model(generator_of(method), model_settings, {}, options)

    def models(
        self,
        settings: GenerateSettings,
        *,
        phi: float | None = None,
        arma: tuple[Sequence[float], Sequence[float]] | None = None,
        libraries: Mapping[str, MarkovLibrary] | None = None,
        model_settings: ModelSettings | None = None,
    ) -> tuple[dict[str, DailyModel], dict[tuple[str, ...], str]]:
        """Make the model of each method that the data allow; at least one.

        Args:
            settings: The methods.
            phi: The lag-1 autocorrelation of daily Kt, for the methods that have this option.
            arma: The AR and MA coefficients for ``graham-arma``, if they are already identified.
            libraries: Markov libraries that are already counted, by method. At a site without
                daily Kt they come from elsewhere, and let the ``markov`` methods run.
            model_settings: A study's settings of the models. By default they are the ``placement``
                and the ``options`` of ``settings``.

        Returns:
            The models by method, and the reason for each group of methods that is left out.
        """
        model_settings = model_settings or ModelSettings.from_config({"generate": settings})
        models, lacking, failed = {}, defaultdict(list), {}
        for generator in map(generator_of, settings.methods):
            method, facts = generator.name, dict[str, Any](phi=phi)
            if self.has_daily_kt:
                facts["arma"] = arma
            if self.has_daily_kt or generator.pooled:
                facts["library"] = (libraries or {}).get(method)
            if reason := self._what_is_lacking(
                generator, facts | model_settings.options_for(method)
            ):
                lacking[reason].append(method)
                continue
            try:
                models[method] = self._model(generator, model_settings, facts, {})
            except NotEnoughData as error:
                failed[method] = str(error)
        left_out = {tuple(methods): reason for reason, methods in lacking.items()}
        left_out |= {(method,): reason for method, reason in failed.items()}
        if not models:
            raise NotEnoughData(next(iter(left_out.values())))
        return models, left_out

    def _uses_days(self, generator: GeneratorInfo) -> bool:
        # A generator that takes the means apart from the table can use days that have no Kt.
        needs_no_kt = "monthly_kt" in keyword_arguments(generator.from_record)
        return self.has_daily_kt or (needs_no_kt and self.daily is not None)

    def _what_is_lacking(self, generator: GeneratorInfo, at_hand: Mapping[str, Any]) -> str | None:
        needed = generator.needed_with_means
        means_will_do = generator.from_means and (not needed or at_hand.get(needed) is not None)
        if means_will_do or self._uses_days(generator):
            return None
        if generator.pooled:
            return (
                "These need a daily record of irradiation, or a Markov library of their classes "
                "from elsewhere. Pool one from stations that have a measured record, or give one "
                f"with {named('library')}."
            )
        return "These need a daily record of irradiation."

    def _model(
        self,
        generator: GeneratorInfo,
        settings: ModelSettings | None,
        facts: dict[str, Any],
        options: dict[str, Any],
    ) -> DailyModel:
        origin: dict[str, Any] = {"satellite": self.satellite, "ground_years": self.ground_years}
        origin["typical_year"] = self.typical_year
        facts = facts | origin
        # What the default generator knows of satellites' errors does not hold for a weather model.
        facts["satellite"] = self.satellite and not self.reanalysis
        common = options.copy()
        common.update(method=generator.name, model_settings=settings, facts=facts)
        if self.monthly_kt is None or self._uses_days(generator):
            facts["monthly_kt"] = self.monthly_kt
            model = model_from_record(self.site, self.daily, **common)
        else:
            facts.update(monthly_sunshine_h=self.monthly_sunshine_h, h0_weighted=self.h0_weighted)
            model = model_from_means(self.site, self.monthly_kt, **common)
            origin["record_years"] = self.record_years
        if self.monthly_sunshine_h is not None:
            origin |= {"fitted_to": "means", "angstrom": self.angstrom}
        origin["reanalysis"] = self.reanalysis
        if self.daily is not None:
            origin["monthly_temp_air_c"] = _monthly_temp_air_c(self.daily)
        return model.model_copy(update=origin)


@converting(site=as_site, daily=as_daily_table, record=as_validated)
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
    satellite: bool = False,
    ground_years: float | None = None,
    quality: "QualitySettings | None" = None,
    reanalysis: bool = False,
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
        satellite: The days or the means are a satellite's, and are to be corrected for its usual
            errors. A ``record`` may say so itself.
        ground_years: The ground days to which ``adapt_to_site`` adapted ``daily`` [years].
        quality: How the days of ``record`` are totalled.
        reanalysis: The days or the means are a weather model's, such as ERA5's. They are not
            corrected, but get a satellite's sizing range. A ``record`` may say so itself.

    References:
        Prescott (1940), Evaporation from a water surface in relation to solar radiation,
        Transactions of the Royal Society of South Australia 64.
    """
    if daily is not None:
        climate = _of_days(site, daily, angstrom, typical_year)
    elif record is not None:
        climate = _of_record(site, record, angstrom, quality)
        satellite, ground_years = satellite or record.satellite, ground_years or record.ground_years
        reanalysis = reanalysis or record.reanalysis
    elif monthly_sunshine_h is not None:
        climate = _of_sunshine(site, twelve_values(monthly_sunshine_h, "sunshine"), angstrom)
    elif monthly_kt is not None:
        climate = StationClimate(site, monthly_kt=monthly_kt)
    elif monthly_ghi is not None:
        means = np.asarray(monthly_kt_from_ghi(site, monthly_ghi, ghi_unit))
        climate = StationClimate(site, monthly_kt=means, h0_weighted=True)
    else:
        raise InputError("Give a daily table, a record or twelve monthly means.")
    if ground_years:
        return replace(climate, satellite=True, ground_years=ground_years, reanalysis=reanalysis)
    if reanalysis:
        warn(
            "The irradiation is a reanalysis's: a weather model computed it, and no instrument "
            "measured it. The correction for satellites is not applied, and the sizing range has "
            "been checked at few places. Compare the result with that from a satellite's series."
        )
        return replace(climate, satellite=True, reanalysis=True)
    return _as_on_the_ground(climate) if satellite else climate


def _as_on_the_ground(climate: StationClimate) -> StationClimate:
    """Correct a satellite's days or means for the errors that satellites usually have."""
    from heliosynth.filling import correct_satellite_means

    if climate.monthly_sunshine_h is not None:
        raise InputError(
            "Hours of sunshine cannot be corrected as a satellite's. Give irradiation."
        )
    if climate.daily is not None:
        return replace(climate, daily=corrected_days(climate.daily), satellite=True)
    given = () if climate.monthly_kt is None else climate.monthly_kt
    means = correct_satellite_means(checked_monthly_kt(climate.site, given))
    return replace(climate, monthly_kt=means.clip(*MEAN_KT_RANGE), satellite=True)


def corrected_days(daily: "pd.DataFrame") -> "pd.DataFrame":
    """Return a satellite's daily table, corrected for the errors that satellites usually have."""
    from heliosynth.filling import correct_satellite_days

    kt = correct_satellite_days(daily["kt"])
    return daily.assign(kt=kt, ghi_wh_m2=kt * daily["h0_wh_m2"])


def _of_record(
    site: Site,
    record: "ValidatedRecord",
    angstrom: _Coefficients,
    quality: "QualitySettings | None",
) -> StationClimate:
    from heliosynth.quality import daily_totals

    if monthly := record.resolution == "monthly":
        valid = record.valid
        kt = record.frame["ghi_wh_m2"] / record.frame["h0_wh_m2"]
        rows = record.frame.assign(kt=kt.where(valid))
    else:
        rows = daily_totals(record, quality)
    if not rows.reindex(columns=["kt", "sunshine_h"]).count().any():
        raise NotEnoughData(_why_unusable(rows))
    from_sunshine = _sunshine_covers_more(site, rows)
    if angstrom is not None and not from_sunshine:
        raise InputError(
            f"The record measures irradiation, so {named('angstrom')} is of no use.",
            settings=["angstrom"],
        )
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
            angstrom = solar.fit_angstrom(site, daily)
    hours = solar.long_term_monthly_sunshine_h(site, daily)
    years = round(int(daily["sunshine_h"].count()) / 365.25, 2)
    return _of_sunshine(
        site, hours, angstrom, daily=daily, record_years=years, typical_year=typical_year
    )


def _of_sunshine(
    site: Site, hours: FloatArray, angstrom: _Coefficients, **of_record: Any
) -> StationClimate:
    a, b = angstrom or solar.Angstrom()
    monthly_kt = np.asarray(solar.monthly_kt_from_sunshine(site.latitude, hours, (a, b)))
    # Whoever gave both the hours and the coefficients knows this.
    if of_record or angstrom is None:
        warn(
            "No irradiation covers the year here, so the monthly means of Kt come from sunshine "
            f"hours by Ångström and Prescott's relation, Kt = {a:.3g} + {b:.3g} n/N."
        )
    return StationClimate(
        site, monthly_kt=monthly_kt, monthly_sunshine_h=hours, angstrom=(a, b), **of_record
    )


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


def _monthly_temp_air_c(daily: "pd.DataFrame") -> tuple[float, ...] | None:
    """Return the twelve means of the air temperature, if each rests on a week of days or more."""
    air = daily.reindex(columns=["temp_air_c", "temp_min_c", "temp_max_c"]).astype(float)
    days = air["temp_air_c"].fillna((air["temp_min_c"] + air["temp_max_c"]) / 2)
    months = days.where(days.between(-90, 60)).groupby(days.index.month)
    return tuple(months.mean().round(2)) if (months.count() >= 7).sum() == 12 else None


def _why_unusable(rows: "pd.DataFrame") -> str:
    kinds = sorted(set(rows["suspect"]) - {""})
    cause = f"are suspect ({', '.join(kinds)}), incomplete" if kinds else "are incomplete"
    return (
        f"The record has no usable irradiation and no sunshine hours: its days {cause} or beyond "
        f"the physical limits. Find out which with {named('clean_step')}, and check the position "
        "and the unit."
    )
