"""Make any method's model, and hand it its part of the settings and of the facts."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike
from pydantic import ValidationError

from heliosynth import Site
from heliosynth._arguments import as_daily_table, as_site, converting
from heliosynth._errors import InputError, NotEnoughData, refusal_reason
from heliosynth._gaps import on_every_day
from heliosynth.generators._info import Builder, GeneratorInfo, keyword_arguments
from heliosynth.generators._markov.counting import COUNTING_OPTIONS
from heliosynth.generators._model import DailyModel, unused_option
from heliosynth.generators._monthly_means import checked_monthly_kt, record_means
from heliosynth.generators._registry import DEFAULT_METHOD, generator_of

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth.generators._settings import ModelSettings


@converting(site=as_site)
def model_from_means(
    site: Site,
    monthly_kt: ArrayLike,
    method: str = DEFAULT_METHOD,
    *,
    model_settings: "ModelSettings | None" = None,
    facts: Mapping[str, Any] | None = None,
    **options: Any,
) -> DailyModel:
    """Return a generator for a site of which only twelve monthly means are known.

    Args:
        site: Where the series is for. Days need only its latitude.
        monthly_kt: The means of the daily clearness index, January to December.
        method: One of ``METHODS``, or the name of a registered generator.
        model_settings: A study's settings. The method takes those that concern it.
        facts: Options that the method takes if it has them, and ignores otherwise.
        options: These go before the settings and the facts, and one that the method lacks is
            refused. For ``persistent``, ``h0_weighted``: the means are those of
            ``monthly_kt_from_ghi``; and ``blind``: learn from no station within 100 km. For
            ``graham`` and ``gumbel``, ``phi``: the lag-1 autocorrelation. For ``graham-arma``,
            ``arma``: the AR and the MA coefficients. For Markov methods, ``library``, ``placement``
            and ``hold_months``. For ``two-state``, ``alpha``, ``delta``, ``rain_rule``,
            ``as_published``, ``monthly_sunshine_h`` [hours a day], ``monthly_rain_mm`` [mm a day],
            ``monthly_temp_c`` and ``monthly_humidity_pct``.

    Returns:
        The model, from which ``generate`` draws days.

    References:
        Graham, Hollands and Unny (1988), A time series model for Kt with application to global
        synthetic weather generation, Solar Energy 40. Aguiar, Collares-Pereira and Conde (1988),
        Solar Energy 40. Macagnan (1989), chapter 5. Carvalho and Maciel, Simulação de sequências
        diárias de energia solar.
    """
    means, generator = checked_monthly_kt(site, monthly_kt), generator_of(method)
    if generator.from_means is None:
        raise NotEnoughData(
            f"The method '{generator.name}' is fitted to a daily record of irradiation, and there "
            f"is none. Fit it to one, or choose another method, such as '{DEFAULT_METHOD}'."
        )
    arguments = _arguments(generator, generator.from_means, model_settings, facts, options)
    model = _build(generator, generator.from_means, site, means, arguments)
    return model.model_copy(update={"fitted_to": "means"})


@converting(site=as_site, daily=as_daily_table)
def model_from_record(
    site: Site,
    daily: "pd.DataFrame",
    method: str = DEFAULT_METHOD,
    *,
    model_settings: "ModelSettings | None" = None,
    facts: Mapping[str, Any] | None = None,
    **options: Any,
) -> DailyModel:
    """Return a generator that is fitted to a daily record.

    A registered method that works from monthly means alone is given the record's twelve means.

    Args:
        site: Where the station is.
        daily: A table of ``daily_totals``. An unusable day has NaN for ``kt``, or no row.
        method: One of ``METHODS``, or the name of a registered generator.
        model_settings: A study's settings. The method takes those that concern it.
        facts: Options that the method takes if it has them, and ignores otherwise.
        options: Those of ``model_from_means`` that do not describe the monthly means. For
            ``persistent`` also ``typical_year``, ``satellite`` and ``ground_years``, which
            ``station_climate`` passes on. For a library that is counted here, ``order``,
            ``states``, ``edges_from``, ``classes`` and ``edges``, as in ``MarkovSettings``.

    Returns:
        The model, from which ``generate`` draws days.
    """
    generator = generator_of(method)
    if generator.from_record is None:
        means, years = record_means(site, daily)
        model = model_from_means(
            site, means, method, model_settings=model_settings, facts=facts, **options
        )
        return model.model_copy(update={"record_years": years})
    arguments = _arguments(generator, generator.from_record, model_settings, facts, options)
    # The builder gets a copy, so that it cannot change the table for the other methods.
    model = _build(generator, generator.from_record, site, on_every_day(daily).copy(), arguments)
    years = _measured_years(daily) if model.record_years is None else model.record_years
    return model.model_copy(update={"fitted_to": "days", "record_years": years})


def _arguments(
    generator: GeneratorInfo,
    builder: Builder,
    settings: "ModelSettings | None",
    facts: Mapping[str, Any] | None,
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """Return a builder's keyword arguments: the settings, then the facts, then the options."""
    accepted = keyword_arguments(builder)
    given, known = _with_values(options), _with_values(facts or {})
    for name in given:
        if name not in accepted:
            raise unused_option(generator.name, name)
    configured = settings.options_for(generator.name) if settings else {}
    if generator.library_classes and "library" in given | known:
        # The library is already counted, so the settings for counting one have been used.
        configured = {name: v for name, v in configured.items() if name not in COUNTING_OPTIONS}
    if "arma" in configured:
        # Coefficients that were identified earlier only save work, and must not replace the user's.
        known.pop("arma", None)
    return {name: v for name, v in (configured | known).items() if name in accepted} | given


def _with_values(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _build(
    generator: GeneratorInfo, builder: Builder, site: Site, data: Any, arguments: dict[str, Any]
) -> DailyModel:
    name = generator.name
    try:
        model = builder(name, site, data, **arguments)
    except ValidationError as error:
        problem = error.errors()[0]
        field = f" at '{'.'.join(map(str, problem['loc']))}'" if problem["loc"] else ""
        raise InputError(
            f"The method '{name}' made a model that is not valid{field}: "
            f"{refusal_reason(problem).rstrip('.')}. Check its options, or correct the generator."
        ) from error
    # A model of any other class could be saved, but not loaded again.
    if type(model) is not generator.model:
        raise InputError(
            f"The method '{name}' returned a {type(model).__name__}, but it is registered with the "
            f"model class {generator.model.__name__}. Correct the generator."
        )
    return model.model_copy(update={"method": name})


def _measured_years(daily: "pd.DataFrame") -> float:
    from heliosynth.quality import measured_days

    return round(int(measured_days(daily)["kt"].count()) / 365.25, 2)
