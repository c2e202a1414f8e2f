"""Make a filler of a user's function, which takes a table with gaps and returns it filled.

A shipped filler is told which known values to do without when its errors are measured. A user's
function need not know of that: those values are removed from the table that it gets. To keep the
calls few, one call hides every fifth block of the record, with blocks about as long as the gap.
"""

import traceback
from typing import NamedTuple

import numpy as np
import pandas as pd

from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth._seeds import seeded_rng
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.filling._baselines import ClimatologyFiller
from heliosynth.filling._gaps import Estimate, Gaps
from heliosynth.filling._registry import FillFunction
from heliosynth.filling._station_series import IRRADIATION_SENSORS, StationSeries

_FOLDS = 5
# With five folds, none of these hides the same hour of the day before or after.
_BLOCK_HOURS = np.array([1, 2, 3, 6])
_BLOCK_DAYS = np.array([1, 2, 4, 8, 16, 32])
# An outage that takes this share of a day's daylight is simulated by whole days.
_WHOLE_DAY_SHARE = 0.7
# An estimate may overshoot the physical limits, and is then cut. This much is another unit.
_MOST_TIMES_LIMIT = 3.0
# Estimates that all lie below 1.5 under a high sun are a clearness index, not Wh/m2.
_HIGHEST_INDEX = 1.5
_HIGH_SUN_WH_M2 = 200.0
_LEAST_ROWS_TO_JUDGE = 10


class _Hiding(NamedTuple):
    """The known values that one call of the function must do without."""

    by_days: int  # 1 if the blocks are local days, and 0 if they are rows
    length: int  # of a block
    fold: int
    # 1 if these are hidden too, because the real gap lacks them.
    components: int
    sensors: int
    neighbours: int


class FunctionFiller:
    """A user's function, made ready for the gaps of one series."""

    def __init__(
        self,
        name: str,
        fill: FillFunction,
        uses_other_inputs: bool,
        series: StationSeries,
        gaps: Gaps,
        rng: np.random.Generator,
    ) -> None:
        self._name, self._fill, self._series = name, fill, series
        self._seed = int(rng.integers(2**63))
        self._fallback = ClimatologyFiller(series, gaps, rng)
        self._components: dict[str, FloatArray] = {}
        self._sensors: dict[str, FloatArray] = {}
        self._neighbours: dict[str, FloatArray] = {}
        if uses_other_inputs:
            for column, values in series.weather.items():
                group = self._components if column in IRRADIATION_SENSORS else self._sensors
                group[column] = values
            for number, neighbour in enumerate(series.neighbours, start=1):
                for column, values in {"kc": neighbour.kc, **neighbour.weather}.items():
                    self._neighbours[f"neighbour_{number}_{column}"] = values
        self._by_hiding: dict[_Hiding, FloatArray] = {}
        self._of_real_gaps = self._estimate_real_gaps(gaps)

    def estimate(self, gaps: Gaps) -> Estimate:
        series, rows = self._series, gaps.rows
        ghi_wh_m2 = self._of_real_gaps[rows]
        simulated = np.flatnonzero(series.known[rows])
        hidings, which = np.unique(self._hidings(gaps[simulated]), axis=0, return_inverse=True)
        for number, hiding in enumerate(hidings.tolist()):
            places = simulated[which.ravel() == number]
            ghi_wh_m2[places] = self._estimate_hidden(_Hiding(*hiding))[rows[places]]
        kc, fallback = ghi_wh_m2 / series.scale_wh_m2[rows], self._fallback.estimate(gaps)
        return fallback._replace(kc=np.where(np.isnan(kc), fallback.kc, kc))

    def _estimate_real_gaps(self, gaps: Gaps) -> FloatArray:
        """Return the estimates of the real gaps, on the series' grid."""
        series = self._series
        estimates = np.full(len(series.index), np.nan)
        # Values under a steady fault are shown only for the gaps within that fault's period.
        periods = np.where(series.faults == "", -1, series.periods)
        for period in np.unique(periods[gaps.rows]):
            shown = series.known | (periods == period)
            table = self._table(np.where(shown, series.ghi_wh_m2, np.nan))
            rows = gaps.rows[periods[gaps.rows] == period]
            estimates[rows] = self._call(table, f"period {period}")[rows]
        missed = np.isnan(estimates[gaps.rows])
        # A few gaps may all be beyond a sound method, so it gets one more try on hidden rows.
        if missed.all() and np.isnan(self._estimate_hidden(_Hiding(0, 1, 0, 0, 0, 0))).all():
            raise self._nonsense("no estimate for any gap")
        if missed.any():
            warn(
                f"The filler '{self._name}' left some values without an estimate. "
                "They get the climatology's estimate."
            )
        return estimates

    def _hidings(self, gaps: Gaps) -> IntArray:
        """Return a row with the fields of ``_Hiding`` for each simulated gap."""
        series = self._series
        # An outage runs from sunlit row to sunlit row, so whole days lack one night of their rows.
        sunlit_rows = np.bincount(series.day_number, series.h0_wh_m2 > 0)
        daylight = np.maximum(sunlit_rows[series.day_number[gaps.like]], 1)
        rows = gaps.last - gaps.first + 1
        by_days = rows >= _WHOLE_DAY_SHARE * daylight
        days = np.maximum(rows + series.rows_per_day - daylight, 1) / series.rows_per_day
        # A short record must still have a block in each fold.
        fitting = _BLOCK_DAYS[np.maximum(series.day_number[-1] // _FOLDS, 1) >= _BLOCK_DAYS]
        length = np.where(by_days, _nearest(fitting, days), _nearest(_BLOCK_HOURS, rows))
        fold = np.where(by_days, series.day_number[gaps.rows], gaps.rows) // length % _FOLDS
        groups = self._components, self._sensors, self._neighbours
        lost = [_all_missing(group, gaps.like) for group in groups]
        return np.column_stack([by_days, length, fold, *lost])

    def _estimate_hidden(self, hiding: _Hiding) -> FloatArray:
        """Return the function's values when the blocks of one fold are hidden from it."""
        if hiding not in self._by_hiding:
            series = self._series
            places = series.day_number if hiding.by_days else np.arange(len(series.index))
            hidden = places // hiding.length % _FOLDS == hiding.fold
            table = self._table(np.where(series.known & ~hidden, series.ghi_wh_m2, np.nan))
            for lost, group in [
                (hiding.components, self._components),
                (hiding.sensors, self._sensors),
                (hiding.neighbours, self._neighbours),
            ]:
                if lost:
                    table.loc[hidden, list(group)] = np.nan
            self._by_hiding[hiding] = self._call(table, str(tuple(hiding)))
        return self._by_hiding[hiding]

    def _table(self, ghi_wh_m2: FloatArray) -> pd.DataFrame:
        """Return a table of copies, which the function is free to change."""
        series = self._series
        columns = {
            "ghi_wh_m2": np.where(series.h0_wh_m2 > 0, ghi_wh_m2, 0.0),
            "h0_wh_m2": series.h0_wh_m2,
            "clear_sky_wh_m2": series.clear_sky_wh_m2,
        }
        others = self._components | self._sensors | self._neighbours
        return pd.DataFrame(columns | others, index=series.index.copy(deep=True), copy=True)

    def _call(self, table: pd.DataFrame, label: str) -> FloatArray:
        """Return the function's checked estimates of a table's gaps, and NaN on its other rows."""
        unknown = table["ghi_wh_m2"].isna().to_numpy()
        try:
            result = self._fill(table, seeded_rng(self._seed, label))
        except NotEnoughData as error:
            raise NotEnoughData(
                f"The filler '{self._name}' cannot fill this record. {error}"
            ) from error
        except Exception as error:
            raise InputError(
                f"The filler '{self._name}' failed{self._place_of(error)}: "
                f"{type(error).__name__}: {error}\nCorrect its function."
            ) from error
        values = np.where(unknown, self._as_numbers(result), np.nan)
        self._check_size(values)
        return np.clip(values, 0, self._series.ceiling_wh_m2)

    def _place_of(self, error: Exception) -> str:
        """Return the last line of the function's own file that an error passed through."""
        frames = traceback.extract_tb(error.__traceback__)[1:]
        own = [frame for frame in frames if frame.filename == frames[0].filename]
        return f" at {own[-1].filename}, line {own[-1].lineno}" if own else ""

    def _as_numbers(self, result: object) -> FloatArray:
        index = self._series.index
        if isinstance(result, pd.Series) and not result.index.equals(index):
            raise self._nonsense("a Series whose index is not the table's")
        if result is None or isinstance(result, pd.DataFrame):
            raise self._nonsense("nothing" if result is None else "a DataFrame")
        try:
            values = np.asarray(result, dtype=float)
        except (TypeError, ValueError):
            raise self._nonsense("values that are not numbers") from None
        if values.shape != (len(index),):
            raise self._nonsense(f"values of shape {values.shape} for {len(index):,} rows")
        return values

    def _check_size(self, values: FloatArray) -> None:
        series = self._series
        if np.isinf(values).any():
            raise self._nonsense(f"an infinite value at {series.index[np.isinf(values)][0]}")
        judged = ~np.isnan(values) & (series.clear_sky_wh_m2 > _HIGH_SUN_WH_M2)
        estimates, limits = values[judged], series.ceiling_wh_m2[judged]
        if len(estimates) < _LEAST_ROWS_TO_JUDGE:
            return
        if np.median(estimates) < 0 or np.median(estimates / limits) > _MOST_TIMES_LIMIT:
            raise self._nonsense(f"impossible values (median {np.median(estimates):.4g} Wh/m2)")
        if estimates.max() <= _HIGHEST_INDEX:
            raise self._nonsense(f"no value above {_HIGHEST_INDEX}, as a clearness index would")

    def _nonsense(self, what: str) -> InputError:
        return InputError(
            f"The filler '{self._name}' returned {what}. Its function must return the irradiation "
            "in Wh/m2 for each row of the table, as a Series or an array."
        )


def _nearest(choices: IntArray, lengths: FloatArray | IntArray) -> IntArray:
    """Return the choice that is nearest to each length, by ratio."""
    return choices[np.abs(np.log(lengths[:, None] / choices)).argmin(axis=1)]


def _all_missing(columns: dict[str, FloatArray], rows: IntArray) -> BoolArray:
    """Tell at which rows a group of columns has no value. An empty group is never missing."""
    if not columns:
        return np.zeros(len(rows), dtype=bool)
    return np.asarray(np.isnan([values[rows] for values in columns.values()]).all(axis=0))
