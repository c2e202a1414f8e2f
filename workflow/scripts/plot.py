"""Word a stage's summary and draw its figures, from the tables and the facts in its folder."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import FigureSettings, job_log, plot_stage

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    summary = Path(snakemake.output.summary)
    pictures = [path for path in map(Path, snakemake.output) if path != summary]
    plot_stage(summary.parent, pictures, FigureSettings(**snakemake.params.figures))
