"""The map of the first page: its frame, its land and its colours."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path as Outline
from pvlib.location import lookup_altitude

from heliosynth._report.pages.map_frame import frame_of, world_frame
from heliosynth._report.pages.station_map import station_map
from heliosynth._report.pages.tables import table_view
from heliosynth.output import write_table


@pytest.fixture
def map_of(tmp_path):
    def map_of(**columns):
        names = [f"S{n}" for n in range(len(next(iter(columns.values()))))]
        path = tmp_path / "stations.parquet"
        write_table(pd.DataFrame({"station": names, "name": names} | columns), path)
        return station_map(table_view(path))

    return map_of


def drawn_as_land(frame, latitudes, longitudes):
    points, crossings = np.column_stack([frame.x(longitudes), frame.y(latitudes)]), 0
    for ring in frame.land().split("z")[:-1]:
        corners = np.array(re.findall(r"-?\d+", ring), int).reshape(-1, 2).cumsum(axis=0)
        crossings += Outline(corners).contains_points(points)
    return crossings % 2 == 1


@pytest.mark.parametrize(
    "places",
    [[(-15.8, -47.9)], [(52, 5), (51, 4)], [(66, 179), (64, -172)], [(60, -150), (-35, 150)]],
    ids=["Brasília", "the Netherlands", "the date line", "the Pacific"],
)
def test_the_land_is_where_pvlib_has_an_altitude(places):
    frame, rng = frame_of(*np.array(places, float).T), np.random.default_rng(0)
    latitudes = frame.north_deg - frame.height_deg * rng.random(150)
    longitudes = (frame.west_deg + frame.width_deg * rng.random(150) + 180) % 360 - 180
    land = [lookup_altitude(*place) != 0 for place in zip(latitudes, longitudes, strict=True)]
    # The rest lie within a cell of a coast.
    assert np.mean(drawn_as_land(frame, latitudes, longitudes) == land) > 0.9


def test_antarctica_reaches_the_pole():
    for frame in (world_frame(), frame_of(np.array([-90.0]), np.array([0.0]))):
        assert drawn_as_land(frame, np.full(3, -87.0), np.array([-20.0, 0, 20])).all()


def test_every_station_is_drawn_within_one_of_the_maps(map_of):
    rng = np.random.default_rng(1)
    for _ in range(60):
        count, spread = rng.choice([1, 2, 5, 40]), rng.choice([0, 0.1, 5, 200])
        latitudes = (rng.uniform(-95, 95) + spread * rng.normal(size=count)).clip(-90, 90)
        longitudes = (rng.uniform(0, 360) + spread * rng.normal(size=count)) % 360 - 180
        found = map_of(latitude=latitudes, longitude=longitudes)
        assert len(found.markers) + len(found.far) == count
        assert len(found.far) <= (2 if count > 3 else 0)
        for frame, markers in [(found.frame, found.markers), (found.world, found.far)]:
            for _, x, y in markers:
                assert 0 <= x <= frame.width_px
                assert -0.5 <= y <= frame.height_px + 0.5


def test_one_far_station_goes_to_the_small_map(map_of):
    rng = np.random.default_rng(2)
    brazil = {"latitude": rng.uniform(-33, 4, 100), "longitude": rng.uniform(-72, -35, 100)}
    with_ice = map_of(latitude=[*brazil["latitude"], -84], longitude=[*brazil["longitude"], -79.5])
    assert with_ice.frame == map_of(**brazil).frame
    # The small map is 300 by 150 pixels: 100.5 / 360 of its width, and 174 / 180 of its height.
    assert with_ice.far == [(100, pytest.approx(83.75, abs=0.1), 145)]


def test_stations_on_several_continents_share_one_map(map_of):
    found = map_of(latitude=[52, 36, 55, -30, -16, 41], longitude=[6, -80, -161, -51, -48, -4])
    assert (len(found.markers), found.world) == (6, None)


def test_the_date_line_does_not_part_neighbours(map_of):
    found = map_of(latitude=[-18, -14], longitude=[178, -172])
    assert found.frame.width_deg < 15
    assert found.markers[0].x < found.markers[1].x
    meridians, _ = found.frame.graticule()
    assert [line.label for line in meridians][:3] == ["178° E", "180°", "178° W"]
    assert meridians[0].place_px == round(found.markers[0].x)


def test_stations_without_a_position_are_counted(map_of):
    assert map_of(latitude=[1, 2, None], longitude=[1, None, None]).unplaced == 2
    assert map_of(latitude=[1.0], longitude=[None]) is None
    assert map_of(mean_kt=[0.5]) is None


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([0.41, 0.45, 0.62, None], ["under 0.45", "0.45 to 0.5", "0.6 or more", "no value"]),
        ([0.5, 0.5], ["0.5", "0.5"]),
        ([0, 300, np.inf], ["under 50", "300 or more", "300 or more"]),
    ],
)
def test_a_stations_colour_stands_for_its_value(map_of, values, labels):
    places = np.arange(len(values))
    found = map_of(latitude=places, longitude=places, usable_years=places, mean_kt=values)
    first = found.colourings[0]
    assert [first.legend[shade] for shade in first.shades] == labels
