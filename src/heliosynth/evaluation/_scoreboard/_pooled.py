"""Scores of Markov libraries that are pooled from other stations."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from heliosynth._site import Site
from heliosynth.evaluation._scoreboard._measures import Yardstick, year_by_year
from heliosynth.evaluation._scoreboard._settings import ScoreboardSettings
from heliosynth.evaluation._scoreboard._station import FROM_MEANS, Streams, Trial, without_warnings
from heliosynth.generators import (
    CLASSES_OF_METHOD,
    Recipe,
    are_neighbours,
    build_libraries,
    model_from_means,
)
from heliosynth.quality import long_term_monthly_kt

# A library for each station would take time in the square of their number.
_GROUPS = 8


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
    recipes = [Recipe(CLASSES_OF_METHOD[method]) for method in methods]
    for group in _groups(sites):
        others = [
            other
            for other, site in sites.items()
            if not any(are_neighbours(site, sites[station]) for station in group)
        ]
        if not (others and methods):
            continue
        libraries = build_libraries(partial(map, read_daily, others), recipes)
        for station in group:
            site, daily = sites[station], read_daily(station)
            record = Yardstick(site, year_by_year(daily["kt"]))
            trial = Trial(record, settings.years, partial(streams, station))
            for method, library in zip(methods, libraries, strict=True):
                with without_warnings():
                    means = long_term_monthly_kt(daily)
                    errors = trial.run(
                        model_from_means(site, means, method, library=library)
                    ).errors
                yield {"station": station, "protocol": FROM_MEANS, "method": method} | errors


def _groups(sites: Mapping[str, Site]) -> list[Sequence[str]]:
    """Deal the stations out by latitude, so that no group takes a whole climate with it."""
    ordered = sorted(sites, key=lambda station: (sites[station].latitude, station))
    return [ordered[first::_GROUPS] for first in range(min(_GROUPS, len(ordered)))]
