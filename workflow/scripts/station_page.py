"""Write a station's page of the report."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import job_log, write_station_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    write_station_page(
        Path(snakemake.output.folder, "index.html"),
        snakemake.input.summaries,
        snakemake.params.entry,
        snakemake.params.title,
        snakemake.params.figure_formats,
    )
