"""Draw the rule's figures, each from the tables in its folder."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import draw_figure, job_log, save_figure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    # The formats of one figure follow each other, PNG first.
    for path in map(Path, snakemake.output):
        if path.suffix == ".png":
            figure = draw_figure(path.parent, path.stem)
        save_figure(figure, path)
