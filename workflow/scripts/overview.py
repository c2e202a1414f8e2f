import json
from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth._workflow._overview import (
    gathered_tables,
    monthly_kt_by_station,
    stage_table,
    station_table,
)
from heliosynth.output._figures._overview import monthly_kt_figure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    outline = json.loads(snakemake.params.outline)
    folders = job.folders("stages")
    job.table("stations", station_table(outline, folders), "The stations and their main results.")
    job.table(
        "stages",
        stage_table(outline, folders),
        "What became of each stage at each station, with the reason for all that was left out.",
    )
    for name, table, caption in gathered_tables(folders):
        job.table(name, table, caption, units=table.attrs["units"])
    job.summary.facts["failures"] = [f.summary.failure for f in folders if f.summary.failure]
    if monthly_kt := monthly_kt_by_station(outline, folders):
        caption = "The twelve monthly means of daily Kt at each station."
        job.figure("monthly_kt", monthly_kt_figure(monthly_kt), caption)
