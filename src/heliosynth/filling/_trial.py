"""Hide known stretches of a record, fill them by each method, and compare with the truth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import numpy as np
import pandas as pd

from heliosynth._arguments import as_validated, converting, each
from heliosynth._errors import NotEnoughData, warn
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth._short_repr import short_repr
from heliosynth._types import IntArray
from heliosynth.filling._fill import fill_rows, training_record
from heliosynth.filling._gaps import real_gaps
from heliosynth.filling._registry import fillers_for, registered_fillers
from heliosynth.filling._settings import FillSettings
from heliosynth.filling._station_series import StationSeries, station_series
from heliosynth.filling._wording import trial_in_words
from heliosynth.quality import QualitySettings, ValidatedRecord
from heliosynth.statistics import global_performance_index, indicators

GAP_KINDS = ("1 hour", "3 hours", "1 day", "1 week", "own pattern")
NOT_HIDDEN = -1
# The share of the record's days that each kind takes. Together they leave three quarters of the
# values to learn from.
_SHARES = {"1 week": 0.08, "own pattern": 0.08, "1 day": 0.08, "3 hours": 0.15, "1 hour": 0.3}
_LONGEST_OWN_DAYS = 30
_LEAST_KNOWN_SHARE = 0.8
_TRIES = 40
# By rows a day. More would take longer and tell little more.
_LONGEST_YEARS = {24: 4, 1: 12}
_LEAST_DAYS = 28


@short_repr
@dataclass(frozen=True)
class Trial:
    """How each filler did on known stretches that were hidden from it.

    Attributes:
        scores: A row for each ``gap``, ``lost`` and ``method``, with the number of ``values``, the
            ten indicators, ``bias_pct``, ``coverage_pct`` of the 90 % intervals, and the ``gpi``
            among the methods. ``lost`` is "irradiation", or "logger" if all sensors were hidden.
        values: By time, a row for each ``lost`` and ``method``: the ``gap``, the hidden value
            ``measured_wh_m2``, its estimate ``ghi_wh_m2``, ``low_wh_m2`` and ``high_wh_m2``.
        neighbours: How many served. They go on working when the station's logger is lost.
    """

    scores: pd.DataFrame
    values: pd.DataFrame
    neighbours: int = 0

    @property
    def facts(self) -> dict[str, Any]:
        """The number of ``neighbours``, and the names of the ``fillers_with_other_inputs``."""
        tried, fillers = set(self.scores["method"]), registered_fillers().values()
        helped = [one.name for one in fillers if one.uses_other_inputs and one.name in tried]
        return {"neighbours": self.neighbours, "fillers_with_other_inputs": helped}

    def values_of(self, method: str) -> pd.DataFrame:
        """Select one filler's estimates of the hidden values.

        Args:
            method: The filler, as in ``FillSettings.method``.

        Returns:
            Its rows of ``values``; none if it did not take part.
        """
        return self.values[self.values["method"] == method]

    def in_words(self, method: str) -> str:
        """Say how a filler did on hidden days, or on the longest gaps there were.

        Its rival is the best other filler that uses the same inputs.

        Args:
            method: The filler, as in ``FillSettings.method``.
        """
        return trial_in_words(self.scores, method, self.facts)


@converting(validated=as_validated, neighbours=each(as_validated))
def run_trial(
    validated: ValidatedRecord,
    neighbours: Sequence[ValidatedRecord] = (),
    *,
    seed: int = 0,
    settings: FillSettings | None = None,
    quality: QualitySettings | None = None,
) -> Trial:
    """Try every filler on gaps of an hour, three hours, a day, a week and the station's own kind.

    The stretches are removed before any filler sees the record. Of a long record, the fullest
    four consecutive years of hours, or twelve of days, are used. Each filler has a random stream
    of its own, so registering another one changes no error; only the GPI is relative to the others.

    Args:
        validated: The station's hourly or daily record.
        neighbours: Hourly or daily records of stations nearby.
        seed: The same seed hides the same stretches and gives the same scores.
        settings: With ``replace_suspect``, suspect values are gaps, as they are in ``fill_record``.
        quality: How much of a day may be missing where a neighbour's hours are totalled to days.

    Returns:
        The scores and estimates of each filler that can fill this record.

    Raises:
        NotEnoughData: Fewer than 28 days have valid values.

    References:
        For the ten indicators and the GPI: Alvarez (2018), MSc thesis, University of Évora.
    """
    replace_suspect = (settings or FillSettings()).replace_suspect
    whole = station_series(
        training_record(validated, replace_suspect=replace_suspect), neighbours, quality
    )
    series = _fullest_years(whole)
    days = len(np.unique(series.day_number[series.known]))
    if days < _LEAST_DAYS:
        raise NotEnoughData(
            f"A trial of the fillers needs valid values on {_LEAST_DAYS} days; there are {days}."
        )
    place = f"{validated.site.latitude:.3f}"
    kinds = choose_stretches(series, own_outages(whole), seeded_rng(seed, place, "stretches"))
    hidden = kinds != NOT_HIDDEN
    rows = np.flatnonzero(hidden & series.known)
    losses = ("irradiation", "logger") if series.weather else ("irradiation",)
    runs, pieces = list(product(losses, fillers_for(series.resolution))), []
    refusals: dict[str, NotEnoughData] = {}
    for lost, method in track(runs, "Trying the fillers", len(runs)):
        blinded = series.hiding(hidden, whole_logger=lost == "logger")
        try:
            filled = fill_rows(blinded, rows, method, seeded_rng(seed, place, "trial", method))
        except NotEnoughData as error:
            refusals[method] = error
            continue
        piece = filled.beside(series.ghi_wh_m2[rows]).set_index(series.index[rows])
        pieces.append(piece.assign(gap=np.array(GAP_KINDS)[kinds[rows]], lost=lost, method=method))
    if not pieces:
        raise next(iter(refusals.values()))
    for method, refusal in refusals.items():
        warn(f"The trial leaves out the {method} method. {refusal}")
    values = pd.concat(pieces)
    values = values[~values["method"].isin(list(refusals))]
    return Trial(_scores(values), values, len(series.neighbours))


def score(values: pd.DataFrame) -> dict[str, float]:
    """Return the indicators, the relative bias and the coverage of some rows of ``values``."""
    measured = values["measured_wh_m2"]
    found = {name: float(x) for name, x in indicators(measured, values["ghi_wh_m2"]).items()}
    return {
        "values": len(values),
        **found,
        "bias_pct": 100 * found["mbe_wh_m2"] / (measured.mean() or np.nan),
        "coverage_pct": 100 * measured.between(values["low_wh_m2"], values["high_wh_m2"]).mean(),
    }


def _scores(values: pd.DataFrame) -> pd.DataFrame:
    tables = []
    for (gap, lost), group in values.groupby(["gap", "lost"]):
        table = pd.DataFrame(
            {"gap": gap, "lost": lost, "method": method, **score(rows)}
            for method, rows in group.groupby("method", sort=False)
        )
        tables.append(table.assign(gpi=global_performance_index(table)))
    tables.sort(key=lambda table: GAP_KINDS.index(table["gap"].iloc[0]))
    return pd.concat(tables, ignore_index=True)


def _fullest_years(series: StationSeries) -> StationSeries:
    length = _LONGEST_YEARS[series.rows_per_day] * 365 * series.rows_per_day
    if len(series.index) <= length:
        return series
    counts = np.r_[0, np.cumsum(series.known)]
    start = int(np.argmax(counts[length:] - counts[:-length]))
    return series.part(slice(start, start + length))


def own_outages(series: StationSeries) -> IntArray:
    """Return a row for each real outage: the row of its day at which it begins, and its length."""
    gaps = real_gaps(series, np.flatnonzero(np.isnan(series.ghi_wh_m2) & (series.h0_wh_m2 > 0)))
    starts, stops = np.unique([gaps.first, gaps.last + 1], axis=1)
    midnights = np.searchsorted(series.day_number, series.day_number[starts])
    return np.column_stack([starts - midnights, stops - starts])


def choose_stretches(
    series: StationSeries, outages: IntArray, rng: np.random.Generator
) -> IntArray:
    """Return, for each row, the position in ``GAP_KINDS`` of the stretch that hides it, or -1.

    No two stretches share a day, and those of a day or more have a free day on either side. The
    choice depends on which rows are known, never on their values.
    """
    kinds = np.full(len(series.index), NOT_HIDDEN)
    known_days = np.unique(series.day_number[series.known])
    taken = np.zeros(series.day_number[-1] + 1, dtype=bool)
    for kind, share in _SHARES.items():
        budget_days = share * len(known_days)
        candidates = _candidates(series, kind, known_days, outages, rng)
        for start, stop in islice(candidates, int(_TRIES * max(budget_days, 1))):
            if start < 0 or stop > len(kinds) or not _mostly_known(series, start, stop):
                continue
            first_day, last_day = series.day_number[[start, stop - 1]]
            margin = int(stop - start >= series.rows_per_day / 2)
            days = slice(max(first_day - margin, 0), last_day + margin + 1)
            if taken[days].any() or last_day - first_day >= len(known_days) / 4:
                continue
            taken[days], kinds[start:stop] = True, GAP_KINDS.index(kind)
            budget_days -= last_day - first_day + 1
            if budget_days <= 0:
                break
    return kinds


def _candidates(
    series: StationSeries, kind: str, days: IntArray, outages: IntArray, rng: np.random.Generator
) -> Iterator[tuple[int, int]]:
    """Yield the first row, and the row after the last, of random stretches of a kind."""
    per_day = series.rows_per_day
    known = np.flatnonzero(series.known)
    if kind == "own pattern":
        while len(outages):
            offset, length = outages[rng.integers(len(outages))]
            start = np.searchsorted(series.day_number, days[rng.integers(len(days))]) + offset
            yield start, start + min(length, _LONGEST_OWN_DAYS * per_day)
    elif kind in ("1 day", "1 week"):
        while True:
            day = days[rng.integers(len(days))]
            start = int(np.searchsorted(series.day_number, day))
            yield start, start + per_day * (7 if kind == "1 week" else 1)
    else:
        while per_day > 1:
            start = known[rng.integers(len(known))]
            stop = start + (3 if kind == "3 hours" else 1)
            yield (start, stop) if series.known[start:stop].all() else (-1, 0)


def _mostly_known(series: StationSeries, start: int, stop: int) -> bool:
    sunlit = (series.h0_wh_m2[start:stop] > 0).sum()
    return bool(series.known[start:stop].sum() >= max(_LEAST_KNOWN_SHARE * sunlit, 1))
