"""Which of a station's data its models are fitted to and compared with."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from heliosynth import NotEnoughData, Site, solar
from heliosynth._arguments import as_site, as_validated, converting, each
from heliosynth.generators._climate import StationClimate, corrected_days, station_climate
from heliosynth.generators._registry import DEFAULT_METHOD

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth.quality import QualitySettings, StationDays, ValidatedRecord


@converting(site=as_site, adapted_record=as_validated, read_record=each(as_validated))
def choose_climate(
    site: Site,
    *,
    adapted_days: "StationDays | None" = None,
    adapted_record: "ValidatedRecord | None" = None,
    own_days: "StationDays | None" = None,
    read_record: "Callable[[], ValidatedRecord] | None" = None,
    monthly_sunshine_h: ArrayLike | None = None,
    monthly_kt: ArrayLike | None = None,
    monthly_ghi_kwh_m2: ArrayLike | None = None,
    satellite: bool = False,
    quality: "QualitySettings | None" = None,
) -> StationClimate:
    """Return a station's climate from the first source that it has, in the order of the arguments.

    What site adaptation returns comes first, because it has already weighed the satellite's series
    against the station's own record.

    Args:
        site: Where the station is.
        adapted_days: The days that site adaptation returned.
        adapted_record: The satellite's monthly record, if site adaptation chose that instead.
        own_days: The station's own days.
        read_record: Returns the station's validated record. It is called only if there are no days,
            as with a record of monthly means.
        monthly_sunshine_h: Twelve means of sunshine [hours a day], January to December.
        monthly_kt: Twelve means of the daily clearness index.
        monthly_ghi_kwh_m2: Twelve means of irradiation [kWh/m² a day].
        satellite: The record or the twelve means are declared to be a satellite's.
        quality: How the days of a record are totalled.

    Returns:
        The climate from which each method's model is made.
    """
    if days := adapted_days or (None if adapted_record else own_days):
        return station_climate(
            site,
            daily=days.daily,
            typical_year=days.typical_year,
            satellite=days.satellite,
            ground_years=days.ground_years,
            reanalysis=days.reanalysis,
        )
    return station_climate(
        site,
        record=adapted_record or (read_record() if read_record else None),
        monthly_sunshine_h=monthly_sunshine_h,
        monthly_kt=monthly_kt,
        monthly_ghi=monthly_ghi_kwh_m2,
        satellite=satellite,
        quality=quality,
    )


def days_for_models(days: "StationDays") -> "pd.DataFrame":
    """Return the daily table that the models of ``choose_climate`` are fitted to.

    Count a Markov library or identify an ARMA model on this table, and the result is the one that
    the generator would find itself.

    Args:
        days: The station's adapted days, or else its own.

    Returns:
        The table as it is, unless it is a satellite's and is not adapted. Then it is corrected for
        the usual errors of satellites. A reanalysis is not corrected.
    """
    needs_correction = days.satellite and not (days.ground_years or days.reanalysis)
    return corrected_days(days.daily) if needs_correction else days.daily


def local_angstrom(
    climate: StationClimate, own_days: "StationDays | None"
) -> solar.Angstrom | None:
    """Fit Kt = a + b n/N to a station's measured days, for use with sunshine hours nearby.

    Args:
        climate: The station's climate.
        own_days: The station's own days, if it has any.

    Returns:
        The coefficients, or None if the station does not measure both irradiation and sunshine.

    Raises:
        NotEnoughData: Too few days have both.
    """
    measured = _measured(own_days)
    if measured is None or not climate.has_daily_kt or "sunshine_h" not in measured:
        return None
    return solar.fit_angstrom(climate.site, measured)


def two_state_reference(
    climate: StationClimate, own_days: "StationDays | None"
) -> "pd.DataFrame | None":
    """Return the measured days with which a two-state model is compared.

    Args:
        climate: The climate from which the model was made.
        own_days: The station's own days, if it has any.

    Returns:
        The climate's days. If those are a satellite's, the station's measured days instead. None if
        there are no such days.
    """
    return _measured(own_days) if climate.satellite else climate.daily


def preferred_method(methods: Iterable[str]) -> str:
    """Return the method whose days make a station's weather year and size its system.

    Args:
        methods: The methods that have a model at the station, in the order of the config.

    Returns:
        The default method if it is among them, and else the first.
    """
    names = list(methods)
    if not names:
        raise NotEnoughData("No daily generator has a model for this station.")
    return DEFAULT_METHOD if DEFAULT_METHOD in names else names[0]


def _measured(days: "StationDays | None") -> "pd.DataFrame | None":
    return days.measured() if days and not days.satellite else None
