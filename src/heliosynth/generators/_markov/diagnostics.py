"""Libraries as tables, and the validation that Adaro and others left for later.

That trial asks whether a five-year library suffices: each variant learns from the first five years
of usable days, and is set against the later ones.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._calendar import Calendar
from heliosynth._errors import HeliosynthWarning, NotEnoughData
from heliosynth._site import Site
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._markov.counting import (
    CLASSES_OF_METHOD,
    LEAST_DAYS_A_MONTH,
    build_library,
    choose_order,
)
from heliosynth.generators._markov.library import (
    LEAST_ROW_COUNT,
    MAX_ORDER,
    STATES,
    MarkovClass,
    MarkovLibrary,
)
from heliosynth.generators._methods import model_from_means
from heliosynth.generators._model import DailyModel
from heliosynth.generators._monthly_means import record_means
from heliosynth.solar import daily_h0_wh_m2
from heliosynth.statistics import lag_correlation, two_sample_ks

Libraries = Mapping[str, MarkovLibrary]

LEARNING_YEARS = 5
PROPOSED = "order by PACF"
LEARNING_DAYS = "five measured years"
_LEAST_HELD_OUT_YEARS = 3


def class_table(libraries: Libraries) -> pd.DataFrame:
    """Return a row for each class that has months: its range, its counts and its long-run mean."""
    rows = []
    for name, number, held in _held_classes(libraries):
        edges, totals = (0.0, *libraries[name].edges, 1.0), held.row_totals
        rows.append(
            {
                "library": name,
                "order": libraries[name].order,
                "class": number,
                "mean_kt_above": edges[number - 1],
                "mean_kt_up_to": edges[number],
                "kt_min": held.kt_min,
                "kt_max": held.kt_max,
                "months": held.months,
                "transitions": int(totals.sum()),
                "empty_rows": int((totals == 0).sum()),
                "thin_rows": int(((totals > 0) & (totals < LEAST_ROW_COUNT)).sum()),
                "stationary_mean_kt": held.stationary_mean_kt,
            }
        )
    return pd.DataFrame(rows)


def stationary_table(libraries: Libraries) -> pd.DataFrame:
    """Return each class's long-run share of days in each state."""
    states = np.arange(1, STATES + 1)
    return _stacked(
        {"library": name, "class": number, "state": states}
        | {"kt": held.midpoints, "probability": held.stationary}
        for name, number, held in _held_classes(libraries)
    )


def transition_table(libraries: Libraries) -> pd.DataFrame:
    """Return each cell of each row that was seen. ``history`` lists states, oldest first."""
    parts = []
    for name, number, held in _held_classes(libraries):
        seen = np.flatnonzero(held.row_totals)
        digits = np.transpose(np.unravel_index(seen, (STATES,) * libraries[name].order)) + 1
        parts.append(
            {
                "library": name,
                "class": number,
                "history": np.repeat([" ".join(map(str, row)) for row in digits.tolist()], STATES),
                "state": np.tile(np.arange(1, STATES + 1), seen.size),
                "count": np.array(held.transitions)[seen].ravel(),
                "probability": held.probabilities[seen].ravel(),
            }
        )
    return _stacked(parts)


def _held_classes(libraries: Libraries) -> Iterator[tuple[str, int, MarkovClass]]:
    for name, library in libraries.items():
        yield from ((name, i, held) for i, held in enumerate(library.classes, 1) if held)


def _stacked(parts: Iterable[dict[str, object]]) -> pd.DataFrame:
    return pd.concat(map(pd.DataFrame, parts), ignore_index=True)


def short_record_trial(
    site: Site, daily: pd.DataFrame, rng: np.random.Generator, years: int = 100
) -> pd.DataFrame:
    """Return a row a variant: ``ks``, errors of mean, SD, r1 and r2, and the ``spread`` ratio.

    The first row sets the five measured years against the later ones: what sampling noise and a
    changing climate or sensor alone give.
    """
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
    with warnings.catch_warnings():
        # These are about the trial's models, not about any that the user gets.
        warnings.simplefilter("ignore", HeliosynthWarning)
        for name, order, model in _variants(site, learning):
            sample = _Sample(np.where(dark, np.nan, model.sample_kt(calendar, rng)), months)
            rows.append({"variant": name, "order": order} | sample.errors(later))
    table = pd.DataFrame(rows)
    table.insert(1, "order", table.pop("order").astype("Int64"))
    return table


def trial_in_words(trial: pd.DataFrame) -> str:
    """Return one sentence on how the five-year library did."""
    ks = trial.set_index("variant")["ks"]
    return (
        f"A library from the first five years gives a distribution of Kt within {ks[PROPOSED]:.3f} "
        f"(KS distance) of the later years'; Aguiar's published one is within {ks['aguiar']:.3f}."
    )


def _variants(site: Site, learning: pd.DataFrame) -> Iterator[tuple[str, int | None, DailyModel]]:
    means, chosen = record_means(site, learning)[0], choose_order(learning).order
    libraries = {
        order: build_library([learning], CLASSES_OF_METHOD["adaro"], order=order)
        for order in range(1, MAX_ORDER + 1)
    }
    variants: list[tuple[str, int, dict[str, Any]]] = [
        (PROPOSED, chosen, {}),
        *((f"order {order}", order, {}) for order in libraries),
        ("order 1, midpoint", 1, {"placement": "midpoint"}),
        ("order 1, uniform", 1, {"placement": "uniform"}),
        ("order 1, months held", 1, {"hold_months": True}),
    ]
    for name, order, options in variants:
        yield (
            name,
            order,
            model_from_means(site, means, "adaro", library=libraries[order], **options),
        )
    for method in ("aguiar", "graham-fixed"):
        yield method, None, model_from_means(site, means, method)


class _Sample:
    """The statistics of consecutive days, each with the number of its month since year 0."""

    def __init__(self, kt: FloatArray, months: IntArray) -> None:
        self.ordered = np.sort(kt[np.isfinite(kt)])
        self.r1, self.r2 = lag_correlation(kt, 1), lag_correlation(kt, 2)
        by_month = pd.Series(kt).groupby(months)
        means = by_month.mean()[by_month.count() >= LEAST_DAYS_A_MONTH]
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
