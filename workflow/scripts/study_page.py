import json
from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth._workflow._pages import study_page
from heliosynth.output import Assets, write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    page = Path(snakemake.output.page)
    assets = Assets(scratch=job.scratch, final=job.folder, page_folder=page.parent)
    html = study_page(
        json.loads(snakemake.params.outline),
        job.input("overview"),
        job.folders("stages"),
        assets,
        snakemake.params.title,
        job.seed,
    )
    write_text(page, html)
