"""Blind errors of gap filling from 13 to 20 UTC in 2023, with every method on equal inputs.

    HELIOSYNTH_DATA=/path/to/records python benchmarks/accuracy_filling.py

Every valid hour is hidden once, in one of four rounds, and each round learns afresh from what is
left of 2020 to 2025. Three of Alvarez's stations are scored, with his other five as neighbours;
then two stations that had no part in the design, and have no neighbours.
"""

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from heliosynth._errors import HeliosynthWarning
from heliosynth._process import track
from heliosynth._seeds import seeded_rng
from heliosynth.filling._fill import fill_rows
from heliosynth.filling._pagerank.experiment import run_experiment
from heliosynth.filling._settings import FillMethod
from heliosynth.filling._station_series import StationSeries, station_series
from heliosynth.filling._trial import score
from heliosynth.quality._validate import validate_record
from heliosynth.quality._validated import ValidatedRecord
from heliosynth.readers._read import read_record
from heliosynth.readers._settings import ReadOptions

SCORED = ("A841", "A858", "A875")
STATIONS = (*SCORED, "A859", "A860", "A876")
FURTHER = ("A521", "A713")
YEARS = range(2020, 2026)
YEAR = 2023
ROUNDS = 4


class Case(NamedTuple):
    gap: str
    left: str
    method: FillMethod


LEARNING: tuple[FillMethod, ...] = ("learned", "regression")
# The other methods use neither sensors nor neighbours.
SIMPLE: dict[str, tuple[FillMethod, ...]] = {
    "one hour": ("interpolation", "pagerank"),
    "whole day": ("climatology", "pagerank", "pagerank-fixed"),
}
CASES = [
    Case(gap, left, method)
    for gap, simple in SIMPLE.items()
    for left in ("nothing", "sensors", "neighbours", "sensors and neighbours")
    for method in (LEARNING + simple if left == "nothing" else LEARNING)
]
FURTHER_CASES = [c for c in CASES if "neighbours" not in c.left and "pagerank" not in c.method]


def hidden_and_filled(series: StationSeries, case: Case, station: str) -> pd.DataFrame:
    """Return each scored hour's measurement beside its estimate and interval."""
    hours = series.index.hour.to_numpy()
    in_year = (series.dates.year == YEAR) & (series.h0_wh_m2 > 0)
    midday = (hours >= 13) & (hours <= 20)
    whole_day = case.gap == "whole day"
    turns = series.day_number + (0 if whole_day else hours)
    left = replace(
        series,
        weather=series.weather if "sensors" in case.left else {},
        neighbours=series.neighbours if "neighbours" in case.left else (),
    )
    pieces = []
    for turn in range(ROUNDS):
        hidden = in_year & (turns % ROUNDS == turn) & (whole_day | midday)
        rows, rng = np.flatnonzero(hidden), seeded_rng(0, station, str(turn))
        filled = fill_rows(left.hiding(hidden, whole_logger=False), rows, case.method, rng)
        pieces.append(filled.beside(series.ghi_wh_m2[rows])[midday[rows]].dropna())
    return pd.concat(pieces)


def dull_spells(series: StationSeries, station: str) -> pd.DataFrame:
    """Lose the whole year with no help, and describe the days that are measured and filled."""
    hidden = (series.dates.year == YEAR) & (series.h0_wh_m2 > 0)
    rows = np.flatnonzero(hidden)
    alone = replace(series, weather={}, neighbours=()).hiding(hidden, whole_logger=True)
    filled = fill_rows(alone, rows, "learned", seeded_rng(0, station), draws=20)
    names = ["measured", "best estimate", *["random draws"] * len(filled.draws)]
    hours = pd.DataFrame(np.c_[series.ghi_wh_m2[rows], filled.best, filled.draws.T])
    measured = hours[0].notna().to_numpy()
    dates = series.dates[rows][measured]
    h0 = pd.Series(series.h0_wh_m2[rows][measured]).groupby(dates).sum()
    kt = hours[measured].groupby(dates).sum().div(h0, axis=0).asfreq("D")
    figures = {
        "mean daily Kt": kt.mean(),
        "SD": kt.std(),
        "lag-1 correlation": kt.corrwith(kt.shift()),
        "dullest three days": kt.rolling(3).mean().min(),
    }
    return pd.DataFrame(figures).set_axis(names)


def validated_stations(folder: Path) -> dict[str, ValidatedRecord]:
    archives = [folder / "inmet" / f"{year}.zip" for year in YEARS]
    records = {code: read_record(archives, ReadOptions(inmet_code=code)) for code in STATIONS}
    return {code: validate_record(record) for code, record in records.items()}


def further_series(folder: Path) -> dict[str, StationSeries]:
    paths = {code: folder / "inmet_more" / f"{code}.zip" for code in FURTHER}
    return {
        code: station_series(validate_record(read_record([path], years=YEARS)))
        for code, path in paths.items()
    }


def print_head(codes: Iterable[str]) -> None:
    print(
        f"| Gap | Left, beside the irradiation around | Method | RRMSE % | "
        f"{' / '.join(codes)} | Bias % | Coverage % |\n|{'---|' * 7}"
    )


def print_cases(cases: list[Case], series: dict[str, StationSeries]) -> None:
    for case in track(cases, "Filling", len(cases)):
        scores = [score(hidden_and_filled(one, case, code)) for code, one in series.items()]
        print_row(case, pd.DataFrame(scores))


def print_row(case: Case, scores: pd.DataFrame) -> None:
    mean = scores.reindex(columns=["rrmse_pct", "bias_pct", "coverage_pct"]).mean()
    each = " / ".join(f"{value:.1f}" for value in scores["rrmse_pct"])
    figures = f"{mean['rrmse_pct']:.1f} | {each} | {mean['bias_pct']:+.1f}"
    coverage = "" if np.isnan(mean["coverage_pct"]) else f"{mean['coverage_pct']:.1f}"
    print(f"| {case.gap} | {case.left} | {case.method} | {figures} | {coverage} |", flush=True)


def main() -> None:
    warnings.simplefilter("ignore", HeliosynthWarning)
    folder = Path(os.environ["HELIOSYNTH_DATA"])
    stations = validated_stations(folder)
    series = {
        code: station_series(
            stations[code], [one for other, one in stations.items() if other != code]
        )
        for code in SCORED
    }
    print_head(SCORED)
    tables = pd.concat(run_experiment(stations[code], YEAR).indicators() for code in SCORED)
    tables["bias_pct"] = 100 * tables["mbe_wh_m2"] / tables["mean_measured_wh_m2"]
    for (protocol, period), scores in tables.groupby(["protocol", "period"], sort=False):
        method = f"Alvarez's experiment, {protocol}" + f" by {period}" * (protocol != "fixed")
        print_row(Case("one hour, even months", "nothing", method), scores)
    print_cases(CASES, series)
    print()
    print_head(FURTHER)
    print_cases(FURTHER_CASES, further_series(folder))
    spells = pd.concat(dull_spells(series[code], code) for code in SCORED)
    print(f"\n| A whole year lost | {' | '.join(spells)} |\n|{'---|' * 5}")
    for name, row in spells.groupby(level=0, sort=False).mean().iterrows():
        print(f"| {name} | {' | '.join(f'{value:.2f}' for value in row)} |")


if __name__ == "__main__":
    main()
