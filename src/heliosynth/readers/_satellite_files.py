"""Files that the user declares a satellite's, or measured on the ground."""

import warnings
from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from heliosynth import Record, Site
from heliosynth._arguments import as_paths, as_record, as_site, converting
from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named, redirecting
from heliosynth._site import least_distance_km
from heliosynth.readers._read import Paths, read_record
from heliosynth.readers._settings import ReadOptions

# No place is farther than this from the centre of its cell of one degree, the widest in use.
_WITHIN_CELL_KM = 80.0
_OWN_SETTINGS = {name: f"satellite_{name}" for name in ReadOptions.LAYOUT}
_READING = ["item", "value", "basis", "files"]


@converting(paths=as_paths, site=as_site)
def read_satellite(
    paths: Paths,
    site: Site | None = None,
    options: ReadOptions | None = None,
    *,
    years: Collection[int] | None = None,
    beside_ground: bool = False,
) -> Record:
    """Read a satellite's series in any input format, and move it from its cell to a site.

    Args:
        paths: One path or several: files, folders or zips.
        site: The place that the series stands for; by default that of the options, or else of the
            files. A warning says if the files' own position is over 80 km away.
        options: What the files do not say about themselves.
        years: Keep only the rows that are stamped in these years.
        beside_ground: The plain options are a ground record's, so messages name the satellite's,
            such as ``satellite_unit``.
    """
    unplaced = dict.fromkeys(("latitude", "longitude", "elevation_m"))
    options = options or ReadOptions()
    given = options.model_dump(include=set(unplaced), exclude_none=True)
    site = site or (Site(**given) if "latitude" in given else None)
    options = options.model_copy(update=unplaced)
    with redirecting(_OWN_SETTINGS if beside_ground else {}):
        try:
            record, remarks = _read_quietly(paths, options, years)
        except InputError:
            if site is None:
                raise
            place = {name: getattr(site, name) for name in unplaced}
            record, remarks = _read_quietly(paths, options.model_copy(update=place), years)
    for remark in remarks:
        warn(remark)
    if site or given:
        record = _moved(record, site or replace(record.site, **given))
    return declare_origin(record, satellite=True)


@converting(record=as_record)
def declare_origin(record: Record, *, satellite: bool) -> Record:
    """Return a record as a satellite's or as measured, whatever its files say.

    Args:
        record: What ``read_record`` returns.
        satellite: Its irradiation is estimated by satellite or reanalysis.
    """
    if record.satellite == satellite:
        return record
    if "paired" in record.frame:
        raise InputError(
            f"{min(record.sources)} is a satellite's series that {named('adapt_step')} has "
            "adapted, so it cannot count as measured. Give the station's own files."
        )
    origin = "satellite or reanalysis" if satellite else "measured on the ground"
    return _noted(replace(record, satellite=satellite, reanalysis=False), "origin", origin)


def _read_quietly(
    paths: Paths, options: ReadOptions, years: Collection[int] | None
) -> tuple[Record, list[str]]:
    with warnings.catch_warnings(record=True) as caught:
        # Those of PVGIS and the NSRDB always do, and the days' totals are kept.
        warnings.filterwarnings("ignore", "The intervals of .* straddle")
        record = read_record(paths, options, years=years)
    return record, [str(warning.message) for warning in caught]


def _moved(record: Record, site: Site) -> Record:
    cell = record.site
    if (distance_km := least_distance_km(cell, site)) > _WITHIN_CELL_KM:
        warn(
            f"The satellite's series in {min(record.sources)} is for {_position(cell)}, which is "
            f"{distance_km:,.0f} km from {_position(site)}: too far for the centre of that place's "
            "cell. It is used as it is, but its weather is another place's. Check both positions."
        )
    lacking = [name for name in ("longitude", "elevation_m") if getattr(site, name) is None]
    site = replace(site, **{name: getattr(cell, name) for name in lacking})
    return _noted(replace(record, site=site), "position", _position(site))


def _position(site: Site) -> str:
    return ", ".join(f"{one:g}" for one in (site.latitude, site.longitude) if one is not None)


def _noted(record: Record, item: str, value: str) -> Record:
    row = pd.DataFrame([[item, value, "given", len(record.sources)]], columns=_READING)
    others = record.reading.reindex(columns=_READING).query("item != @item")
    return replace(record, reading=pd.concat([others, row], ignore_index=True))
