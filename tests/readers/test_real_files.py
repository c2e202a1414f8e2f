"""Providers' own files, against sums taken with nothing but ``str.split`` and ``float``."""

import gzip
import io
import zipfile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from heliosynth._errors import InputError
from heliosynth._site import Site

KJ, MJ, J_CM2, MINUTE = 1 / 3.6, 1000 / 3.6, 10 / 3.6, 1 / 60
# Folder: separator, place of the value in a row, Wh/m² per unit, position if the file has none.
RADIATION = {
    "bsrn_pangaea": ("\t", 2, MINUTE, None),
    "dssat": (None, 1, MJ, None),
    "dwd": (";", 5, J_CM2, Site(49.51, 8.56)),
    "epw": (",", 13, 1, None),
    "irri": (",", 1, KJ, Site(14.18, 121.25)),
    "kings_creek_hourly": (",", 5, MJ, Site(39.1, -96.6)),
    "knmi": (",", 20, J_CM2, Site(52.1, 5.18)),
    "knmi_uurgeg": (",", 11, J_CM2, Site(52.1, 5.18)),
    "met_eireann": (",", 19, J_CM2, None),
    "meteoswiss": (";", 2, 24, Site(46.22, 7.33)),
    "nasa_power_daily": (",", 7, 1000, None),
    "nsrdb_psm": (",", 18, 0.5, None),
    "pvgis_tmy": (",", 3, 1, None),
    "sonda": (";", 4, MINUTE, Site(-22.69, -45.01)),
    "surfrad": (None, 8, MINUTE, None),
    "toa5": (",", 2, 1, Site(38.4, -76.2)),
    "bdmep_hourly": (";", 7, KJ, None),
    "tempo_table_A420": (";", 17, KJ, Site(-10.4, -37.75)),
}
SUNSHINE = {"bdmep_daily_conventional": 2, "bdmep_old_txt": 6, "bdmep_monthly": 5}


@pytest.fixture(scope="module")
def files(real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("providers")
    for name in ("formats.zip", "inmet_layouts.zip"):
        with zipfile.ZipFile(real_data / name) as archive:
            archive.extractall(folder)
    return folder


def text_of(path):
    data = path.read_bytes()
    if path.suffix == ".zip":
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            data = archive.read(archive.namelist()[0])
    return data.decode("latin-1")


def column_sum(text, separator, place):
    total = 0.0
    for line in text.splitlines():
        if line.lstrip(' "')[:1].isdigit() or line.startswith("SIO"):
            try:
                value = float(line.split(separator)[place].strip('"').replace(",", "."))
            except (ValueError, IndexError):
                continue
            total += value if value > -99 and value != 3333 else 0
    return total


def test_every_folder_of_files_is_covered(files):
    covered = {*RADIATION, *SUNSHINE, "bsrn_archive", "wide_xls", "bdmep_daily"}
    assert {path.name for path in files.iterdir()} == covered


@pytest.mark.parametrize("folder", RADIATION)
def test_radiation_total(read, files, folder):
    separator, place, factor, site = RADIATION[folder]
    expected = sum(column_sum(text_of(f), separator, place) for f in (files / folder).iterdir())
    total = read(files / folder, site).frame["ghi_wh_m2"].sum()
    assert total == pytest.approx(factor * expected, rel=1e-9)


@pytest.mark.parametrize(("folder", "place"), SUNSHINE.items())
def test_sunshine_total(read, files, folder, place):
    record = read(files / folder, None)
    days = record.frame.index.days_in_month if record.resolution == "monthly" else 1
    expected = column_sum(text_of(next((files / folder).iterdir())), ";", place)
    assert (record.frame["sunshine_h"] * days).sum() == pytest.approx(expected, rel=1e-9)


def test_bsrn_archive_total(read, files):
    path = next((files / "bsrn_archive").iterdir())
    basic = gzip.decompress(path.read_bytes()).decode().split("0100\n")[1].split("*")[0]
    expected = column_sum("\n".join(basic.splitlines()[::2]), None, 2) * MINUTE
    assert read(path, None).frame["ghi_wh_m2"].sum() == pytest.approx(expected, rel=1e-9)


def test_daily_export_of_an_automatic_station_has_no_radiation(read, files):
    with pytest.raises(InputError, match=r"no radiation column.*TEMPERATURA MEDIA"):
        read(files / "bdmep_daily", None)


@pytest.mark.parametrize("code", ["A001", "A135"])
def test_wide_workbook_total(read, files, code):
    paths = list((files / "wide_xls").glob(f"*{code}*"))
    book = CalamineWorkbook.from_path(next(p for p in paths if p.stem.endswith("_")))
    rows = book.get_sheet_by_index(0).to_python(skip_empty_area=False)
    cells = [cell for row in rows[11:] for cell in row[73:87] if isinstance(cell, float)]
    assert read(paths, None).frame["ghi_wh_m2"].sum() == pytest.approx(KJ * sum(cells), rel=1e-9)


def test_wide_workbooks_and_yearly_files_give_the_same_hours(read, files, real_data):
    wide = read(list((files / "wide_xls").glob("*A001*")), None).frame
    yearly = read(real_data / "inmet", None, range(2015, 2018), inmet_code="A001").frame
    for name in ("ghi_wh_m2", "temp_air_c", "rain_mm", "wind_speed_m_s", "humidity_pct"):
        both = wide[name].notna() & yearly[name].notna()
        assert both.sum() > 13_000
        np.testing.assert_allclose(wide[name][both], yearly[name][both], atol=0.051)


@pytest.mark.parametrize("code", ["A101", "A307", "A701", "A801"])
def test_inmet_years_in_every_dialect(read, real_data, code):
    years, expected = (2004, 2010, 2019, 2022), 0.0
    for year in years:
        with zipfile.ZipFile(real_data / "inmet" / f"{year}.zip") as archive:
            for name in archive.namelist():
                if code in name:
                    expected += column_sum(archive.read(name).decode("latin-1"), ";", 6)
    record = read(real_data / "inmet", None, years, inmet_code=code)
    assert record.frame["ghi_wh_m2"].sum() == pytest.approx(KJ * expected, rel=1e-9)
