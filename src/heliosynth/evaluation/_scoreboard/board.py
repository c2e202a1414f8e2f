"""The generators' scores over many stations, with those of libraries pooled from the others."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from heliosynth import NotEnoughData, Site
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._scoreboard.measures import ERRORS, ReferenceRecord, year_by_year
from heliosynth.evaluation._scoreboard.station_scores import (
    FROM_MEANS,
    NOISE,
    PROTOCOLS,
    Scorer,
    Streams,
    scores_in_words,
    with_overall,
)
from heliosynth.evaluation._settings import ScoreboardSettings
from heliosynth.generators import are_neighbours, count_libraries, model_from_means
from heliosynth.quality import long_term_monthly_kt

# A library for each station would take time in the square of their number.
_GROUPS = 8
_LEAST_YEARS = 3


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

    def in_words(self) -> str:
        """Name the best method of each protocol that is out of sample."""
        count = self.errors["station"].nunique()
        best = scores_in_words(self.mean_absolute_errors, averaged=True)
        return f"Scored on {count} station{'s' * (count > 1)}. {best}"


def build_scoreboard(
    errors: Mapping[str, pd.DataFrame],
    sites: Mapping[str, Site],
    read_daily: Callable[[str], pd.DataFrame],
    settings: ScoreboardSettings | None = None,
    *,
    seed: int = 0,
) -> Scoreboard:
    """Average the scores of the stations that have three years of usable days.

    The Markov methods are also scored from twelve means, with libraries pooled from other stations.

    Args:
        errors: ``StationScores.errors``, by the station's label.
        sites: Where each of those stations is.
        read_daily: Returns a station's ``daily_totals``, given its label. One is held at a time.
        settings: The methods, and the length of their series.
        seed: The same seed gives the same scores.
    """
    years = {station: read_daily(station)["kt"].count() / 365.25 for station in errors}
    scored = {name: sites[name] for name in errors if round(years[name], 1) >= _LEAST_YEARS}
    if not scored:
        raise NotEnoughData(f"No station has scores on {_LEAST_YEARS} years of usable days.")
    settings, streams = settings or ScoreboardSettings(), partial(seeded_rng, seed, "")
    pooled = pd.DataFrame(score_pooled_libraries(scored, read_daily, settings, streams))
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
) -> Iterator[dict[str, Any]]:
    """Yield each station's errors from its twelve means and a library that never saw it.

    Stations are taken in groups, each with libraries from the stations that are near none of the
    group. A group without such stations gets no score. One record is in memory at a time.
    """
    methods = [m for m in dict.fromkeys(settings.methods) if m.startswith("markov")]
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
        libraries = count_libraries(partial(map, read_daily, others))
        for station in group:
            site, daily = sites[station], read_daily(station)
            record = ReferenceRecord(site, year_by_year(daily["kt"]))
            scorer = Scorer(record, settings.years, partial(streams, station))
            fit = partial(model_from_means, site, long_term_monthly_kt(daily))
            for method in methods:
                errors = scorer.run(fit, method, library=libraries[method]).errors
                yield {"station": station, "protocol": FROM_MEANS, "method": method} | errors
