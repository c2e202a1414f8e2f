"""A load profile that the settings give as a file."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth import Site
from heliosynth._arguments import as_site, converting
from heliosynth.sizing._settings import LOAD_FILE_SETTINGS, SizingSettings

if TYPE_CHECKING:
    from heliosynth.readers import LoadProfile


@converting(site=as_site)
def apply_load_file(
    system: SizingSettings, site: Site, path: str | Path | None = None
) -> tuple[SizingSettings, "LoadProfile | None"]:
    """Read the file of a load profile, and put its hourly weights into the settings.

    The file gives only the load's shape; ``load_wh`` still sets its energy. Time stamps that state
    a zone are moved to the site's standard time: ``utc_offset_h``, or else that of the longitude.

    Args:
        system: The settings. Their ``load_column``, ``load_unit``, ``load_time_zone``,
            ``load_stamp``, ``load_date_order`` and ``load_step_minutes`` say how to read the file.
        site: The place of the system.
        path: The file; by default the one that ``system.load_profile`` names.

    Returns:
        The settings with the weights, and the profile as it was read. If there is no file, the
        settings are unchanged and the profile is None.
    """
    path = path or system.load_file
    if path is None:
        return system, None
    from heliosynth.readers import read_load_profile

    offset_h = system.utc_offset_h
    if offset_h is None and site.longitude is not None:
        offset_h = site.utc_offset_h
    options = {name.removeprefix("load_"): getattr(system, name) for name in LOAD_FILE_SETTINGS}
    profile = read_load_profile(path, utc_offset_h=offset_h, **options)
    applied = dict.fromkeys(LOAD_FILE_SETTINGS) | {"load_profile": profile.weights}
    return system.model_copy(update=applied), profile
