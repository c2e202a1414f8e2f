"""Settings of reading and downloading."""

from heliosynth._settings import Settings


class ReadOptions(Settings):
    """What a file does not say about itself. Each field is also a column of the station sheet."""

    latitude: float | None = None
    """Degrees north. Overrides the position in the files."""
    longitude: float | None = None
    """Degrees east. Overrides the position in the files."""
    elevation_m: float | None = None
    """Metres above sea level."""
    inmet_code: str | None = None
    """The station to take from INMET's yearly archives, such as A801."""


class InmetSettings(Settings):
    """Where INMET's yearly archives are kept and fetched."""

    archive_folder: str = "data/inmet"
    """The folder that holds YEAR.zip."""
