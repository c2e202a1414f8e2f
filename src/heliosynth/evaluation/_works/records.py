"""Choose the measured days that stand for the places of a work."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData, Site
from heliosynth.evaluation._published.replication import days_in_years
from heliosynth.evaluation._works.sources import WorkSources, WorkStation
from heliosynth.quality import long_term_monthly_kt

# Fewer days cannot show a loss of load of 0.1 %.
_LONG_RECORD_DAYS = 1000


@dataclass(frozen=True, eq=False)
class DailyRecord:
    """A station's measured days and monthly means in some years, with days in every month."""

    station: WorkStation
    site: Site
    daily: pd.DataFrame
    monthly: pd.DataFrame

    @property
    def days(self) -> int:
        return int(self.daily["kt"].count())

    @property
    def days_by_year(self) -> pd.Series:
        """The usable days of each year that has any."""
        counts = self.daily["kt"].groupby(self.daily.index.year).count()
        return counts[counts > 0]

    @property
    def about(self) -> dict[str, Any]:
        """The columns that tell a reader which days these are."""
        years = self.days_by_year.index
        return {
            "station": self.station.label,
            "name": self.station.name,
            "place": self.station.place,
            "first_year": years[0],
            "last_year": years[-1],
        }

    def between(self, years: tuple[int, int] | None) -> Self:
        """Return the part from the first to the last of two years.

        Raises:
            NotEnoughData: A calendar month has no usable day in that part.
        """
        daily, monthly = days_in_years(self.daily, years), days_in_years(self.monthly, years)
        long_term_monthly_kt(daily)
        return replace(self, daily=daily, monthly=monthly)

    def fullest_year(self) -> pd.DataFrame:
        """Return the days of the year with the most usable ones; of equal years, the first."""
        year = self.days_by_year.clip(upper=365).idxmax()
        return days_in_years(self.daily, (year, year))


def daily_records(
    sources: WorkSources, own_years: tuple[int, int] | None = None
) -> list[DailyRecord]:
    """Return the work's records that have days in every calendar month.

    Args:
        sources: The work's stations.
        own_years: The first and last year that count at the author's own stations.
    """
    records, reasons = [], []
    for station in sources.require_stations():
        try:
            tables = sources.stage("aggregate", station)
            whole = DailyRecord(
                station, tables.site, tables.measured_days(), tables.table("monthly")
            )
            records.append(whole.between(own_years if station.place else None))
        except NotEnoughData as error:
            reasons.append(f"{station.name}: {error}")
    if not records:
        raise NotEnoughData(" ".join(reasons))
    return records


def best_suited(records: Sequence[DailyRecord], *, named: bool) -> list[DailyRecord]:
    """Return the stations that a user named in their order, or else the long records first.

    Short records are dropped if there is a long one and nobody asked for them.
    """
    if named:
        return list(records)
    by_length = sorted(records, key=lambda record: -record.days)
    return [record for record in by_length if record.days >= _LONG_RECORD_DAYS] or by_length


def records_for_places(
    places: Sequence[str], records: Sequence[DailyRecord], *, named: bool
) -> dict[str, DailyRecord]:
    """Give each of the author's places its own station, or else other days that stand in for it.

    If there are fewer stations than places, the longest records are cut into consecutive periods.
    If those are still too few, they are used more than once.
    """
    own = {record.station.place: record for record in records if record.station.place in places}
    lacking = [place for place in places if place not in own]
    if not lacking:
        return {place: own[place] for place in places}
    others = [record for record in records if record not in own.values()] or list(records)
    # A station that is another of the author's places was not named in order to stand in.
    in_order = named and not any(record.station.place for record in others)
    stand_ins = _cut(best_suited(others, named=in_order)[: len(lacking)], len(lacking))
    chosen = {place: stand_ins[n % len(stand_ins)] for n, place in enumerate(lacking)} | own
    return {place: chosen[place] for place in places}


def _cut(records: Sequence[DailyRecord], wanted: int) -> list[DailyRecord]:
    """Cut records into up to ``wanted`` periods in all, none of which is short."""
    periods = [[record] for record in records]
    while sum(map(len, periods)) < wanted:
        finer = [_periods(one, len(now) + 1) for one, now in zip(records, periods, strict=True)]
        shortest = [min((period.days for period in cut), default=0) for cut in finer]
        if max(shortest) < _LONG_RECORD_DAYS:
            break
        best = int(np.argmax(shortest))
        periods[best] = finer[best]
    return [period for cut in periods for period in cut]


def _periods(record: DailyRecord, count: int) -> list[DailyRecord]:
    """Return periods with equal numbers of measured years, or none if one would lack a month."""
    years = record.days_by_year.index.to_numpy()
    if count <= years.size:
        with suppress(NotEnoughData):
            return [record.between((part[0], part[-1])) for part in np.array_split(years, count)]
    return []
