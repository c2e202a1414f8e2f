"""A place on Earth."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from heliosynth._errors import InputError
from heliosynth._setting_names import named

if TYPE_CHECKING:
    from pvlib.location import Location

EARTH_RADIUS_KM = 6371.0
_NEIGHBOUR_KM = 100.0


@dataclass(frozen=True)
class Site:
    """A place on Earth. Daily work needs only the latitude.

    Every function that takes a site also takes a pvlib ``Location``.

    Attributes:
        latitude: Degrees, north positive.
        longitude: Degrees, east positive.
        elevation_m: Metres above sea level; by default from pvlib's map, where it is needed.
        name: For figures and weather files.
    """

    latitude: float
    longitude: float | None = None
    elevation_m: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        if not -90 <= self.latitude <= 90:
            raise InputError(
                f"Latitude {self.latitude} is not between -90 and 90. "
                "Give it in decimal degrees, negative in the south."
            )
        if self.longitude is not None and not -180 <= self.longitude <= 180:
            raise InputError(
                f"Longitude {self.longitude} is not between -180 and 180. "
                "Give it in decimal degrees, negative in the west."
            )
        if self.elevation_m is not None and not math.isfinite(self.elevation_m):
            raise InputError(f"Elevation {self.elevation_m} is no number. Give it in metres.")

    def require_longitude(self) -> float:
        """Return the longitude, which anything that depends on the time of day needs."""
        if self.longitude is None:
            raise InputError(
                "Hourly values need the site's longitude.",
                ["longitude"],
                cure=f"Give it with {named('longitude')}.",
            )
        return self.longitude

    @property
    def utc_offset_h(self) -> int:
        """Whole hours from UTC to the site's mean solar time, which defines its local day."""
        return round(self.require_longitude() / 15)

    def distance_km(self, other: "Site") -> float:
        """Return the great-circle distance.

        Args:
            other: A site with a longitude.
        """
        other = as_site(other)
        here, there = math.radians(self.latitude), math.radians(other.latitude)
        apart = math.radians(self.require_longitude() - other.require_longitude())
        haversine = (
            math.sin((there - here) / 2) ** 2
            + math.cos(here) * math.cos(there) * math.sin(apart / 2) ** 2
        )
        return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1.0)))

    def for_pvlib(self) -> "Location":
        """Return the site as a pvlib ``Location``, for ``ModelChain``.

        Returns:
            A location whose time zone is the whole hour nearest to solar time.
        """
        from pvlib.location import Location

        return Location(
            self.latitude, self.longitude, self.utc_offset_h, self.elevation_m, self.name or None
        )


def as_site(place: Any) -> Site:
    """Return a ``Site`` as it is, and the site of a pvlib ``Location``."""
    if isinstance(place, Site):
        return place
    try:
        latitude, longitude, altitude = place.latitude, place.longitude, place.altitude
        elevation_m = None if altitude is None else float(altitude)
        position = float(latitude), float(longitude), elevation_m
    except (AttributeError, TypeError):
        raise InputError(
            f"A site is needed here, not a value of type {type(place).__name__}.",
            cure="Give heliosynth.Site(latitude, longitude) or a pvlib Location.",
        ) from None
    return Site(*position, name=str(getattr(place, "name", None) or ""))


def least_distance_km(one: Site, other: Site) -> float:
    """Return the distance between two sites; if one has no longitude, that of their latitudes."""
    if one.longitude is None or other.longitude is None:
        one, other = Site(one.latitude, 0.0), Site(other.latitude, 0.0)
    return one.distance_km(other)


def are_neighbours(one: Site, other: Site) -> bool:
    """Say whether two sites share their weather, so that a model of one has seen the other."""
    return least_distance_km(one, other) <= _NEIGHBOUR_KM
