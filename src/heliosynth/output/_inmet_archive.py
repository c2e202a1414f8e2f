"""Keep a download of one of INMET's yearly archives."""

from pathlib import Path

from heliosynth.output._atomic import atomic_path, write_text
from heliosynth.readers import InmetSettings


def save_inmet_year(year: int, archive: Path, settings: InmetSettings) -> None:
    """Download one of INMET's yearly archives atomically, and record its checksum beside it.

    Args:
        year: 2000 or later.
        archive: The file to write.
        settings: The address, the timeout and the number of retries.
    """
    from heliosynth.readers import download_inmet_year

    with atomic_path(archive) as scratch:
        checksum = download_inmet_year(year, scratch, archive, settings)
        # In the form that `sha256sum --check` reads.
        write_text(archive.with_name(f"{archive.name}.sha256"), f"{checksum}  {archive.name}\n")
