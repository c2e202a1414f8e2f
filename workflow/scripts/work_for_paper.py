"""Write the tables and figures of one of the five works for a paper."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import FigureSettings, job_log, open_work, write_paper_work

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

folder, params = Path(snakemake.output.folder), snakemake.params
with job_log(snakemake):
    sources = open_work(params.plan, folder.parents[2])
    write_paper_work(sources, folder, FigureSettings(**params.figures))
