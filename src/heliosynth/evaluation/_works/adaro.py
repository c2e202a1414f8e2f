"""Adaro and others: a year of Kt, and a Markov library counted from five years of one station."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.evaluation._works.libraries import counted_matrices
from heliosynth.evaluation._works.records import DailyRecord, best_suited, daily_records
from heliosynth.evaluation._works.sources import WorkSources
from heliosynth.generators import build_library

_YEARS = 5


def compute(sources: WorkSources) -> Iterator[tuple[str, pd.DataFrame]]:
    suited = best_suited(daily_records(sources), named=sources.named)
    records = [_fullest_five_years(record) for record in (suited if sources.named else suited[:1])]
    yield "records", pd.DataFrame(record.about for record in records)
    years = {record.station.label: record.fullest_year()[["kt"]] for record in records}
    yield "year", pd.concat(years, names=["station"]).reset_index()
    libraries = {one.station.label: build_library([one.daily], "fixed10") for one in records}
    matrices = (counted_matrices(one).assign(station=label) for label, one in libraries.items())
    yield "matrices", pd.concat(matrices)


def _fullest_five_years(record: DailyRecord) -> DailyRecord:
    """Return the five consecutive years with the most usable days, or all of a shorter record."""
    days = record.days_by_year.clip(upper=365)
    first = max(days.index, key=lambda year: days.loc[year : year + _YEARS - 1].sum())
    with suppress(NotEnoughData):
        return record.between((first, first + _YEARS - 1))
    return record
