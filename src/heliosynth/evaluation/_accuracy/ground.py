"""The generators and the kinds of ground input, judged on one measured record."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from heliosynth import HeliosynthWarning, Site
from heliosynth._arguments import as_daily_table, as_site, converting
from heliosynth._seeds import seeded_rng
from heliosynth._short_repr import short_repr
from heliosynth.evaluation._accuracy.trials import YEARS, campaigns, numbered, split, trial
from heliosynth.evaluation._scoreboard.board import NOISE, Scorer
from heliosynth.evaluation._scoreboard.measures import ReferenceRecord, year_by_year
from heliosynth.generators import (
    DailyModel,
    model_from_means,
    model_from_record,
    stations_away_from,
)
from heliosynth.quality import long_term_monthly_kt

RIVALS = ("graham", "gumbel", "aguiar", "aguiar-free-months")
# Without the training stations this near, a place stands for one in an unknown region.
FAR_KM = 1500
# A season is sharp if the clearest month's mean Kt is this far above the dullest's.
SHARP_SEASON_KT = 0.2
_MEASURES = ("ks", "r1_error", "monthly_spread_pct", "array_3d_pct", "array_8d_pct")
_LEAST_OTHER_YEARS = 7
_LEAST_YEARS_TO_HALVE = 20


@short_repr
@dataclass(frozen=True)
class StationAccuracy:
    """The result of ``station_accuracy``.

    Attributes:
        generators: A row for each ``method`` from twelve means, and one for the sampling noise,
            with five of the scoreboard's errors.
        inputs: A row for each ``trial`` of each kind of ``input`` to the default generator: the
            errors of the arrays, the factors of their 90 % ranges, and the years below P90.
        facts: The record's ``usable_years``, its ``dullest_month_kt`` and ``clearest_month_kt``,
            and the ``nearest_station_km`` that the model has learned from.
    """

    generators: pd.DataFrame
    inputs: pd.DataFrame
    facts: dict[str, float]


@converting(site=as_site, daily=as_daily_table)
def station_accuracy(
    site: Site, daily: pd.DataFrame, *, seed: int = 0, station: str = ""
) -> StationAccuracy:
    """Compare the generators on a record, and find the error that each kind of input leaves.

    The default generator has learned from no station within 100 km. Twelve means are those of the
    whole record, unless the input says otherwise. Any shorter input is judged on the other years.

    Args:
        site: Where the station is, with its longitude.
        daily: The station's measured ``daily_totals``, with 300 usable days or more.
        seed: The same seed and station give the same scores.
        station: A label, which gives each station a random stream of its own.

    Returns:
        The errors of the generators and of the inputs.
    """
    site.require_longitude()
    streams, record = (
        partial(seeded_rng, seed, station),
        ReferenceRecord(site, year_by_year(daily["kt"])),
    )
    means, years = long_term_monthly_kt(daily), round(int(daily["kt"].count()) / 365.25, 2)
    with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
        nowhere = replace(site, longitude=None, elevation_m=None)
        default = {
            "": model_from_means(site, means, blind=True),
            ", far": model_from_means(site, means, stations=stations_away_from(site, FAR_KM)),
            ", latitude only": model_from_means(nowhere, means, stations=stations_away_from(site)),
        }
        models = {f"persistent{variant}": model for variant, model in default.items()}
        models |= {method: model_from_means(site, means, method) for method in RIVALS}
        scorer = Scorer(record, YEARS, streams)
        errors = {method: scorer.run(model).errors for method, model in models.items()}
        errors[NOISE] = record.sampling_noise(streams(NOISE))
        trials = [
            trial(f"twelve means{variant}", _of_years(model, years), daily, streams)
            for variant, model in default.items()
        ]
        sharp = bool(means.max() - means.min() > SHARP_SEASON_KT)
        trials += [trial(*one, streams) for one in _short_inputs(site, daily, sharp)]
    generators = pd.DataFrame(errors).T[list(_MEASURES)].rename_axis("method").reset_index()
    facts = {
        "usable_years": years,
        "dullest_month_kt": float(means.min()),
        "clearest_month_kt": float(means.max()),
        "nearest_station_km": default[""].model_dump()["nearest_station_km"],
    }
    return StationAccuracy(generators, numbered(trials), facts)


def _of_years(model: DailyModel, years: float) -> DailyModel:
    return model.model_copy(update={"record_years": years})


def _short_inputs(
    site: Site, daily: pd.DataFrame, sharp: bool
) -> Iterator[tuple[str, DailyModel, pd.DataFrame]]:
    """Yield a label, a model from a part of the record, and the rest of the record."""
    # A sharp season makes single years differ most, so it gets more trials.
    spans = {"one year": (1, 4 if sharp else 2), "two years": (2, 1), "five years": (5, 1)}
    parts = [(label, mask) for label, span in spans.items() for mask in campaigns(daily, *span)]
    if daily["kt"].count() >= 365 * _LEAST_YEARS_TO_HALVE:
        parts.append(("ten years or more", daily.index.year % 2 == 1))
    for label, mask in parts:
        given, others = split(daily, mask)
        if others["kt"].count() < 365 * _LEAST_OTHER_YEARS:
            continue
        yield label, model_from_record(site, given, blind=True), others
        if label == "two years":
            model = model_from_means(site, long_term_monthly_kt(given), blind=True)
            yield "twelve means of two years", _of_years(model, 2), others
