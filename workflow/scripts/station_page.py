import json
from typing import TYPE_CHECKING

from heliosynth._study._job import open_job
from heliosynth._study._pages import station_page
from heliosynth.output._atomic import write_text
from heliosynth.output._report import Assets

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    page = job.file("index.html", "The station's page.")
    assets = Assets(scratch=job.scratch, final=job.folder, page_folder=job.folder)
    entry = json.loads(snakemake.params.entry)
    write_text(page, station_page(entry, job.folders("stages"), assets, snakemake.params.title))
