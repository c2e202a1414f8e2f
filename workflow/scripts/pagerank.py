"""Repeat Alvarez's experiment with PageRank, with hindsight and blind."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.filling import FillSettings
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    settings = FillSettings(**snakemake.params.settings)
    if not settings.pagerank_stations:
        raise NotEnoughData("The config names no hourly station in fill.pagerank_stations.")
    # Most studies name none, and need not pay for these imports.
    from heliosynth._workflow._pagerank import run_experiments, write_figures, write_tables

    experiments = run_experiments(job, snakemake, settings)
    write_tables(job, snakemake, experiments)
    write_figures(job, snakemake, experiments)
