"""Write the report's first page, and its page on how the results were made."""

import shutil
from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import job_log, read_summary, write_provenance_page, write_study_page

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    # The report is shared as a whole, so it must not keep the page of a removed station.
    folders = [Path(folder) for folder in snakemake.input.stations]
    for page in folders[0].parent.glob("*/index.html"):
        if page.parent not in folders:
            shutil.rmtree(page.parent)
    works_folder, works = Path(snakemake.output.page).with_name("works"), {}
    if snakemake.input.works:
        summary = read_summary(works_folder.parents[1] / "study/works")
        works = {name: works_folder / f"{key}.html" for key, name in summary.facts["names"].items()}
    elif works_folder.exists():
        shutil.rmtree(works_folder)
    results = Path(snakemake.input.record).parents[1]
    write_provenance_page(snakemake.output.provenance, results, snakemake.params.title)
    write_study_page(
        snakemake.output.page,
        snakemake.input.summaries,
        [folder / "index.html" for folder in folders],
        snakemake.params.title,
        snakemake.params.figure_formats,
        works,
        snakemake.output.provenance,
    )
