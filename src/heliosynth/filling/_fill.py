"""Fill a record's gaps, with intervals and random draws."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from heliosynth._arguments import as_dated, as_validated, converting, each
from heliosynth._errors import NotEnoughData, warn
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth._setting_names import named
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.filling._gaps import Filler, Gaps, Sides, real_gaps, simulate_gaps
from heliosynth.filling._prediction_intervals import ErrorQuantiles, fit_persistence
from heliosynth.filling._registry import filler_factory, fillers_for
from heliosynth.filling._settings import FillSettings
from heliosynth.filling._station_series import STEADY_FAULTS, StationSeries, station_series
from heliosynth.quality import Code, QualitySettings, ValidatedRecord

_INTERVAL = (0.05, 0.95)
_LEAST_ROWS = 3
# The range of n errors holds a further one with a chance of (n - 1) / (n + 1): 90 % needs 19.
_ROWS_FOR_COVERAGE = 19
_MOST_SIMULATED_ROWS = 12_000
_ROWS_FOR_INTERVALS = 200
# By rows a day: a known value this near says much more than the days around do.
_NEAR_ROWS = {24: 3, 1: 1}
# Under these faults a reading in the night is real daylight with the wrong time on it.
_MISDATED = ("clock", "position")
# Wind, pressure and rain alone say little about the sun.
_INFORMATIVE_SENSORS = ("temp", "humidity", "sunshine", "dhi", "dni")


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


@converting(validated=as_validated, neighbours=each(as_validated))
def fill_record(
    validated: ValidatedRecord,
    neighbours: Sequence[ValidatedRecord] = (),
    settings: FillSettings | None = None,
    *,
    seed: int = 0,
    quality: QualitySettings | None = None,
) -> pd.DataFrame:
    """Return an hourly or daily record with its missing and impossible values filled.

    Args:
        validated: The station. Its suspect values are kept as they are, but not learned from.
            A gap within a period of wrong level or clock is filled to fit in, and is suspect too.
        neighbours: Hourly or daily records of stations nearby.
        settings: The method and the number of random draws.
        seed: The same seed gives the same table.
        quality: How much of a day may be missing where a neighbour's hours are totalled to days.

    Returns:
        On the record's index: ``ghi_wh_m2``; ``filled``; ``low_wh_m2`` and ``high_wh_m2``, the
        90 % interval, which has no width on other rows; ``suspect``; ``draw_1_wh_m2`` and so on.

    Raises:
        NotEnoughData: The record holds months, or fewer than three valid values.

    References:
        For the PageRank methods: Alvarez (2018), MSc thesis, University of Évora, section 4.4.
    """
    validated = validated.as_measured()
    settings, frame = settings or FillSettings(), validated.frame
    suspect, night = _suspicions(frame), frame["code"] == Code.NIGHT
    validated = training_record(validated, replace_suspect=settings.replace_suspect)
    filled = validated.frame["code"].isin([Code.MISSING, Code.IMPOSSIBLE])
    if settings.replace_suspect:
        suspect = validated.frame["suspect"]
    else:
        suspect = suspect.mask(filled & ~suspect.isin(STEADY_FAULTS), "")
    measured = frame["ghi_wh_m2"].mask(night & ~suspect.isin(_MISDATED), 0.0)
    rng = seeded_rng(seed, f"{validated.site.latitude:.3f}", "fill")
    rows = np.flatnonzero(filled)
    series = station_series(validated, neighbours, quality)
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


def _suspicions(frame: pd.DataFrame) -> pd.Series:
    """Return the column ``suspect``, with "rare" on the other extremely rare values."""
    return frame["suspect"].mask((frame["code"] == Code.RARE) & (frame["suspect"] == ""), "rare")


def training_record(
    validated: ValidatedRecord, *, replace_suspect: bool = False
) -> ValidatedRecord:
    """Return the record to learn from: the record itself, unless it is suspect throughout.

    A wrong level or clock throughout leaves nothing valid. Its gaps can then only be filled on
    the sensor's own terms, and are as suspect as the rest. With ``replace_suspect``, every suspect
    or extremely rare daytime value is a gap instead.
    """
    frame = validated.frame
    if replace_suspect:
        replaced = (_suspicions(frame) != "") & (frame["code"] != Code.NIGHT)
        emptied = frame.assign(code=frame["code"].mask(replaced, Code.MISSING), suspect="")
        return replace(validated, frame=emptied)
    good, steady = frame["code"] == Code.GOOD, frame["suspect"].isin(STEADY_FAULTS)
    valid_rows = (good & (frame["suspect"] == "")).sum()
    if valid_rows >= min(_ROWS_FOR_COVERAGE, (good & steady).sum()):
        return validated
    warn(
        "The record is suspect throughout, so its gaps are filled to match its suspect values, "
        "and the filled values are suspect too."
    )
    return replace(validated, frame=frame.assign(suspect=frame["suspect"].mask(steady, "")))


@converting(validated=as_validated, filled=as_dated)
def with_filled_values(validated: ValidatedRecord, filled: pd.DataFrame) -> ValidatedRecord:
    """Return the record with the first draw in its gaps, and those rows marked ``filled``.

    The best estimate would not do for fitting: it varies less than the sky.

    Args:
        validated: The record with its gaps.
        filled: The result of ``fill_record`` for it, with at least one draw.
    """
    validated = validated.as_measured()
    frame = validated.frame
    # Under a wrong clock, what was filled may be a true dawn or a true night: it stays as read.
    mistimed = filled["suspect"] == "clock"
    completed = frame.assign(
        ghi_wh_m2=filled["draw_1_wh_m2"].mask(mistimed, frame["ghi_wh_m2"]),
        code=frame["code"].mask(filled["filled"] & ~mistimed, Code.GOOD),
        suspect=frame["suspect"].mask(filled["filled"], filled["suspect"]),
        filled=filled["filled"] & ~mistimed,
    )
    return replace(validated, frame=completed)


def fill_rows(
    series: StationSeries,
    rows: IntArray,
    method: str,
    rng: np.random.Generator,
    draws: int = 0,
) -> Filled:
    """Estimate some unknown sunlit rows of a series, given in ascending order."""
    kc = np.empty((3 + draws, len(rows)))
    if len(rows):
        _require_known_rows(series)
        _require_resolution(series, method)
        prepare = filler_factory(method)
        gaps = real_gaps(series, rows)
        kinds = _kinds_of_gap(series, gaps)
        draw_seed = int(rng.integers(2**63))
        # More threads would add the networks' sums in another order, and change the last digits.
        with threadpool_limits(1):
            for kind in track(kinds, "Filling gaps", len(kinds)):
                (stream,) = rng.spawn(1)
                filler = prepare(series, gaps[kind], stream)
                kc[:, kind] = _fill_kind(series, filler, gaps[kind], stream, draws, draw_seed)
    best, low, high, *drawn = np.clip(kc * series.scale_wh_m2[rows], 0, series.ceiling_wh_m2[rows])
    drawn_rows = np.reshape(drawn, (draws, len(rows)))
    return Filled(best, np.minimum(low, best), np.maximum(high, best), drawn_rows)


def _require_resolution(series: StationSeries, method: str) -> None:
    *others, last = able = fillers_for(series.resolution)
    if method not in able:
        held, needed = ("hours", "days") if series.rows_per_day > 1 else ("days", "hours")
        raise NotEnoughData(
            f"The filler '{method}' works on {needed}, and this record holds {held}. "
            f"Set {named('fill_method')} to {', '.join(others)} or {last}.",
            settings=["fill_method"],
        )


def _require_known_rows(series: StationSeries) -> None:
    count = int((series.known & ~np.isnan(series.bright_kc)).sum())
    unit = "days" if series.rows_per_day == 1 else "daytime hours"
    if count < _LEAST_ROWS:
        raise NotEnoughData(
            f"Filling learns from the station's own valid irradiation and needs at least "
            f"{_LEAST_ROWS} {unit} of it; the record has {count}."
        )
    if count < _ROWS_FOR_COVERAGE:
        warn(
            f"There are only {count} valid {unit} to learn from, so the estimates are rough and "
            "the intervals hold fewer than 90 % of the true values."
        )


def _kinds_of_gap(series: StationSeries, gaps: Gaps) -> list[BoolArray]:
    """Split the rows by whether a known value is near and whether the other sensors work.

    A filler for each of the four kinds does better than one for all.
    """
    positions, values = Sides(series.bright_kc).of(gaps)
    distances = np.abs(positions - gaps.rows[:, None])
    near = (~np.isnan(values) & (distances <= _NEAR_ROWS[series.rows_per_day])).any(axis=1)
    kinds = 2 * near + _has_sensors(series)[gaps.rows]
    return [kinds == kind for kind in np.unique(kinds)]


def _fill_kind(
    series: StationSeries,
    filler: Filler,
    gaps: Gaps,
    rng: np.random.Generator,
    draws: int,
    seed: int,
) -> FloatArray:
    """Return rows of clear-sky index: the best estimate, the interval's two ends, and the draws."""
    kc = np.empty((3 + draws, len(gaps)))
    for chosen, known in _comparable_rows(series, gaps):
        some = gaps[chosen]
        simulated = simulate_gaps(series, some, rng.permutation(known)[:_MOST_SIMULATED_ROWS], rng)
        table, estimate = ErrorQuantiles(series, filler, simulated), filler.estimate(some)
        probabilities = [np.full(len(some), probability) for probability in _INTERVAL]
        if draws:
            persistence = fit_persistence(series, table, some, seeded_rng(seed, "shifts"))
            # Every kind of gap filters the same noise, so a draw has no seams between kinds.
            for draw in range(draws):
                noise = seeded_rng(seed, str(draw)).standard_normal((2, len(series.index)))
                probabilities.append(persistence.probabilities(noise)[some.rows])
        quantiles = [table.quantile(some.rows, estimate, p) for p in probabilities]
        kc[:, chosen] = [estimate.kc, *quantiles]
    return kc


def _comparable_rows(series: StationSeries, gaps: Gaps) -> Iterator[tuple[BoolArray, IntArray]]:
    """Yield each group of gaps that have the same help, with the known rows that have it too."""
    has_neighbours = _any_present(series, [other.kc for other in series.neighbours])
    helps = np.column_stack([_has_sensors(series), has_neighbours])
    traits = np.column_stack([helps[gaps.rows], gaps.first == gaps.last])
    for trait in np.unique(traits, axis=0):
        alike = series.known & (helps >= trait[:2]).all(axis=1)
        known = alike if alike.sum() >= _ROWS_FOR_INTERVALS else series.known
        yield (traits == trait).all(axis=1), np.flatnonzero(known)


def _has_sensors(series: StationSeries) -> BoolArray:
    weather = series.weather
    return _any_present(series, [weather[n] for n in weather if n.startswith(_INFORMATIVE_SENSORS)])


def _any_present(series: StationSeries, columns: list[FloatArray]) -> BoolArray:
    return np.isfinite(np.reshape(columns, (len(columns), len(series.index)))).sum(axis=0) > 0
