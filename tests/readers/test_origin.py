"""Which files are taken for a satellite's."""

import pytest
from download_files import LAYOUTS
from provider_files import PLACE
from station_files import daily_weather, hourly_weather

DAYS = daily_weather(days=40)
ESTIMATES = ("nasa_power", "pvgis", "nsrdb", "open_meteo", "solaranywhere")


def written(name):
    return LAYOUTS[name].write(LAYOUTS[name].weather())


@pytest.mark.parametrize("name", [name for name in LAYOUTS if LAYOUTS[name].minutes > 1])
def test_a_providers_format_says_whether_it_is_a_satellites(read, name):
    record = read(written(name), PLACE)
    origin = "Origin: reanalysis" if name.startswith("open_meteo") else "Origin: satellite"
    said = [line for line in record.reading_in_words() if line.startswith(origin)]
    assert record.satellite == bool(said) == name.startswith(ESTIMATES)


@pytest.mark.parametrize(
    ("name", "old", "new", "satellite"),
    [
        ("epw", "1,none", '1,"NCEI ISD/ERA5 - Period of Record=2009-2023"', True),
        ("epw", "Custom", "ECMWF/ERA", True),
        ("epw", "VALE", "Satellite Beach", False),
        ("tmy3", ",120\n", ",120,Solargis for Singapore\n", True),
        (
            "sam_aliases",
            "hasunits\n7,40.5,-75.25,-5,120,yes",
            "src\n7,40.5,-75.25,-5,1,Solcast",
            True,
        ),
        ("dssat", ": Vale", ": NASA POWER", True),
    ],
)
def test_a_weather_file_is_a_satellites_if_its_header_says_so(read, name, old, new, satellite):
    assert read(written(name).replace(old, new, 1), PLACE).satellite == satellite


@pytest.mark.parametrize(
    ("note", "satellite"),
    [
        ("NASA POWER data for Windhoek", True),
        ("Source: CAMS", True),
        ("Solcast GHI, temperature and wind", True),
        ("Satellite-derived irradiation", True),
        ("Gaps are filled with ERA5", False),
        ("Wind and temperature from MERRA-2", False),
        ("Sent hourly by GOES satellite", False),
        ("Station: Cams Hill", False),
        ("Measured for comparison with the NSRDB", False),
    ],
)
def test_a_note_counts_only_if_it_names_the_source_of_the_radiation(read, note, satellite):
    assert read(f"# {note}\n{DAYS.to_csv()}").satellite == satellite


def test_columns_may_tell_the_origin(read):
    assert read(DAYS.assign(source="PVGIS").to_csv()).satellite
    assert not read(DAYS.assign(source=["ERA5"] + ["pyranometer"] * 39).to_csv()).satellite
    assert read(DAYS.set_axis(["ghi_satellite_wh_m2"], axis=1).to_csv()).satellite
    assert read((DAYS * 3600).set_axis(["ssrd"], axis=1).to_csv(), unit="J/m2").satellite
    hours = hourly_weather(days=4)["ghi_wh_m2"].rename("Ghi").rename_axis("PeriodEnd").to_frame()
    assert read(hours.assign(Period="PT60M", CloudOpacity=3).to_csv(), unit="W/m2").satellite


def test_a_mixture_is_warned_of_and_counts_as_most_of_its_rows(read):
    estimated = read.save(DAYS[:30].assign(source="PVGIS").to_csv(), "estimated.csv")
    assert read([estimated, read.save(DAYS[30:].to_csv())]).satellite
    assert "estimated.csv holds a satellite's estimates" in read.told
