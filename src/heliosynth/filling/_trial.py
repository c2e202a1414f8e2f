"""Hide known stretches of a record, fill them by each method, and compare with the truth."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from heliosynth._errors import NotEnoughData
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth.filling._fill import METHODS, fill_rows, teaching_record
from heliosynth.filling._series import Series, series_of
from heliosynth.filling._stretches import GAP_KINDS, NOT_HIDDEN, choose_stretches, own_outages
from heliosynth.quality import ValidatedRecord
from heliosynth.statistics import global_performance_index, indicators

# By rows a day. More would take longer and tell little more.
_LONGEST_YEARS = {24: 4, 1: 12}
_LEAST_DAYS = 28


@dataclass(frozen=True)
class Trial:
    """The outcome of a trial.

    Attributes:
        scores: A row for each ``gap``, ``lost`` and ``method``, with the number of ``values``, the
            ten indicators, ``bias_pct``, ``coverage_pct`` of the 90 % intervals, and the ``gpi``
            among the methods. ``lost`` is "irradiation", or "logger" if all sensors were hidden.
        values: Each hidden value (``measured_wh_m2``) beside each estimate and its interval.
    """

    scores: pd.DataFrame
    values: pd.DataFrame


def run_trial(
    validated: ValidatedRecord, neighbours: Sequence[ValidatedRecord] = (), *, seed: int = 0
) -> Trial:
    """Try every filler on gaps of an hour, three hours, a day, a week and the station's own kind.

    The stretches are removed before any filler sees the record. Of a long record, the fullest
    four consecutive years of hours, or twelve of days, are used.
    """
    whole = series_of(teaching_record(validated), neighbours)
    series = _fullest_years(whole)
    days = len(np.unique(series.day_number[series.known]))
    if days < _LEAST_DAYS:
        raise NotEnoughData(
            f"A trial of the fillers needs sound values on {_LEAST_DAYS} days; there are {days}."
        )
    place = f"{validated.site.latitude:.3f}"
    kinds = choose_stretches(series, own_outages(whole), seeded_rng(seed, place, "stretches"))
    hidden = kinds != NOT_HIDDEN
    rows = np.flatnonzero(hidden & series.known)
    methods = [name for name in METHODS if series.rows_per_day > 1 or "pagerank" not in name]
    losses = ("irradiation", "logger") if series.weather else ("irradiation",)
    runs, pieces = list(product(losses, methods)), []
    for lost, method in track(runs, "Trying the fillers", len(runs)):
        blinded = series.hiding(hidden, whole_logger=lost == "logger")
        filled = fill_rows(blinded, rows, method, seeded_rng(seed, place, "trial", method))
        piece = filled.beside(series.ghi_wh_m2[rows]).set_index(series.index[rows])
        pieces.append(piece.assign(gap=np.array(GAP_KINDS)[kinds[rows]], lost=lost, method=method))
    values = pd.concat(pieces)
    return Trial(_scores(values), values)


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


def _fullest_years(series: Series) -> Series:
    length = _LONGEST_YEARS[series.rows_per_day] * 365 * series.rows_per_day
    if len(series.index) <= length:
        return series
    counts = np.r_[0, np.cumsum(series.known)]
    start = int(np.argmax(counts[length:] - counts[:-length]))
    return series.part(slice(start, start + length))
