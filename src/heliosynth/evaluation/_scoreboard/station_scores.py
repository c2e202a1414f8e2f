"""Every generator on one station, by three protocols."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from heliosynth import HeliosynthWarning, NotEnoughData, Site
from heliosynth._calendar import Calendar
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._scoreboard.measures import (
    ERRORS,
    Comparison,
    ReferenceRecord,
    year_by_year,
)
from heliosynth.evaluation._settings import ScoreboardSettings
from heliosynth.generators import DEFAULT_METHOD, DailyModel, model_from_means, model_from_record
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


@dataclass(frozen=True)
class StationScores:
    """How each generator did against one record.

    Attributes:
        errors: A row for each ``protocol`` and ``method``, and one for each protocol's "sampling
            noise": ``ks``, ``r1_error``, the errors in percent of spreads, arrays, dull spells and
            worst totals, and ``times_noise``, their mean size over that of the noise.
        values: The values behind the errors, and those of the record as the method "measured".
        left_out: Why a protocol, or a method under one, has no score.
    """

    errors: pd.DataFrame
    values: pd.DataFrame
    left_out: dict[str, str]

    @property
    def best_method(self) -> str | None:
        """The nearest method on years held out, or else from twelve means; None if unknown."""
        return best_method(self.errors, HELD_OUT) or best_method(self.errors, FROM_MEANS)

    def in_words(self) -> str:
        """Name the best method of each protocol that is out of sample."""
        return scores_in_words(self.errors)


def score_station(
    site: Site,
    daily: pd.DataFrame,
    settings: ScoreboardSettings | None = None,
    *,
    seed: int = 0,
    station: str = "",
    typical_year: bool = False,
    arma: tuple[Sequence[float], Sequence[float]] | None = None,
) -> StationScores:
    """Score each generator from the record's twelve means, from the record, and on years held out.

    The held-out score fits half the years and is taken on the others. Its noise is twice the whole
    record's: each half has twice the variance, and both halves err.

    Args:
        site: Where the station is.
        daily: The station's ``daily_totals``, with 300 usable days or more.
        settings: The methods, and the length of their series.
        seed: The same seed and station give the same scores.
        station: A label, which gives each station a random stream of its own.
        typical_year: The record is a typical year.
        arma: The AR and MA coefficients for ``graham-arma``, if the whole record's are known.
    """
    settings, streams = settings or ScoreboardSettings(), partial(seeded_rng, seed, station)
    record = ReferenceRecord(site, year_by_year(daily["kt"]))
    scorer, noise = Scorer(record, settings.years, streams), record.sampling_noise(streams(NOISE))
    # What is learned from stations must not have seen this one, or a neighbour.
    unseen: dict[str, Any] = {"persistent": {"blind": True}}
    in_sample = {
        "persistent": {"blind": True, "typical_year": typical_year},
        "graham-arma": {"arma": arma},
    }
    monthly_kt, left_out = long_term_monthly_kt(daily), {}
    protocols = [
        (FROM_MEANS, partial(model_from_means, site, monthly_kt), unseen, scorer, noise),
        (IN_SAMPLE, partial(model_from_record, site, daily), in_sample, scorer, noise),
    ]
    try:
        fitted, held_out = _split_years(daily)
        rest = Scorer(ReferenceRecord(site, year_by_year(held_out)), settings.years, streams)
        doubled = {name: 2 * error for name, error in noise.items()}
        fit = partial(model_from_record, site, fitted)
        protocols.append((HELD_OUT, fit, unseen, rest, doubled))
    except NotEnoughData as error:
        left_out[HELD_OUT] = str(error)
    values, errors = [], []
    for protocol, fit, options, scorer, noise in protocols:
        values.append({"protocol": protocol, "method": MEASURED} | scorer.record.values)
        errors.append({"protocol": protocol, "method": NOISE} | noise)
        for method in dict.fromkeys(settings.methods):
            try:
                comparison = scorer.run(fit, method, **options.get(method, {}))
            except NotEnoughData as error:
                # A method that needs a record has no score from means, and that is no news.
                if protocol != FROM_MEANS:
                    left_out[f"{method} ({protocol})"] = str(error)
                continue
            values.append({"protocol": protocol, "method": method} | comparison.values)
            errors.append({"protocol": protocol, "method": method} | comparison.errors)
    return StationScores(with_overall(pd.DataFrame(errors)), pd.DataFrame(values), left_out)


class Scorer:
    """Runs models against one record. A model that comes twice is run once."""

    def __init__(self, record: ReferenceRecord, years: int, streams: Streams) -> None:
        self.record, self._calendar, self._streams = record, Calendar(years), streams
        self._done: dict[str, Comparison] = {}

    def run(self, fit: Callable[..., DailyModel], method: str, **options: Any) -> Comparison:
        # A method's caveats are reported by the stage that generates its series.
        with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
            model = fit(method, **options)
            key = model.model_dump_json(exclude={"record_years"})
            if key not in self._done:
                kt = model.sample_kt(self._calendar, self._streams("score", model.method))
                self._done[key] = self.record.compare_synthetic(kt)
        return self._done[key]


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


def with_overall(errors: pd.DataFrame) -> pd.DataFrame:
    """Add ``times_noise``: the mean over the measures of absolute error over sampling noise."""
    sizes = errors.set_index("protocol")[list(ERRORS)].abs()
    noise = sizes[(errors["method"] == NOISE).to_numpy()].reindex(sizes.index)
    ratios = sizes.to_numpy() / noise.where(noise > 0)
    return errors.assign(times_noise=ratios.mean(axis=1).to_numpy())


def best_method(errors: pd.DataFrame, protocol: str) -> str | None:
    """Return the method that is nearest overall; None if there is no score, or no noise."""
    rows = errors[(errors["protocol"] == protocol) & (errors["method"] != NOISE)]
    overall = rows.set_index("method")["times_noise"].dropna()
    return str(overall.idxmin()) if len(overall) else None


def scores_in_words(errors: pd.DataFrame, *, averaged: bool = False) -> str:
    """Name the best method of each protocol that is out of sample, with its errors in sizing."""
    openings = {
        FROM_MEANS: "From twelve monthly means alone",
        HELD_OUT: "Fitted to half the years and tested on the others",
    }
    sentences = []
    for protocol, opening in openings.items():
        if method := best_method(errors, protocol):
            rows = errors[errors["protocol"] == protocol].set_index("method")
            sizing = _sizing_in_words(rows.loc[method], rows.loc[NOISE], averaged)
            sentences.append(f"{opening}, the best generator is {method}{sizing}.")
            lead = rows["times_noise"].get(DEFAULT_METHOD, inf) - rows.loc[method, "times_noise"]
            if 0 < lead < rows.loc[method].get("stations", 1) ** -0.5:
                sentences.append(f"Its lead over {DEFAULT_METHOD}, the default, is within chance.")
    return " ".join(sentences) or (
        "The generators are scored, but it takes three whole years to tell which is best."
    )


def _sizing_in_words(row: pd.Series, noise: pd.Series, averaged: bool) -> str:
    error, chance = row["array_8d_pct"], noise["array_8d_pct"]
    if pd.isna(error):
        return ""
    off = "off on average" if averaged else "too large" if error > 0 else "too small"
    beside = f" (chance alone: {chance:.0f} %)" if pd.notna(chance) else ""
    return f": its array for an 8-day battery is {abs(error):.0f} % {off}{beside}"
