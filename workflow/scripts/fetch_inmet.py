"""Download one of INMET's yearly archives, and record its checksum beside it."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import atomic_path, job_log, write_text
from heliosynth.readers import InmetSettings, download_inmet_year

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

archive = Path(snakemake.output.archive)
with job_log(snakemake), atomic_path(archive) as scratch:
    settings = InmetSettings(**snakemake.params.settings)
    checksum = download_inmet_year(int(snakemake.wildcards.year), scratch, archive, settings)
    # In the form that `sha256sum --check` reads.
    write_text(archive.with_name(f"{archive.name}.sha256"), f"{checksum}  {archive.name}\n")
