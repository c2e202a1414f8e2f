"""Write a page of the report for each of the five works."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import job_log, read_summary, write_work_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    names = read_summary(snakemake.input.summary).facts["names"]
    for folder in map(Path, snakemake.input.folders):
        page = Path(snakemake.output.folder, f"{folder.name}.html")
        write_work_page(page, folder, snakemake.params.title, names)
