"""A station as the fillers see it: its valid values, and what else predicts its sky."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from heliosynth._errors import NotEnoughData, warn
from heliosynth._record import HOUR, STATE_COLUMNS, TOTAL_COLUMNS
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.quality import (
    Code,
    QualitySettings,
    ValidatedRecord,
    daily_totals,
    local_dates,
    without_failed_components,
)
from heliosynth.solar import daily_clear_sky_wh_m2, sun_over_intervals

# A sensor with one of these faults still follows the clouds.
STEADY_FAULTS = ("calibration", "clock")
IRRADIATION_SENSORS = ("dhi_wh_m2", "dni_wh_m2")
# Added to the clear sky, so that the ratio to it stays tame at dawn and dusk.
_TWILIGHT_WH_M2 = 10.0
# With less H0 than this, a value says more about the sensor's offset than about the sky.
_DIM_WH_M2 = 30.0
_HIGHEST_DAILY_KT = 0.9
_CLEAREST_QUANTILE = 0.9
_MOST_NEIGHBOURS = 8


class Neighbour(NamedTuple):
    """Another station on this station's grid: its clear-sky index, and its other sensors."""

    kc: FloatArray
    weather: dict[str, FloatArray]


@dataclass(frozen=True)
class StationSeries:
    """Hours or days on a regular grid. Fillers get nothing else, so what is NaN here is unknown."""

    index: pd.DatetimeIndex
    dates: pd.DatetimeIndex  # each row's local day
    rows_per_day: int
    ghi_wh_m2: FloatArray  # valid daytime measurements, and those under a steady fault
    # The steady fault that each row lies under, or "". Such rows are never learned from. They
    # serve only as the surroundings of gaps within the same period.
    faults: np.ndarray
    h0_wh_m2: FloatArray
    scale_wh_m2: FloatArray  # about the clear sky; the ratio to it is the clear-sky index, kc
    ceiling_wh_m2: FloatArray  # the most that a filled value may be
    weather: dict[str, FloatArray]  # the station's other sensors, by column
    neighbours: tuple[Neighbour, ...] = ()

    @property
    def resolution(self) -> str:
        return "hourly" if self.rows_per_day > 1 else "daily"

    @cached_property
    def clear_sky_wh_m2(self) -> FloatArray:
        return self.scale_wh_m2 - _TWILIGHT_WH_M2

    @cached_property
    def known(self) -> BoolArray:
        """The rows that may be learned from."""
        return ~np.isnan(self.ghi_wh_m2) & (self.faults == "")

    @cached_property
    def periods(self) -> IntArray:
        """A number for each row, which rises wherever a steady fault begins or ends."""
        return np.cumsum(np.r_[0, self.faults[1:] != self.faults[:-1]])

    @cached_property
    def kc(self) -> FloatArray:
        return self.ghi_wh_m2 / self.scale_wh_m2

    @cached_property
    def bright_kc(self) -> FloatArray:
        """The clear-sky index of those rows that are bright enough for it to describe the sky."""
        return np.where(self.h0_wh_m2 > _DIM_WH_M2, self.kc, np.nan)

    @cached_property
    def day_number(self) -> IntArray:
        return np.asarray((self.dates - self.dates[0]).days)

    def hiding(self, rows: BoolArray, *, whole_logger: bool) -> Self:
        """Return the series without the irradiation of some rows, or without all their sensors."""
        lost = [name for name in self.weather if whole_logger or name in IRRADIATION_SENSORS]
        weather = self.weather | {name: np.where(rows, np.nan, self.weather[name]) for name in lost}
        return replace(self, ghi_wh_m2=np.where(rows, np.nan, self.ghi_wh_m2), weather=weather)

    def part(self, rows: slice) -> Self:
        """Return a stretch of the series."""

        def cut(weather: dict[str, FloatArray]) -> dict[str, FloatArray]:
            return {name: values[rows] for name, values in weather.items()}

        by_row: dict[str, Any] = {}
        for field in fields(self):
            if isinstance(values := getattr(self, field.name), np.ndarray | pd.Index):
                by_row[field.name] = values[rows]
        neighbours = tuple(Neighbour(n.kc[rows], cut(n.weather)) for n in self.neighbours)
        return replace(self, **by_row, weather=cut(self.weather), neighbours=neighbours)


def station_series(
    validated: ValidatedRecord,
    neighbours: Sequence[ValidatedRecord] = (),
    quality: QualitySettings | None = None,
) -> StationSeries:
    """Return a record and its neighbours, on the record's grid.

    ``quality`` says how a neighbour's hours are totalled for a station that has only days.
    """
    if validated.resolution == "monthly":
        raise NotEnoughData("The record holds monthly means; only hours and days can be filled.")
    validated = validated.as_measured()
    frame, site = validated.frame, validated.site
    h0 = frame["h0_wh_m2"].to_numpy()
    hourly = validated.resolution == "hourly"
    if hourly:
        ceiling = sun_over_intervals(site, frame.index, HOUR)["rare_wh_m2"].to_numpy()
    else:
        ceiling = _HIGHEST_DAILY_KT * h0
    steady = frame["suspect"].isin(["", *STEADY_FAULTS])
    series = StationSeries(
        index=frame.index,
        dates=local_dates(site, frame.index) if hourly else frame.index,
        rows_per_day=24 if hourly else 1,
        ghi_wh_m2=frame["ghi_wh_m2"].where(steady & (frame["code"] == Code.GOOD)).to_numpy(),
        # A spike or a stuck stretch does not end the period that it lies in.
        faults=frame["suspect"].where(steady).ffill().fillna("").to_numpy(str),
        h0_wh_m2=h0,
        scale_wh_m2=_scale(validated),
        ceiling_wh_m2=ceiling,
        weather=_weather(frame),
    )
    # A typical year's months come from different years, so no other station shares its weather.
    if validated.typical_year:
        return series
    return _with_neighbours(series, validated, neighbours, quality)


def _with_neighbours(
    series: StationSeries,
    validated: ValidatedRecord,
    others: Sequence[ValidatedRecord],
    quality: QualitySettings | None,
) -> StationSeries:
    site = validated.site
    placed = all(one.site.longitude is not None for one in (validated, *others))
    if len(others) > _MOST_NEIGHBOURS and placed:
        others = sorted(others, key=lambda other: site.distance_km(other.site))
    neighbours: list[Neighbour] = []
    for other in others:
        if len(neighbours) == _MOST_NEIGHBOURS:
            which = "nearest" if placed else "first"
            warn(f"Only the {which} {_MOST_NEIGHBOURS} usable neighbours are used.")
            break
        neighbour = _on_grid(other, series, quality)
        if neighbour is None or not (series.known & ~np.isnan(neighbour.kc)).any():
            name = other.site.name or min(other.sources, default="without a name")
            warn(
                f"The neighbour {name} is not used: it has no valid irradiation at times when "
                f"{site.name or 'the station'} has some."
            )
        else:
            neighbours.append(neighbour)
    return replace(series, neighbours=tuple(neighbours))


def _on_grid(
    other: ValidatedRecord, series: StationSeries, quality: QualitySettings | None
) -> Neighbour | None:
    if other.resolution == "monthly" or other.typical_year:
        return None
    other = _levelled(other.as_measured())
    if other.resolution == "hourly" and series.rows_per_day == 1:
        days = daily_totals(other, quality)
        other = replace(other, frame=days.assign(code=Code.GOOD), resolution="daily")
    frame = other.frame
    valid = other.valid & (frame["h0_wh_m2"] > _DIM_WH_M2)
    frame = frame.assign(kc=frame["ghi_wh_m2"].where(valid) / _scale(other))
    if other.resolution == "hourly":
        frame = frame.reindex(series.index, method="nearest", tolerance=HOUR / 2)
    else:
        frame = frame.reindex(series.dates)
    return Neighbour(frame["kc"].to_numpy(), _weather(frame))


def _levelled(other: ValidatedRecord) -> ValidatedRecord:
    """Accept a neighbour's miscalibrated periods, each scaled to the level of its valid ones.

    A sensor that reads 20 % low still tells a dull hour from a clear one.
    """
    frame = other.frame
    faulty = (frame["suspect"] == "calibration").to_numpy()
    if not faulty.any():
        return other
    usable = (frame["code"] == Code.GOOD) & (faulty | (frame["suspect"] == ""))
    bright = frame["h0_wh_m2"] > frame["h0_wh_m2"].max() / 4
    kc = (frame["ghi_wh_m2"] / _scale(other)).where(usable & bright)
    # Nights and gaps do not end a period.
    state = pd.Series(np.where(usable, faulty, np.nan)).ffill().bfill()
    periods = (state != state.shift()).cumsum().to_numpy()
    levels = kc.groupby(periods).transform("quantile", _CLEAREST_QUANTILE)
    valid = kc[~faulty].dropna()
    reference = (kc if valid.empty else valid).quantile(_CLEAREST_QUANTILE)
    factor = np.where(faulty, reference / levels.where(levels > 0), 1.0)
    ghi_wh_m2, suspect = frame["ghi_wh_m2"] * factor, frame["suspect"].mask(faulty, "")
    return replace(other, frame=frame.assign(ghi_wh_m2=ghi_wh_m2, suspect=suspect))


def _scale(validated: ValidatedRecord) -> FloatArray:
    frame = validated.frame
    if validated.resolution == "hourly":
        return frame["clear_sky_wh_m2"].to_numpy() + _TWILIGHT_WH_M2
    return daily_clear_sky_wh_m2(validated.site, frame.index.day_of_year) + _TWILIGHT_WH_M2


def _weather(frame: pd.DataFrame) -> dict[str, FloatArray]:
    frame = without_failed_components(frame)
    names = [name for name in (*TOTAL_COLUMNS[1:], *STATE_COLUMNS) if name in frame]
    return {name: frame[name].to_numpy(float) for name in names if frame[name].notna().any()}
