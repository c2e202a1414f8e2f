"""Positions as people write them above a table."""

import pytest

from heliosynth.readers._columns.position import site_in, utc_offset_h_in


@pytest.mark.parametrize(
    "text",
    [
        "Latitude: 33.5\nLongitude: -112.25",
        " 33.5000 Station latitude (decimal degrees)\n -112.25 Station longitude\n 3.0 Height",
        "33.5 lat, -112.25 lon",
        "33.5 N latitude, 112.25 W longitude",
        "Lat/Lon: 33.5, -112.25",
        "Latitude, Longitude:,33.5,-112.25",
        'Latitude & Longitude,"33.5 -112.25"',
        "Lon/Lat (deg): -112.25 / 33.5",
        "Lat/Long: 33.5N/112.25W",
        "Latitude;Longitude;33,5;-112,25",
        "Lat: 33.5 deg N  Long: 112.25 deg W",
        "Lat: 33.5 deg. N, Long: 112.25 degrees west",
        "Lat (deg N):,33.5\nLong (deg W):,112.25",
        "Lat (deg N):,33.5\nLong (deg W):,-112.25",
        "Latitude (positive North): 33.5\nLongitude (positive West): 112.25",
        "Latitude (south negative): 33.5\nLongitude (west negative): -112.25",
        "Latitude (N/S): 33.5\nLongitude (+E, -W): -112.25",
        "North latitude 33.5, West longitude 112.25",
        "Latitude: N 33.5 Longitude: W 112.25",
        "Lat 33 30 00 N Lon 112 15 00 W",
        "Lat 33°30'N Lon 112°15'W",
        "Lat 33 deg 30 min N Lon 112 deg 15 min W",
        "Lat 33:30:00 Lon -112:15:00",
        "Coordinates: 112.25 W, 33.5 N",
        "latitude,longitude,elevation\n33.5,-112.25,360",
        "Site;Lon (deg W);Lat\nMesa 2;112,25;33,5",
        "id lat lng\n7 33.5 -112.25",
        "Latitude\n33.5\nLongitude\n-112.25",
        "0.5 degree latitude by 0.625 degree longitude\nLatitude 33.5 Longitude -112.25",
    ],
)
def test_spellings_of_one_position(text):
    site = site_in(text.split("\n"))
    assert (site.latitude, site.longitude) == (33.5, -112.25)


@pytest.mark.parametrize(
    "text", ["Latitude:\n3.0 Height of the mast", "# 3 latitude\n# 4 longitude", "Lat/Lon: 33.5"]
)
def test_a_number_that_is_not_the_latitude_is_not_taken(text):
    assert site_in(text.split("\n")) is None


def test_elevation_before_its_label_and_in_feet():
    assert site_in([" 360.0 Station elevation (m)", " 33.1 Station latitude"]).elevation_m == 360
    assert site_in(["Lat: 33.1", "Elevation (ft): 1000"]).elevation_m == pytest.approx(304.8)


def test_offset_from_utc_in_a_row_of_values():
    assert utc_offset_h_in(["latitude,longitude,utc_offset_seconds", "23.0,72.6,19800"]) == 5.5
    assert utc_offset_h_in(["Lat,Lng,tz", "-34.8,-58.5,-3"]) == -3
