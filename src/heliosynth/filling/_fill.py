"""Fill a record's gaps, with intervals and random draws."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pkgutil import resolve_name
from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from heliosynth._errors import NotEnoughData, warn
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.filling._gaps import Filler, Gaps, Sides, real_gaps, rehearse
from heliosynth.filling._series import STEADY_FAULTS, Series, series_of
from heliosynth.filling._settings import FillSettings
from heliosynth.filling._spread import ErrorTable
from heliosynth.quality import GOOD, IMPOSSIBLE, MISSING, NIGHT, RARE, ValidatedRecord

METHODS = {
    "learned": "heliosynth.filling._learned:LearnedFiller",
    "pagerank": "heliosynth.filling._pagerank_filler:BlindPageRankFiller",
    "pagerank-fixed": "heliosynth.filling._pagerank_filler:FixedPageRankFiller",
    "interpolation": "heliosynth.filling._baselines:InterpolationFiller",
    "climatology": "heliosynth.filling._baselines:ClimatologyFiller",
}
_INTERVAL = (0.05, 0.95)
_LEAST_ROWS = 3
# The range of n errors holds a further one with a chance of (n - 1) / (n + 1): 90 % needs 19.
_ROWS_FOR_COVERAGE = 19
_MOST_REHEARSED_ROWS = 12_000
_ROWS_FOR_INTERVALS = 200
# By rows a day: a known value this near says much more than the days around do.
_NEAR_ROWS = {24: 3, 1: 1}
# Under these faults a reading in the night is real daylight with the wrong time on it.
_MISDATED = ("clock", "position")
# Wind, pressure and rain alone say little about the sun.
_TELLING_SENSORS = ("temp", "humidity", "sunshine", "dhi", "dni")


class Filled(NamedTuple):
    """For some rows [Wh/m2]: the best estimate, its 90 % interval, and a row for each draw."""

    best: FloatArray
    low: FloatArray
    high: FloatArray
    draws: FloatArray

    def beside(self, measured_wh_m2: FloatArray) -> pd.DataFrame:
        """Return a table of the true values, the estimates and their intervals."""
        names = ("measured_wh_m2", "ghi_wh_m2", "low_wh_m2", "high_wh_m2")
        return pd.DataFrame(np.c_[measured_wh_m2, self.best, self.low, self.high], columns=names)


def fill_record(
    validated: ValidatedRecord,
    neighbours: Sequence[ValidatedRecord] = (),
    settings: FillSettings | None = None,
    *,
    seed: int = 0,
) -> pd.DataFrame:
    """Return an hourly or daily record with its missing and impossible values filled.

    Args:
        validated: The station. Its suspect values are kept as they are, but not learned from.
            A gap within a period of wrong level or clock is filled to fit in, and is suspect too.
        neighbours: Hourly or daily records of stations nearby.
        settings: The method and the number of random draws.
        seed: The same seed gives the same table.

    Returns:
        On the record's index: ``ghi_wh_m2``; ``filled``; ``low_wh_m2`` and ``high_wh_m2``, the
        90 % interval, which has no width on other rows; ``suspect``; ``draw_1_wh_m2`` and so on.
    """
    settings, frame = settings or FillSettings(), validated.frame
    filled = frame["code"].isin([MISSING, IMPOSSIBLE])
    suspect = frame["suspect"].mask((frame["code"] == RARE) & (frame["suspect"] == ""), "rare")
    night = frame["code"] == NIGHT
    if settings.replace_suspect:
        filled |= (suspect != "") & ~night
        sound = frame.assign(code=frame["code"].mask(filled, MISSING), suspect="")
        series, suspect = series_of(replace(validated, frame=sound), neighbours), sound["suspect"]
    else:
        series = series_of(teaching_record(validated), neighbours)
        suspect = suspect.mask(filled & ~suspect.isin(STEADY_FAULTS), "")
    measured = frame["ghi_wh_m2"].mask(night & ~suspect.isin(_MISDATED), 0.0)
    rng = seeded_rng(seed, f"{validated.site.latitude:.3f}", "fill")
    rows = np.flatnonzero(filled)
    values = fill_rows(series, rows, settings.method, rng, settings.draws)

    def column(estimates: FloatArray) -> FloatArray:
        whole = measured.to_numpy(copy=True)
        whole[rows] = estimates
        return whole

    columns = {
        "ghi_wh_m2": column(values.best),
        "filled": filled,
        "low_wh_m2": column(values.low),
        "high_wh_m2": column(values.high),
        "suspect": suspect,
        **{f"draw_{n}_wh_m2": column(draw) for n, draw in enumerate(values.draws, start=1)},
    }
    return pd.DataFrame(columns, index=frame.index)


def teaching_record(validated: ValidatedRecord) -> ValidatedRecord:
    """Return the record to learn from: the record itself, unless it is suspect throughout.

    A wrong level or clock throughout leaves nothing sound. Its gaps can then only be filled on
    the sensor's own terms, and are as suspect as the rest.
    """
    frame = validated.frame
    good, steady = frame["code"] == GOOD, frame["suspect"].isin(STEADY_FAULTS)
    sound_rows = (good & (frame["suspect"] == "")).sum()
    if sound_rows >= min(_ROWS_FOR_COVERAGE, (good & steady).sum()):
        return validated
    warn(
        "The record is suspect throughout, so its gaps are filled to match its suspect values, "
        "and the filled values are suspect too."
    )
    return replace(validated, frame=frame.assign(suspect=frame["suspect"].mask(steady, "")))


def with_filled_values(validated: ValidatedRecord, filled: pd.DataFrame) -> ValidatedRecord:
    """Return the record with the first draw in its gaps, as if that had been measured.

    The best estimate would not do for fitting: it varies less than the sky.
    """
    frame = validated.frame
    completed = frame.assign(
        ghi_wh_m2=filled["draw_1_wh_m2"],
        code=frame["code"].mask(filled["filled"], GOOD),
        suspect=frame["suspect"].mask(filled["filled"], filled["suspect"]),
    )
    return replace(validated, frame=completed)


def fill_rows(
    series: Series, rows: IntArray, method: str, rng: np.random.Generator, draws: int = 0
) -> Filled:
    """Estimate some unknown sunlit rows of a series, given in ascending order."""
    clearness = np.empty((3 + draws, len(rows)))
    if len(rows):
        _require_known_rows(series)
        gaps = real_gaps(series, rows)
        kinds = list(_kinds_of_gap(series, gaps))
        draw_seed = int(rng.integers(2**63))
        # More threads would add the networks' sums in another order, and change the last digits.
        with threadpool_limits(1):
            for kind, stream in track(
                zip(kinds, rng.spawn(len(kinds)), strict=True), "Filling gaps", len(kinds)
            ):
                filler = resolve_name(METHODS[method])(series, gaps[kind], stream)
                clearness[:, kind] = _fill_kind(
                    series, filler, gaps[kind], stream, draws, draw_seed
                )
    best, low, high, *drawn = np.clip(
        clearness * series.scale_wh_m2[rows], 0, series.ceiling_wh_m2[rows]
    )
    drawn_rows = np.reshape(drawn, (draws, len(rows)))
    return Filled(best, np.minimum(low, best), np.maximum(high, best), drawn_rows)


def _require_known_rows(series: Series) -> None:
    count = int((series.known & ~np.isnan(series.telling_clearness)).sum())
    unit = "days" if series.rows_per_day == 1 else "daytime hours"
    if count < _LEAST_ROWS:
        raise NotEnoughData(
            f"Filling learns from the station's own sound irradiation and needs at least "
            f"{_LEAST_ROWS} {unit} of it; the record has {count}."
        )
    if count < _ROWS_FOR_COVERAGE:
        warn(
            f"There are only {count} sound {unit} to learn from, so the estimates are rough and "
            "the intervals hold fewer than 90 % of the true values."
        )


def _kinds_of_gap(series: Series, gaps: Gaps) -> Iterator[BoolArray]:
    """Split the rows by whether a known value is near and whether the other sensors work.

    A filler for each of the four kinds does better than one for all.
    """
    positions, values = Sides(series.telling_clearness).of(gaps)
    distances = np.abs(positions - gaps.rows[:, None])
    near = (~np.isnan(values) & (distances <= _NEAR_ROWS[series.rows_per_day])).any(axis=1)
    kinds = 2 * near + _has_sensors(series)[gaps.rows]
    return (kinds == kind for kind in np.unique(kinds))


def _fill_kind(
    series: Series, filler: Filler, gaps: Gaps, rng: np.random.Generator, draws: int, seed: int
) -> FloatArray:
    """Return rows of clearness: the best estimate, the interval's two ends, and the draws."""
    clearness = np.empty((3 + draws, len(gaps)))
    for chosen, known in _comparable_rows(series, gaps):
        some = gaps[chosen]
        rehearsed = rehearse(series, some, rng.permutation(known)[:_MOST_REHEARSED_ROWS], rng)
        table, estimate = ErrorTable(series, filler, rehearsed), filler.estimate(some)
        chances = [np.full(len(some), chance) for chance in _INTERVAL]
        if draws:
            from heliosynth.filling._draws import fit_persistence

            persistence = fit_persistence(series, filler, table, some, seeded_rng(seed, "shifts"))
            # Every kind of gap filters the same noise, so a draw has no seams between kinds.
            for draw in range(draws):
                noise = seeded_rng(seed, str(draw)).standard_normal((2, len(series.index)))
                chances.append(persistence.chances(noise)[some.rows])
        quantiles = [table.quantile(some.rows, estimate, chance) for chance in chances]
        clearness[:, chosen] = [estimate.clearness, *quantiles]
    return clearness


def _comparable_rows(series: Series, gaps: Gaps) -> Iterator[tuple[BoolArray, IntArray]]:
    """Yield each group of gaps that have the same help, with the known rows that have it too."""
    helps = np.column_stack([_has_sensors(series), _has_neighbours(series)])
    traits = np.column_stack([helps[gaps.rows], gaps.first == gaps.last])
    for trait in np.unique(traits, axis=0):
        alike = series.known & (helps >= trait[:2]).all(axis=1)
        known = alike if alike.sum() >= _ROWS_FOR_INTERVALS else series.known
        yield (traits == trait).all(axis=1), np.flatnonzero(known)


def _has_sensors(series: Series) -> BoolArray:
    weather = series.weather
    return _any_present(series, [weather[n] for n in weather if n.startswith(_TELLING_SENSORS)])


def _has_neighbours(series: Series) -> BoolArray:
    return _any_present(series, [neighbour.clearness for neighbour in series.neighbours])


def _any_present(series: Series, columns: list[FloatArray]) -> BoolArray:
    return np.isfinite(np.reshape(columns, (len(columns), len(series.index)))).sum(axis=0) > 0
