"""Write the tables and figures of a station, or of the whole study, for a paper."""

from typing import TYPE_CHECKING

from heliosynth.output import FigureSettings, job_log, write_paper_files

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    settings = FigureSettings(**snakemake.params.figures)
    write_paper_files(snakemake.output.folder, snakemake.input.summaries, settings)
