"""Count libraries from daily records. Macagnan (1989), sections 5.3.1 and 5.3.2.

Records are read twice, one at a time: to fix the classes and their states, then to count. Only
histograms and counts are kept, so memory does not grow with the number of stations.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from heliosynth import InputError, NotEnoughData, statistics
from heliosynth._arguments import as_daily_table, converting, daily_with, each
from heliosynth._types import FloatArray, IntArray
from heliosynth.generators._markov.library import (
    DEFAULT_STATES,
    MAX_CLASSES,
    MAX_ORDER,
    MAX_STATES,
    MarkovClass,
    MarkovLibrary,
    class_index,
    published_library,
)
from heliosynth.generators._model import check_choice

if TYPE_CHECKING:
    import pandas as pd

ClassScheme = Literal["equal10", "equal20", "months10", "fixed10", "fixed20"]
EdgeSource = Literal["daily", "monthly"]
# The options of a method that say how its library is counted.
COUNTING_OPTIONS = ("order", "states", "edges_from", "classes", "edges")
# A library of this many cells takes some megabytes, and far exceeds what any records can fill.
_MOST_CELLS = 1_000_000
# With fewer usable days, a month's mean is too uncertain to give it a class.
LEAST_DAYS_A_MONTH = 20
# Edges are whole thousandths, so that months can be pooled by thousandth before edges are known.
_BINS = 1000
_BIN_TOPS = np.arange(_BINS + 1) / _BINS
_FIXED_LIKE = {"fixed10": "mtm5", "fixed20": "mtm1"}

_DENSITY_BINS = 50

_LAGS = 10
_NORMAL_97_5 = 1.96


class LibraryPlan(NamedTuple):
    """How one library is counted. Without ``edges``, its classes have equal probability."""

    name: str
    class_count: int
    edges: tuple[float, ...] | None
    edges_from: EdgeSource
    order: int
    states: int


@converting(records=each(as_daily_table))
def build_library(
    records: Sequence["pd.DataFrame"],
    classes: ClassScheme | int = "equal10",
    *,
    edges_from: EdgeSource = "daily",
    order: int = 1,
    states: int = DEFAULT_STATES,
    edges: Sequence[float] | None = None,
) -> MarkovLibrary:
    """Count a Markov library from the days of one station or many.

    Args:
        records: Tables indexed by date, with NaN in ``kt`` on unusable days.
        classes: A number of classes of monthly mean Kt with equal probability, for which
            ``equal10`` and ``equal20`` are other names; ``months10`` for ten classes with equal
            numbers of months; or ``fixed10`` or ``fixed20`` for the classes of MTM-5 or MTM-1.
        edges_from: Equal classes split the ``daily`` Kt, as published, or the ``monthly`` means.
            Those of ``months10`` always split the monthly means.
        order: What a chain remembers [days], from 1 to 3.
        states: The number of equally wide states of daily Kt in each class.
        edges: The monthly mean Kt between each class and the next, in rising order and in place of
            ``classes``. They are rounded to thousandths.

    Returns:
        The library, with its counts.

    References:
        Macagnan (1989), sections 5.3.1 and 5.3.2, after Aguiar, Collares-Pereira and Conde (1988),
        Solar Energy 40.
    """
    scheme, count = (classes, None) if isinstance(classes, str) else ("equal10", classes)
    plan = library_plan(
        scheme, order=order, states=states, edges_from=edges_from, classes=count, edges=edges
    )
    return build_libraries(lambda: records, [plan])[0]


def library_plan(
    scheme: str,
    *,
    order: int = 1,
    states: int = DEFAULT_STATES,
    edges_from: EdgeSource = "daily",
    classes: int | None = None,
    edges: Sequence[float] | None = None,
) -> LibraryPlan:
    """Check the counting options. ``classes`` or ``edges`` replace the classes of the scheme."""
    check_choice("classes", scheme, get_args(ClassScheme))
    if edges_from not in get_args(EdgeSource):
        raise InputError(f"Edges come from 'daily' or 'monthly' Kt, not '{edges_from}'.")
    if edges is not None and (classes is not None or scheme != "equal10"):
        raise InputError("Give either the classes of a Markov library or their edges, not both.")
    if edges is not None:
        edges = _checked_edges(edges)
        kind, count = "custom", len(edges) + 1
    elif scheme in _FIXED_LIKE:
        edges = published_library(_FIXED_LIKE[scheme]).edges
        kind, count = "fixed", int(scheme.removeprefix("fixed"))
    elif scheme == "months10":
        kind, count, edges_from = "months", 10, "monthly"
    else:
        kind, count = "equal", int(scheme.removeprefix("equal")) if classes is None else classes
    _check_count("A chain's order", order, 1, MAX_ORDER)
    _check_count("The number of states", states, 2, MAX_STATES)
    _check_count("The number of classes", count, 1, MAX_CLASSES)
    if (cells := count * states ** (order + 1)) > _MOST_CELLS:
        raise InputError(
            f"A library of {count} classes, {states} states and order {order} would have {cells:,} "
            f"cells, and the limit is {_MOST_CELLS:,}. Choose fewer states or a lower order."
        )
    return LibraryPlan(f"{kind}{count}", count, edges, edges_from, order, states)


def _check_count(subject: str, value: int, least: int, most: int) -> None:
    if not (isinstance(value, int | np.integer) and least <= value <= most):
        raise InputError(f"{subject} must be {least} to {most}, not {value}.")


def _checked_edges(edges: Sequence[float]) -> tuple[float, ...]:
    rounded = np.round(np.asarray(edges, dtype=float).ravel() * _BINS) / _BINS
    if not (rounded.size and (np.diff([0, *rounded, 1]) > 0).all()):
        raise InputError(
            "The edges of the classes must lie between 0 and 1 and rise by at least 0.001, such as "
            f"0.35, 0.45, 0.55. They are {np.ravel(edges).tolist()}."
        )
    return tuple(rounded.tolist())


def build_libraries(
    read_records: Callable[[], Iterable["pd.DataFrame"]], plans: Iterable[LibraryPlan]
) -> list[MarkovLibrary]:
    """Return a library for each plan, from records that can be read twice."""
    survey = _Survey(read_records())
    tallies = [_Tally(survey, plan) for plan in plans]
    for daily in read_records():
        days = _Days.of(daily)
        for tally in tallies:
            tally.add(days)
    return [tally.library() for tally in tallies]


@converting(records=each(as_daily_table))
def kt_density(records: Iterable["pd.DataFrame"]) -> "pd.DataFrame":
    """Return the two distributions from which the edges of equal-probability classes are taken.

    As in a library, only the months with 20 usable days count.

    Args:
        records: Tables indexed by date, with NaN in ``kt`` on unusable days. One is held at a time.

    Returns:
        A row for each bin of 0.02, with its middle ``kt``: the ``days`` and the ``months`` whose
        Kt or mean Kt is in it, and their probability densities ``daily_density`` and
        ``monthly_density``. An edge belongs to the bin below it.
    """
    import pandas as pd

    survey = _Survey(records)
    # The first fine bin holds a Kt of exactly 0, and joins the lowest coarse bin.
    starts = np.r_[0, np.arange(1, _DENSITY_BINS) * (_BINS // _DENSITY_BINS) + 1]
    days, months = np.add.reduceat([survey.days, survey.months], starts, axis=1)
    return pd.DataFrame(
        {
            "kt": (np.arange(_DENSITY_BINS) + 0.5) / _DENSITY_BINS,
            "days": days,
            "months": months,
            "daily_density": _DENSITY_BINS * days / days.sum(),
            "monthly_density": _DENSITY_BINS * months / months.sum(),
        }
    )


@dataclass(frozen=True)
class _Days:
    """A record with every day in place, and the bin of each day's monthly mean (-1 if none)."""

    kt: FloatArray
    mean_bin: IntArray
    month_bins: IntArray

    @classmethod
    def of(cls, daily: "pd.DataFrame") -> "_Days":
        series = daily["kt"].asfreq("D")
        kt = series.where(series.between(0, 1))
        months = kt.groupby(kt.index.year * 12 + kt.index.month).agg(["mean", "count", "size"])
        bins = np.where(months["count"] >= LEAST_DAYS_A_MONTH, _bin(months["mean"].to_numpy()), -1)
        return cls(kt.to_numpy(float), np.repeat(bins, months["size"]), bins[bins >= 0])


class _Survey:
    """Histograms of daily Kt and of monthly means, and the extremes of the months in each bin."""

    def __init__(self, records: Iterable["pd.DataFrame"]) -> None:
        self.days = np.zeros(_BINS + 1, dtype=np.int64)
        self.months = np.zeros(_BINS + 1, dtype=np.int64)
        self.lowest = np.full(_BINS + 1, np.inf)
        self.highest = np.full(_BINS + 1, -np.inf)
        for daily in records:
            self._add(_Days.of(daily))
        if not self.months.any():
            raise NotEnoughData(
                f"No month has the {LEAST_DAYS_A_MONTH} usable days that a Markov library needs."
            )

    def _add(self, days: _Days) -> None:
        used = (days.mean_bin >= 0) & np.isfinite(days.kt)
        np.add.at(self.days, _bin(days.kt[used]), 1)
        np.add.at(self.months, days.month_bins, 1)
        np.minimum.at(self.lowest, days.mean_bin[used], days.kt[used])
        np.maximum.at(self.highest, days.mean_bin[used], days.kt[used])

    def equal_edges(self, classes: int, edges_from: EdgeSource) -> tuple[float, ...]:
        below = np.cumsum(self.days if edges_from == "daily" else self.months)
        bins = np.searchsorted(below * classes, below[-1] * np.arange(1, classes))
        return tuple(_BIN_TOPS[bins].tolist())


class _Tally:
    """The transitions of one library, counted so far."""

    def __init__(self, survey: _Survey, plan: LibraryPlan) -> None:
        self.name, self.order, self.states = plan.name, plan.order, plan.states
        self.edges = plan.edges or survey.equal_edges(plan.class_count, plan.edges_from)
        self.class_of_bin = class_index(self.edges, _BIN_TOPS)
        members = self.class_of_bin == np.arange(len(self.edges) + 1)[:, None]
        self.months = members @ survey.months
        self.low = np.where(members, survey.lowest, np.inf).min(axis=1)
        self.high = np.where(members, survey.highest, -np.inf).max(axis=1)
        self.counts = np.zeros((len(members), self.states ** (self.order + 1)), dtype=np.int64)

    def add(self, days: _Days) -> None:
        """Count each unbroken run of order + 1 days in the class of its last day's month."""
        order = self.order
        if not days.month_bins.size:
            return
        runs, bins = sliding_window_view(days.kt, order + 1), days.mean_bin[order:]
        classes = self.class_of_bin[bins]
        whole = (bins >= 0) & np.isfinite(runs).all(axis=1) & (self.high > self.low)[classes]
        runs, classes = runs[whole], classes[whole]
        low, high = self.low[classes, None], self.high[classes, None]
        states = ((runs - low) / (high - low) * self.states).astype(np.int64)
        states = states.clip(0, self.states - 1)
        np.add.at(self.counts, (classes, states @ self.states ** np.arange(order, -1, -1)), 1)

    def library(self) -> MarkovLibrary:
        if not self.counts.any():
            raise NotEnoughData("A Markov library needs adjacent usable days whose Kt varies.")
        matrices = self.counts.reshape(len(self.counts), -1, self.states)
        counted = zip(self.low, self.high, self.months.tolist(), matrices, strict=True)
        classes = tuple(
            MarkovClass(kt_min=low, kt_max=high, months=months, transitions=matrix.tolist())
            if matrix.any()
            else None
            for low, high, months, matrix in counted
        )
        return MarkovLibrary(name=self.name, order=self.order, edges=self.edges, classes=classes)


def _bin(kt: FloatArray) -> IntArray:
    return class_index(_BIN_TOPS, kt)


@converting(daily=daily_with("kt", undated_too=True))
def order_tables(daily: "pd.DataFrame") -> dict[str, "pd.DataFrame"]:
    """Choose a chain's order from the PACF of Kt less its month's mean: seasons are not memory.

    Args:
        daily: A table of ``daily_totals``. Filled days do not count.

    Returns:
        ``order``: one row with the ``order``, the ``significant_lags``, ``pacf1`` to ``pacf3`` and
        their 5 % ``limit``. ``pacf``: the ``pacf`` at each ``lag`` from 1 to 10 days.

    References:
        Adaro, Cesari, Lema and Galimberti, Estudio preliminar para la generación de secuencias
        sintéticas de valores de radiación solar.
    """
    import pandas as pd

    from heliosynth.quality import measured_days

    kt = measured_days(daily)["kt"].asfreq("D")
    anomaly = (kt - kt.groupby(kt.index.month).transform("mean")).to_numpy(float)
    pacf = statistics.partial_autocorrelation(anomaly, _LAGS)[1:]
    limit = _NORMAL_97_5 / np.sqrt(max(kt.count(), 1))
    # The lags before the first that is not significant.
    lags = int(np.cumprod(np.abs(pacf) > limit).sum())
    first = {f"pacf{lag}": pacf[lag - 1] for lag in range(1, MAX_ORDER + 1)}
    row = {"order": min(max(lags, 1), MAX_ORDER), "significant_lags": lags, **first, "limit": limit}
    by_lag = {"lag": np.arange(1, _LAGS + 1), "pacf": pacf}
    return {"order": pd.DataFrame([row]), "pacf": pd.DataFrame(by_lag)}


def choose_order(daily: "pd.DataFrame") -> int:
    return order_tables(daily)["order"]["order"].item()
