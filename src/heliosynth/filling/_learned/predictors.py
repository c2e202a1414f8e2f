"""Predictors from the sun's position, the other sensors and the neighbours.

Sunshine warms and dries the air, so most predictors are changes from hour to hour, not levels.
A predictor is NaN where a sensor is down; none is computed from the station's own irradiation.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from heliosynth._types import FloatArray, IntArray
from heliosynth.filling._gaps import values_at
from heliosynth.filling._station_series import Neighbour, StationSeries

_AROUND = (0, -1, 1)
_EXTREMES = {
    "temp_max_c": "temp_air_c",
    "temp_min_c": "temp_air_c",
    "humidity_max_pct": "humidity_pct",
    "humidity_min_pct": "humidity_pct",
}
_Readings = Iterator[tuple[FloatArray, tuple[int, ...]]]


class Predictor(NamedTuple):
    """A quantity from one source, to be read at an offset from a row."""

    source: str
    values: np.ndarray
    offset: int


def predictors_of(series: StationSeries) -> list[Predictor]:
    """Return all predictors of a series. Each source's first reading is one of the row itself."""
    hourly = series.rows_per_day > 1
    readings = {"sun": _sun(series)}
    for name in series.weather:
        readings[name] = _hourly_sensor(series, name) if hourly else _daily_sensor(series, name)
    for number, neighbour in enumerate(series.neighbours):
        readings[f"neighbour {number}"] = _neighbour_sky(series, neighbour)
        readings[f"weather of neighbour {number}"] = _neighbour_weather(neighbour, hourly)
    predictors = []
    for source, of_source in readings.items():
        for values, offsets in of_source:
            shared = values.astype(np.float32)
            predictors += [Predictor(source, shared, offset) for offset in offsets]
    return predictors


def read_predictors(predictors: list[Predictor], rows: IntArray) -> FloatArray:
    """Return a column for each predictor."""
    columns = [values_at(predictor.values, rows + predictor.offset) for predictor in predictors]
    return np.ascontiguousarray(np.array(columns).T)


def _sun(series: StationSeries) -> _Readings:
    h0 = series.h0_wh_m2
    yield h0, _AROUND if series.rows_per_day > 1 else (0,)
    angles = []
    if series.rows_per_day > 1:
        yield np.sqrt(h0), (0,)
        yield np.gradient(h0), (0,)
        angles.append(2 * np.pi * series.index.hour.to_numpy() / 24)
    # From a single year the date would only serve to learn that year's weather by heart.
    if series.known.sum() > 1.5 * 365 * series.rows_per_day * (h0 > 0).mean():
        angles.append(2 * np.pi * series.dates.day_of_year.to_numpy() / 365.25)
    for angle in angles:
        yield np.sin(angle), (0,)
        yield np.cos(angle), (0,)


def _hourly_sensor(series: StationSeries, name: str) -> _Readings:
    values = series.weather[name]
    if name == "temp_air_c":
        yield from _temperature(values)
    elif name == "humidity_pct":
        yield values, (0, -12, -6, -3, -1, 1, 3, 6, 12)
        yield np.log(np.maximum(102 - values, 1)), (0, -1)
        yield _change(values, 1), _AROUND
        yield _anomaly(values, 721), (0,)
    elif name in _EXTREMES:
        yield _overshoot(series, name), _AROUND
    elif name == "temp_dew_c":
        yield values, (0,)
        yield _change(values, 1), _AROUND
        yield _change(values, 6), (0,)
    elif name == "pressure_hpa":
        yield _anomaly(values, 481), (0, -12, 12)
        yield _change(values, 1), (0, 1)
        yield _change(values, 3), (0,)
        yield _change(values, 24), (0, 24)
    elif name == "rain_mm":
        yield _wetness(values), (0, -1, 1, 2)
        yield _wetness(_total(values, 6)), (-3, 4, -15, 15)
        yield _wetness(_total(values, 42)), (-27,)
    else:
        yield from _plain_sensor(series, name, _AROUND)


def _temperature(values: FloatArray) -> _Readings:
    yield values, (0,)
    yield _change(values, 1), (0, -2, -1, 1, 2)
    yield _change(values, 3), (0, -3, 4)
    yield _change(values, 6), (0, 6)
    yield _change(values, 12), (0, 12)
    yield _change(values, 24), (0, 24)
    yield _anomaly(values, 25), (0,)
    yield _anomaly(values, 481), (0, -12, 12)
    around = pd.Series(values).rolling(17, center=True, min_periods=12)
    yield values - around.min().to_numpy(), (0,)
    yield around.max().to_numpy() - values, (0,)


def _overshoot(series: StationSeries, name: str) -> FloatArray:
    """Return how far an hour's extreme lies beyond its two ends, which shows passing clouds."""
    extreme = series.weather[name]
    if _EXTREMES[name] not in series.weather:
        return _change(extreme, 1)
    at_end = series.weather[_EXTREMES[name]]
    ends = (np.maximum if "_max_" in name else np.minimum)(at_end, at_end - _change(at_end, 1))
    return np.sqrt(np.abs(extreme - ends))


def _daily_sensor(series: StationSeries, name: str) -> _Readings:
    values = series.weather[name]
    if name == "rain_mm":
        yield _wetness(values), _AROUND
    elif name.startswith(("temp", "humidity", "pressure")):
        yield values, (0,)
        yield _anomaly(values, 31), _AROUND
        lowest = series.weather.get(name.replace("_max_", "_min_"))
        if "_max_" in name and lowest is not None:
            yield np.sqrt(np.abs(values - lowest)), _AROUND
    else:
        yield from _plain_sensor(series, name, (0,))


def _plain_sensor(series: StationSeries, name: str, offsets: tuple[int, ...]) -> _Readings:
    values = series.weather[name]
    if name == "wind_direction_deg":
        yield np.sin(np.radians(values)), offsets[:2]
        yield np.cos(np.radians(values)), offsets[:2]
        return
    yield values, offsets
    if name.endswith(("_wh_m2", "sunshine_h")):
        yield values / series.scale_wh_m2, (0,)
        yield np.sqrt(np.abs(values) / series.scale_wh_m2), (0,)


def _neighbour_sky(series: StationSeries, neighbour: Neighbour) -> _Readings:
    kc = neighbour.kc
    if series.rows_per_day == 1:
        yield kc, _AROUND
    else:
        yield kc, (0, -2, -1, 1, 2)
        yield _mean(kc, 6), (-3, 4)
    yield _mean(kc, 30 * series.rows_per_day + 1), (0,)


def _neighbour_weather(neighbour: Neighbour, hourly: bool) -> _Readings:
    weather = neighbour.weather
    if "humidity_pct" in weather:
        yield weather["humidity_pct"], (0,)
    if "rain_mm" in weather:
        yield _wetness(_total(weather["rain_mm"], 3 if hourly else 1)), (0,)
    if hourly and "temp_air_c" in weather:
        yield _change(weather["temp_air_c"], 2), (0,)
        yield _anomaly(weather["temp_air_c"], 25), (0,)


def _change(values: FloatArray, rows: int) -> FloatArray:
    return pd.Series(values).diff(rows).to_numpy()


def _mean(values: FloatArray, rows: int) -> FloatArray:
    return pd.Series(values).rolling(rows, center=True, min_periods=1).mean().to_numpy()


def _total(values: FloatArray, rows: int) -> FloatArray:
    """Sum whole windows only: a part of one would mean less in a gap than it did in training."""
    return pd.Series(values).rolling(rows, center=True).sum().to_numpy()


def _anomaly(values: FloatArray, rows: int) -> FloatArray:
    return values - _mean(values, rows)


def _wetness(rain_mm: FloatArray) -> FloatArray:
    """Tell rain from none, and only then much from little."""
    return np.log1p(np.maximum(rain_mm, 0)) + (rain_mm > 0.01)
