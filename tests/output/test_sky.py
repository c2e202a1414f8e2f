"""The cloud and the infrared of EPW files, against worked examples and observations."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from heliosynth import Site
from heliosynth.generators._hourly.sky import infrared_w_m2, sky_cover_tenths
from heliosynth.generators._methods import model_from_means
from heliosynth.output import weather_year, write_weather
from heliosynth.solar import clear_sky_kt, sun_over_intervals, usual_turbidity

HOUR = pd.Timedelta(hours=1)


def clear_hours(site):
    ends = pd.date_range("2022-01-01 01:00", periods=8760, freq="h", tz="UTC")
    sun = sun_over_intervals(site, ends, HOUR)
    turbidity = usual_turbidity(site, ends.day_of_year)
    return sun["h0_wh_m2"] * clear_sky_kt(sun["cos_zenith"], site.elevation_m, turbidity)


def test_infrared_is_that_of_the_engineering_references_example():
    # "Sky Radiation Modeling" gives 341.2 W/m². Under ten tenths, 1 + 0.224 - 0.35 + 0.28 times it.
    assert infrared_w_m2(20, 10, [0, 10]) == pytest.approx([341.2, 341.2 * 1.154], abs=0.1)


# Half a sky of cloud lets through 1 - 0.75 * 0.5^3.4 = 0.92895.
@pytest.mark.parametrize(("share", "tenths"), [(1.1, 0), (0.92895, 5), (0.25, 10), (0, 10)])
def test_cover_inverts_kasten_and_czeplak_by_day_and_night(share, tenths):
    site = Site(45, 8, 200)
    assert sky_cover_tenths(site, share * clear_hours(site)) == pytest.approx(tenths, abs=0.001)


def test_one_hour_does_not_set_the_cloud_of_a_polar_night():
    site = Site(78.2, 15.6, 10)
    ghi = clear_hours(site)
    ghi *= np.where(ghi.index.month.isin([5, 6, 7]), 0.92895, 0.25)
    cover = pd.Series(sky_cover_tenths(site, ghi), ghi.index)
    assert cover["2022-11":].between(5.5, 8).all()


def test_cover_follows_what_observers_saw():
    path = Path(pvlib.__file__).parent / "data/723170TYA.CSV"
    hours, place = pvlib.iotools.read_tmy3(path, coerce_year=2022)
    site = Site(place["latitude"], place["longitude"], place["altitude"])
    cover, seen = sky_cover_tenths(site, hours["ghi"]), hours["TotCld (tenths)"]
    # Within one okta, the step in which cloud is usually observed.
    assert cover.mean() == pytest.approx(seen.mean(), abs=1.25)
    assert (cover - seen).std() < seen.std()


def test_infrared_is_nearer_to_a_pyrgeometer_than_with_a_constant_cover(real_data):
    with zipfile.ZipFile(real_data / "formats.zip") as archive:
        text = archive.read("bsrn_pangaea/BRB_radiation_2019-04.tab").decode()
    minutes = pd.read_table(io.StringIO(text[text.index("Date/Time\t") :]), index_col=0)
    minutes.index = pd.to_datetime(minutes.index, utc=True)
    columns = ["SWD [W/m**2]", "LWD [W/m**2]", "T2 [°C]", "RH [%]"]
    hours = minutes[columns].resample("h", label="right").mean()
    ghi, measured, air, humidity = (hours[column] for column in columns)
    dew = pvlib.atmosphere.tdew_from_rh(air, humidity)
    cover = sky_cover_tenths(Site(-15.601, -47.713, 1023), ghi)
    errors, of_constant = (infrared_w_m2(air, dew, tenths) - measured for tenths in (cover, 5))
    assert abs(errors.mean()) < 0.05 * measured.mean()
    assert errors.std() < of_constant.std()


@pytest.mark.filterwarnings("ignore:This site is outside")
@pytest.mark.parametrize(("site", "air_c"), [(Site(-3.1, -60, 60), 28), (Site(-80, 0, 2000), -40)])
def test_the_epw_has_a_sky_that_is_colder_than_the_air(site, air_c, tmp_path):
    weather = weather_year(model_from_means(site, [0.5] * 12), temp_air_c=air_c, wind_speed_m_s=3)
    write_weather(weather, tmp_path / "year.epw")
    hours = pvlib.iotools.read_epw(tmp_path / "year.epw")[0]
    sky_c = (hours["ghi_infrared"] / 5.6697e-8) ** 0.25 - 273.15
    assert (hours["temp_air"] - sky_c).between(0, 35).all()
    assert hours["total_sky_cover"].isin(range(11)).all()
    assert hours["opaque_sky_cover"].equals(hours["total_sky_cover"])
    assert (hours[["visibility", "ceiling_height"]] == [9999, 99999]).all(axis=None)
