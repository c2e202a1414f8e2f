"""Write the report's first page."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import job_log, write_study_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    write_study_page(
        snakemake.output.page,
        snakemake.input.summaries,
        [Path(folder, "index.html") for folder in snakemake.input.stations],
        snakemake.params.title,
        snakemake.params.figure_formats,
    )
