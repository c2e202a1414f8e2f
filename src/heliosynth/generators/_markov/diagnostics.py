"""Analyse Markov libraries: their tables, their order, and the trial of a short record."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from heliosynth import HeliosynthWarning, NotEnoughData, Site
from heliosynth._arguments import as_daily_table, as_site, converting
from heliosynth._calendar import Calendar
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._markov import counting
from heliosynth.generators._markov.library import (
    LEAST_ROW_COUNT,
    MAX_ORDER,
    MarkovClass,
    MarkovLibrary,
    stationary_histories,
)
from heliosynth.generators._markov.pooling import plan_of
from heliosynth.generators._methods import model_from_means
from heliosynth.generators._model import DailyModel
from heliosynth.generators._monthly_means import record_means
from heliosynth.generators._registry import generator_of
from heliosynth.generators._settings import ModelSettings
from heliosynth.quality import measured_days
from heliosynth.solar import daily_h0_wh_m2
from heliosynth.statistics import lag_correlation, two_sample_ks

LEARNING_YEARS = 5
LEARNING_DAYS = "five measured years"
_LEAST_HELD_OUT_YEARS = 3


def library_tables(libraries: Mapping[str, MarkovLibrary]) -> dict[str, tuple[pd.DataFrame, str]]:
    """Return the tables of ``tabulate_libraries``, each with its caption.

    Args:
        libraries: By the name that the tables give them.

    Returns:
        Each table and its caption, by the table's name.
    """
    from heliosynth.generators._wording import library_captions

    captions = library_captions()
    return {name: (table, captions[name]) for name, table in tabulate_libraries(libraries).items()}


def tabulate_libraries(libraries: Mapping[str, MarkovLibrary]) -> dict[str, pd.DataFrame]:
    """Return libraries as four tables by ``library`` and ``class``.

    Args:
        libraries: By the name that the tables give them.

    Returns:
        ``classes``: the ranges, counts and long-run mean Kt of each class that has months.
        ``transitions``: ``count`` and ``probability`` of each ``state`` after each ``history``
        that was seen, which lists states from the oldest. ``stationary``: the ``kt`` and long-run
        ``probability`` of each ``state``. ``matrices``: the ``probability`` of each ``next_state``
        after a ``state``, whatever came before it.
    """
    parts: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for name, library in libraries.items():
        for number, held in enumerate(library.classes, 1):
            for table, columns in _class_columns(library, number, held).items() if held else ():
                parts[table].append({"library": name} | columns)
    tables = {"classes": pd.DataFrame(parts.pop("classes"))}
    tables |= {name: pd.concat(map(pd.DataFrame, parts[name]), ignore_index=True) for name in parts}
    return tables


def class_counts(
    libraries: Mapping[str, MarkovLibrary], model_settings: ModelSettings | None = None
) -> pd.DataFrame:
    """Return the edges and the number of months of every class, also of those without months.

    Args:
        libraries: By method, as ``count_libraries`` returns them.
        model_settings: The settings with which they were counted.

    Returns:
        A row for each ``library`` and ``class``: where its edges are from (``edges_from`` is
        "daily" or "monthly" for quantiles of Kt, "fixed" for printed edges and "given" for the
        user's), ``mean_kt_above``, ``mean_kt_up_to``, ``months``, and whether it is ``thin``.
    """
    parts = []
    for method, library in libraries.items():
        plan = plan_of(generator_of(method), model_settings or ModelSettings())
        unsplit = "fixed" if plan.name.startswith("fixed") else "given"
        numbers = np.arange(1, len(library.classes) + 1)
        columns = {
            "library": method,
            "edges_from": unsplit if plan.edges else plan.edges_from,
            "class": numbers,
            "mean_kt_above": (0.0, *library.edges),
            "mean_kt_up_to": (*library.edges, 1.0),
            "months": library.class_months,
            "thin": np.isin(numbers, library.thin_classes),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def _class_columns(
    library: MarkovLibrary, number: int, held: MarkovClass
) -> dict[str, dict[str, Any]]:
    edges, totals, probabilities = (0.0, *library.edges, 1.0), held.row_totals, held.probabilities
    count = held.states
    seen, states = np.flatnonzero(totals), np.arange(1, count + 1)
    digits = np.transpose(np.unravel_index(seen, (count,) * library.order)) + 1
    shares = stationary_histories(probabilities)
    stationary = shares.reshape(-1, count).sum(axis=0)
    # The addition gives a row to a state that is never reached.
    flow = ((shares[:, None] + 1e-12) * probabilities).reshape(-1, count, count).sum(axis=0)
    return {
        "classes": {
            "order": library.order,
            "class": number,
            "mean_kt_above": edges[number - 1],
            "mean_kt_up_to": edges[number],
            "kt_min": held.kt_min,
            "kt_max": held.kt_max,
            "months": held.months,
            "transitions": int(totals.sum()),
            "empty_rows": int((totals == 0).sum()),
            "thin_rows": int(((totals > 0) & (totals < LEAST_ROW_COUNT)).sum()),
            "stationary_mean_kt": float(stationary @ held.midpoints),
        },
        "transitions": {
            "class": number,
            "history": np.repeat([" ".join(map(str, row)) for row in digits.tolist()], count),
            "state": np.tile(states, seen.size),
            "count": np.array(held.transitions)[seen].ravel(),
            "probability": probabilities[seen].ravel(),
        },
        "stationary": {
            "class": number,
            "state": states,
            "kt": held.midpoints,
            "probability": stationary,
        },
        "matrices": {
            "class": number,
            "state": np.repeat(states, count),
            "next_state": np.tile(states, count),
            "probability": (flow / flow.sum(axis=1, keepdims=True)).ravel(),
        },
    }


@converting(site=as_site, daily=as_daily_table)
def short_record_trial(
    site: Site,
    daily: pd.DataFrame,
    rng: np.random.Generator,
    years: int = 100,
    *,
    model_settings: ModelSettings | None = None,
) -> pd.DataFrame:
    """Set models of a record's first five years against its later ones.

    This is the validation that Adaro and others left for later.

    Args:
        site: Where the station is.
        daily: A table of ``daily_totals`` with eight years of measured days.
        rng: The random stream of the synthetic days.
        years: The length of each synthetic series [years].
        model_settings: A study's settings. Each variant follows them, except in what its name
            fixes, such as the order.

    Returns:
        A row for each ``variant``: its ``order``, the ``ks`` distance of Kt, ``mean_error``,
        ``sd_error``, ``r1_error``, ``r2_error``, and the ratio of the ``spread`` of monthly means.
        The first row is of the five measured years themselves: what sampling noise and a changing
        climate or sensor alone give.
    """
    daily = measured_days(daily)
    usable = daily["kt"].notna().cumsum()
    if usable.iloc[-1] < (LEARNING_YEARS + _LEAST_HELD_OUT_YEARS) * 365:
        raise NotEnoughData(
            f"Testing a library of {LEARNING_YEARS} years on later ones needs "
            f"{LEARNING_YEARS + _LEAST_HELD_OUT_YEARS} years of usable days."
        )
    first = usable <= LEARNING_YEARS * 365
    learning, later = daily[first], _Sample.measured(daily[~first])
    rows = [{"variant": LEARNING_DAYS} | _Sample.measured(learning).errors(later)]
    calendar = Calendar(years)
    dark = daily_h0_wh_m2(site.latitude, np.arange(1, 366))[calendar.day_of_year - 1] == 0
    months = calendar.year * 12 + calendar.month - 1
    # The warnings are about the trial's models, not about any that the user gets.
    with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
        for name, order, model in _variants(site, learning, model_settings or ModelSettings()):
            sample = _Sample(np.where(dark, np.nan, model.sample_kt(calendar, rng)), months)
            rows.append({"variant": name, "order": order} | sample.errors(later))
    table = pd.DataFrame(rows)
    table.insert(1, "order", table.pop("order").astype("Int64"))
    return table


def _variants(
    site: Site, learning: pd.DataFrame, settings: ModelSettings
) -> Iterator[tuple[str, int | None, DailyModel]]:
    means, chosen = record_means(site, learning)[0], counting.choose_order(learning)
    orders = range(1, MAX_ORDER + 1)
    plans = [plan_of(generator_of("adaro"), settings, order=order) for order in orders]
    libraries = dict(zip(orders, counting.build_libraries(lambda: [learning], plans), strict=True))
    fit = partial(model_from_means, site, means, model_settings=settings)
    variants: list[tuple[str, int, dict[str, Any]]] = [
        ("order by PACF", chosen, {}),
        *((f"order {order}", order, {}) for order in libraries),
        ("order 1, midpoint", 1, {"placement": "midpoint"}),
        ("order 1, uniform", 1, {"placement": "uniform"}),
        ("order 1, months held", 1, {"hold_months": True}),
    ]
    for name, order, options in variants:
        yield name, order, fit("adaro", library=libraries[order], **options)
    for method in ("aguiar", "graham-fixed"):
        yield method, None, fit(method)


class _Sample:
    """The statistics of consecutive days, each with the number of its month since year 0."""

    def __init__(self, kt: FloatArray, months: IntArray) -> None:
        self.ordered = np.sort(kt[np.isfinite(kt)])
        self.r1, self.r2 = lag_correlation(kt, 1), lag_correlation(kt, 2)
        by_month = pd.Series(kt).groupby(months)
        means = by_month.mean()[by_month.count() >= counting.LEAST_DAYS_A_MONTH]
        self.spread = means.groupby(means.index % 12).std().mean()

    @classmethod
    def measured(cls, daily: pd.DataFrame) -> "_Sample":
        months = daily.index.year * 12 + daily.index.month - 1
        return cls(daily["kt"].to_numpy(float), months.to_numpy())

    def errors(self, truth: "_Sample") -> dict[str, Any]:
        return {
            "ks": two_sample_ks(truth.ordered, self.ordered),
            "mean_error": self.ordered.mean() - truth.ordered.mean(),
            "sd_error": self.ordered.std() - truth.ordered.std(),
            "r1_error": self.r1 - truth.r1,
            "r2_error": self.r2 - truth.r2,
            "spread": self.spread / truth.spread,
        }
