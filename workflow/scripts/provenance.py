"""Record the config, the sheet, the inputs' checksums, the versions and the commit of a build."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import job_log, write_provenance

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job_log(snakemake):
    results = Path(snakemake.output.record).parents[1]
    write_provenance(results, snakemake.params.build, snakemake.params.sheet)
