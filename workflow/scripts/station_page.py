import json
from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth._workflow._pages import station_page
from heliosynth.output import Assets, write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    page = job.file("index.html", "The station's page.")
    assets = Assets(scratch=job.scratch, final=job.folder, page_folder=job.folder)
    entry = json.loads(snakemake.params.entry)
    write_text(page, station_page(entry, job.folders("stages"), assets, snakemake.params.title))
