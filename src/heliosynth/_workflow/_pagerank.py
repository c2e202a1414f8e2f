"""The tables and figures of Alvarez's experiment, for the stations that a study names."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._calendar import MONTH_NAMES
from heliosynth.filling import Experiment, FillSettings, run_experiment
from heliosynth.output import Job

_TABLES: dict[str, tuple[Callable[[Experiment], pd.DataFrame], str]] = {
    "indicators": (
        Experiment.indicators,
        "Table 5.2: variants chosen by day with hindsight, chosen blind by month, and fixed.",
    ),
    "parameter_counts": (
        Experiment.parameter_counts,
        "Table 5.1: how often each parameter's value was in a period's best variant (hindsight).",
    ),
    "periods": (
        Experiment.by_period,
        "Table 5.3 for each month's days 1 to 28, by the length of the period and the protocol.",
    ),
    "best_variants": (
        Experiment.best_variants,
        "Appendices B to G: the best variant of each period, with hindsight.",
    ),
}


def run_experiments(job: Job, snakemake: Any, settings: FillSettings) -> dict[str, Experiment]:
    """Return the experiment of each station whose record allows it."""
    experiments = {}
    for folder in job.inputs(snakemake.input.validated):
        station = folder.station or ""
        with job.part(station):
            year = settings.pagerank_years.get(station)
            experiments[station] = run_experiment(folder.validated(), year)
    if not experiments:
        reasons = " ".join(f"{name}: {why}" for name, why in job.summary.left_out.items())
        raise NotEnoughData(f"No station in fill.pagerank_stations has enough hours. {reasons}")
    return experiments


def write_tables(job: Job, snakemake: Any, experiments: dict[str, Experiment]) -> None:
    tables = {}
    for name, (table_of, caption) in _TABLES.items():
        parts = {(station, one.year): table_of(one) for station, one in experiments.items()}
        tables[name] = pd.concat(parts, names=["station", "year", None]).reset_index(level=[0, 1])
        job.write(snakemake.output[name], tables[name], caption)
    errors = tables["indicators"].groupby("protocol")["rrmse_pct"]
    ranges = {name: f"{values.min():.1f} to {values.max():.1f} %" for name, values in errors}
    job.finding(
        f"PageRank's error (RRMSE) is {ranges['hindsight']} when each day's parameters are picked "
        f"with the true values in hand. Blind, as in a real gap, it is {ranges['blind']}, and with "
        f"fixed parameters {ranges['fixed']}."
    )
    job.figure("protocols", "Errors with hindsight and blind.")


def write_figures(job: Job, snakemake: Any, experiments: dict[str, Experiment]) -> None:
    # A label may hold anything, but the name of the station's folder is safe in a file's name.
    names = {
        f.station: f.paths["events"].parents[1].name for f in job.inputs(snakemake.input.validated)
    }
    for station, experiment in experiments.items():
        hours, title = experiment.hours, f"{station}, {experiment.year}"
        caption = f"{title}: clear, changing and unsettled days (Figures 5.1 to 5.5)."
        job.figure(f"{names[station]}_skies", caption)
        for month, _rows in hours.groupby(hours.index.month):
            title = f"{station}, {MONTH_NAMES[month - 1]} {experiment.year}"
            caption = f"{title}: estimates by the length of the period (appendices)."
            job.figure(f"{names[station]}_{month:02d}", caption)
