"""The table behind the quantile method: how an hour's clearness is spread around its day's.

Clearness is the clear-sky index: irradiation over that of a cloudless sky. The table holds
quantiles of the hour's index divided by the day's, by the day's index and by the sun's height as
a share of its height at noon. The shipped file has one table a station, so that any station can
be left out.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cache
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from heliosynth._bundle import bundled
from heliosynth._errors import check_format_version
from heliosynth._site import Site
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._hourly_sun import SunDays
from heliosynth.solar import clear_sky_kt

if TYPE_CHECKING:
    from heliosynth.generators._hourly_measured import MeasuredDays

FORMAT_VERSION = 1
# The table's three axes. Changing one changes the format.
DAY_INDEX = np.array([0.12, 0.28, 0.44, 0.58, 0.70, 0.80, 0.88, 0.95, 1.01, 1.08])
SHARE_OF_NOON = np.array([0.06, 0.16, 0.30, 0.50, 0.72, 0.95])
NORMAL_SCORES = np.linspace(-2.5, 2.5, 11)
_CELLS = (len(DAY_INDEX), len(SHARE_OF_NOON))

# Enough hours for a quantile; and enough for a full vote, so that long records do not dominate.
_LEAST_HOURS, _FULL_VOTE_HOURS = 20, 300
_LEAST_H0_WH_M2 = 20.0
_ABOUT = (
    "Quantiles, in thousandths, of an hour's clear-sky index over its day's, behind the hourly "
    "method 'quantile'. The provider of each record is named after its station. Rebuilt by the "
    "workflow's rule train_hourly."
)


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
    hourly = clear_sky_kt(sun.sun_height, sun.elevation_m)
    clear, h0 = (hourly * sun.h0_wh_m2).sum(axis=1), sun.h0_wh_m2.sum(axis=1)
    return hourly, np.divide(clear, h0, out=np.ones_like(h0), where=h0 > 0)


def learn_table(days: "MeasuredDays") -> StationTable:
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
    """Average the stations' quantiles. In a cell that none has seen, an hour is like its day."""
    votes = np.minimum([station.hours for station in stations], _FULL_VOTE_HOURS)[..., None]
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
    lines = ",\n".join(json.dumps(e, separators=(",", ":"), ensure_ascii=False) for e in entries)
    head = f'"format_version": {FORMAT_VERSION},\n"about": {json.dumps(_ABOUT)}'
    return f'{{{head},\n"stations": [\n{lines}\n]}}\n'


def tables_from_json(text: str) -> tuple[StationTable, ...]:
    model = json.loads(text)
    check_format_version("The hourly model", model["format_version"], FORMAT_VERSION)
    return tuple(
        StationTable(
            Site(**entry["site"]),
            tuple(entry["years"]),
            np.array(entry["hours"]),
            np.array(entry["quantiles"]) / 1000,
        )
        for entry in model["stations"]
    )


@cache
def shipped_tables() -> tuple[StationTable, ...]:
    return tables_from_json(bundled("resources/hourly_model.json").read_text(encoding="utf-8"))


def position_on(values: FloatArray, axis: FloatArray) -> FloatArray:
    return np.interp(values, axis, np.arange(len(axis)))
