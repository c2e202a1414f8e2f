"""Download one of INMET's yearly archives, and record its checksum beside it."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth._errors import InputError
from heliosynth.output import atomic_path, write_text
from heliosynth.readers import InmetSettings, download_year

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

archive, log = Path(snakemake.output.archive), Path(snakemake.log[0])
settings = InmetSettings.model_validate_json(snakemake.params.inmet)
try:
    with atomic_path(archive) as scratch:
        checksum = download_year(int(snakemake.wildcards.year), scratch, archive, settings)
        # In the form that `sha256sum --check` reads.
        write_text(archive.with_name(f"{archive.name}.sha256"), f"{checksum}  {archive.name}\n")
except InputError as error:
    log.write_text(f"{error}\n", encoding="utf-8")
    raise SystemExit(f"Error: {error}") from None
log.write_text(f"Downloaded {archive}, SHA-256 {checksum}\n", encoding="utf-8")
