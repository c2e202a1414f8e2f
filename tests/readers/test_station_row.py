"""Which of a sheet row's values apply to which files."""

import pytest
from station_files import SITE, daily_weather

from heliosynth import InputError, NotEnoughData, Site
from heliosynth._setting_names import STUDY_NAMES, naming
from heliosynth.readers import read_station, read_station_satellite

DAYS = daily_weather("2015-01-01", days=731)
PLACE = {"latitude": SITE.latitude, "longitude": SITE.longitude}


@pytest.fixture
def in_mj(tmp_path):
    path = tmp_path / "days.csv"
    (DAYS["ghi_wh_m2"] * 0.0036).rename("Q7").to_csv(path)
    return path


@pytest.mark.parametrize("satellite", [None, False, True])
def test_own_files_take_the_plain_columns_and_the_years(in_mj, satellite):
    row = PLACE | {"files": ["days.csv"], "unit": "MJ/m2", "columns": "ghi=Q7", "years": [2016]}
    record = read_station([in_mj], row | {"satellite": satellite})
    assert record.frame["ghi_wh_m2"].tolist() == pytest.approx(DAYS["ghi_wh_m2"]["2016":].tolist())
    assert (record.satellite, list(record.sources)) == (bool(satellite), ["days.csv"])


def test_the_row_overrules_a_file_that_looks_like_a_satellites(tmp_path):
    DAYS.assign(source="satellite").to_csv(path := tmp_path / "days.csv")
    row = PLACE | {"files": ["days.csv"]}
    assert read_station([path], row).satellite
    assert not read_station([path], row | {"satellite": False}).satellite


def test_beside_a_ground_record_only_the_satellite_columns_apply(in_mj):
    row = PLACE | {"unit": "kJ/m2", "columns": "ghi=Rs", "years": [2016]}
    row |= {"satellite_unit": "MJ/m2", "satellite_columns": "ghi=Q7"}
    site = Site(-27.4, -51.0)
    record = read_station_satellite([in_mj], row, site, beside_ground=True)
    assert record.frame["ghi_wh_m2"].tolist() == pytest.approx(DAYS["ghi_wh_m2"].tolist())
    assert (record.site, list(record.sources)) == (site, ["satellite: days.csv"])


def test_a_satellites_error_names_its_own_column_of_the_sheet(in_mj):
    with naming(STUDY_NAMES), pytest.raises(InputError) as refusal:
        read_station_satellite([in_mj], PLACE, beside_ground=True)
    assert "'ghi=NAME' in the station sheet's 'satellite_columns' column" in str(refusal.value)
    assert refusal.value.settings == ("satellite_columns",)


def test_a_reply_is_named_by_its_service_and_place(tmp_path):
    DAYS.to_csv(path := tmp_path / "reply.csv")
    row = PLACE | {"source": "pvgis"}
    assert list(read_station([path], row).sources) == ["pvgis at -27.5, -51"]
    with pytest.raises(NotEnoughData, match="could not be fetched"):
        read_station([], row)
