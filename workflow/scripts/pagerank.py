from typing import TYPE_CHECKING

from heliosynth._errors import NotEnoughData
from heliosynth._workflow._job import open_job
from heliosynth.filling import FillSettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    settings = job.settings(FillSettings)
    if not settings.pagerank_stations:
        raise NotEnoughData("The config names no hourly station in fill.pagerank_stations.")
    # Most studies name none, and need not pay for these imports.
    from heliosynth._workflow._pagerank import run_experiments, write_figures, write_tables

    experiments = run_experiments(job, settings)
    write_tables(job, experiments)
    write_figures(job, experiments)
