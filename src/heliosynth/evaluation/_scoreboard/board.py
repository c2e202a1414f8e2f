"""Every generator on one station by three protocols, and their scores over many stations."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from heliosynth import HeliosynthWarning, NotEnoughData, Site
from heliosynth._arguments import as_daily_table, as_site, converting, each
from heliosynth._calendar import Calendar
from heliosynth._seeds import seeded_rng
from heliosynth._short_repr import short_repr
from heliosynth._site import are_neighbours
from heliosynth._types import FloatArray
from heliosynth.evaluation._scoreboard.leads import (
    Bootstrap,
    Lead,
    lead_at_station,
    lead_over_stations,
    likely_errors,
)
from heliosynth.evaluation._scoreboard.measures import (
    ERRORS,
    Comparison,
    ReferenceRecord,
    mean_sizes,
    year_by_year,
)
from heliosynth.evaluation._settings import ScoreboardSettings
from heliosynth.generators import (
    DailyModel,
    ModelSettings,
    count_libraries,
    model_from_means,
    model_from_record,
    registered_generators,
)
from heliosynth.quality import long_term_monthly_kt, measured_days

FROM_MEANS = "twelve means"
IN_SAMPLE = "own record, in sample"
HELD_OUT = "own record, held out"
PROTOCOLS = (FROM_MEANS, IN_SAMPLE, HELD_OUT)
# Rows that stand among the methods.
MEASURED = "measured"
NOISE = "sampling noise"
_LEAST_YEARS_TO_SPLIT = 4
# A library for each station would take time in the square of their number.
_GROUPS = 8
_LEAST_YEARS = 3

# Returns the random stream of some labels.
Streams = Callable[..., np.random.Generator]


@short_repr
@dataclass(frozen=True)
class StationScores:
    """How each generator did against one record.

    Attributes:
        errors: A row for each ``protocol`` and ``method``, and one for each protocol's "sampling
            noise": ``ks``, ``r1_error``, the errors in percent of spreads, arrays, dull spells and
            worst totals, and ``times_noise``, their mean size over that of the noise.
        values: The values behind the errors, and those of the record as the method "measured".
        left_out: Why a protocol, or a method under one, has no score.
        leads: For each protocol out of sample: the ``runner_up``, the ``size`` of the lead over it
            in ``times_noise``, and the ``margin`` within which a lead is chance (paired, 95 %).
        usable_years: The record's measured days [years].
    """

    errors: pd.DataFrame
    values: pd.DataFrame
    left_out: dict[str, str]
    leads: dict[str, Lead] = field(default_factory=dict)
    usable_years: float | None = None

    @property
    def best_method(self) -> str | None:
        """The nearest method on years held out, or else from twelve means; None if unknown."""
        return best_method(self.errors, HELD_OUT) or best_method(self.errors, FROM_MEANS)

    @property
    def headline(self) -> dict[str, Any]:
        """The ``best_generator``, its ``runner_up``, and whether its ``lead_exceeds_noise``."""
        lead = self.leads.get(HELD_OUT if best_method(self.errors, HELD_OUT) else FROM_MEANS)
        return {
            "best_generator": self.best_method,
            "runner_up": lead.runner_up if lead else None,
            "lead_exceeds_noise": bool(lead.size > lead.margin) if lead else None,
        }

    @property
    def facts(self) -> dict[str, Any]:
        """``usable_years``, ``best_method`` and ``leads``, in a form that JSON can hold."""
        leads = {protocol: lead.facts for protocol, lead in self.leads.items()}
        return {"usable_years": self.usable_years, "best_method": self.best_method, "leads": leads}

    def in_words(self) -> str:
        """Give the criterion, and the first methods of each protocol that is out of sample."""
        from heliosynth.evaluation._scoreboard.wording import scores_in_words

        return scores_in_words(self.errors, self.facts)


@converting(site=as_site, daily=as_daily_table)
def score_station(
    site: Site,
    daily: pd.DataFrame,
    settings: ScoreboardSettings | None = None,
    *,
    seed: int = 0,
    station: str = "",
    typical_year: bool = False,
    arma: tuple[Sequence[float], Sequence[float]] | None = None,
    phi: float | None = None,
    model_settings: ModelSettings | None = None,
) -> StationScores:
    """Score each generator from the record's twelve means, from the record, and on years held out.

    The held-out score fits half the years and is taken on the others. Its noise is twice the whole
    record's: each half has twice the variance, and both halves err.

    Args:
        site: Where the station is.
        daily: The station's ``daily_totals``, with 300 measured days or more. Filled days help
            only the fit in sample: they are made from all the years, also from those held out.
        settings: The methods, and the length of their series.
        seed: The same seed and station give the same scores.
        station: A label, which gives each station a random stream of its own.
        typical_year: The record is a typical year.
        arma: The AR and MA coefficients for ``graham-arma``, if the whole record's are known.
            They must have been identified with the settings of ``model_settings``.
        phi: The lag-1 autocorrelation of daily Kt, if the user gives it to the generators.
        model_settings: A study's settings of the models, which hold in all three protocols.

    Returns:
        The errors of each method under each protocol.
    """
    settings, streams = settings or ScoreboardSettings(), partial(seeded_rng, seed, station)
    with_filled, daily = daily, measured_days(daily)
    record = ReferenceRecord(site, year_by_year(daily["kt"]))
    scorer = Scorer(record, settings.years, streams)
    years = Bootstrap(record.resampled(streams(NOISE)), record.whole_years)
    # What is learned from stations must not have seen this one, or a neighbour.
    unseen: dict[str, Any] = {"blind": True, "phi": phi}
    in_sample = unseen | {"typical_year": typical_year, "arma": arma}
    monthly_kt, left_out = long_term_monthly_kt(daily), {}
    protocols = [
        (FROM_MEANS, partial(model_from_means, site, monthly_kt), unseen, scorer, years),
        (IN_SAMPLE, partial(model_from_record, site, with_filled), in_sample, scorer, years),
    ]
    try:
        fitted, held_out = _split_years(daily)
        rest = Scorer(ReferenceRecord(site, year_by_year(held_out)), settings.years, streams)
        fit = partial(model_from_record, site, fitted)
        protocols.append((HELD_OUT, fit, unseen, rest, replace(years, factor=2)))
    except NotEnoughData as error:
        left_out[HELD_OUT] = str(error)
    values, errors, leads = [], [], {}
    for protocol, fit, facts, scorer, bootstrap in protocols:
        models, comparisons = {}, {}
        for method in dict.fromkeys(settings.methods):
            try:
                # A method's caveats are reported by the stage that generates its series.
                with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
                    models[method] = fit(method, model_settings=model_settings, facts=facts)
                    comparisons[method] = scorer.run(models[method])
            except NotEnoughData as error:
                # A method that needs a record has no score from means, and that is no news.
                if protocol != FROM_MEANS:
                    left_out[f"{method} ({protocol})"] = str(error)
        noise = bootstrap.factor * pd.Series(mean_sizes(bootstrap.draws))
        found = {MEASURED: scorer.record.values} | {m: c.values for m, c in comparisons.items()}
        values.append(_as_rows(protocol, found))
        found = {NOISE: noise.to_dict()} | {m: c.errors for m, c in comparisons.items()}
        errors.append(with_overall(_as_rows(protocol, found)))
        if protocol != IN_SAMPLE and len(order := ranking(errors[-1], protocol)) > 1:
            likely = [scorer.likely_errors(models[method]) for method in order.index[:2]]
            leads[protocol] = lead_at_station(order, likely, noise, bootstrap)
    return StationScores(
        pd.concat(errors, ignore_index=True),
        pd.concat(values, ignore_index=True),
        left_out,
        leads,
        usable_years=int(daily["kt"].count()) / 365.25,
    )


def _as_rows(protocol: str, by_method: Mapping[str, dict[str, float]]) -> pd.DataFrame:
    return pd.DataFrame({"protocol": protocol, "method": m} | row for m, row in by_method.items())


class Scorer:
    """Runs models against one record. A model that comes twice is run once."""

    def __init__(self, record: ReferenceRecord, years: int, streams: Streams) -> None:
        self.record, self._calendar, self._streams = record, Calendar(years), streams
        self._done: dict[str, Comparison] = {}

    def run(self, model: DailyModel) -> Comparison:
        # These two fields describe the model's input, and do not change its days.
        key = model.model_dump_json(exclude={"record_years", "fitted_to"})
        if key not in self._done:
            self._done[key] = self.record.compare_synthetic(self._series(model))
        return self._done[key]

    def likely_errors(self, model: DailyModel) -> FloatArray:
        with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
            kt, whole = self._series(model), self.run(model)
        return likely_errors(self.record, kt, whole, self._streams(NOISE, model.method))

    def _series(self, model: DailyModel) -> FloatArray:
        return model.sample_kt(self._calendar, self._streams("score", model.method))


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


def ranking(errors: pd.DataFrame, protocol: str) -> pd.Series:
    """Return ``times_noise`` by method, the nearest first."""
    rows = errors[(errors["protocol"] == protocol) & (errors["method"] != NOISE)]
    return rows.set_index("method")["times_noise"].dropna().sort_values(kind="stable")


def best_method(errors: pd.DataFrame, protocol: str) -> str | None:
    """Return the method that is nearest overall; None if there is no score, or no noise."""
    return next(iter(ranking(errors, protocol).index), None)


@short_repr
@dataclass(frozen=True)
class Scoreboard:
    """How each generator did over many stations. The errors are those of ``StationScores``.

    Attributes:
        mean_absolute_errors: A row for each ``protocol`` and ``method``, with its ``stations``.
        bias: The same with signs.
        errors: The rows of each ``station``.
    """

    mean_absolute_errors: pd.DataFrame
    bias: pd.DataFrame
    errors: pd.DataFrame

    @property
    def leads(self) -> dict[str, Lead]:
        """As ``StationScores.leads``, by a paired t test over the stations."""
        means, leads = self.mean_absolute_errors, {}
        noise = means[means["method"] == NOISE].set_index("protocol")
        for protocol, rows in self.errors.groupby("protocol", sort=False):
            if protocol != IN_SAMPLE and len(order := ranking(means, protocol)) > 1:
                leads[protocol] = lead_over_stations(order, rows, noise.loc[protocol])
        return leads

    @property
    def facts(self) -> dict[str, Any]:
        """The number of ``stations`` and the ``leads``, in a form that JSON can hold."""
        leads = {protocol: lead.facts for protocol, lead in self.leads.items()}
        return {"stations": int(self.errors["station"].nunique()), "leads": leads}

    def in_words(self) -> str:
        """Give the criterion, and the first methods of each protocol that is out of sample."""
        from heliosynth.evaluation._scoreboard.wording import scoreboard_in_words

        return scoreboard_in_words(self.mean_absolute_errors, self.facts)


@converting(sites=each(as_site), read_daily=each(as_daily_table))
def build_scoreboard(
    errors: Mapping[str, pd.DataFrame],
    sites: Mapping[str, Site],
    read_daily: Callable[[str], pd.DataFrame],
    settings: ScoreboardSettings | None = None,
    *,
    seed: int = 0,
    model_settings: ModelSettings | None = None,
) -> Scoreboard:
    """Average the scores of the stations that have three years of measured days.

    The Markov methods are also scored from twelve means, with libraries pooled from other stations.

    Args:
        errors: ``StationScores.errors``, by the station's label.
        sites: Where each of those stations is.
        read_daily: Returns a station's ``daily_totals``, given its label. One is held at a time.
        settings: The methods, and the length of their series.
        seed: The same seed gives the same scores.
        model_settings: A study's settings of the models, for the pooled libraries.

    Returns:
        The mean errors over the stations, and each station's.
    """

    def read_measured(station: str) -> pd.DataFrame:
        return measured_days(read_daily(station))

    years = {station: read_measured(station)["kt"].count() / 365.25 for station in errors}
    scored = {name: sites[name] for name in errors if round(years[name], 1) >= _LEAST_YEARS}
    if not scored:
        raise NotEnoughData(f"No station has scores on {_LEAST_YEARS} years of usable days.")
    settings, streams = settings or ScoreboardSettings(), partial(seeded_rng, seed, "")
    pooled = pd.DataFrame(
        score_pooled_libraries(scored, read_measured, settings, streams, model_settings)
    )
    own = (errors[station].assign(station=station) for station in scored)
    rows = pd.concat([*own, pooled], ignore_index=True).drop(columns="times_noise")
    return Scoreboard(mean_absolute_errors(rows), mean_errors(rows), rows)


def mean_absolute_errors(errors: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each protocol and method from the rows of many stations."""
    return with_overall(_over_stations(errors.assign(**errors[list(ERRORS)].abs())))


def mean_errors(errors: pd.DataFrame) -> pd.DataFrame:
    """Return the same with signs, which shows a method's bias."""
    return _over_stations(errors[errors["method"] != NOISE])


def _over_stations(errors: pd.DataFrame) -> pd.DataFrame:
    rows = errors.groupby(["protocol", "method"], sort=False)
    table = pd.concat([rows.size().rename("stations"), rows[list(ERRORS)].mean()], axis=1)
    return table.reset_index().sort_values(
        "protocol", key=lambda names: names.map(PROTOCOLS.index), kind="stable", ignore_index=True
    )


def score_pooled_libraries(
    sites: Mapping[str, Site],
    read_daily: Callable[[str], pd.DataFrame],
    settings: ScoreboardSettings,
    streams: Streams,
    model_settings: ModelSettings | None = None,
) -> Iterator[dict[str, Any]]:
    """Yield each station's errors from its twelve means and a library that never saw it.

    Stations are taken in groups, each with libraries from the stations that are near none of the
    group. A group without such stations gets no score. One record is in memory at a time.
    """
    methods = [m for m in dict.fromkeys(settings.methods) if registered_generators()[m].pooled]
    # Dealt out by latitude, so that no group takes a whole climate with it.
    ordered = sorted(sites, key=lambda station: (sites[station].latitude, station))
    for first in range(min(_GROUPS, len(ordered))):
        group = ordered[first::_GROUPS]
        others = [
            other
            for other, site in sites.items()
            if not any(are_neighbours(site, sites[station]) for station in group)
        ]
        if not (others and methods):
            continue
        libraries = count_libraries(partial(map, read_daily, others), model_settings)
        for station in group:
            site, daily = sites[station], read_daily(station)
            record = ReferenceRecord(site, year_by_year(daily["kt"]))
            scorer = Scorer(record, settings.years, partial(streams, station))
            means = long_term_monthly_kt(daily)
            for method in methods:
                with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
                    model = model_from_means(
                        site,
                        means,
                        method,
                        model_settings=model_settings,
                        library=libraries[method],
                    )
                    errors = scorer.run(model).errors
                yield {"station": station, "protocol": FROM_MEANS, "method": method} | errors
