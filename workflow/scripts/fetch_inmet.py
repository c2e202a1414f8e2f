"""Download one of INMET's yearly archives, and record its checksum beside it."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import job_log, save_inmet_year
from heliosynth.readers import InmetSettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    settings = InmetSettings(**snakemake.params.settings["inmet"])
    save_inmet_year(int(snakemake.wildcards.year), Path(snakemake.output.archive), settings)
