"""A satellite's or a reanalysis's series as input, judged at places that also measure."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from heliosynth import HeliosynthWarning, NotEnoughData, Site
from heliosynth._seeds import seeded_rng
from heliosynth._site import are_neighbours
from heliosynth.evaluation._accuracy.trials import (
    Row,
    array_errors,
    campaigns,
    measured_arrays,
    numbered,
    split,
    trial,
)
from heliosynth.filling import (
    SatelliteCorrection,
    adapt_to_site,
    correct_satellite_days,
    correct_satellite_means,
    fit_satellite_correction,
)
from heliosynth.generators import DailyModel, StationClimate
from heliosynth.quality import long_term_monthly_kt

_LEAST_PLACES_TO_FIT = 10
_CAMPAIGNS = 6
_LEAST_CAMPAIGN_DAYS = 90
_LEAST_OTHER_DAYS = 365


class SatellitePair(NamedTuple):
    """A place's measured days, beside an estimate of them.

    Attributes:
        site: Where the place is.
        ground: The measured ``daily_totals``.
        satellite: The estimated ones.
        reanalysis: The estimates are a weather model's.
    """

    site: Site
    ground: pd.DataFrame
    satellite: pd.DataFrame
    reanalysis: bool = False


def satellite_accuracy(pairs: Mapping[str, SatellitePair], *, seed: int = 0) -> pd.DataFrame:
    """Find the error of an array from a satellite's series, alone and adapted to measured days.

    For each place, the correction of satellites is fitted again to the study's satellite pairs over
    100 km away. With fewer than ten of those, the shipped correction is used; such a study must not
    hold the places that it was fitted to. A ground campaign is judged on the other measured days.

    Args:
        pairs: The places, by their labels.
        seed: The same seed gives the same scores.

    Returns:
        The table ``StationAccuracy.inputs`` of every place, with its label as ``station``.
    """
    if not pairs:
        raise NotEnoughData("No station has both a measured record and a satellite's series.")
    tables = []
    for label, pair in pairs.items():
        correction = _correction_for(pair, list(pairs.values()))
        with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
            rows = list(_trials(pair, correction, partial(seeded_rng, seed, label)))
        tables.append(numbered(rows).assign(station=label).set_index("station").reset_index())
    return pd.concat(tables, ignore_index=True)


def _correction_for(pair: SatellitePair, pairs: Sequence[SatellitePair]) -> SatelliteCorrection:
    if pair.reanalysis:
        return SatelliteCorrection((0.0, 0.0), 0.0)
    others = [one for one in pairs if not (one.reanalysis or are_neighbours(pair.site, one.site))]
    if len(others) < _LEAST_PLACES_TO_FIT:
        return SatelliteCorrection()
    return fit_satellite_correction([(o.site, o.ground["kt"], o.satellite["kt"]) for o in others])


def _trials(
    pair: SatellitePair,
    correction: SatelliteCorrection,
    streams: Callable[..., np.random.Generator],
) -> Iterator[Row]:
    site, ground, satellite, reanalysis = pair
    kind = "reanalysis" if reanalysis else "satellite"

    def model(reanalysis: bool = reanalysis, **given: Any) -> DailyModel:
        climate = StationClimate(site, satellite=True, reanalysis=reanalysis, **given)
        return climate.model(blind=True)

    def corrected(by: SatelliteCorrection) -> pd.DataFrame:
        return satellite.assign(kt=correct_satellite_days(satellite["kt"], by))

    raw = array_errors(site, measured_arrays(site, satellite["kt"]), ground)
    yield {"input": f"{kind} days, sized as they are", **raw}
    yield trial(f"{kind} days", model(daily=corrected(correction)), ground, streams)
    means = correct_satellite_means(long_term_monthly_kt(satellite), correction)
    yield trial(f"{kind} means", model(monthly_kt=means), ground, streams)
    if reanalysis:
        mistaken = model(reanalysis=False, daily=corrected(SatelliteCorrection()))
        yield trial("reanalysis days, corrected as a satellite's", mistaken, ground, streams)
    common = ground.assign(kt=ground["kt"].where(satellite["kt"].reindex(ground.index).notna()))
    for number, year in enumerate(campaigns(common, 1, _CAMPAIGNS, least_days=300)):
        given, others = split(ground, year)
        if others["kt"].count() < _LEAST_OTHER_DAYS:
            continue
        alone = StationClimate(site, given).model(blind=True)
        yield trial(f"the year beside the {kind}", alone, others, streams)
        third = year & ((ground.index.month - 1) // 4 == number % 3)
        for span, mask in {"four months": third, "one year": year}.items():
            given, others = split(ground, mask)
            if given["kt"].count() < _LEAST_CAMPAIGN_DAYS:
                continue
            try:
                adapted = adapt_to_site(satellite, given, correction)
            except NotEnoughData:  # A user would be refused too, and get no array.
                continue
            fitted = model(daily=adapted.daily, ground_years=adapted.ground_years)
            yield trial(f"{kind} days, adapted to {span}", fitted, others, streams)
