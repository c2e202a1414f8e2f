"""A place's long series of satellite estimates, from a service or from the cache.

pvlib's clients do not serve here. ``get_nasa_power`` knows only hours and has no timeout; it and
``get_pvgis_hourly`` keep back the reply's bytes, which the cache needs, and the status and
Retry-After of a refusal.
"""

import hashlib
import io
import re
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd

from heliosynth import Record, Site, solar
from heliosynth._arguments import as_site, converting
from heliosynth._errors import InputError, warn
from heliosynth._setting_names import PLAIN_WORDS, is_offered, named, naming
from heliosynth._short_repr import short_repr
from heliosynth.readers._formats.origin import pvgis_database
from heliosynth.readers._online.reply_cache import CacheEntry, DamagedEntry
from heliosynth.readers._online.services import Service, service_of
from heliosynth.readers._read import read_sources
from heliosynth.readers._settings import ReadOptions
from heliosynth.readers._sources import Source
from heliosynth.readers._tables.json_text import servers_message

_FARTHEST_KM = 333.0  # three degrees
_LEAST_DAYS_OF_EACH_MONTH = 20
_POLAR_NIGHT_WH_M2 = 100.0  # of a day above the atmosphere; a product may have no value then
_SHORT_YEARS = 10
_NOTABLE_MISSING_SHARE = 0.05


@short_repr
@dataclass(frozen=True)
class SatelliteReply:
    """A service's reply, and the record in it.

    Attributes:
        record: What ``fetch_satellite`` returns.
        provider: The service's name, such as "NASA POWER".
        body: The reply as it came.
        url: The request.
        fetched: The day, in UTC, on which the reply came.
    """

    record: Record
    provider: str
    body: bytes
    url: str
    fetched: date

    @property
    def database(self) -> str:
        """The radiation database that the reply names, such as "PVGIS-ERA5"; else the provider."""
        return _database_of(self.record) or self.provider


@converting(site=as_site)
def fetch_satellite(
    site: Site,
    source: str,
    *,
    url: str | None = None,
    refresh: bool = False,
    cache_folder: str | Path | None = None,
    timeout_s: float = 120.0,
    retries: int = 3,
) -> Record:
    """Return a place's satellite series, with air temperature and wind, not yet validated.

    The service is asked once. Later calls read its reply from the cache, and are offline. The
    record's ``sources`` hold the reply's SHA-256.

    Args:
        site: The place, with its longitude. Without an elevation it gets the service's.
        source: "nasa-power" (days of 2001 to 2025) or "pvgis" (hours of 2005 to 2023).
        url: Another address of the service: a host, the API's root or the endpoint.
        refresh: Ask again, and replace the cached reply if the new one is valid.
        cache_folder: By default ``HELIOSYNTH_CACHE``, or ``heliosynth`` in the user's cache folder.
        timeout_s: Seconds for which the server may be silent.
        retries: Further tries after a failure that may pass, such as status 429 or 503.

    Raises:
        InputError: There is no valid reply. The message says why, and what to download by hand.
    """
    return fetch_satellite_reply(
        site,
        source,
        url=url,
        refresh=refresh,
        cache_folder=cache_folder,
        timeout_s=timeout_s,
        retries=retries,
    ).record


@converting(site=as_site)
def fetch_satellite_reply(
    site: Site,
    source: str,
    *,
    url: str | None = None,
    refresh: bool = False,
    cache_folder: str | Path | None = None,
    timeout_s: float = 120.0,
    retries: int = 3,
) -> SatelliteReply:
    """Do as ``fetch_satellite``, and return the reply itself and its date beside the record.

    Args:
        site: The place, with its longitude.
        source: One of ``SATELLITE_SOURCES``.
        url: Another address of the service.
        refresh: Ask again, although a reply is cached.
        cache_folder: Where replies are kept.
        timeout_s: Seconds for which the server may be silent.
        retries: Further tries after a failure that may pass.
    """
    service = service_of(source)
    if site.longitude is None:
        raise InputError(
            f"{service.title} needs the place's longitude.",
            ["longitude"],
            cure=f"Give it with {named('longitude')}.",
        )
    request = service.request(site, url)
    entry, cached, record = CacheEntry(source, request, cache_folder), None, None
    # Another job may be half-way through storing it, so damage counts only in our own turn.
    with suppress(DamagedEntry):
        cached = None if refresh else entry.load()
    if cached is None:
        with entry.turn():
            cached = None if refresh else _load_or_warn(entry)
            if cached is None:
                body, record = _download(service, site, request, timeout_s, retries)
                cached = body, datetime.now(UTC).date()
                entry.store(*cached)
    body, fetched = cached
    record = record or _record_in(body, service, site)
    _warn_of_shortcomings(record, service, site)
    label = f"{source} at {site.latitude:g}, {site.longitude:g}"
    record = _placed(replace(record, sources={label: hashlib.sha256(body).hexdigest()}), site)
    return SatelliteReply(record, service.title, body, request, fetched)


def _load_or_warn(entry: CacheEntry) -> tuple[bytes, date] | None:
    try:
        return entry.load()
    except DamagedEntry as damage:
        warn(
            f"{damage} It is fetched again, and the numbers may differ from those of earlier runs."
        )
        return None


def _download(
    service: Service, site: Site, request: str, timeout_s: float, retries: int
) -> tuple[bytes, Record]:
    # A run from the cache is spared the import of requests.
    from heliosynth.readers._online.download import BadRequest, Failure, get_reply, with_retries

    def attempt() -> tuple[bytes, Record]:
        body = get_reply(request, timeout_s)
        if not body.strip():
            raise Failure("the reply is empty")
        if re.match(rb"\s*(?:\xef\xbb\xbf)?<", body):
            title = servers_message(body)
            raise Failure("the reply is a web page" + f', "{title}"' * bool(title))
        try:
            return body, _record_in(body, service, site)
        except InputError as error:
            # The readers' cures are for files that users chose, so only the problem is passed on.
            cut_short = "truncated" in error.problem
            raise Failure(error.problem.rstrip("."), lasting=not cut_short) from error

    latitude, longitude = f"{site.latitude:.7g}", f"{site.longitude:.7g}"
    problem = f"Cannot get {service.title}'s series for {latitude}, {longitude}"
    try:
        return with_retries(attempt, service.title, retries)
    except BadRequest as failure:
        raise InputError(
            f"{problem}: {failure}.\nCheck the position (south and west are negative), or try "
            f"another source. The request was\n  {request}"
        ) from None
    except Failure as failure:
        raise InputError(
            f"{problem}: {failure}.\nTry again later, or download this by hand and save it as "
            f"satellite.json:\n  {request}\n{_how_to_use_download(latitude, longitude)}",
            ["satellite_files", "source"],
        ) from None


def _how_to_use_download(latitude: str, longitude: str) -> str:
    """Say how a file that is downloaded by hand takes the place of the service."""
    file = named("satellite_files", "satellite.json")
    if not is_offered("output"):
        return f"Then use that file, with {named('satellite_files')} in place of {named('source')}."
    place = f"{named('latitude', latitude)} {named('longitude', longitude)}"
    return (
        f"Then run\n  {named('fit_command')} {file} {place} {named('output', 'model.json')}\n"
        f"and give {named('model', 'model.json')} in place of {named('source')}."
    )


def _record_in(body: bytes, service: Service, site: Site) -> Record:
    """Read a reply at its own position, and refuse one that is not a series of the site."""
    source = Source("the reply", "reply", len(body), True, lambda: io.BytesIO(body))
    # No reading setting applies to a reply, so its warnings must not name one.
    with warnings.catch_warnings(), naming(PLAIN_WORDS):
        # PVGIS's hours always do, and the user can do nothing about it.
        warnings.filterwarnings("ignore", "The intervals of the reply straddle")
        record = read_sources(lambda: [source], ReadOptions(), None, source.name)
    formats = record.reading.query("item == 'format'")["value"]
    if set(formats) != {service.title} or record.site.longitude is None:
        raise InputError(f"the reply is not in {service.title}'s format, with a position")
    if (distance_km := site.distance_km(record.site)) > _FARTHEST_KM:
        raise InputError(_elsewhere(record.site, site, distance_km))
    if record.typical_year or record.resolution == "monthly" or "ghi_wh_m2" not in record.frame:
        raise InputError("the reply holds no irradiation of real days or hours")
    known = record.frame["ghi_wh_m2"].dropna()
    days = pd.Series(known.index.month).value_counts() * (record.step / pd.Timedelta(days=1))
    sunlit = solar.monthly_h0_wh_m2(record.site.latitude) > _POLAR_NIGHT_WH_M2
    if (days.reindex(range(1, 13), fill_value=0)[sunlit] < _LEAST_DAYS_OF_EACH_MONTH).any() or not (
        known > 0
    ).any():
        raise InputError(
            f"the reply has irradiation for {days.sum() * (known > 0).any():.0f} days, too few to "
            "show every month"
        )
    # POWER sends fill values for the days that it does not have yet.
    return replace(record, frame=record.frame.loc[known.index[0] : known.index[-1]])


def _elsewhere(stated: Site, site: Site, distance_km: float) -> str:
    return (
        f"the reply is for {stated.latitude:g}, {stated.longitude:g}, which is {distance_km:,.0f} "
        f"km from {site.latitude:g}, {site.longitude:g}"
    )


def _database_of(record: Record) -> str | None:
    return pvgis_database(record.reading.query("item == 'origin'")["value"])


def _warn_of_shortcomings(record: Record, service: Service, site: Site) -> None:
    ghi = record.frame["ghi_wh_m2"]
    if record.reanalysis:
        warn(
            f"{service.title} answered from the database {_database_of(record)}, which is a "
            "reanalysis and not a satellite's series. It does so outside its satellites' view. "
            "Compare the result with that from NASA POWER."
        )
    if (distance_km := site.distance_km(record.site)) > service.cell_km:
        warn(f"{service.title}: {_elsewhere(record.site, site, distance_km)}. It is used as it is.")
    if (years := round(ghi.count() * (record.step / pd.Timedelta(days=365.25)), 1)) < _SHORT_YEARS:
        warn(
            f"{service.title} sent only {years:.1f} years, from {ghi.index[0]:%Y-%m-%d} to "
            f"{ghi.index[-1]:%Y-%m-%d}. So short a series may lack the rare dull spells."
        )
    if (missing := ghi.isna().mean()) > _NOTABLE_MISSING_SHARE:
        warn(f"{service.title} sent fill values for {missing:.0%} of the irradiation.")
    if "temp_air_c" not in record.frame:
        warn(f"{service.title} sent no air temperature.")


def _placed(record: Record, site: Site) -> Record:
    """Move a record from its cell to the site that was asked for."""
    if site.elevation_m is None:
        site = replace(site, elevation_m=record.site.elevation_m)
    reading = record.reading.copy()
    position = f"{site.latitude:g}, {site.longitude:g}", "given"
    reading.loc[reading["item"] == "position", ["value", "basis"]] = position
    return replace(record, site=site, reading=reading)
