"""Word a stage's summary and draw its figures, from the tables and the facts in its folder."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import describe_stage, draw_figure, job_log, save_figure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    summary = Path(snakemake.output.summary)
    pictures = [path for path in map(Path, snakemake.output) if path != summary]
    names = list(dict.fromkeys(path.stem for path in pictures))
    for name in names:
        figure = draw_figure(summary.parent, name)
        for path in (path for path in pictures if path.stem == name):
            save_figure(figure, path)
    describe_stage(summary.parent, names)
