"""Alvarez's experiment (2018, sections 4.4.2, 4.4.8 and 5), with hindsight and blind.

Each valid hour from 13 to 20 UTC in the even months of one year is a gap in turn. Outside
Brazil's time zones, the same local hours are taken instead: those that end at 10:00 to 17:00. The
protocols differ in how a period gets its variant:

- ``hindsight``: the best on the period's own true values, as published. A real gap has none.
- ``blind``: the best on the equally long stretches before and after the period, whose own days
  are hidden meanwhile.
- ``fixed``: one variant throughout.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData, Site
from heliosynth._arguments import as_validated, converting, each
from heliosynth._setting_names import named
from heliosynth._short_repr import short_repr
from heliosynth._types import FloatArray, IntArray
from heliosynth.filling._gaps import lone_gaps
from heliosynth.filling._pagerank.fillers import all_estimates, best_variant
from heliosynth.filling._pagerank.method import FIXED_VARIANT, VARIANTS, Variant
from heliosynth.filling._station_series import StationSeries, station_series
from heliosynth.filling._wording import pagerank_in_words
from heliosynth.quality import Code, ValidatedRecord
from heliosynth.statistics import indicators, uncertainty_95

PERIODS = ("day", "week", "fortnight", "month")
_HOURS_UTC = (13, 20)
_THESIS_UTC_OFFSET_H = -3
_BRAZILS_UTC_OFFSETS_H = range(-5, -1)
# The thesis's weeks and fortnights end with day 28.
_LAST_COMMON_DAY = 28
_LEAST_HOURS = 100
# Blind choices need many hours to rest on, so each protocol is shown at its best.
_HEADLINE_PERIODS = {"hindsight": "day", "blind": "month", "fixed": "month"}


@short_repr
@dataclass(frozen=True)
class PageRankResults:
    """Alvarez's experiment on some stations.

    Attributes:
        tables: By name, each with ``station`` and ``year``: ``indicators`` (his Table 5.2),
            ``parameter_counts`` (5.1), ``periods`` (5.3), ``best_variants`` (the appendices), and
            ``hours``, with each ``time``'s ``measured_wh_m2`` and estimate ``ghi_wh_m2``. Times
            are in UTC; adding ``shift_h`` hours to them gives the thesis's hours, 13 to 20.
        left_out: Why a station has no rows, by its label.
    """

    tables: dict[str, pd.DataFrame]
    left_out: dict[str, str]

    def in_words(self) -> str:
        """Say how large the error is with hindsight, blind, and with fixed parameters."""
        return pagerank_in_words(self.tables["indicators"])


@converting(records=each(as_validated))
def run_pagerank_experiment(
    records: Iterable[tuple[str, ValidatedRecord]],
    years: Mapping[str, int] | None = None,
    *,
    replace_suspect: bool = False,
    apply_overrules: bool = False,
) -> PageRankResults:
    """Estimate known hours by PageRank, with its parameters chosen with hindsight and blind.

    Args:
        records: Each station's label and hourly record. One is held at a time.
        years: The year for some stations; the others get their year with the most valid hours.
        replace_suspect: Treat all suspect hours as gaps. By default, as in the thesis, every hour
            that passes the BSRN limits is used.
        apply_overrules: Treat as gaps the hours that an overrule of the user's marks as suspect.

    Returns:
        The thesis's tables for all the stations, and the reason for each station without rows.

    Raises:
        NotEnoughData: No station has enough hours.

    References:
        Alvarez (2018), MSc thesis, University of Évora, sections 4.4 and 5.
    """
    found, left_out = {}, {}
    for station, validated in records:
        suspect = validated.frame["suspect"]
        unused = (replace_suspect & (suspect != "")) | (apply_overrules & (suspect == "user"))
        frame = validated.frame.assign(code=validated.frame["code"].mask(unused, Code.MISSING))
        try:
            experiment = run_experiment(replace(validated, frame=frame), (years or {}).get(station))
            found[station, experiment.year] = experiment
        except NotEnoughData as error:
            left_out[station] = str(error)
    if not found:
        reasons = " ".join(f"{station}: {why}" for station, why in left_out.items())
        raise NotEnoughData(
            f"No station in {named('pagerank_stations')} has enough hours. {reasons}",
            settings=["pagerank_stations"],
        )

    def stacked(table_of: Callable[[Experiment], pd.DataFrame]) -> pd.DataFrame:
        parts = {key: table_of(experiment) for key, experiment in found.items()}
        return pd.concat(parts, names=["station", "year", None]).reset_index(level=[0, 1])

    tables = {
        "indicators": stacked(Experiment.indicators),
        "parameter_counts": stacked(Experiment.parameter_counts),
        "periods": stacked(Experiment.by_period),
        "best_variants": stacked(Experiment.best_variants),
        "hours": stacked(Experiment.hours_in_utc),
    }
    return PageRankResults(tables, left_out)


@dataclass(frozen=True)
class Experiment:
    """One station's year: each protocol's estimates of its hours, and each period's variant.

    The index of ``hours`` is ``shift_h`` hours ahead of UTC, so that it has the thesis's hours.
    """

    year: int
    hours: pd.DataFrame
    choices: pd.DataFrame
    shift_h: int = 0

    def hours_in_utc(self) -> pd.DataFrame:
        hours = self.hours.shift(-self.shift_h, freq="h")
        return hours.assign(shift_h=self.shift_h).reset_index()

    def best_variants(self) -> pd.DataFrame:
        """Return the appendices' tables: the choices with hindsight."""
        return self.choices.query("protocol == 'hindsight'").drop(columns="protocol")

    def parameter_counts(self) -> pd.DataFrame:
        """Return Table 5.1. Its columns add up only if periods of all four lengths are counted."""
        best = self.best_variants()
        return pd.DataFrame(
            {"parameter": name, "value": float(value), "count": int((best[name] == value).sum())}
            for name, values in zip(Variant._fields, zip(*VARIANTS, strict=True), strict=True)
            for value in sorted(set(values))
        )

    def indicators(self) -> pd.DataFrame:
        """Return Table 5.2, the row with hindsight, and beside it the rows without."""
        hours_of = self.hours.groupby(["protocol", "period"]).get_group
        return pd.DataFrame(
            {"protocol": protocol, "period": period, **_summary(hours_of((protocol, period)))}
            for protocol, period in _HEADLINE_PERIODS.items()
        )

    def by_period(self) -> pd.DataFrame:
        """Return Table 5.3 for every month: days 1 to 28, by the length of the period."""
        hours = self.hours[self.hours.index.day <= _LAST_COMMON_DAY]
        groups = hours.groupby([hours.index.month, "period", "protocol"], sort=False)
        return pd.DataFrame(
            {"month": month, "period": period, "protocol": protocol, **_summary(rows)}
            for (month, period, protocol), rows in groups
        )


def run_experiment(validated: ValidatedRecord, year: int | None = None) -> Experiment:
    """Run the experiment on a year, by default the one with the most valid hours to try.

    As in the thesis, an hour is valid if it passes the BSRN limits; the health checks play no part.
    """
    if validated.resolution != "hourly":
        raise NotEnoughData("PageRank works on pairs of hours, and this record has no hours.")
    series = station_series(replace(validated, frame=validated.frame.assign(suspect="")))
    shift_h = _shift_h(validated.site)
    times = series.index + pd.Timedelta(hours=shift_h)
    series = replace(series, index=times)
    valid = series.known & (times.hour >= _HOURS_UTC[0]) & (times.hour <= _HOURS_UTC[1])
    tried = valid & (times.month % 2 == 0)
    counts = pd.Series(tried).groupby(times.year).sum()
    year = year or int(counts.idxmax())
    if counts.get(year, 0) < _LEAST_HOURS:
        first, last = ((hour - shift_h) % 24 for hour in _HOURS_UTC)
        raise NotEnoughData(
            f"The even months of {year} have {counts.get(year, 0)} valid hours from {first} to "
            f"{last} UTC; the experiment needs {_LEAST_HOURS}."
        )
    rows = np.flatnonzero(tried & (times.year == year))
    estimates = all_estimates(series, lone_gaps(series, rows))
    has_pairs = ~np.isnan(estimates[:, 0])
    if not has_pairs.any():
        raise NotEnoughData(f"No hour of {year} has a valid pair of hours within ten days.")
    chosen = _choose(series, year, rows[has_pairs], estimates[has_pairs], np.flatnonzero(valid))
    return replace(chosen, shift_h=shift_h)


def _shift_h(site: Site) -> int:
    """Return the hours to add to UTC so that 13 to 20 is the time of day that the thesis used."""
    if site.utc_offset_h in _BRAZILS_UTC_OFFSETS_H:
        return 0
    return site.utc_offset_h - _THESIS_UTC_OFFSET_H


def _choose(
    series: StationSeries, year: int, rows: IntArray, estimates: FloatArray, valid_rows: IntArray
) -> Experiment:
    times, measured = series.index[rows], series.ghi_wh_m2[rows]
    choices, picks = [], []
    for label, start, end in _periods(year):
        inside = np.flatnonzero((times >= start) & (times < end))
        if inside.size == 0:
            continue
        chosen = {
            "hindsight": best_variant(measured[inside], estimates[inside]),
            "blind": _blind_choice(series, valid_rows, start, end),
        }
        if label["period"] == "month":
            chosen["fixed"] = VARIANTS.index(FIXED_VARIANT), np.nan
        for protocol, (best, gpi) in chosen.items():
            choices.append({"protocol": protocol, **label, **VARIANTS[best]._asdict(), "gpi": gpi})
            picks += [(protocol, label["period"], place, best) for place in inside]
    hours = pd.DataFrame(picks, columns=["protocol", "period", "place", "variant"])
    places, variants = hours.pop("place").to_numpy(), hours.pop("variant").to_numpy()
    hours = hours.assign(measured_wh_m2=measured[places], ghi_wh_m2=estimates[places, variants])
    return Experiment(year, hours.set_index(times[places]), pd.DataFrame(choices))


def pagerank_periods(year: int) -> pd.DataFrame:
    """List the periods for which Alvarez's experiment chooses a variant (his Table A.1).

    Args:
        year: The year of the experiment.

    Returns:
        For each even ``month``, each ``period`` ("day", "week", "fortnight" or "month") with its
        ``number``, and its ``first_day`` and ``last_day`` in the month.
    """
    return pd.DataFrame(
        {**label, "first_day": start.day, "last_day": (end - pd.Timedelta(days=1)).day}
        for label, start, end in _periods(year)
    )


def _periods(year: int) -> Iterator[tuple[dict[str, int | str], pd.Timestamp, pd.Timestamp]]:
    """Yield each period's label, start and end (Table A.1). A month is number 0, as in print."""
    for month in range(2, 13, 2):
        first = pd.Timestamp(year, month, 1, tz="UTC")
        for period, days in zip(PERIODS, (1, 7, 14, first.days_in_month), strict=True):
            length = pd.Timedelta(days=days)
            for place in range(first.days_in_month // days):
                number = 0 if period == "month" else place + 1
                start = first + place * length
                yield {"month": month, "period": period, "number": number}, start, start + length


def _blind_choice(
    series: StationSeries, valid_rows: IntArray, start: pd.Timestamp, end: pd.Timestamp
) -> tuple[int, float]:
    length = end - start
    times = [start - length, start, end, end + length]
    earliest, first, stop, latest = series.index.searchsorted(times)
    rows = valid_rows[(valid_rows >= earliest) & (valid_rows < latest)]
    rows = rows[(rows < first) | (rows >= stop)]
    ghi_wh_m2 = series.ghi_wh_m2.copy()
    ghi_wh_m2[first:stop] = np.nan
    estimates = all_estimates(replace(series, ghi_wh_m2=ghi_wh_m2), lone_gaps(series, rows))
    return best_variant(ghi_wh_m2[rows], estimates)


def _summary(hours: pd.DataFrame) -> dict[str, float]:
    measured, estimated = hours["measured_wh_m2"], hours["ghi_wh_m2"]
    found = {name: float(value) for name, value in indicators(measured, estimated).items()}
    found["u95_as_printed_wh_m2"] = float(uncertainty_95(estimated.std(), found["rmse_wh_m2"]))
    for name, values in (("measured", measured), ("estimated", estimated)):
        found[f"mean_{name}_wh_m2"] = values.mean()
        found[f"sd_{name}_wh_m2"] = values.std()
        found[f"median_{name}_wh_m2"] = values.median()
    return {"hours": len(hours), **found}
