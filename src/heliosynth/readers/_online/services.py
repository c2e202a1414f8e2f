"""The services that estimate irradiation anywhere, and the one request that each is sent."""

from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit, urlunsplit

from heliosynth._errors import InputError, did_you_mean
from heliosynth._site import Site


@dataclass(frozen=True)
class Service:
    """A service. Its query holds no date of today, so that a place's request is always the same."""

    title: str  # also the name of its format
    host: str
    path: tuple[str, ...]
    below_root: int  # how many of the path's last parts follow the API's root
    position_keys: tuple[str, str]
    query: Mapping[str, str]
    cell_km: float

    def request(self, site: Site, url: str | None) -> str:
        """Return the URL of a place's series, at the service's own address or at another."""
        address = url or self.host
        try:
            parts = urlsplit(address.strip())
            valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise InputError(
                f"'{address}' is no web address. Give one like {self.host}, or leave it out."
            )
        # Four decimals are 11 m. Adding 0 turns -0 into 0.
        degrees = (round(one, 4) + 0.0 for one in (site.latitude, site.require_longitude()))
        position = dict(zip(self.position_keys, map("{:.7g}".format, degrees), strict=True))
        query = urlencode({**dict(parse_qsl(parts.query)), **position, **self.query}, safe=",")
        return urlunsplit((parts.scheme, parts.netloc, self._endpoint(parts.path), query, ""))

    def _endpoint(self, path: str) -> str:
        """Complete the path of a bare host or of an API's root. That of an endpoint stays."""
        given = tuple(filter(None, path.split("/")))
        if not given:
            rest = self.path
        elif given[-1] in self.path:
            rest = self.path[self.path.index(given[-1]) + 1 :]
        elif given[-1].endswith((".json", ".csv", ".gz")):
            rest = ()
        else:
            rest = self.path[-self.below_root :]
        return "/" + "/".join(given + rest)


SERVICES = {
    "nasa-power": Service(
        "NASA POWER",
        "https://power.larc.nasa.gov",
        ("api", "temporal", "daily", "point"),
        3,
        ("latitude", "longitude"),
        {
            "parameters": "ALLSKY_SFC_SW_DWN,T2M,T2M_MIN,T2M_MAX,T2MDEW,RH2M,WS10M,PRECTOTCORR",
            "community": "AG",
            # Before 2001 the radiation has another source, and means step by up to 6 %. The latest
            # months are provisional, so the series ends with a year that is final.
            "start": "20010101",
            "end": "20251231",
            "time-standard": "LST",
            "format": "JSON",
        },
        cell_km=111.0,
    ),
    "pvgis": Service(
        "PVGIS",
        "https://re.jrc.ec.europa.eu",
        ("api", "v5_3", "seriescalc"),
        1,
        ("lat", "lon"),
        # Without years it sends all that its version has: 2005 to 2023. A hill's shadow is left
        # out, since the generators would take it for cloud.
        {"angle": "0", "usehorizon": "0", "outputformat": "json"},
        cell_km=28.0,
    ),
}
SATELLITE_SOURCES: tuple[str, ...] = tuple(SERVICES)


def service_of(source: str) -> Service:
    if source not in SERVICES:
        raise InputError(f"There is no source '{source}'. {did_you_mean(source, list(SERVICES))}")
    return SERVICES[source]
