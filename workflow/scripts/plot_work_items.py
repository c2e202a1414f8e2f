"""Draw the figures and lay out the tables of one of the five works."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import FigureSettings, job_log, open_work, write_work_items

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

folder, params = Path(snakemake.output.folder), snakemake.params
with job_log(snakemake):
    sources, settings = open_work(params.plan, folder.parents[2]), FigureSettings(**params.figures)
    write_work_items(sources, folder, params.figure_formats, settings, reuse_figures=True)
