"""The table of daily generators. A new one is a module and a line here.

Each module defines ``MODEL``, ``from_means(method, site, monthly_kt, **options)`` and
``from_record(method, site, daily, **options)``. Every config and command loads them all, so they
import pandas, SciPy and numba only where these are used.
"""

import inspect
from types import ModuleType
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from heliosynth import Site
from heliosynth._errors import InputError, did_you_mean
from heliosynth.generators import _graham
from heliosynth.generators._markov import chains
from heliosynth.generators._model import DailyModel, unused_option
from heliosynth.generators._monthly_means import checked_monthly_kt
from heliosynth.generators._persistent import estimation
from heliosynth.generators._two_state import generator as two_state

if TYPE_CHECKING:
    import pandas as pd

_MODULES: dict[str, ModuleType] = {
    "persistent": estimation,
    "graham": _graham,
    "graham-fixed": _graham,
    "graham-arma": _graham,
    "gumbel": _graham,
    "aguiar": chains,
    "aguiar-free-months": chains,
    "mtm1": chains,
    "mtm2": chains,
    "mtm3": chains,
    "mtm4": chains,
    "mtm5": chains,
    "markov": chains,
    "markov-equal20": chains,
    "markov-fixed10": chains,
    "markov-fixed20": chains,
    "adaro": chains,
    "two-state": two_state,
}
METHODS = tuple(_MODULES)
DEFAULT_METHOD = "persistent"


def method_name(method: str) -> str:
    """Return a method's name as ``METHODS`` spells it, or refuse it with a suggestion.

    Args:
        method: As typed, in any case, and with ``_`` or ``-``.
    """
    name = method.strip().lower().replace("_", "-").replace("mtm-", "mtm")
    if name not in _MODULES:
        raise InputError(f"Unknown method '{method}'. {did_you_mean(name, list(METHODS))}")
    return name


def model_class(method: str) -> type[DailyModel]:
    """Return the class of a method's models.

    Args:
        method: One of ``METHODS``.
    """
    return _MODULES[method_name(method)].MODEL


def model_from_means(
    site: Site, monthly_kt: ArrayLike, method: str = DEFAULT_METHOD, **options: Any
) -> DailyModel:
    """Return a generator for a site of which only twelve monthly means are known.

    Args:
        site: Where the series is for. Days need only its latitude.
        monthly_kt: The means of the daily clearness index, January to December.
        method: One of ``METHODS``.
        options: For ``persistent``, ``h0_weighted``: the means are those of
            ``monthly_kt_from_ghi``; and ``blind``: learn from no station within 100 km. For
            ``graham`` and ``gumbel``, ``phi``: the lag-1 autocorrelation. For ``graham-arma``,
            ``arma``: the AR and the MA coefficients. For Markov methods, ``library``, ``placement``
            and ``hold_months``. For ``two-state``, ``alpha``, ``delta``, ``rain_rule``,
            ``as_published``, ``monthly_sunshine_h`` [hours a day], ``monthly_rain_mm`` [mm a day],
            ``monthly_temp_c`` and ``monthly_humidity_pct``.

    References:
        Graham, Hollands and Unny (1988), A time series model for Kt with application to global
        synthetic weather generation, Solar Energy 40. Aguiar, Collares-Pereira and Conde (1988),
        Solar Energy 40. Macagnan (1989), chapter 5. Carvalho and Maciel, Simulação de sequências
        diárias de energia solar.
    """
    return _build("from_means", method, site, checked_monthly_kt(site, monthly_kt), options)


def model_from_record(
    site: Site, daily: "pd.DataFrame", method: str = DEFAULT_METHOD, **options: Any
) -> DailyModel:
    """Return a generator that is fitted to a daily record.

    Args:
        site: Where the station is.
        daily: A table of ``daily_totals``: a row for every date, with NaN for an unusable ``kt``.
        method: One of ``METHODS``.
        options: Those of ``model_from_means`` that do not describe the monthly means. For
            ``persistent`` also ``typical_year``, ``satellite`` and ``ground_years``, which
            ``station_climate`` passes on; for a library that is counted here, its ``order`` [days]
            and ``edges_from``.
    """
    return _build("from_record", method, site, daily, options)


def hints_for(method: str, builder: str, /, **hints: Any) -> dict[str, Any]:
    """Return those facts about the input that ``from_means`` or ``from_record`` reads."""
    known = inspect.signature(getattr(_MODULES[method_name(method)], builder)).parameters
    return {name: value for name, value in hints.items() if name in known}


def _build(builder: str, method: str, site: Site, data: Any, options: dict[str, Any]) -> DailyModel:
    """Pass on the options that are set, and refuse those that the method does not have."""
    method = method_name(method)
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        if name not in hints_for(method, builder, **given):
            raise unused_option(method, name)
    model = getattr(_MODULES[method], builder)(method, site, data, **given)
    return model.model_copy(update={"fitted_to": "means" if builder == "from_means" else "days"})
