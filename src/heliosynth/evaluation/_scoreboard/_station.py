"""Every generator on one station, by three protocols."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._calendar import Calendar
from heliosynth._errors import HeliosynthWarning, NotEnoughData
from heliosynth._site import Site
from heliosynth.evaluation._scoreboard._measures import Comparison, Yardstick, year_by_year
from heliosynth.evaluation._scoreboard._settings import ScoreboardSettings
from heliosynth.generators import (
    DailyModel,
    model_from_means,
    model_from_record,
    stations_away_from,
)
from heliosynth.quality import long_term_monthly_kt

FROM_MEANS = "twelve means"
IN_SAMPLE = "own record, in sample"
HELD_OUT = "own record, held out"
PROTOCOLS = (FROM_MEANS, IN_SAMPLE, HELD_OUT)
# Rows that stand among the methods.
MEASURED = "measured"
NOISE = "sampling noise"
_LEAST_YEARS_TO_SPLIT = 4

# Returns the random stream of some labels.
Streams = Callable[..., np.random.Generator]
# The options of each method to score.
_Options = dict[str, dict[str, Any]]


@dataclass
class Scores:
    """Rows for each protocol and method, and why any protocol or method has none."""

    values: list[dict[str, Any]] = field(default_factory=list)
    errors: list[dict[str, Any]] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)

    def add(self, protocol: str, method: str, comparison: Comparison) -> None:
        self.values.append({"protocol": protocol, "method": method} | comparison.values)
        self.errors.append({"protocol": protocol, "method": method} | comparison.errors)

    def add_record(self, protocol: str, record: Yardstick, noise: dict[str, float]) -> None:
        self.values.append({"protocol": protocol, "method": MEASURED} | record.values)
        self.errors.append({"protocol": protocol, "method": NOISE} | noise)


def score_station(
    site: Site,
    daily: pd.DataFrame,
    settings: ScoreboardSettings,
    streams: Streams,
    in_sample: _Options | None = None,
) -> Scores:
    """Score each method from the record's twelve means, from the record, and on years held out.

    The held-out score fits half the years and is taken on the others. Its noise is twice the whole
    record's: each half has twice the variance, and both halves err. ``in_sample`` has further
    options, by method, for the fit to the whole record.
    """
    record, scores = Yardstick(site, year_by_year(daily["kt"])), Scores()
    monthly_kt, noise = long_term_monthly_kt(daily), record.sampling_noise(streams(NOISE))
    trial = Trial(record, settings.years, streams)
    scores.add_record(FROM_MEANS, record, noise)
    # What is learned from stations must not have seen this one, or a neighbour.
    options: _Options = {method: {} for method in settings.methods}
    if "persistent" in options:
        options["persistent"] = {"stations": stations_away_from(site)}
    for method, given in options.items():
        # A method that needs a record has no score here, and that is no news.
        with suppress(NotEnoughData), without_warnings():
            model = model_from_means(site, monthly_kt, method, **given)
            scores.add(FROM_MEANS, method, trial.run(model))
    scores.add_record(IN_SAMPLE, record, noise)
    whole = {method: given | (in_sample or {}).get(method, {}) for method, given in options.items()}
    _score_fits(scores, IN_SAMPLE, daily, trial, whole)
    try:
        fitted, held_out = _split_years(daily)
        rest = Yardstick(site, year_by_year(held_out))
    except NotEnoughData as error:
        scores.left_out[HELD_OUT] = str(error)
        return scores
    scores.add_record(HELD_OUT, rest, {name: 2 * error for name, error in noise.items()})
    _score_fits(scores, HELD_OUT, fitted, Trial(rest, settings.years, streams), options)
    return scores


class Trial:
    """Runs models against one record. A model that comes twice is run once."""

    def __init__(self, record: Yardstick, years: int, streams: Streams) -> None:
        self.record, self._calendar, self._streams = record, Calendar(years), streams
        self._done: dict[str, Comparison] = {}

    def run(self, model: DailyModel) -> Comparison:
        key = model.model_dump_json(exclude={"record_years"})
        if key not in self._done:
            kt = model.sample_kt(self._calendar, self._streams("score", model.method))
            self._done[key] = self.record.compare_synthetic(kt)
        return self._done[key]


@contextmanager
def without_warnings() -> Iterator[None]:
    """Silence a method's caveats: the stage that generates its series reports them."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HeliosynthWarning)
        yield


def _score_fits(
    scores: Scores, protocol: str, daily: pd.DataFrame, trial: Trial, options: _Options
) -> None:
    site = trial.record.site
    for method, given in options.items():
        try:
            with without_warnings():
                model = model_from_record(site, daily, method, **given)
                scores.add(protocol, method, trial.run(model))
        except NotEnoughData as error:
            scores.left_out[f"{method} ({protocol})"] = str(error)


def _split_years(daily: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """Return the table with every other usable year blanked, and the Kt of those years."""
    usable_years = daily["kt"].count() / 365.25
    if usable_years < _LEAST_YEARS_TO_SPLIT:
        raise NotEnoughData(
            f"Holding out half the years needs {_LEAST_YEARS_TO_SPLIT} years of usable days, and "
            f"there are {usable_years:.1f}."
        )
    days = daily["kt"].groupby(daily.index.year).count()
    # Dealt out from the fullest year down, so that the halves are alike in length.
    held = daily.index.year.isin(days.sort_values(ascending=False, kind="stable").index[1::2])
    fitted = daily.copy()
    fitted.loc[held, daily.select_dtypes("float").columns.drop("h0_wh_m2")] = np.nan
    return fitted, daily["kt"][held]
