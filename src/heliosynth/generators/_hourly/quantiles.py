"""The default hourly method: a Gaussian AR(1) through quantiles learned from measured hours.

Clearness is the clear-sky index: irradiation over that of a cloudless sky with the usual haze of
the place and season. A station's table holds quantiles of the hour's index divided by the day's, by
the day's index and by the sun's height as a share of its height at noon.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

from heliosynth import NotEnoughData, Site
from heliosynth._arguments import as_validated, converting, each
from heliosynth._bundle import bundled
from heliosynth._caches import kernel
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._hourly.days import MeasuredDays, SunDays, scale_to_day, whole_days
from heliosynth.generators._training import (
    dump_stations,
    learn_from_each,
    load_stations,
    measured_records,
)
from heliosynth.quality import ValidatedRecord
from heliosynth.solar import clear_sky_kt

# In version 1, the clear sky had the same turbidity everywhere.
FORMAT_VERSION = 2
# The table's three axes. Changing one changes the format.
DAY_INDEX = np.array([0.12, 0.28, 0.44, 0.58, 0.70, 0.80, 0.88, 0.95, 1.01, 1.08])
SHARE_OF_NOON = np.array([0.06, 0.16, 0.30, 0.50, 0.72, 0.95])
NORMAL_SCORES = np.linspace(-2.5, 2.5, 11)
_CELLS = (len(DAY_INDEX), len(SHARE_OF_NOON))

# Enough hours for a quantile; and enough for a full vote, so that long records do not dominate.
_LEAST_HOURS, _FULL_VOTE_HOURS = 20, 300
# Stations within about this distance share one vote.
_REGION_KM = 1000.0
_LEAST_H0_WH_M2 = 20.0
_ABOUT = (
    "Quantiles, in thousandths, of an hour's clear-sky index over its day's, behind the hourly "
    "method 'quantile'. The provider of each record is named after its station. Rebuilt by the "
    "workflow's rule train_hourly."
)

# Lag-1 autocorrelation of the normal scores, by degrees from the equator: showers pass sooner than
# fronts. It rises with the day's clear-sky index, as haze and thin cloud change slowly too.
_PERSISTENCE_BY_LATITUDE = (15.0, 25.0), (0.61, 0.66)
_PERSISTENCE_RISE_BY_INDEX = (0.6, 0.9), (0.0, 0.06)
# A day's scores are centred on zero, which takes away some of their spread; this gives it back.
_SPREAD = 1.17
_STEPS_A_SCORE = 1 / (NORMAL_SCORES[1] - NORMAL_SCORES[0])


@dataclass(frozen=True)
class StationTable:
    """One station's quantiles, shaped by the three axes, and the hours behind each cell."""

    site: Site
    years: tuple[int, int]
    hours: IntArray
    quantiles: FloatArray


def height_position(sun: SunDays) -> FloatArray:
    """Return each hour's place on the axis ``SHARE_OF_NOON``, as a fractional index."""
    noon = sun.sun_height.max(axis=1, keepdims=True)
    return position_on(sun.sun_height / np.where(noon > 0, noon, 1.0), SHARE_OF_NOON)


def clear_kt(sun: SunDays) -> tuple[FloatArray, FloatArray]:
    """Return the Kt of a cloudless sky in each hour, and in each day; 1 in polar night."""
    hourly = clear_sky_kt(sun.sun_height, sun.elevation_m, sun.turbidity[:, None])
    clear, h0 = (hourly * sun.h0_wh_m2).sum(axis=1), sun.h0_wh_m2.sum(axis=1)
    return hourly, np.divide(clear, h0, out=np.ones_like(h0), where=h0 > 0)


@converting(records=each(as_validated))
def train_hourly_model(
    records: Iterable[tuple[str, ValidatedRecord]], left_out: dict[str, str]
) -> tuple[str, str]:
    """Learn the method ``quantile``; return the text of ``hourly_model.json``, and a finding.

    Args:
        records: Each station's label and validated record. One at a time is in memory.
        left_out: Gets the reason for each station that is not used, also if none can be.
    """
    from heliosynth.generators._wording import hourly_training_in_words

    text, facts = _trained(learn_from_each(records, _table_of_record, left_out))
    return text, hourly_training_in_words(facts)


@converting(read_record=each(as_validated))
def learn_hourly_model(
    stations: Iterable[str],
    read_record: Callable[[str], ValidatedRecord],
    left_out: dict[str, str],
) -> tuple[str, dict[str, Any]]:
    """Learn the method ``quantile`` from those stations that have enough measured hours.

    Typical years and satellites' series are not used. One record is in memory at a time.

    Args:
        stations: The stations' labels.
        read_record: Returns a station's validated record, or raises ``NotEnoughData``.
        left_out: Gets the reason for each station that is not used, also if none can be.

    Returns:
        The text of ``hourly_model.json``, and the facts for ``hourly_training_in_words``.
    """
    records = measured_records(stations, read_record, left_out)
    return _trained(learn_from_each(records, _table_of_record, left_out))


def _table_of_record(record: ValidatedRecord) -> StationTable:
    return learn_table(whole_days(record))


def _trained(tables: Sequence[StationTable]) -> tuple[str, dict[str, Any]]:
    if not tables:
        raise NotEnoughData("No station of this study has enough measured hours to learn from.")
    return tables_to_json(tables), {"stations": len(tables)}


def learn_table(days: MeasuredDays) -> StationTable:
    """Return a station's table. A cell with too few hours is left empty."""
    sun = days.sun
    hour_clear, day_clear = clear_kt(sun)
    day_index = (days.ghi_wh_m2.sum(axis=1) / sun.h0_wh_m2.sum(axis=1) / day_clear)[:, None]
    ratio = days.kt / hour_clear / day_index
    rows, columns = np.rint(position_on(day_index, DAY_INDEX)), np.rint(height_position(sun))
    levels = [NormalDist().cdf(score) for score in NORMAL_SCORES]
    hours, quantiles = np.zeros(_CELLS, dtype=np.int64), np.zeros((*_CELLS, len(levels)))
    for cell in np.ndindex(_CELLS):
        values = ratio[(rows == cell[0]) & (columns == cell[1]) & (sun.h0_wh_m2 > _LEAST_H0_WH_M2)]
        if len(values) >= _LEAST_HOURS:
            hours[cell], quantiles[cell] = len(values), np.quantile(values, levels)
    return StationTable(days.site, (days.dates[0].year, days.dates[-1].year), hours, quantiles)


def pooled_quantiles(stations: Sequence[StationTable]) -> FloatArray:
    """Average the stations' quantiles, so that a region counts alike with few stations or many.

    In a cell that none has seen, an hour is like its day.
    """
    apart_km = np.array([[a.site.distance_km(b.site) for b in stations] for a in stations])
    in_region = np.exp(-((apart_km / _REGION_KM) ** 2)).sum(axis=1)
    hours = np.minimum([station.hours for station in stations], _FULL_VOTE_HOURS)
    votes = (hours / in_region[:, None, None])[..., None]
    total = (votes * [station.quantiles for station in stations]).sum(axis=0)
    return np.divide(total, votes.sum(axis=0), out=np.ones_like(total), where=votes.any(axis=0))


def tables_to_json(stations: Sequence[StationTable]) -> str:
    """Return the text of a model file, with a line a station."""
    entries = (
        {
            "site": asdict(station.site),
            "years": station.years,
            "hours": station.hours.tolist(),
            "quantiles": np.rint(1000 * station.quantiles).astype(int).tolist(),
        }
        for station in stations
    )
    return dump_stations(entries, FORMAT_VERSION, _ABOUT)


def tables_from_json(text: str) -> tuple[StationTable, ...]:
    return tuple(
        StationTable(
            Site(**entry["site"]),
            tuple(entry["years"]),
            np.array(entry["hours"]),
            np.array(entry["quantiles"]) / 1000,
        )
        for entry in load_stations(text, FORMAT_VERSION, "The hourly model")
    )


@cache
def shipped_tables() -> tuple[StationTable, ...]:
    return tables_from_json(bundled("resources/hourly_model.json").read_text(encoding="utf-8"))


def position_on(values: FloatArray, axis: FloatArray) -> FloatArray:
    return np.interp(values, axis, np.arange(len(axis)))


class Quantiles:
    """Splits days into hours by the tables of some stations, or of all that are shipped."""

    def __init__(self, sun: SunDays, stations: Sequence[StationTable] | None = None) -> None:
        self._table = pooled_quantiles(shipped_tables() if stations is None else stations)
        self._h0 = sun.h0_wh_m2
        self._persistence = np.interp(abs(sun.latitude_deg), *_PERSISTENCE_BY_LATITUDE)
        self._height = height_position(sun)
        hour_clear, self._day_clear = clear_kt(sun)
        self._clear_shape = hour_clear / self._day_clear[:, None]

    def hourly_kt(self, daily_kt: FloatArray, rows: IntArray, normals: FloatArray) -> FloatArray:
        day_index = daily_kt / self._day_clear[rows]
        clearness = position_on(day_index, DAY_INDEX)
        persistence = self._persistence + np.interp(day_index, *_PERSISTENCE_RISE_BY_INDEX)
        sky = self._h0, self._height, self._clear_shape
        return _split(daily_kt, clearness, persistence, rows, normals, self._table, *sky)


@kernel(error_model="numpy")
def _split(
    daily_kt: FloatArray,
    clearness: FloatArray,
    persistence: FloatArray,
    rows: IntArray,
    normals: FloatArray,
    table: FloatArray,
    h0: FloatArray,
    height: FloatArray,
    clear_shape: FloatArray,
) -> FloatArray:
    kt = np.zeros((len(rows), 24))
    scores, ceiling, plane = np.zeros(24), np.zeros(24), np.empty_like(table[0])
    middle = (table.shape[2] - 1) / 2
    drawn = 0
    for day, row in enumerate(rows):
        drawn = _draw_scores(scores, h0[row], persistence[day], normals, drawn)
        _blend(plane, table, clearness[day])
        for hour in range(24):
            ceiling[hour] = 0.0
            if h0[row, hour] > 0:
                level = middle + _STEPS_A_SCORE * scores[hour]
                ratio, highest = _look_up(plane, height[row, hour], level)
                even_kt = daily_kt[day] * clear_shape[row, hour]
                kt[day, hour], ceiling[hour] = even_kt * ratio, min(even_kt * highest, 1.0)
        scale_to_day(kt[day], h0[row], ceiling, daily_kt[day])
    return kt


@kernel(error_model="numpy", inline="always")
def _draw_scores(
    scores: FloatArray, h0: FloatArray, persistence: float, normals: FloatArray, drawn: int
) -> int:
    """Fill a day's sunlit hours with scores that average zero; return the count of draws used."""
    state, memory, shock = 0.0, 0.0, _SPREAD
    next_shock = _SPREAD * math.sqrt(1 - persistence**2)
    weighted = day_h0 = 0.0
    for hour in range(24):
        if h0[hour] > 0:
            scores[hour] = state = memory * state + shock * normals[drawn]
            memory, shock, drawn = persistence, next_shock, drawn + 1
            weighted += state * h0[hour]
            day_h0 += h0[hour]
    mean = weighted / day_h0 if day_h0 > 0 else 0.0
    for hour in range(24):
        scores[hour] -= mean
    return drawn


@kernel(inline="always")
def _between(position: float, size: int) -> tuple[int, float]:
    """Return the node below a fractional index, and the share of the way to the next."""
    position = min(max(position, 0.0), size - 1.0)
    below = min(int(position), size - 2)
    return below, position - below


@kernel(inline="always")
def _blend(plane: FloatArray, table: FloatArray, clearness: float) -> None:
    """Fill ``plane`` with the table at a day's clearness."""
    below, share = _between(clearness, len(table))
    for i in range(plane.shape[0]):
        for j in range(plane.shape[1]):
            plane[i, j] = (1 - share) * table[below, i, j] + share * table[below + 1, i, j]


@kernel(inline="always")
def _look_up(plane: FloatArray, height: float, level: float) -> tuple[float, float]:
    """Return the quantile at a level, and the highest one, at a height of the sun."""
    i, up = _between(height, plane.shape[0])
    j, along = _between(level, plane.shape[1])
    low = (1 - along) * plane[i, j] + along * plane[i, j + 1]
    high = (1 - along) * plane[i + 1, j] + along * plane[i + 1, j + 1]
    return (1 - up) * low + up * high, (1 - up) * plane[i, -1] + up * plane[i + 1, -1]
