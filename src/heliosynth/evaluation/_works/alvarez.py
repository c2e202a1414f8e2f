"""Alvarez (2018): the stations' records and the experiment's results, in his tables' terms."""

from collections.abc import Iterator

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.evaluation._published.alvarez import in_printed_terms
from heliosynth.evaluation._published.replication import in_years
from heliosynth.evaluation._works.each_station import at_each_station
from heliosynth.evaluation._works.sources import WorkSources, WorkStation
from heliosynth.filling import pagerank_periods
from heliosynth.quality import inventory, local_dates

# Weeks and fortnights have the same days in every month.
_ANY_YEAR, _ANY_MONTH = 2015, 12


def compute(sources: WorkSources) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield ``periods`` (Table A.1), ``records`` (4.1 to 4.5), and Tables 5.2 and 5.3."""
    periods = pagerank_periods(_ANY_YEAR)
    yield "periods", periods[periods["month"] == _ANY_MONTH]
    yield from at_each_station(sources, sources.require_stations(), _record).items()
    experiment = sources.stage("pagerank")
    yield "indicators", in_printed_terms(experiment.table("indicators"))
    yield "indicators_by_period", in_printed_terms(experiment.table("periods"))


def _record(sources: WorkSources, station: WorkStation) -> dict[str, pd.DataFrame]:
    """Return the position, the dates and the inventory of an hourly record."""
    validated = sources.stage("validate", station).validated()
    if validated.resolution != "hourly":
        raise NotEnoughData("Alvarez's tables count hours, and this record has none.")
    if station.place:
        validated = in_years(validated, sources.replication.alvarez_years)
    site, hours = validated.site, validated.frame
    dates = local_dates(site, hours.index)
    # A file that starts at midnight UTC opens with some dark hours of the day before.
    sunlit = dates[hours["h0_wh_m2"] > 0]
    dates = sunlit if len(sunlit) else dates
    row = inventory(validated).assign(
        latitude=site.latitude,
        longitude=site.longitude,
        altitude_m=float("nan") if site.elevation_m is None else site.elevation_m,
        first_day=f"{dates[0]:%Y-%m-%d}",
        last_day=f"{dates[-1]:%Y-%m-%d}",
    )
    return {"records": row}
